//! A region's offset holds exactly the points that are near enough to it.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};
use proptest::prelude::*;

use super::outlines::{bulged, curve_of};
use super::{bezier, flat, polygon};
use crate::geometry::planar::{Cubics, Piece, Plane};
use crate::geometry::region::{Fill, FillRule};
use crate::geometry::testing::{assert_near, seeded};
use crate::geometry::{Curve, Offset, Region, Spline};

fn circle(x: f64, radius: f64) -> Curve {
    curve_of(&bulged(&[[x - radius, 0.0, 1.0], [x + radius, 0.0, 1.0]], true), true)
}

fn lengths(region: &Region, distance: f64) -> Vec<f64> {
    let mut lengths: Vec<_> =
        region.offset(Offset::new(distance)).unwrap().loops().map(Curve::length).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

#[track_caller]
fn assert_lengths(region: &Region, distance: f64, expected: &[f64], tolerance: f64) {
    let found = lengths(region, distance);
    assert_eq!(found.len(), expected.len(), "{found:?}");
    found.into_iter().zip(expected).for_each(|(found, &expected)| assert_near(found, expected, tolerance));
}

/// The distance from a region's border, negative inside, by brute force.
fn signed_distance(region: &Region, tolerance: f64) -> impl Fn(DVec2) -> f64 {
    let arcs: Vec<_> =
        region.loops().flat_map(|curve| curve.flat_pieces(&Plane::XY, tolerance, Cubics::Fit)).collect();
    move |point| {
        let seen = |piece: &Piece| if let Piece::Arc(arc) = piece { arc.angle_from(point) } else { 0.0 };
        let distance = arcs.iter().map(|arc| arc.distance(point)).fold(f64::INFINITY, f64::min);
        if arcs.iter().map(seen).sum::<f64>() > PI { -distance } else { distance }
    }
}

/// Tries points on a grid, and just to each side of where the border should be.
#[track_caller]
fn assert_is_offset(result: &Region, source: &Region, distance: f64, tolerance: f64) {
    const SIDE: u32 = 12;
    let Some(bounds) = source.bounds() else { return assert!(result.is_empty()) };
    let (low, high) = (bounds.min.truncate() - distance.abs(), bounds.max.truncate() + distance.abs());
    let share = |k: u32| (DVec2::new((k % SIDE).into(), (k / SIDE).into()) + 0.37) / f64::from(SIDE);
    let grid = (0..SIDE * SIDE).map(|k| low + (high - low) * share(k));
    let segments: Vec<_> = source.loops().flat_map(Curve::segments).collect();
    let beside = segments.iter().step_by(segments.len().div_ceil(60)).flat_map(|segment| {
        let on = segment.point(0.4);
        [-4.0, 4.0]
            .map(|side| (on.position + on.tangent.cross(DVec3::Z) * (distance + side * tolerance)).truncate())
    });
    let [from_source, from_result] = [source, result].map(|region| signed_distance(region, 0.1 * tolerance));
    for point in grid.chain(beside) {
        let excess = from_source(point) - distance;
        assert!(
            excess.abs() < 3.0 * tolerance || (excess < 0.0) == (from_result(point) < 0.0),
            "{point} at {distance}"
        );
    }
    for segment in result.loops().flat_map(Curve::segments) {
        assert_near(from_source(segment.position(0.3).truncate()), distance, tolerance);
    }
}

#[test]
fn a_neck_parts_a_region_and_both_ends_are_kept() {
    let lower = [[0.0, 0.0], [12.0, 0.0], [12.0, 5.0], [18.0, 5.0], [18.0, 0.0], [28.0, 0.0]];
    let points: Vec<_> =
        lower.into_iter().chain(lower.into_iter().rev().map(|[x, y]| [x, 12.0 - y])).collect();
    let dumbbell = Region::from_loops([polygon(&points, true)]).unwrap();
    assert_lengths(&dumbbell, -1.5, &[32.189, 36.189], 1e-3);
    assert_eq!([-0.9, -1.0, -5.5, -6.0].map(|distance| lengths(&dumbbell, distance).len()), [1, 2, 1, 0]);
}

#[test]
fn a_small_loop_does_not_hide_the_main_one() {
    let bulge = -0.3178375;
    let top =
        [[4.4, 1.45, 0.0], [3.5, 1.0, bulge], [2.7929, 1.5, 0.0], [1.2071, 1.5, bulge], [0.5, 1.0, 0.0]];
    let outline = curve_of(
        &bulged(&[&[[-0.2, 1.0, 0.0], [0.47, 0.34, 0.0], [4.35, 0.93, 0.0]], &top[..]].concat(), true),
        true,
    );
    let region = Region::from_loops([outline.clone()]).unwrap();
    assert_lengths(&region, -0.1, &[1.8, 7.5], 0.06);
    assert_is_offset(&region.offset(Offset::new(-0.1)).unwrap(), &region, -0.1, 1e-4);
    assert_near(Offset::new(-0.1).build(&outline).unwrap().length(), lengths(&region, -0.1)[1], 1e-9);
}

#[test]
fn islands_merge_and_holes_close() {
    let region = Region::from_loops([circle(0.0, 3.0), circle(0.0, 1.0), circle(7.0, 3.0)]).unwrap();
    assert_lengths(&region, 0.25, &[0.75 * TAU, 3.25 * TAU, 3.25 * TAU], 1e-9);
    let merged = |radius: f64| 2.0 * radius * (TAU - 2.0 * (3.5 / radius).acos());
    assert_lengths(&region, 0.75, &[0.25 * TAU, merged(3.75)], 1e-9);
    assert_lengths(&region, 1.0, &[merged(4.0)], 1e-9);
    assert_lengths(&region, -1.0, &[2.0 * TAU], 1e-9);
    assert_lengths(&region, -3.0, &[], 0.0);
    assert_lengths(&region, 0.0, &[TAU, 3.0 * TAU, 3.0 * TAU], 1e-9);
    assert_lengths(&Region::default(), 1.0, &[], 0.0);
}

#[test]
fn a_mouth_that_closes_leaves_a_hole() {
    let half = [[0.0, 0.0], [10.0, 0.0], [10.0, 4.5], [8.0, 4.5], [8.0, 2.0], [2.0, 2.0]];
    let points: Vec<_> = half.into_iter().chain(half.into_iter().rev().map(|[x, y]| [x, 10.0 - y])).collect();
    let grown = Region::from_loops([polygon(&points, true)]).unwrap().offset(Offset::new(1.0)).unwrap();
    assert_eq!(grown.islands().iter().map(|island| island.holes.len()).collect::<Vec<_>>(), [1]);
}

#[test]
fn a_region_grows_in_its_own_plane() {
    let points = flat(&[[2.0, 0.0], [0.0, 2.0], [-2.0, 0.0]])
        .map(|point| DVec3::new(point.x, 5.0 + point.y, -point.y));
    let disc = Region::from_loops([Spline::new(points).closed(true).build().unwrap()]).unwrap();
    let grown = disc.offset(Offset::new(1.0)).unwrap();
    assert_near(grown.area(), PI * ((disc.area() / PI).sqrt() + 1.0).powi(2), 1e-9);
    assert_eq!(grown.normal(), disc.normal());
}

fn filled(outlines: Vec<Curve>) -> Region {
    Region::covered_by(&[Fill { outlines, rule: FillRule::EvenOdd }]).unwrap().region
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_region_of_lines_and_arcs_on_a_grid_is_offset_whole(
        vertices in prop::collection::vec((0..7_u8, 0..7_u8, prop::sample::select(&[0.0, 0.0, 0.0, 1.0, -1.0, 0.3_f64][..])), 4..10),
        distances in prop::array::uniform2(prop::sample::select(&[-1.0, -0.5, -0.13, 0.13, 0.5, 1.0][..])),
    ) {
        let vertices: Vec<_> = vertices.into_iter().map(|(x, y, bulge)| [x.into(), y.into(), bulge]).collect();
        let arcs = bulged(&vertices, true);
        prop_assume!(arcs.iter().any(|arc| arc.start != arc.end));
        // The second offset meets arcs that shrink to points.
        let mut region = filled(vec![curve_of(&arcs, true)]);
        for distance in distances {
            let result = region.offset(Offset::new(distance)).unwrap();
            assert_is_offset(&result, &region, distance, 1e-4);
            region = result;
        }
    }

    #[test]
    fn any_region_of_cubics_is_offset_whole(
        points in prop::array::uniform10([0.0..4.0, 0.0..4.0]),
        distances in prop::array::uniform2(-0.4..0.6_f64),
        decades in 2..5,
    ) {
        let (mut region, tolerance) = (filled(vec![bezier(&points)]), 0.1_f64.powi(decades));
        for distance in distances {
            let result = region.offset(Offset::new(distance).tolerance(tolerance)).unwrap();
            assert_is_offset(&result, &region, distance, tolerance);
            region = result;
        }
    }
}
