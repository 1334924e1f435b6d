//! Prisms with spiral edges, short edges, curved sides and holes.

use std::f64::consts::{PI, SQRT_2, TAU};

use glam::DVec2;
use proptest::prelude::*;

use super::prism::{ELL, block, rolled_volume};
use super::*;
use crate::geometry::testing::seeded;
use crate::geometry::{Bezier, Region};

const CHAMFERED: [[f64; 2]; 5] = [[0.0, 0.0], [20.0, 0.0], [20.0, 19.8], [19.8, 20.0], [0.0, 20.0]];

fn spiral(prism: RoundedPrism) -> Surface {
    prism.transition(Transition::Spiral).build().unwrap()
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Curve {
    let corners = [[left, bottom, 0.0], [right, bottom, 0.0], [right, top, 0.0], [left, top, 0.0]];
    polyline(&corners, 0.0).closed(true).build().unwrap()
}

fn on(loops: impl IntoIterator<Item = Curve>, height: f64, radius: f64) -> RoundedPrism {
    RoundedPrism::on(Region::from_loops(loops).unwrap(), height, radius)
}

fn cubics(points: &[[f64; 2]]) -> Curve {
    Bezier::new(points.iter().map(|&[x, y]| [x, y, 0.0])).build().unwrap()
}

/// Checks that it is a solid without a flaw, and G1.
#[track_caller]
fn assert_flawless(surface: &Surface) -> SurfaceMesh {
    let mesh = surface.mesh();
    assert!(!surface.notices().iter().any(SurfaceNotice::is_warning), "{:?}", surface.notices());
    assert_eq!(surface.flaws(&mesh, mesh.leak(), 1), []);
    assert_eq!(mesh.degenerate_triangles(), 0);
    assert_near(surface.max_normal_jump(), 0.0, 1e-5);
    mesh
}

#[test]
fn circular_edges_jump_by_their_curvature_and_spiral_ones_do_not() {
    let sharp = [[0.0, 0.0], [20.0, 0.0], [1.0, 5.0]];
    let prisms = [
        block([6.0, 4.0, 3.0], 0.5),
        block([6.0, 4.0, 1.0], 0.5).cavity(true),
        block([1.0; 3], 0.5),
        RoundedPrism::new(ELL, 2.0, 0.5),
        RoundedPrism::new(sharp, 1.0, 0.5),
    ];
    for prism in prisms {
        let is_ball = prism.outline[2] == DVec2::ONE;
        let jump = prism.build().unwrap().max_curvature_jump();
        assert_near(jump * 0.5, if is_ball { 0.0 } else { 1.0 }, 0.03);
        let surface = spiral(prism);
        assert_sound(&surface);
        assert_near(surface.max_normal_jump(), 0.0, 1e-9);
        assert_near(surface.max_curvature_jump() * 0.5, 0.0, 1e-4);
    }
}

#[test]
fn a_spiral_box_keeps_its_faces_and_has_like_edges() {
    let surface = spiral(block([6.0, 4.0, 3.0], 1.0));
    let mesh = assert_flawless(&surface);
    // From the inner box, each edge's middle is equally far, and nothing is nearer than a ball.
    let from_core =
        |at: DVec3| ((at - DVec3::new(3.0, 2.0, 1.5)).abs() - DVec3::new(2.0, 1.0, 0.5)).max(DVec3::ZERO);
    let offsets: Vec<_> = vertices(&mesh).map(|(at, _)| from_core(at)).collect();
    assert!(offsets.iter().all(|offset| offset.length() > 1.0 - 1e-6 && offset.max_element() < 1.0 + 1e-6));
    for axis in 0..3 {
        let of_edge = offsets.iter().filter(|offset| offset[axis] < 1e-6).map(|offset| offset.length());
        assert_near(of_edge.fold(0.0, f64::max), 1.09, 0.01);
    }
    let curvatures = surface.curvatures().into_iter().map(|at| at.principal());
    assert!(curvatures.into_iter().all(|[least, greatest]| least > -1e-4 && greatest < 1.6));
}

/// This asks nothing of the exact surface: a stripe kinks where the normals' rate of turn jumps.
#[test]
fn in_the_mesh_of_a_spiral_edge_the_normals_start_to_turn_gently() {
    let rate_beside_face = |surface: Surface| {
        let mesh = surface.mesh();
        let all: Vec<_> = vertices(&mesh).collect();
        let sides = mesh.indices.chunks(3).flat_map(|at| [[at[0], at[1]], [at[1], at[2]], [at[2], at[0]]]);
        let sides = sides.map(|side| side.map(|vertex| all[vertex as usize]));
        let from_faces = sides.filter(|[(_, normal), _]| normal.abs().max_element() > 1.0 - 1e-12);
        from_faces.map(|[(a, m), (b, n)]| m.distance(n) / a.distance(b)).fold(0.0, f64::max)
    };
    let prism = RoundedPrism::new(ELL, 3.0, 1.0);
    assert!(rate_beside_face(prism.build().unwrap()) > 0.95);
    assert!(rate_beside_face(spiral(prism)) < 0.15);
}

#[test]
fn the_rounding_swallows_a_chamfer_from_any_start_and_either_way() {
    let mut outline = CHAMFERED.to_vec();
    for turn in 0..2 * outline.len() {
        outline.rotate_left(1);
        if turn == outline.len() {
            outline.reverse();
        }
        let prism = RoundedPrism::new(outline.iter().map(|&point| DVec2::from(point) + 1e5), 5.0, 1.0);
        let surface = prism.build().unwrap();
        assert_solid(&surface, rolled_volume(324.0, 72.0, 3.0, 1.0), 3e-4);
        assert_near(surface.rails()[0].length(), 72.0 + TAU, 1e-7);
    }
    assert_near(spiral(RoundedPrism::new(CHAMFERED, 5.0, 1.0)).max_curvature_jump(), 0.0, 1e-4);
}

#[test]
fn a_spiral_keeps_within_the_chamfer_that_it_swallows() {
    let outline = [[0.0, 0.0], [20.0, 0.0], [20.0, 19.45], [19.45, 20.0], [0.0, 20.0]];
    let mesh = assert_flawless(&spiral(RoundedPrism::new(outline, 5.0, 1.0)));
    assert!(vertices(&mesh).all(|(at, _)| at.x + at.y < 39.45));
}

#[test]
fn a_low_step_becomes_two_arcs_that_touch() {
    let outline = [[0.0, 0.0], [12.0, 0.0], [12.0, 5.0], [6.0, 5.0], [6.0, 5.5], [0.0, 5.5]];
    let prism = RoundedPrism::new(outline, 3.0, 1.0);
    // Each arc rises by half the step.
    let turn = 0.75_f64.acos();
    let length = 34.5 - 8.0 + TAU + 2.0 * (turn - turn.sin());
    let surface = prism.build().unwrap();
    assert_flawless(&surface);
    assert_near(surface.rails()[0].length(), length, 1e-8);
    assert_near(spiral(prism).max_curvature_jump(), 0.0, 1e-4);
}

#[test]
fn a_washer_and_an_island_in_it_have_the_volumes_of_pappus() {
    let prism = on([circle(6.0, 1.0), circle(3.0, 1.0), circle(2.0, 1.0)], 2.0, 0.5);
    let (spandrel, from_wall) = (0.25 * (1.0 - 0.25 * PI), 0.5 * (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI));
    let removed = 2.0 * spandrel * TAU * (11.0 - from_wall);
    let surface = prism.build().unwrap();
    assert_solid(&surface, 2.0 * PI * 31.0 - removed, 1e-3);
    assert_eq!([surface.bounds().min.z, surface.bounds().max.z], [1.0, 3.0]);
    assert_near(spiral(prism).max_curvature_jump(), 0.0, 1e-4);
}

#[test]
fn a_frame_has_its_hole_and_may_be_sharp_or_a_pocket_or_on_a_grid() {
    let frame =
        |radius| on([rectangle([0.0; 2], [10.0, 14.0]), rectangle([3.0; 2], [7.0, 11.0])], 3.0, radius);
    assert_eq!(assert_solid(&frame(0.0).build().unwrap(), 324.0, 1e-7).triangles().len(), 32);
    // The inset hole is 5 by 9, with corners of radius 1. With one hole, Steiner's sum has no ball.
    let (area, perimeter) = (117.0 - 45.0 + 4.0 - PI, 44.0 + 20.0 + TAU);
    let volume = rolled_volume(area, perimeter, 2.0, 0.5) - 0.5 * PI - PI / 6.0;
    assert_solid(&frame(0.5).build().unwrap(), volume, 5e-4);
    assert!(!assert_sound(&frame(0.5).cavity(true).build().unwrap()).is_watertight());
    let grid = frame(0.5).resolution(Resolution::Grid { steps: 50, sides: 9 });
    assert!(grid.build().unwrap().mesh().is_watertight());
}

#[test]
fn a_region_in_another_plane_rises_along_its_normal() {
    let corners = [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [6.0, 3.0, 3.0], [0.0, 3.0, 3.0]];
    let surface = on([polyline(&corners, 0.0).closed(true).build().unwrap()], 2.0, 0.5).build().unwrap();
    let side = 3.0 * SQRT_2 - 1.0;
    let mesh = assert_solid(&surface, rolled_volume(5.0 * side, 10.0 + 2.0 * side, 1.0, 0.5), 1e-3);
    assert!(vertices(&mesh).all(|(at, _)| (-1e-5..2.0 + 1e-5).contains(&((at.z - at.y) / SQRT_2))));
}

#[test]
fn corners_between_curved_sides_are_as_smooth_as_any() {
    let arcs = |points: &[[f64; 3]], sharp: [usize; 2]| {
        Spline::new(points.iter().copied()).closed(true).sharp(sharp).build().unwrap()
    };
    let lens = arcs(&[[-4.0, 0.0, 0.0], [0.0, -2.0, 0.0], [4.0, 0.0, 0.0], [0.0, 2.0, 0.0]], [0, 2]);
    let crescent = arcs(&[[-4.0, 0.0, 0.0], [0.0, 1.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]], [0, 2]);
    // The lens's arcs have radius 5, about centres 3 from its middle.
    let half_turn = (3.0_f64 / 4.5).acos();
    let rim = on([lens.clone()], 2.0, 0.5).build().unwrap().rails()[0].length();
    assert_near(rim, 20.0 * half_turn + 2.0 * (0.5 * PI - half_turn), 1e-8);
    let plate = rectangle([-7.0; 2], [7.0; 2]);
    for loops in
        [vec![lens.clone()], vec![crescent.clone()], vec![plate.clone(), lens], vec![plate, crescent]]
    {
        let surface = spiral(on(loops, 2.0, 0.5));
        assert_flawless(&surface);
        assert_near(surface.max_curvature_jump() * 0.5, 0.0, 1e-3);
    }
}

#[test]
fn a_bend_is_swallowed_if_it_is_tighter_than_the_radius_and_else_keeps_its_own_jump() {
    let corners = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 8.0, 0.0], [0.0, 8.0, 0.0]];
    let jump = |own: f64| {
        spiral(on([polyline(&corners, own).closed(true).build().unwrap()], 3.0, 1.0)).max_curvature_jump()
    };
    assert_near(jump(0.4), 0.0, 1e-4);
    assert!(jump(4.0) >= 0.25 - 1e-9 && jump(4.0) < 0.26);
}

