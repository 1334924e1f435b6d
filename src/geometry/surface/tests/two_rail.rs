use std::f64::consts::PI;

use super::*;
use crate::geometry::testing::assert_same_point;

fn rectangle(x: f64, y: f64, z: f64, radius: f64) -> Rounded {
    polyline(&[[0.0, -y, z], [x, -y, z], [x, y, z], [-x, y, z], [-x, -y, z]], radius).closed(true)
}

fn suitcase_band(transition: Transition, carry: Carry) -> Surface {
    let side = rectangle(4.0, 3.0, 0.0, 1.0).transition(transition).build().unwrap();
    let top = rectangle(3.0, 2.0, 1.0, 0.01).transition(transition).build().unwrap();
    TwoRail::new()
        .handles([[0.0, -3.0, 0.552], [0.0, -2.552, 1.0]])
        .carry(carry)
        .build([&side, &top])
        .unwrap()
}

#[test]
fn a_rigid_handle_folds_where_a_tight_blended_corner_first_bends_the_wrong_way() {
    assert_eq!(suitcase_band(Transition::Blended, Carry::Rigid).folds().count(), 8);
    let papers = suitcase_band(Transition::Blended, Carry::Blended);
    assert_sound(&papers);
    assert_near(papers.max_normal_jump(), 0.0, 1e-9);
}

#[test]
fn without_handles_two_circles_give_a_cone_that_faces_outward() {
    let (wide, narrow) = (circle(5.0, 0.0), circle(2.0, 4.0));
    for rails in [[&wide, &narrow], [&narrow, &wide]] {
        let mesh = assert_sound(&TwoRail::new().build(rails).unwrap());
        assert_near(mesh.area() / (35.0 * PI), 1.0, 1e-3);
        assert!(vertices(&mesh).all(|(_, normal)| (normal.z - 0.6).abs() < 1e-6));
    }
}

#[test]
fn skew_lines_give_a_saddle_within_the_tolerance() {
    let [first, second] = [-1.0, 1.0].map(|x| Spline::new([[x, -1.0, -x], [x, 1.0, x]]).build().unwrap());
    let saddle = TwoRail::new().resolution(Resolution::Tolerance(1e-3)).build([&first, &second]).unwrap();
    let mesh = assert_sound(&saddle);
    let slope = |at: DVec3| 1.0 + at.truncate().length_squared();
    assert!(points_on(&mesh).all(|at| (at.z - at.x * at.y).abs() / slope(at).sqrt() <= 1e-3));
    for ((at, _), curvatures) in vertices(&mesh).zip(saddle.curvatures()) {
        assert_near(curvatures.gaussian, -slope(at).powi(-2), 1e-5);
    }
}

#[test]
fn a_suitcase_corner_is_tangent_to_its_faces_and_near_the_rolled_ball() {
    for transition in [Transition::Exact, Transition::Spiral] {
        let band = suitcase_band(transition, Carry::Rigid);
        let mesh = assert_sound(&band);
        assert_near(band.max_normal_jump(), 0.0, 1e-9);
        for ((at, normal), &[_, v]) in vertices(&mesh).zip(&mesh.uvs) {
            assert_near((at.abs() - DVec3::new(3.0, 2.0, 0.0)).max(DVec3::ZERO).length(), 1.0, 0.005);
            if v == 0.0 || v == 1.0 {
                assert_near(normal.z, at.z, 1e-6);
            }
        }
    }
}

#[test]
fn corners_are_matched_to_corners_whether_sharp_or_round() {
    for radii in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [2.0, 0.5]] {
        let rails = [rectangle(9.0, 3.0, 0.0, radii[0]), rectangle(2.0, 2.0, 1.0, radii[1])]
            .map(|rail| rail.build().unwrap());
        let band = TwoRail::new().build(rails.each_ref()).unwrap();
        // Seen from above, the band covers what lies between its rails exactly once.
        let shadow: f64 = assert_sound(&band).triangles().map(|triangle| area_vector(triangle).z.abs()).sum();
        assert_near(shadow, 92.0 - (4.0 - PI) * (radii[0].powi(2) - radii[1].powi(2)), 0.02);
    }
}

