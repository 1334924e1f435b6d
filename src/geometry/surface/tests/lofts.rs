//! Solids whose cross-section has holes, or changes.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec2};

use super::*;
use crate::geometry::Region;

fn oblong(x: f64, y: f64, z: f64, radius: f64) -> Curve {
    polyline(&[[x, y, z], [-x, y, z], [-x, -y, z], [x, -y, z]], radius).closed(true).build().unwrap()
}

fn bored() -> Profile {
    Profile::Region(Region::from_loops([oblong(3.0, 2.0, 0.0, 0.0), circle(1.0, 0.0)]).unwrap())
}

/// The mean area between a square and a circle, matched by length, by Simpson's rule. That is exact, since
/// the area is quadratic along the way.
fn mean_area(half_side: f64, radius: f64) -> f64 {
    let (square, disc) = (4.0 * half_side * half_side, PI * radius * radius);
    // Half the integral of a×b' + b×a' round the loop, in closed form.
    let mixed = 8.0 * half_side * radius * (2.0_f64.sqrt() * 2.0 / PI);
    (square + disc) / 3.0 + mixed / 6.0
}

#[test]
fn a_region_keeps_its_holes_and_islands() {
    assert_solid(&Sweep::new(bored()).build(&straight(10.0)).unwrap(), 240.0 - 10.0 * PI, 5e-4);
    assert_solid(&Sweep::new(bored()).build(&circle(9.0, 0.0)).unwrap(), (24.0 - PI) * TAU * 9.0, 5e-4);
    let rings = Region::from_loops([1.0, 2.0, 3.0].map(|half| oblong(half, half, 0.0, 0.0))).unwrap();
    assert_solid(
        &Sweep::new(Profile::Region(rings)).scale([1.0, 0.5]).build(&straight(12.0)).unwrap(),
        168.0,
        1e-6,
    );
    let wall = 24.0 - 5.5 * 3.5 + PI * (1.25 * 1.25 - 1.0);
    assert_solid(&Sweep::new(bored()).thickness(0.25).build(&straight(10.0)).unwrap(), 10.0 * wall, 1e-3);
}

#[test]
fn the_chords_of_a_thin_wall_do_not_cross() {
    let inner = [0.1, 2.0, 4.0].map(|angle| (DVec2::from_angle(angle) * 0.9995).extend(0.0));
    let pipe =
        Region::from_loops([circle(1.0, 0.0), Spline::new(inner).closed(true).build().unwrap()]).unwrap();
    assert!(Sweep::new(Profile::Region(pipe)).build(&straight(100.0)).unwrap().mesh().is_watertight());
}

#[test]
fn a_profile_changes_evenly_into_its_end_profile() {
    let changed = |start: Profile, end: Profile| Sweep::new(start).end_profile(end);
    let built = |sweep: Sweep| sweep.build(&straight(6.0)).unwrap();
    assert_solid(&built(changed(Profile::Circle(1.0), Profile::Circle(2.0))), 14.0 * PI, 1e-3);
    // Its sides are flat only if corners meet corners.
    let hopper = built(changed(Profile::Rectangle(4.0, 1.0), Profile::Rectangle(1.0, 2.0)));
    assert_eq!(assert_solid(&hopper, 21.0, 1e-6).triangles().len(), 12);

    let (square, round) = (Profile::Rectangle(6.0, 6.0), Profile::Circle(2.0));
    for duct in [changed(square.clone(), round.clone()), changed(round, square)] {
        assert_solid(&built(duct.clone()), 6.0 * mean_area(3.0, 2.0), 1e-3);
        assert_solid(&built(duct.thickness(0.5)), 6.0 * (mean_area(3.0, 2.0) - mean_area(2.5, 1.5)), 1e-3);
    }
}

#[test]
fn a_sharp_corner_opens_into_a_bend() {
    let [sharp, round] = [0.0, 1.0].map(|radius| Profile::Curve(oblong(2.0, 2.0, 0.0, radius)));
    for (start, end) in [(sharp.clone(), round.clone()), (round, sharp)] {
        let surface = Sweep::new(start).end_profile(end).build(&straight(3.0)).unwrap();
        assert_solid(&surface, 48.0 - (4.0 - PI), 1e-3);
    }
}

#[test]
fn a_changing_profile_has_the_curvature_of_its_surface() {
    let cone = Sweep::new(Profile::Circle(1.0)).end_profile(Profile::Circle(4.0)).caps(false);
    let cone = cone.build(&straight(4.0)).unwrap();
    for ((at, _), curvatures) in vertices(&cone.mesh()).zip(cone.curvatures()) {
        assert_near(curvatures.mean, 0.4 / at.truncate().length(), 1e-5);
    }
}

#[test]
fn profiles_that_cannot_become_each_other_are_refused() {
    let sweep = Sweep::new(Profile::Circle(1.0));
    assert_eq!(
        sweep.clone().end_profile(bored()).build(&straight(1.0)).unwrap_err(),
        SurfaceError::EndProfileDiffers
    );
    let looped = sweep.end_profile(Profile::Circle(2.0)).build(&circle(9.0, 0.0));
    assert_eq!(looped.unwrap_err(), SurfaceError::EndProfileOnLoop);
}