#[test]
fn handles_of_no_length_and_slight_kinks_leave_a_sound_solid() {
    let outline = cubics(&[
        [0.0, 0.0],
        [3.0, 0.0],
        [5.0, 0.0],
        [8.0, 0.0],
        [8.0, 0.0],
        [12.0, 0.01],
        [12.0, 4.0],
        [12.002, 7.0],
        [9.0, 8.0],
        [6.0, 8.0],
        [3.0, 8.004],
        [0.0, 0.0],
        [0.0, 0.0],
    ]);
    for transition in [Transition::Exact, Transition::Spiral] {
        assert_flawless(&on([outline.clone()], 2.0, 0.6).transition(transition).build().unwrap());
    }
}

#[test]
fn a_narrow_hole_is_kept_and_its_corners_take_less() {
    let surface = spiral(on([rectangle([0.0; 2], [10.0; 2]), rectangle([4.0, 3.0], [4.6, 7.0])], 3.0, 1.0));
    assert_flawless(&surface);
    assert!(matches!(surface.notices(), [SurfaceNotice::TightCorners { radius: 0.25, .. }]));
    assert_near(surface.max_curvature_jump(), 0.0, 1e-3);
}

#[test]
fn a_small_tooth_is_swallowed_with_a_note() {
    let outline =
        [[0.0, 0.0], [12.0, 0.0], [12.0, 5.0], [6.5, 5.0], [6.5, 5.6], [5.5, 5.6], [5.5, 5.0], [0.0, 5.0]];
    let surface = spiral(RoundedPrism::new(outline, 3.0, 1.0));
    assert_flawless(&surface);
    let [SurfaceNotice::DetailsSwallowed { count: 1, near }] = *surface.notices() else { panic!("no note") };
    // The ball reaches this far between the corners at the tooth's foot.
    assert_near(near.distance(DVec3::new(6.0, 6.0 - 0.75_f64.sqrt(), 0.0)), 0.0, 1e-6);
}

