//! Checks and tidying that every construction applies to the points it is given.

use glam::DVec3;

use super::{CurveError, CurveNotice, Location};
use crate::geometry::Bounds;
use crate::limits::{MAX_COORDINATE, MAX_POINTS};

/// Neighbours nearer than this fraction of the whole are one point.
const SAME_POINT: f64 = 1e-12;

/// Below this distance the powers of a length that curvature needs would underflow.
const SMALLEST_LEG: f64 = 1e-30;

/// Refuses too few, too many, non-finite or huge points, and returns the box round the rest.
pub(crate) fn check_points(points: &[DVec3], needed: usize) -> Result<Bounds, CurveError> {
    if points.len() > MAX_POINTS {
        return Err(CurveError::TooManyPoints);
    }
    if let Some(point) = points.iter().position(|&point| !is_in_range(point)) {
        return Err(CurveError::PointOutOfRange { point });
    }
    Bounds::around(points.iter().copied())
        .filter(|_| points.len() >= needed)
        .ok_or(CurveError::TooFewPoints { needed, found: points.len() })
}

pub(crate) fn is_in_range(point: DVec3) -> bool {
    point.is_finite() && point.abs().max_element() <= MAX_COORDINATE
}

/// Refuses a length that is not positive, or is huge.
pub(crate) fn check_positive(field: &'static str, value: f64) -> Result<f64, CurveError> {
    if value > 0.0 && value <= MAX_COORDINATE {
        Ok(value)
    } else {
        Err(CurveError::NotPositive { field, value })
    }
}

/// Refuses an index that is not one of `count` points.
pub(crate) fn check_indices(
    field: &'static str,
    indices: impl IntoIterator<Item = usize>,
    count: usize,
) -> Result<(), CurveError> {
    match indices.into_iter().find(|&index| index >= count) {
        Some(index) => Err(CurveError::NoSuchPoint { field, index, count }),
        None => Ok(()),
    }
}

/// The distance within which two points of a curve with these bounds are the same.
pub(crate) fn same_point_distance(bounds: Bounds) -> f64 {
    (SAME_POINT * bounds.size()).max(bounds.resolution()).max(SMALLEST_LEG)
}

/// The points that differ from the one before them.
pub(crate) struct Distinct {
    /// Indices of the points that are kept.
    pub kept: Vec<usize>,
    /// For each given point, its position in `kept`. Points that only close a loop, by repeating
    /// its first point, have `kept.len()`.
    pub rank: Vec<usize>,
    pub notice: Option<CurveNotice>,
}

impl Distinct {
    pub(crate) fn among(points: &[DVec3], closed: bool, bounds: Bounds) -> Self {
        let same_within = same_point_distance(bounds);
        let is_same = |a: usize, b: usize| points[a].distance(points[b]) <= same_within;
        let mut kept: Vec<usize> = Vec::with_capacity(points.len());
        let mut rank = Vec::with_capacity(points.len());
        let mut repeated = Vec::new();
        for index in 0..points.len() {
            match kept.last() {
                Some(&last) if is_same(last, index) => repeated.push(index),
                _ => kept.push(index),
            }
            rank.push(kept.len() - 1);
        }
        while closed && kept.len() > 1 && is_same(0, kept[kept.len() - 1]) {
            kept.pop();
        }
        rank.iter_mut().for_each(|rank| *rank = kept.len().min(*rank));
        let notice = (!repeated.is_empty()).then_some(CurveNotice::Repeated { points: repeated });
        Self { kept, rank, notice }
    }
}

/// The place of joint `joint` on a curve of `segments` segments: the last joint is its end.
pub(crate) fn joint_location(joint: usize, segments: usize) -> Location {
    if joint < segments { Location::start_of(joint) } else { Location::end_of(segments - 1) }
}

/// The distance from `point` to the nearest point between `start` and `end`.
pub(crate) fn distance_to_leg(point: DVec3, start: DVec3, end: DVec3) -> f64 {
    let (leg, offset) = (end - start, point - start);
    let fraction = offset.dot(leg) / leg.length_squared();
    if fraction > 0.0 { offset.distance(leg * fraction.min(1.0)) } else { offset.length() }
}
