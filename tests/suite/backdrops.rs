//! Splats and models as `arcrail render` draws them, and the order of splats.

use std::fs;

use arcrail::glam::{DVec2, DVec3};
use arcrail::scene::Scene;
use image::RgbImage;

use crate::support::{Sandbox, in_repository};

/// The picture is this many pixels square. At a field of view of 90° the focal length is half that.
const SIDE: u32 = 64;
const FOCAL: f64 = SIDE as f64 / 2.0;

/// A round splat.
#[derive(Clone, Copy)]
struct Ball {
    center: DVec3,
    deviation: f64,
    opacity: f64,
    color: DVec3,
    /// Red's coefficients of degrees 1 to 3.
    sheen: [f64; 15],
}

fn ball(center: [f64; 3], deviation: f64, opacity: f64, color: [f64; 3]) -> Ball {
    Ball { center: center.into(), deviation, opacity, color: color.into(), sheen: [0.0; 15] }
}

fn ply(balls: &[Ball], comment: &str) -> Vec<u8> {
    let plain = "x y z f_dc_0 f_dc_1 f_dc_2 opacity scale_0 scale_1 scale_2 rot_0 rot_1 rot_2 rot_3";
    let names = plain.split(' ').map(String::from).chain((0..45).map(|k| format!("f_rest_{k}")));
    let properties: String = names.map(|name| format!("property float {name}\n")).collect();
    let header = format!(
        "ply\nformat binary_little_endian 1.0\ncomment {comment}\nelement vertex {}\n{properties}end_header\n",
        balls.len()
    );
    let numbers = balls.iter().flat_map(|ball| {
        let constant = (ball.color - 0.5) / 0.282_094_79;
        let (logit, scale) = ((ball.opacity / (1.0 - ball.opacity)).ln(), ball.deviation.ln());
        let shape = [logit, scale, scale, scale, 1.0, 0.0, 0.0, 0.0];
        [&ball.center.to_array()[..], &constant.to_array(), &shape, &ball.sheen, &[0.0; 30]].concat()
    });
    header.bytes().chain(numbers.flat_map(|number| (number as f32).to_le_bytes())).collect()
}

/// A camera that starts at the origin and looks along -Z, with `a.ply` and a `backdrop`.
fn set(balls: &[Ball], backdrop: &str) -> Sandbox {
    let sandbox = Sandbox::with_scene(&format!(
        r#"curves: {{"path": Spline(points: [(0, 0, 0), (0, 0, -1)])}},
        cameras: {{"shot": Camera(path: "path", fov: 90, seconds: 1)}},
        backdrop: [{backdrop}]"#
    ));
    sandbox.write("a.ply", ply(balls, "of balls"));
    sandbox
}

fn picture(sandbox: &Sandbox, name: &str) -> RgbImage {
    image::open(sandbox.path(name)).unwrap().into_rgb8()
}

fn first_frame(sandbox: &Sandbox, background: &str) -> RgbImage {
    let flags = format!("--frames 0 --size {SIDE}x{SIDE} --background {background}");
    sandbox.run(&format!("render scene.ron -o out.png {flags}")).succeeds();
    picture(sandbox, "out.png")
}

impl Ball {
    /// The variance of its footprint in px², if it is straight ahead.
    fn variance(&self) -> f64 {
        (FOCAL * self.deviation / self.center.z).powi(2)
    }

    /// What it makes of the colour behind it, at an offset in pixels from the picture's middle.
    fn over(&self, behind: DVec3, offset: DVec2, blur: f64) -> DVec3 {
        let square = offset.length_squared() / (self.variance() + blur);
        let alpha = (self.opacity * (-square / 2.0).exp()).min(0.99);
        if square > 9.0 || alpha < 1.0 / 255.0 { behind } else { behind.lerp(self.color, alpha) }
    }
}

/// Allows for the rounding of the blend and of the picture.
#[track_caller]
fn assert_shows(picture: &RgbImage, expected: impl Fn(DVec2) -> DVec3) {
    for (x, y, pixel) in picture.enumerate_pixels() {
        let wanted = 255.0 * expected(DVec2::new(x.into(), y.into()) + 0.5 - FOCAL).min(DVec3::ONE);
        let found = DVec3::from(pixel.0.map(f64::from));
        assert!(found.abs_diff_eq(wanted, 1.6), "({x}, {y}) is {found}, not {wanted}");
    }
}

