use std::f64::consts::PI;

use glam::DVec2;

use super::*;

pub(super) const ELL: [[f64; 2]; 6] =
    [[0.0, 0.0], [8.0, 0.0], [8.0, 3.0], [3.0, 3.0], [3.0, 7.0], [0.0, 7.0]];

pub(super) fn block([x, y, z]: [f64; 3], radius: f64) -> RoundedPrism {
    RoundedPrism::new([[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]], z, radius)
}

/// Steiner's formula for a ball rolled round a prism of this base area, perimeter and height.
pub(super) fn rolled_volume(area: f64, perimeter: f64, height: f64, radius: f64) -> f64 {
    let bands = PI * radius * radius * (0.5 * perimeter + height);
    area * height + (2.0 * area + perimeter * height) * radius + bands + 4.0 / 3.0 * PI * radius.powi(3)
}

#[track_caller]
fn assert_rolled_box(size: [f64; 3], radius: f64, share: f64) {
    let (surface, core) = (block(size, radius).build().unwrap(), DVec3::from(size) - 2.0 * radius);
    let mesh = assert_solid(
        &surface,
        rolled_volume(core.x * core.y, 2.0 * (core.x + core.y), core.z, radius),
        share,
    );
    for point in points_on(&mesh) {
        let from_core = ((point - 0.5 * DVec3::from(size)).abs() - 0.5 * core).max(DVec3::ZERO).length();
        assert_near(from_core, radius, 0.005 * radius);
    }
    assert_near(surface.max_normal_jump(), 0.0, 1e-9);
}

#[test]
fn a_box_is_watertight_even_without_walls() {
    assert_rolled_box([40.0, 40.0, 20.0], 3.0, 0.002);
    assert_rolled_box([40.0, 40.0, 20.0], 10.0, 0.002);
}

#[test]
fn boxes_shrink_to_capsules_and_balls_at_every_scale() {
    for scale in [1e-6, 1.0, 1e9] {
        for (size, radius) in
            [([6.0, 4.0, 2.0], 0.5), ([6.0, 4.0, 2.0], 0.01), ([7.0, 2.0, 2.0], 1.0), ([2.0; 3], 1.0)]
        {
            assert_rolled_box(size.map(|side| side * scale), radius * scale, 0.002);
        }
    }
}

#[test]
fn each_band_has_a_rail_on_the_walls_and_one_in_its_face() {
    let surface = block([6.0, 4.0, 3.0], 1.0).build().unwrap();
    let expected = [(1.0, 12.0 + 2.0 * PI), (2.0, 12.0 + 2.0 * PI), (0.0, 12.0), (3.0, 12.0)];
    assert_eq!(surface.rails().len(), expected.len());
    for (rail, (z, length)) in surface.rails().iter().zip(expected) {
        assert_near(rail.position(1.0).z, z, 1e-15);
        assert_near(rail.length(), length, 1e-12);
    }
}

#[test]
fn a_radius_of_zero_gives_a_plain_prism() {
    let surface = RoundedPrism::new(ELL, 2.0, 0.0).build().unwrap();
    assert_eq!(assert_solid(&surface, 72.0, 1e-7).triangles().len(), 20);
    assert_eq!(surface.max_normal_jump(), 0.0);
}

#[test]
fn outlines_may_have_any_angles_start_anywhere_and_run_either_way() {
    // The inset of the 3-4-5 triangle, whose inradius is 1, is half its size.
    let triangle = (vec![[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [0.0, 3.0]], rolled_volume(1.5, 6.0, 1.0, 0.5));
    // The inset L is 7 by 6 with arms of 2, and its inner corner is filled with a radius of 1.
    let ell = (ELL.to_vec(), rolled_volume(22.0 + (1.0 - 0.25 * PI), 24.0 + 0.5 * PI, 1.0, 0.5));
    for (mut outline, volume) in [triangle, ell] {
        for _ in 0..outline.len() {
            outline.rotate_left(1);
            for points in [outline.clone(), outline.iter().rev().copied().collect()] {
                let surface =
                    RoundedPrism::new(points.iter().map(|&point| DVec2::from(point) + 1e7), 2.0, 0.5)
                        .build()
                        .unwrap();
                assert_solid(&surface, volume, 0.002);
                assert_near(surface.max_normal_jump(), 0.0, 1e-9);
            }
        }
    }
}

#[test]
fn a_pocket_is_open_and_faces_inward() {
    let pocket = block([6.0, 4.0, 1.0], 1.0).cavity(true).build().unwrap();
    let mesh = assert_sound(&pocket);
    assert!(!mesh.is_watertight());
    assert!(vertices(&mesh).all(|(at, normal)| normal.dot(DVec3::new(3.0, 2.0, 1.0) - at) > 0.0));
    assert_near(mesh.area(), 8.0 + 6.0 * PI + 2.0 * PI, 0.02);
    assert_near(pocket.max_normal_jump(), 0.0, 1e-9);
    // A cubic's curvature is within 2.5% of the circle's, at the poles too.
    assert!(pocket.curvatures().iter().all(|at| (-1.025..1e-9).contains(&at.mean) && at.gaussian < 1.05));
}

#[test]
fn a_radius_that_does_not_fit_is_refused() {
    let message = |prism: RoundedPrism| prism.build().unwrap_err().to_string();
    assert!(message(block([6.0, 4.0, 2.0], 1.5)).contains("the height: the largest that fits is 1;"));
    assert!(message(block([6.0, 4.0, 9.0], 2.5)).contains("the largest that fits is 2;"));
    let waisted = [[0.0, 0.0], [10.0, 4.5], [20.0, 0.0], [20.0, 10.0], [10.0, 5.5], [0.0, 10.0]];
    assert_eq!(RoundedPrism::new(waisted, 4.0, 1.0).build().unwrap_err(), SurfaceError::OutlineCrosses);
}