#[test]
fn handles_keep_their_offsets_along_rails_that_share_nothing() {
    let arc = Spline::new([[0.0, 0.0, 0.0], [4.0, 0.0, 1.0], [8.0, 0.0, 0.0]]).build().unwrap();
    let wave =
        Spline::new([[0.0, 0.0, 4.0], [1.0, 0.0, 4.2], [5.0, 0.0, 5.0], [6.0, 0.0, 4.9], [9.0, 0.0, 4.0]])
            .build()
            .unwrap();
    let band = TwoRail::new().handles([[0.0, 1.0, 0.0], [0.0, 2.0, 4.0]]).build([&arc, &wave]).unwrap();
    assert_sound(&band);
    assert_near(band.max_normal_jump(), 0.0, 1e-9);
    let ends = [arc.position(0.3 * arc.length()), wave.position(0.3 * wave.length())];
    for (found, expected) in
        band.generator(0.3).into_iter().zip([ends[0], ends[0] + DVec3::Y, ends[1] + 2.0 * DVec3::Y, ends[1]])
    {
        assert_same_point(found, expected, 1e-9);
    }
}

#[test]
fn rails_may_meet_at_their_ends_and_handles_may_have_no_length() {
    let [left, right] =
        [-1.0, 1.0].map(|z| Spline::new([[-2.0, 0.0, 0.0], [0.0, 0.0, z], [2.0, 0.0, 0.0]]).build().unwrap());
    let lens = 2.0 * (6.25 * 0.8_f64.asin() - 3.0);
    assert_near(assert_sound(&TwoRail::new().build([&left, &right]).unwrap()).area(), lens, 2e-3);
    let (low, high) = (circle(1.0, 0.0), circle(1.0, 2.0));
    let wall = TwoRail::new().handles([low.position(0.0), high.position(0.0)]).build([&low, &high]).unwrap();
    assert_near(assert_sound(&wall).area(), 4.0 * PI, 5e-3);
    assert_eq!(TwoRail::new().build([&low, &low]).unwrap_err(), SurfaceError::RailsCoincide);
}

#[test]
fn rails_that_run_against_each_other_get_a_warning() {
    let backward =
        Spline::new([DVec3::X, DVec3::NEG_Y, DVec3::NEG_X].map(|point| point.with_z(2.0))).closed(true);
    let line = Spline::new([[2.0, 0.0, -5.0], [2.0, 0.0, 0.0]]);
    for (first, second) in [(circle(1.0, 0.0), backward), (straight(5.0), line)] {
        let band = TwoRail::new().build([&first, &second.build().unwrap()]).unwrap();
        assert_eq!(band.notices()[0], SurfaceNotice::RailsOppose);
    }
}

#[test]
fn a_bend_too_short_to_add_to_the_distance_is_matched() {
    // The last corner is over 128 along the rail, where distances are 3e-14 apart.
    let coil = |z: f64| {
        let points =
            (0..=100).map(|k| [0.95 * (1.5 * f64::from(k)).cos(), 0.95 * (1.5 * f64::from(k)).sin(), z]);
        Rounded::new(points).radius(Corner::Radius(0.0))
    };
    let rails = [coil(0.0).corners([(99, Corner::Radius(1e-15))]), coil(1.0)];
    let rails = rails.map(|rail| rail::Rail::new(&rail.build().unwrap(), Default::default(), 0.0));
    let rails = rails.map(Result::unwrap);
    let pairs = matching::pair(rails.each_ref().map(rail::Rail::curve));
    for (side, rail) in rails.iter().enumerate() {
        assert_near(pairs.iter().map(|pair| rail.length_of(pair[side])).sum(), rail.curve().length(), 1e-9);
    }
}
