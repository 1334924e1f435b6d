use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use glam::DVec2;
use proptest::prelude::*;

use super::*;
use crate::geometry::testing::{any_point, assert_same_point, seeded};
use crate::geometry::{Curve, FrameMode};

const MODES: [FrameMode; 4] =
    [FrameMode::Frenet, FrameMode::RotationMinimizing, FrameMode::Level, FrameMode::Radial];

fn tube(radius: f64) -> Sweep {
    Sweep::new(Profile::Circle(radius))
}

fn bar(width: f64, height: f64) -> Sweep {
    Sweep::new(Profile::Rectangle(width, height))
}

fn elbow(radius: f64) -> Rounded {
    polyline(&[[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [10.0, 0.0, 10.0]], radius)
}

#[test]
fn a_torus_of_any_proportion_has_its_volume_and_area() {
    for radius in [0.001, 0.1, 1.0, 2.9] {
        let torus = tube(radius).build(&circle(3.0, 0.0)).unwrap();
        let mesh = assert_solid(&torus, 6.0 * PI * PI * radius * radius, 0.005);
        assert_near(mesh.area() / (12.0 * PI * PI * radius), 1.0, 0.002);
        assert_near(torus.max_normal_jump(), 0.0, 1e-12);
    }
}

#[test]
fn a_torus_is_within_the_tolerance_and_uses_most_of_it() {
    for tolerance in [3e-2, 3e-3, 3e-4] {
        let mesh =
            tube(1.0).resolution(Resolution::Tolerance(tolerance)).build(&circle(3.0, 0.0)).unwrap().mesh();
        let off = |point: DVec3| ((point.truncate().length() - 3.0).hypot(point.z) - 1.0).abs();
        let worst = points_on(&mesh).map(off).fold(0.0, f64::max);
        assert!((0.4 * tolerance..=tolerance).contains(&worst), "{worst} at {tolerance}");
    }
}

#[test]
fn a_torus_has_its_exact_normals_and_curvatures() {
    for mode in [FrameMode::RotationMinimizing, FrameMode::Frenet] {
        let torus = tube(1.0).frame(mode).twist([0.0, 360.0]).build(&circle(3.0, 0.0)).unwrap();
        let check = |position: DVec3, normal: DVec3, curvatures: Curvatures| {
            let spine = position.with_z(0.0).normalize() * 3.0;
            let round = 1.0 - 3.0 / position.truncate().length();
            assert_same_point(normal, position - spine, 1e-6);
            assert_near(curvatures.gaussian, round, 1e-5);
            assert_near(curvatures.mean, 0.5 * (1.0 + round), 1e-5);
        };
        let mesh = torus.mesh();
        vertices(&mesh)
            .zip(torus.curvatures())
            .for_each(|((at, normal), curvatures)| check(at, normal, curvatures));
        for triangle in mesh.indices.as_chunks().0.iter().step_by(97) {
            let point = torus.point_in(*triangle, [0.2, 0.3, 0.5]).unwrap();
            check(point.position, point.normal, point.curvatures);
            assert_near(point.curvatures.principal()[1], 1.0, 1e-5);
        }
    }
}

#[test]
fn a_flat_bar_has_twelve_triangles_and_sharp_creases() {
    let surface = bar(2.0, 1.0).build(&straight(5.0)).unwrap();
    let mesh = assert_solid(&surface, 10.0, 1e-7);
    assert_eq!(mesh.triangles().len(), 12);
    assert!(vertices(&mesh).all(|(_, normal)| normal.abs().max_element() == 1.0));
    assert_same_point(surface.bounds().max, DVec3::new(1.0, 0.5, 0.0), 1e-15);
    assert_eq!(surface.patch_borders().len(), 6);
    let cap = surface.point_in(*mesh.indices.last_chunk().unwrap(), [0.2, 0.3, 0.5]).unwrap();
    assert_eq!((cap.position.z, cap.normal), (-5.0, DVec3::NEG_Z));
}

#[test]
fn a_concave_profile_is_capped_whichever_way_it_runs_and_wherever_it_lies() {
    let outline =
        [[0.0, 0.0], [3.0, 0.0], [3.0, 2.0], [2.0, 2.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
    let planes: [fn([f64; 2]) -> [f64; 3]; 4] =
        [|[x, y]| [x, y, 7.0], |[x, y]| [y, x, 0.0], |[x, y]| [x, 0.0, y], |[x, y]| [x, 0.6 * y, 0.8 * y]];
    for plane in planes {
        let profile = polyline(&outline.map(plane), 0.0).closed(true).build().unwrap();
        assert_solid(&Sweep::new(Profile::Curve(profile)).build(&straight(2.0)).unwrap(), 10.0, 1e-6);
    }
}

#[test]
fn scale_and_twist_give_cones_and_screws() {
    assert_solid(&bar(1.0, 1.0).scale([1.0, 2.0]).build(&straight(3.0)).unwrap(), 7.0, 1e-6);
    assert_solid(&bar(1.0, 1.0).scale([1.0, 0.0]).build(&straight(3.0)).unwrap(), 1.0, 1e-6);
    // Each half of the spindle is a parabola.
    assert_solid(&tube(1.0).scale([0.0, 1.0, 0.0]).build(&straight(6.0)).unwrap(), 3.2 * PI, 0.004);
    assert_solid(&bar(1.0, 1.0).twist([0.0, 1440.0]).build(&straight(20.0)).unwrap(), 20.0, 0.004);
    let ribbon = Sweep::new(Profile::Curve(Spline::new([DVec3::ZERO, DVec3::Y]).build().unwrap()));
    let turned = ribbon.twist([0.0, 90.0]).build(&straight(4.0)).unwrap().generator(1.0);
    assert_same_point(turned[1], DVec3::new(1.0, 0.0, -4.0), 1e-15);
}

#[test]
fn a_closed_profile_gets_its_wall_inside() {
    assert_solid(&tube(1.0).thickness(0.25).build(&straight(2.0)).unwrap(), 0.875 * PI, 0.002);
    assert_solid(&tube(1.0).thickness(0.25).build(&circle(3.0, 0.0)).unwrap(), 2.625 * PI * PI, 0.002);
    let square = [[0.0, 0.0, 0.0], [0.0, 2.0, 0.0], [2.0, 2.0, 0.0], [2.0, 0.0, 0.0]];
    let clockwise = Sweep::new(Profile::Curve(polyline(&square, 0.0).closed(true).build().unwrap()));
    assert_solid(&clockwise.thickness(0.5).build(&straight(1.0)).unwrap(), 3.0, 1e-6);
    assert_eq!(bar(4.0, 1.0).thickness(0.6).build(&straight(1.0)).unwrap_err(), SurfaceError::WallTooThick);
}

#[test]
fn an_open_profile_gets_its_wall_on_both_sides_at_every_scale() {
    for scale in [1e-6, 1.0, 1e9] {
        let controls =
            [[-1.0, 0.0], [-1.0, -2.0], [1.0, -2.0], [1.0, 0.0]].map(|point| DVec2::from(point) * scale);
        // This cubic's speed is a polynomial, and its length 4.
        let channel = Sweep::new(Profile::Bezier(controls.into()))
            .thickness(0.2 * scale)
            .build(&straight(3.0 * scale))
            .unwrap();
        assert_solid(&channel, 2.4 * scale.powi(3), 0.002);
        assert_near(channel.max_normal_jump(), 0.0, 1e-9);
    }
    // The outside of a corner is round, and the inside is trimmed.
    let angle = polyline(&[[0.0, 3.0, 0.0], [0.0, 0.0, 0.0], [3.0, 0.0, 0.0]], 0.0).build().unwrap();
    assert_solid(
        &Sweep::new(Profile::Curve(angle)).thickness(1.0).build(&straight(1.0)).unwrap(),
        5.75 + PI / 16.0,
        1e-3,
    );
}

#[test]
fn a_twist_closes_round_a_loop_if_it_turns_the_profile_onto_itself() {
    let ring = circle(4.0, 0.0);
    let twisted = bar(1.0, 0.5).twist([0.0, 180.0]).build(&ring).unwrap();
    assert_solid(&twisted, 4.0 * PI, 0.003);
    assert_near(twisted.max_normal_jump(), 0.0, 1e-12);
    assert_solid(&bar(1.0, 1.0).twist([0.0, -90.0]).build(&ring).unwrap(), 8.0 * PI, 0.003);
    assert_eq!(bar(1.0, 0.5).twist([0.0, 90.0]).build(&ring).unwrap_err(), SurfaceError::TwistDoesNotClose);
    assert_eq!(tube(1.0).scale([1.0, 2.0]).build(&ring).unwrap_err(), SurfaceError::ScaleDoesNotClose);
}

#[test]
fn the_blended_carry_pinches_to_the_cosine_of_half_the_bend() {
    for (carry, width) in [(Carry::Rigid, 1.0), (Carry::Blended, FRAC_1_SQRT_2)] {
        let surface = bar(1.0, 1.0).carry(carry).build(&elbow(3.0).build().unwrap()).unwrap();
        let halfway = surface.generator(0.5);
        assert_near(halfway[0].distance(halfway[1]), width, 1e-12);
        assert_near(surface.max_normal_jump(), 0.0, 1e-12);
        assert!(assert_sound(&surface).is_watertight());
    }
}

#[test]
fn curvature_jumps_on_a_g1_rail_and_flows_on_a_g2_one() {
    for (transition, flows) in [(Transition::Exact, false), (Transition::Spiral, true)] {
        let surface = tube(1.0)
            .caps(false)
            .build(&elbow(3.0).transition(transition).ease(1.0).build().unwrap())
            .unwrap();
        let (mesh, curvatures) = (surface.mesh(), surface.curvatures());
        let joined = mesh.joined();
        let jump = |(vertex, &index): (usize, &u32)| {
            (curvatures[vertex].gaussian - curvatures[joined.firsts[index as usize] as usize].gaussian).abs()
        };
        assert_near(
            joined.index_of.iter().enumerate().map(jump).fold(0.0, f64::max),
            if flows { 0.0 } else { 0.5 },
            1e-6,
        );
    }
}

#[test]
fn uvs_follow_arc_length() {
    let rail = Spline::new([0.0, 1.0, 10.0].map(|z| DVec3::NEG_Z * z)).sharp([1]).build().unwrap();
    let mesh = tube(1.0)
        .caps(false)
        .resolution(Resolution::Grid { steps: 7, sides: 12 })
        .build(&rail)
        .unwrap()
        .mesh();
    assert_eq!(mesh.triangles().len(), 2 * 7 * 12);
    for ((position, _), &[u, v]) in vertices(&mesh).zip(&mesh.uvs) {
        assert_same_point(position, DVec2::from_angle(TAU * f64::from(v)).extend(-10.0 * f64::from(u)), 1e-5);
    }
}

#[test]
fn a_mitre_does_not_stretch_the_uvs() {
    let rail = polyline(&[[0.0; 3], [9.0, 0.0, 0.0], [0.0, 0.0, 9.0]], 0.0).closed(true).build().unwrap();
    let mesh = tube(1.0).resolution(Resolution::Grid { steps: 3, sides: 12 }).build(&rail).unwrap().mesh();
    (0..=12_u8).zip(mesh.uvs).for_each(|(side, [_, v])| assert_near(v.into(), f64::from(side) / 12.0, 1e-6));
}

#[test]
fn the_sides_of_a_wall_thinner_than_the_tolerance_do_not_cross() {
    let wavy =
        Spline::new([[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [2.0, 0.2, 0.0], [4.0, 1.0, 0.0]]).build().unwrap();
    let sheet =
        Sweep::new(Profile::Curve(wavy.clone())).thickness(1e-3).resolution(Resolution::Tolerance(0.5));
    assert_solid(&sheet.build(&straight(1.0)).unwrap(), 1e-3 * wavy.length(), 0.2);
}

#[test]
fn the_mesh_does_not_depend_on_the_number_of_threads() {
    let mesh_on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| tube(0.3).frame(FrameMode::Frenet).build(&trefoil()).unwrap().mesh())
    };
    assert!(mesh_on(1) == mesh_on(3));
}

#[test]
fn dense_points_on_a_gentle_rail_share_cells() {
    let rail = Spline::new((0..5000).map(|k| DVec2::from_angle(TAU * f64::from(k) / 5000.0).extend(0.0)))
        .closed(true);
    let mesh = assert_solid(&tube(0.1).build(&rail.build().unwrap()).unwrap(), 0.02 * PI * PI, 0.005);
    assert!(mesh.indices.len() < 2 * tube(0.1).build(&circle(1.0, 0.0)).unwrap().mesh().indices.len());
}

#[test]
fn mitres_fold_only_where_they_truly_overlap() {
    let hook = |leg| {
        polyline(&[[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [9.0, 0.0, leg], [0.0, 0.0, leg]], 0.0).build().unwrap()
    };
    assert_solid(&bar(2.0, 1.0).build(&hook(2.01)).unwrap(), 2.0 * 20.01, 1e-6);
    assert_eq!(bar(2.0, 1.0).build(&hook(1.5)).unwrap().folds().collect::<Vec<_>>(), vec![9.0..10.5]);
}

#[test]
fn what_cannot_be_built_is_refused_with_its_cause() {
    let refusal = |sweep: Sweep, rail: &Curve| sweep.build(rail).unwrap_err();
    let (line, at) = (straight(1.0), |resolution| tube(1.0).resolution(resolution));
    let back = Spline::new([DVec3::ZERO, DVec3::X * 10.0, DVec3::X * 5.0]).build().unwrap();
    assert_eq!(refusal(tube(1.0), &back), SurfaceError::Reversal { distance: 10.0 });
    assert_eq!(refusal(tube(1.0), &straight(0.0)), SurfaceError::NoLength { field: "rail" });
    assert_eq!(refusal(tube(1e-9), &line), SurfaceError::ProfileTooSmall);
    assert_eq!(refusal(tube(1.0).thickness(1e-12), &line), SurfaceError::ProfileTooSmall);
    assert_eq!(refusal(tube(1e9), &line), SurfaceError::Degenerate);
    assert_eq!(refusal(tube(1.0).scale([1.0, 0.0, 1.0]), &line), SurfaceError::ScaleOutOfRange);
    assert_eq!(refusal(tube(1.0).twist([f64::NAN]), &line), SurfaceError::TwistOutOfRange);
    assert_eq!(
        refusal(at(Resolution::Grid { steps: usize::MAX, sides: 9 }), &line),
        SurfaceError::TooManyTriangles
    );
    assert_eq!(refusal(at(Resolution::Grid { steps: 1, sides: 2 }), &line), SurfaceError::GridTooCoarse);
    assert!(matches!(
        refusal(at(Resolution::Tolerance(1e-30)), &line),
        SurfaceError::ToleranceTooFine { .. }
    ));
    assert_eq!(refusal(Sweep::new(Profile::Curve(trefoil())), &line).field(), Some("profile"));
    let bow_tie =
        polyline(&[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]], 0.0).closed(true);
    assert_eq!(
        refusal(Sweep::new(Profile::Curve(bow_tie.build().unwrap())), &line),
        SurfaceError::ProfileCrosses
    );
}

#[test]
fn a_square_closes_round_a_trefoil_without_a_step() {
    let rail = trefoil();
    for mode in MODES {
        let surface = bar(0.4, 0.4).frame(mode).build(&rail).unwrap();
        assert_solid(&surface, 0.16 * rail.length(), 0.005);
        for (start, end) in surface.generator(0.0).into_iter().zip(surface.generator(1.0)) {
            assert_same_point(start, end, 1e-9);
        }
    }
}

#[test]
fn a_sharp_square_has_four_equal_mitres_and_no_caps() {
    let square = [[-100.0, 0.0, -100.0], [100.0, 0.0, -100.0], [100.0, 0.0, 100.0], [-100.0, 0.0, 100.0]];
    let rail = polyline(&square, 0.0).closed(true).build().unwrap();
    let surface = tube(5.0).resolution(Resolution::Tolerance(2e-4)).build(&rail).unwrap();
    let mesh = assert_solid(&surface, 62_832.0, 5e-5);
    for (position, _) in vertices(&mesh) {
        assert_near(position.x.abs(), position.z.abs(), 1e-5);
        assert_near((position.x.abs() - 100.0).hypot(position.y), 5.0, 1e-5);
    }
}

#[test]
fn a_fold_is_named_by_its_span() {
    let rail = elbow(0.5).build().unwrap();
    let folded = tube(1.0).build(&rail).unwrap();
    let [SurfaceNotice::Folds { spans, .. }] = folded.notices() else { panic!("{:?}", folded.notices()) };
    assert_eq!(spans.len(), 1);
    assert_near(spans[0].start, 9.5, 1e-12);
    assert_near(spans[0].end, 9.5 + 0.25 * PI, 1e-12);
    let uvs = folded.mesh().uvs;
    assert!(folded.folded_vertices().flatten().all(|vertex| (0.47..0.53).contains(&uvs[vertex][0])));
    for radius in [0.4, 0.5] {
        assert_solid(&tube(radius).build(&rail).unwrap(), PI * radius * radius * rail.length(), 0.004);
    }
    // The blended transition overshoots to a radius of 0.36.
    assert!(
        tube(0.4).build(&elbow(0.5).transition(Transition::Blended).build().unwrap()).unwrap().notices()[0]
            .is_warning()
    );
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_sweep_is_watertight_and_alike_at_every_scale_and_place(
        points in prop::collection::vec(any_point(), 3..6),
        closed: bool,
        sharp in prop::option::of(0..3_usize),
        mode in prop::sample::select(&MODES[..3]),
        (scale, shift) in prop::sample::select(vec![(1e-6, 0.0), (1e9, 0.0), (1.0, 1e7)]),
    ) {
        let volume = |scale: f64, shift: f64| {
            let rail = Spline::new(points.iter().map(|point| point * scale + shift)).closed(closed).sharp(sharp).build().unwrap();
            let surface = bar(0.6 * scale, 0.3 * scale).frame(mode).resolution(Resolution::Tolerance(0.01 * scale)).build(&rail).unwrap();
            let mesh = surface.mesh();
            assert!(mesh.is_watertight() && vertices(&mesh).all(|(at, normal)| at.is_finite() && normal.is_finite()));
            mesh.volume() / scale.powi(3)
        };
        assert_near(volume(scale, shift) / volume(1.0, 0.0), 1.0, 1e-3);
    }
}
