//! What the tests of all geometry share.

use glam::DVec3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A property test that runs the same `cases` every time.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2000), failure_persistence: None, ..Config::default() }
}

/// A point within ten units of the origin on each axis.
pub(crate) fn any_point() -> impl Strategy<Value = DVec3> {
    [-10.0..10.0, -10.0..10.0, -10.0..10.0].prop_map(DVec3::from_array)
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
pub(crate) fn assert_same_point(found: DVec3, expected: DVec3, tolerance: f64) {
    assert!(found.distance(expected) <= tolerance, "{found} is not within {tolerance} of {expected}");
}