#[test]
fn no_corner_of_a_finely_serrated_outline_stays_sharp() {
    let corner = |k: u32| DVec2::from_angle(TAU * f64::from(k) / 240.0) * (2.0 + 0.004 * f64::from(k % 3));
    let prism = RoundedPrism::new((0..240).map(corner), 3.0, 1.0).resolution(Resolution::Tolerance(0.02));
    assert_flawless(&prism.build().unwrap());
}

#[test]
fn a_thin_stroke_or_wall_is_refused_with_its_place_and_a_radius_that_fits() {
    let rib =
        [[0.0, 0.0], [9.0, 0.0], [9.0, 4.0], [20.0, 4.0], [20.0, 5.0], [9.0, 5.0], [9.0, 9.0], [0.0, 9.0]];
    let wall = [rectangle([0.0; 2], [20.0, 14.0]), rectangle([4.0; 2], [18.5, 10.0])];
    for (prism, fitting, x) in
        [(RoundedPrism::new(rib, 4.0, 1.0), 0.5, 9.0..20.0), (on(wall, 4.0, 1.0), 0.75, 18.5..20.0)]
    {
        let Err(SurfaceError::RadiusDoesNotFit { largest, near, .. }) = prism.build() else {
            panic!("{prism:?}")
        };
        assert_near(largest, fitting, 0.002);
        assert!(x.contains(&near.x), "{near}");
        assert_flawless(&RoundedPrism { radius: largest, ..prism }.build().unwrap());
    }
}

