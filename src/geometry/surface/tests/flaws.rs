//! Surfaces that run into themselves or leak, and jumps of curvature on sweeps.

use super::self_hit::SelfHit;
use super::*;

/// It crosses itself at (10, 0), 10 and about 46.1 along, where it is `lift` higher the second time.
fn loop_rail(lift: f64) -> Curve {
    let points =
        [[0.0, 0.0, 0.0], [20.0, 0.0, 0.0], [20.0, 10.0, 0.0], [10.0, 10.0, lift], [10.0, -10.0, lift]];
    polyline(&points, 3.0).build().unwrap()
}

fn flaws(surface: &Surface, surfaces: usize) -> Vec<SurfaceFlaw> {
    let mesh = surface.mesh();
    surface.flaws(&mesh, mesh.leak(), surfaces)
}

#[track_caller]
fn assert_hits_once(flaws: &[SurfaceFlaw]) {
    let [SurfaceFlaw::RunsIntoItself(SelfHit { near, distances: Some([first, second]), has_others: false })] =
        *flaws
    else {
        panic!("{flaws:?}")
    };
    assert!(near.truncate().distance([10.0, 0.0].into()) < 0.3, "{flaws:?}");
    assert_near(first, 10.0, 0.3);
    assert_near(second, 46.1, 0.6);
}

#[test]
fn a_tube_a_bar_and_a_flat_ribbon_that_cross_themselves_name_both_places() {
    let ribbon = Profile::Bezier([-1.0, -0.3, 0.3, 1.0].map(|x| [x, 0.0].into()).to_vec());
    for profile in [Profile::Circle(1.0), Profile::Rectangle(2.0, 1.0), ribbon] {
        let sweep = Sweep::new(profile).world_up(DVec3::Z);
        assert_hits_once(&flaws(&sweep.build(&loop_rail(0.0)).unwrap(), 1));
    }
}

#[test]
fn a_graze_is_a_hit_and_a_near_miss_is_none() {
    let tube = |lift| Sweep::new(Profile::Circle(1.0)).build(&loop_rail(lift)).unwrap();
    assert_hits_once(&flaws(&tube(1.98), 1));
    assert_eq!(flaws(&tube(2.02), 1), []);
}

#[test]
fn a_coarse_search_finds_a_hit_and_raises_no_alarm_on_a_thin_wall() {
    let pipe = |lift| Sweep::new(Profile::Circle(1.0)).thickness(0.01).build(&loop_rail(lift)).unwrap();
    assert!(matches!(flaws(&pipe(0.5), 1000)[..], [SurfaceFlaw::RunsIntoItself(_)]));
    assert!(!flaws(&pipe(2.5), 1000).iter().any(SurfaceFlaw::is_warning));
}

#[test]
fn a_solid_with_a_triangle_missing_leaks_there_and_an_open_tube_does_not() {
    let tube = Sweep::new(Profile::Circle(1.0));
    assert_eq!(flaws(&tube.clone().caps(false).build(&straight(5.0)).unwrap(), 1), []);
    let surface = tube.build(&circle(3.0, 7.0)).unwrap();
    let mut mesh = surface.mesh();
    let lost = mesh.origin + mesh.triangles().nth(500).unwrap()[0].as_dvec3();
    mesh.indices.drain(1500..1503);
    let [SurfaceFlaw::Leaks { near }] = surface.flaws(&mesh, mesh.leak(), 1)[..] else { panic!("no leak") };
    assert!(near.distance(lost) < 0.2);
}

#[test]
fn a_tube_jumps_in_curvature_as_its_rail_does() {
    let elbow = polyline(&[[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [9.0, 9.0, 0.0]], 4.0);
    let jump = |rail: &Curve| Sweep::new(Profile::Circle(1.0)).build(rail).unwrap().max_curvature_jump();
    // The inside of the bend has radius 3.
    assert_near(jump(&elbow.build().unwrap()), 1.0 / 3.0, 1e-3);
    assert_near(jump(&elbow.transition(Transition::Spiral).build().unwrap()), 0.0, 1e-5);
    assert_near(jump(&circle(3.0, 0.0)), 0.0, 1e-5);
}

#[test]
fn a_profile_with_round_corners_jumps_by_their_curvature() {
    let corners = [[-2.0, -1.0, 0.0], [2.0, -1.0, 0.0], [2.0, 1.0, 0.0], [-2.0, 1.0, 0.0]];
    let profile = Profile::Curve(polyline(&corners, 0.25).closed(true).build().unwrap());
    assert_near(Sweep::new(profile).build(&straight(5.0)).unwrap().max_curvature_jump(), 4.0, 1e-9);
}