#[test]
fn splats_in_sight_are_ordered_by_depth_then_by_file() {
    let at = |center| ball(center, 0.01, 0.5, [1.0; 3]);
    let (behind, aside, reaching_in) =
        (at([0.0, 0.0, 3.0]), at([9.0, 0.0, -2.0]), ball([9.0, 0.0, -3.0], 3.0, 0.5, [1.0; 3]));
    // The second is the farthest from the eye, but not the deepest.
    let balls =
        [at([0.0, 0.0, -4.0]), at([3.9, 0.0, -4.0]), behind, at([0.0, 0.0, -5.0]), aside, reaching_in];
    let sandbox = set(&balls, r#""a.ply", Backdrop(path: "b.ply", scale: 2, translate: (0, 0, -0.5))"#);
    sandbox.write("b.ply", ply(&[at([0.0, 0.0, -2.0])], "of one"));
    let scene = Scene::open(sandbox.path("scene.ron")).unwrap();
    let order = scene.splats_far_to_near(&scene.camera("shot").unwrap().pose(0.0), 1.0);
    assert_eq!(order, [3, 6, 0, 1, 5]);
}

#[test]
#[ignore = "needs a graphics driver"]
fn splats_blend_from_far_to_near_in_display_values_at_any_scale() {
    let near = ball([0.0, 0.0, -2.0], 0.2, 0.6, [1.4, 0.1, 0.0]);
    let far = ball([0.0, 0.0, -4.0], 1.1, 0.999, [0.0, 0.9, 0.3]);
    for scale in [1.0, 1e-3, 1e4] {
        let scaled =
            |ball: Ball| Ball { center: ball.center * scale, deviation: ball.deviation * scale, ..ball };
        let picture = first_frame(&set(&[near, far].map(scaled), r#""a.ply""#), "3366cc");
        assert_shows(&picture, |at| near.over(far.over(DVec3::new(0.2, 0.4, 0.8), at, 0.3), at, 0.3));
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn an_antialiased_splat_keeps_its_total_opacity() {
    let (speck, sandbox) = (ball([0.0, 0.0, -4.0], 0.06, 0.9, [1.0; 3]), set(&[], r#""a.ply""#));
    sandbox.write("a.ply", ply(&[speck], "SplatRenderMode: mip"));
    let dimmed = Ball { opacity: 0.9 * speck.variance() / (speck.variance() + 0.1), ..speck };
    assert_shows(&first_frame(&sandbox, "000000"), |at| dimmed.over(DVec3::ZERO, at, 0.1));
}

#[test]
#[ignore = "needs a graphics driver"]
fn harmonics_turn_with_their_backdrop() {
    // Turned, the file's +X is straight ahead, and along it only five harmonics are not zero.
    let mut splat = ball([2.0, 0.0, 0.0], 0.4, 0.9, [0.5; 3]);
    splat.sheen = std::array::from_fn(|k| 0.3 - 0.05 * k as f64);
    let along_x =
        [(2, -0.488_602_51), (5, -0.315_391_57), (7, 0.546_274_22), (12, 0.457_045_8), (14, -0.590_043_59)];
    let red = 0.5 + along_x.map(|(k, basis)| splat.sheen[k] * basis).iter().sum::<f64>();
    let sandbox =
        set(&[splat], r#"Backdrop(path: "a.ply", scale: 2, rotate: (0, 90, 0), translate: (0, 0, -1))"#);
    let seen = ball([0.0, 0.0, -5.0], 0.8, 0.9, [red, 0.5, 0.5]);
    assert_shows(&first_frame(&sandbox, "000000"), |at| seen.over(DVec3::ZERO, at, 0.3));
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_mesh_hides_the_splats_behind_it_and_keeps_a_smooth_edge() {
    let near = ball([0.0, 0.0, -2.0], 0.2, 0.6, [1.0, 0.0, 0.0]);
    let far = ball([0.0, 0.0, -6.0], 2.0, 0.9, [0.0, 1.0, 0.0]);
    // It covers the left of the picture, and half of the next column.
    let wall = "v -9 -9 -4\nv 0.0625 -9 -4\nv 0.0625 9 -4\nv -9 9 -4\nf 1 2 3 4\n";
    let [bare, both] = [r#""wall.obj""#, r#""wall.obj", "a.ply""#].map(|backdrop| {
        let sandbox = set(&[near, far], backdrop);
        sandbox.write("wall.obj", wall);
        first_frame(&sandbox, "000000")
    });
    let (edge, row) = (SIDE / 2, SIDE / 2 + 11);
    let green = |x| both.get_pixel(x, row)[1];
    let sides = [green(edge - 1), green(edge + 1)];
    assert!(
        sides[0].min(sides[1]) + 5 < green(edge) && green(edge) + 5 < sides[0].max(sides[1]),
        "{sides:?}"
    );

    assert_shows(&both, |at| {
        let of = |picture: &RgbImage| {
            let pixel = picture.get_pixel((at.x + FOCAL) as u32, (at.y + FOCAL) as u32);
            DVec3::from(pixel.0.map(f64::from)) / 255.0
        };
        match at.x {
            ..0.0 => near.over(of(&bare), at, 0.3),
            1.0.. => near.over(far.over(DVec3::ZERO, at, 0.3), at, 0.3),
            _ => of(&both),
        }
    });
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_frame_of_splats_is_the_same_alone_and_its_background_is_part_of_the_recipe() {
    let sandbox = Sandbox::new();
    for file in ["garden.ron", "garden.spz"] {
        fs::copy(in_repository("scenes").join(file), sandbox.path(file)).unwrap();
    }
    let render = |flags: &str| sandbox.run(&format!("render garden.ron --size 96x54 --fps 0.2 {flags}"));
    render("-o run --background 102030").succeeds();
    render("-o alone --background 102030 --frames 2").succeeds();
    let bytes = |name: &str| fs::read(sandbox.path(name)).unwrap();
    assert!(bytes("alone/frame_000002.png") == bytes("run/frame_000002.png"));
    assert!(bytes("run/frame_000001.png") != bytes("run/frame_000002.png"));
    render("-o run --background 102031").ends_with(1, &["another background"]);
    render("-o run").ends_with(1, &["another background"]);
}

#[test]
#[ignore = "needs a graphics driver"]
fn every_wall_of_a_room_is_lit_and_differs_from_its_neighbours() {
    let corners = (0..8).map(|k| [1, 2, 4].map(|bit| if k & bit == 0 { -1 } else { 1 }));
    let vertices: String = corners.map(|[x, y, z]| format!("v {x} {y} {}\n", 2 * z)).collect();
    // The faces are wound either way.
    let faces = "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n";
    let sandbox = set(&[], r#""room.obj""#);
    sandbox.write("room.obj", vertices + faces);
    let picture = first_frame(&sandbox, "000000");
    let [end, sides @ ..] =
        [(32, 32), (8, 32), (32, 8), (56, 32), (32, 56)].map(|(x, y)| picture.get_pixel(x, y)[1]);
    for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
        assert!(*side > 70 && side.abs_diff(end) > 5 && side.abs_diff(*next) > 5, "{end}, {sides:?}");
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_draco_model_is_drawn() {
    let sandbox = set(&[], r#"Backdrop(path: "box.glb", translate: (0, 0, -8))"#);
    fs::copy(in_repository("tests/fixtures/formats/models/box-draco.glb"), sandbox.path("box.glb")).unwrap();
    assert!(first_frame(&sandbox, "000000").pixels().filter(|pixel| pixel[1] > 100).count() > 10);
}

mod real_files {
    use super::*;

    #[test]
    #[ignore = "needs a graphics driver, and reads ../shared/data"]
    fn the_playbot_matches_its_reference_picture() {
        let (sandbox, reference) = (Sandbox::new(), in_repository("../shared/reference"));
        let flags = "-o out.png --frames 0 --size 640x360 --background 000000".split(' ');
        let status = sandbox.command().arg("render").arg(reference.join("playbot.ron")).args(flags).status();
        assert!(status.unwrap().success());
        let (ours, theirs) =
            (picture(&sandbox, "out.png"), image::open(reference.join("playbot.png")).unwrap().into_rgb8());
        let squares =
            ours.iter().zip(theirs.iter()).map(|(own, other)| f64::from(own.abs_diff(*other)).powi(2));
        let decibels = 10.0 * (255.0 * 255.0 * ours.len() as f64 / squares.sum::<f64>()).log10();
        assert!(decibels > 50.0, "{decibels} dB");
    }
}