#[test]
fn an_outline_that_is_no_simple_loop_is_refused_with_its_place() {
    let keyhole = [[0, 0], [10, 0], [10, 14], [0, 14], [0, 0], [3, 3], [3, 11], [7, 11], [7, 3], [3, 3]];
    let bow = [[0, 0], [12, 12], [12, 0], [0, 6]];
    for (outline, place) in [(&keyhole[..], "(1.5, 1.5, 0)"), (&bow[..], "(4, 4, 0)")] {
        let prism = RoundedPrism::new(outline.iter().map(|point| point.map(f64::from)), 3.0, 0.5);
        let message = prism.build_explained().unwrap_err().to_string();
        assert!(message.contains(place) && message.contains("`region`"), "{message}");
    }
}

#[test]
fn an_outline_without_area_is_refused_at_any_radius() {
    for radius in [0.0, 0.1] {
        let flat = RoundedPrism::new([[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]], 1.0, radius);
        assert_eq!(flat.build().unwrap_err(), SurfaceError::OutlineTouches { near: DVec3::X });
    }
}

#[test]
fn settings_that_make_no_prism_are_refused() {
    let plain = || block([6.0, 4.0, 2.0], 0.5);
    let both = RoundedPrism { region: Some(Region::default()), ..plain() };
    assert_eq!(both.build().unwrap_err(), SurfaceError::OutlineOrRegion);
    assert_eq!(
        RoundedPrism::on(Region::default(), 2.0, 0.5).build().unwrap_err(),
        SurfaceError::NothingToRound
    );
    assert_eq!(
        plain().transition(Transition::Blended).build().unwrap_err(),
        SurfaceError::TransitionUnsuited
    );
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_ragged_star_is_a_smooth_solid_at_the_radius_asked_for_or_offered(
        spokes in prop::collection::vec((0.0..0.95, 4.0..9.0), 6..14),
        radius in 0.2..1.5,
    ) {
        let corner = |(index, (shift, length)): (usize, &(f64, f64))| {
            DVec2::from_angle(TAU * (index as f64 + shift) / spokes.len() as f64) * length
        };
        let mut prism = RoundedPrism::new(spokes.iter().enumerate().map(corner), 3.0, radius)
            .transition(Transition::Spiral)
            .resolution(Resolution::Tolerance(0.02));
        if let Err(SurfaceError::RadiusDoesNotFit { largest, .. }) = prism.build_explained() {
            prism.radius = largest;
        }
        let surface = prism.build().unwrap();
        assert_flawless(&surface);
        assert_near(surface.max_curvature_jump() * prism.radius, 0.0, 1e-3);
    }
}