#[test]
fn a_typed_hexagon_closes_its_twisted_seam() {
    let corners = [[2.0, 0.0], [1.0, 1.732], [-1.0, 1.732], [-2.0, 0.0], [-1.0, -1.732], [1.0, -1.732]];
    let hexagon = polyline(&corners.map(|[x, y]| [x, y, 0.0]), 0.0).closed(true).build().unwrap();
    let twisted =
        |degrees| Sweep::new(Profile::Curve(hexagon.clone())).twist([0.0, degrees]).build(&circle(9.0, 0.0));
    let ring = twisted(60.0).unwrap();
    assert!(ring.mesh().is_watertight() && matches!(ring.notices(), [SurfaceNotice::SeamStretched { .. }]));
    assert_near(ring.mesh().volume(), 587.67, 0.6);
    assert_eq!(twisted(61.0).unwrap_err(), SurfaceError::TwistDoesNotClose);
}

#[test]
fn aligned_rails_have_no_waist_whichever_way_they_run() {
    let (square, ring) = (oblong(3.0, 3.0, 0.0, 0.0), circle(3.0, 8.0));
    assert_eq!(TwoRail::new().build([&square, &ring]).unwrap().notices(), [SurfaceNotice::RailsTwisted]);
    let backward = ring.reversed().unwrap();
    for rails in [[&square, &ring], [&square, &backward], [&backward, &square]] {
        let loft = TwoRail::new().align(true);
        let mesh = assert_sound(&loft.build(rails).unwrap());
        assert!(vertices(&mesh).all(|(at, _)| at.truncate().length() > 3.0 - 1e-5));
        assert_solid(&loft.caps(true).build(rails).unwrap(), 8.0 * mean_area(3.0, 3.0), 1e-3);
    }
}

#[test]
fn aligning_matches_corners_from_any_start() {
    let outline = [[3.0, 1.0], [0.0, 1.0], [-3.0, 1.0], [-3.0, -1.0], [3.0, -1.0]];
    let rail = |start: usize, z: f64, radius: f64| {
        let points = [0, 1, 2, 3, 4].map(|k| outline[(k + start) % 5]).map(|[x, y]| [x, y, z]);
        polyline(&points, radius).closed(true).build().unwrap()
    };
    for (first, second) in (0..3).flat_map(|first| (0..5).map(move |second| (first, second))) {
        for [low, high] in [[0.0, 0.0], [0.5, 0.5], [0.0, 0.5], [0.5, 0.0]] {
            let (bottom, top) = (rail(first, 0.0, low), rail(second, 2.0, high));
            let top = if second % 2 == 0 { top } else { top.reversed().unwrap() };
            let loft = TwoRail::new().align(true).caps(true).build([&bottom, &top]).unwrap();
            assert_solid(&loft, 24.0 - 2.0 * (4.0 - PI) * (low * low + low * high + high * high) / 3.0, 2e-4);
        }
    }
}

#[test]
fn loops_at_an_angle_are_aligned_round_the_bend() {
    let bend = DQuat::from_rotation_y(0.5 * PI);
    let mouth = |angle: f64| bend * DVec2::from_angle(angle).extend(0.0) + DVec3::new(5.0, 0.0, 5.0);
    let mouth = Spline::new([1.0, -1.0, -3.0].map(mouth)).closed(true).build().unwrap();
    let elbow = TwoRail::new().align(true).build([&circle(1.0, 0.0), &mouth]).unwrap();
    assert!(elbow.generator(0.0)[3].distance(DVec3::new(5.0, 0.0, 4.0)) < 1e-5);
}

#[test]
fn a_wall_lies_inside_a_closed_band_with_flat_rims() {
    let walled = |rails: [&Curve; 2]| TwoRail::new().thickness(0.4).build(rails).unwrap();
    // Both lean by 3 in 4, so the wall is 0.5 wide on the level.
    let (wide, narrow) = (circle(5.0, 0.0), circle(2.0, 4.0));
    let (base, top) = (oblong(5.0, 5.0, 0.0, 0.0), oblong(2.0, 2.0, 4.0, 0.0));
    for (rails, area) in
        [([&wide, &narrow], PI), ([&narrow, &wide], PI), ([&base, &top], 4.0), ([&top, &base], 4.0)]
    {
        let mesh = assert_solid(&walled(rails), area * 4.0 * (3.5 * 3.5 - 9.0), 1e-3);
        assert!(vertices(&mesh).all(|(at, _)| (-1e-5..4.0 + 1e-5).contains(&at.z)));
    }
    let (sharp, round) = (oblong(2.0, 2.0, 0.0, 0.0), oblong(2.0, 2.0, 3.0, 1.0));
    assert!(assert_sound(&walled([&sharp, &round])).is_watertight());
}

#[test]
fn a_wall_lies_on_both_sides_of_an_open_band() {
    let edge = |x: f64| Spline::new([[x, 0.0, 0.0], [x, 0.0, 5.0]]).build().unwrap();
    let (left, right) = (edge(-1.0), edge(1.0));
    assert_solid(&TwoRail::new().thickness(0.2).build([&left, &right]).unwrap(), 2.0, 1e-6);
    let vault = TwoRail::new().handles([[-1.0, 1.2, 0.0], [1.0, 1.2, 0.0]]);
    let area = vault.build([&left, &right]).unwrap().mesh().area();
    assert_solid(&vault.thickness(0.2).build([&left, &right]).unwrap(), 0.2 * area, 0.02);
    let bent = |z: f64| polyline(&[[0.0, 0.0, z], [3.0, 0.0, z], [3.0, 2.0, z]], 0.0).build().unwrap();
    assert_solid(&TwoRail::new().thickness(0.2).build([&bent(0.0), &bent(1.0)]).unwrap(), 1.0, 1e-6);
    assert_eq!(TwoRail::new().caps(true).build([&left, &right]).unwrap_err(), SurfaceError::RailsOpen);
}
