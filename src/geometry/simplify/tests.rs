use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::thinning::{Simplified, through};
use super::*;
use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::{Curve, Spline};

/// The same noise on every run, within ±1 on each axis.
fn noise(sample: usize) -> DVec3 {
    let hash = |axis: f64| ((sample as f64 * 12.9898 + axis).sin() * 43_758.545).rem_euclid(2.0) - 1.0;
    DVec3::new(hash(0.0), hash(78.233), hash(37.719))
}

fn circle(angle: f64) -> DVec3 {
    DVec3::new(angle.cos(), angle.sin(), 0.0)
}

fn chosen_tolerance(samples: &Samples) -> Option<f64> {
    samples.tolerance_for_noise(&Steps::between(samples.points))
}

fn simplify(samples: &Samples, tolerance: f64) -> (Simplified, Curve) {
    let style = Spline::default().corridor(2.0 * tolerance);
    let simplified = samples.simplify(&style, tolerance).unwrap();
    let curve = through(&style, &simplified.points).unwrap();
    (simplified, curve)
}

/// Half a circle in six seconds, with a stop from the second to the fourth.
fn walk_with_a_stop(scale: f64) -> (Vec<DVec3>, Vec<f64>) {
    let times: Vec<f64> = (0..=600).map(|k| f64::from(k) / 100.0).collect();
    let at = |(k, time): (usize, &f64)| {
        circle((time - (time - 2.0).clamp(0.0, 2.0)) * TAU / 8.0) + 1e-3 * noise(k)
    };
    (times.iter().enumerate().map(at).map(|point| point * scale).collect(), times)
}

#[test]
fn clean_or_sparse_points_are_left_alone() {
    let knot =
        |angle: f64| circle(2.0 * angle) * (2.0 + (3.0 * angle).cos()) + DVec3::Z * (3.0 * angle).sin();
    let lists: [Vec<DVec3>; 4] = [
        (0..40).map(|k| knot(f64::from(k) * TAU / 40.0)).collect(),
        (0..5000).map(|k| knot(f64::from(k) * TAU / 5000.0)).collect(),
        (0..500).map(|k| DVec3::new(f64::from(k.min(250)), f64::from(k.max(250)), 0.0)).collect(),
        (0..500).map(noise).collect(),
    ];
    for points in &lists {
        assert_eq!(chosen_tolerance(&Samples { points, ..Samples::default() }), None);
    }
}

#[test]
fn standing_still_makes_no_loops_at_any_scale() {
    for scale in [1e-6, 1.0, 1e9] {
        let (points, times) = walk_with_a_stop(scale);
        let samples = Samples { points: &points, times: &times, ..Samples::default() };
        let tolerance = chosen_tolerance(&samples).unwrap();
        let (simplified, curve) = simplify(&samples, tolerance);
        assert!(
            tolerance < 0.02 * scale && simplified.points.len() < 40,
            "{tolerance} {}",
            simplified.points.len()
        );
        assert!((curve.length() / scale - TAU / 2.0).abs() < 0.01, "{}", curve.length());
        assert!(curve.max_curvature() * scale < 5.0, "{}", curve.max_curvature());
        for moment in [2.0, 4.0] {
            assert!(
                simplified.kept.iter().any(|&k| (times[k] - moment).abs() < 0.05),
                "{:?}",
                simplified.kept
            );
        }
    }
}

#[test]
fn a_smooth_wobble_at_rest_becomes_one_point() {
    let times: Vec<f64> = (0..=600).map(|k| f64::from(k) / 100.0).collect();
    let wobble = |time: f64| DVec3::new(0.0, (90.0 * time).sin(), (70.0 * time).sin()) * 2e-3;
    let points: Vec<_> =
        times.iter().map(|&time| DVec3::X * time.min(3.0) + wobble((time - 3.0).max(0.0))).collect();
    let samples = Samples { points: &points, times: &times, ..Samples::default() };
    let (_, curve) = simplify(&samples, chosen_tolerance(&samples).unwrap());
    assert!((curve.length() - 3.0).abs() < 1e-3, "{}", curve.length());
}

#[test]
fn every_sample_is_within_the_tolerance() {
    let (points, times) = walk_with_a_stop(1.0);
    for tolerance in [0.1, 0.01, 0.003] {
        let (simplified, curve) =
            simplify(&Samples { points: &points, times: &times, ..Samples::default() }, tolerance);
        let trace: Vec<_> =
            (0..=4000).map(|k| curve.position(curve.length() * f64::from(k) / 4000.0)).collect();
        let miss = |&point: &DVec3| {
            trace.windows(2).map(|leg| distance_to_leg(point, leg[0], leg[1])).fold(1.0, f64::min)
        };
        let deviation = points.iter().map(miss).fold(0.0, f64::max);
        assert!(deviation <= simplified.deviation + 1e-4 && simplified.deviation <= tolerance, "{tolerance}");
    }
}

#[test]
fn a_step_back_along_a_line_is_kept() {
    let points: Vec<_> =
        (0..60).chain((20..60).rev()).chain(20..=100).map(|x| DVec3::X * f64::from(x)).collect();
    let (_, curve) = simplify(&Samples { points: &points, ..Samples::default() }, 0.5);
    assert!((curve.length() - (59.0 + 39.0 + 80.0)).abs() < 1e-9, "{}", curve.length());
}

#[test]
fn a_pan_on_a_shaky_tripod_stays_in_one_place() {
    let points: Vec<_> = (0..=300).map(|k| DVec3::ONE + 1e-4 * noise(k)).collect();
    let times: Vec<_> = (0..=300).map(f64::from).collect();
    let rotations: Vec<_> =
        times.iter().map(|time| DQuat::from_rotation_y(time.min(200.0 - 0.5 * time) / 100.0)).collect();
    let samples = Samples { points: &points, times: &times, rotations: &rotations, fovs: &[] };
    let (simplified, curve) = simplify(&samples, chosen_tolerance(&samples).unwrap());
    assert_eq!(curve.length(), 0.0);
    assert!(
        simplified.kept.len() <= 4 && simplified.kept.iter().any(|k| (133..=134).contains(k)),
        "{:?}",
        simplified.kept
    );
}

#[test]
fn a_coarser_tolerance_keeps_fewer_points_of_a_tangle() {
    let wander = |(at, heading): &mut (DVec3, DVec3), sample| {
        *heading = (*heading + 0.45 * noise(sample)).normalize();
        *at += *heading;
        Some(*at)
    };
    let points: Vec<_> = (0..20_000).scan((DVec3::ZERO, DVec3::X), wander).collect();
    let samples = Samples { points: &points, ..Samples::default() };
    let counts = [5.0, 20.0, 80.0].map(|tolerance| simplify(&samples, tolerance).0.points.len());
    assert!(counts.is_sorted_by(|fine, coarse| 2 * coarse < *fine), "{counts:?}");
}
