//! What a curve is made of, and places on it.

use std::any::Any;
use std::sync::Arc;

use glam::DVec3;

use super::{CurveNotice, Sphere};
use crate::geometry::segment::Segment;

/// What a construction hands over to become a [`Curve`].
#[derive(Clone, Debug, Default)]
pub(crate) struct CurveParts {
    /// At least one, each starting where the one before it ends.
    pub segments: Vec<Segment>,
    pub closed: bool,
    /// The points that the user gave, repeats included.
    pub points: Vec<DVec3>,
    /// For each of `points`, the place on the curve that stands for it. Never decreasing.
    pub anchors: Vec<Location>,
    /// The corners of a rounded polyline.
    pub bends: Vec<Bend>,
    /// The sphere on which the curve was built.
    pub sphere: Option<Sphere>,
    pub notices: Vec<CurveNotice>,
    /// What its construction keeps, in order to rebuild it locally.
    pub recipe: Option<Arc<dyn Any + Send + Sync>>,
}

/// A place on a curve by parameter. Unlike a distance, it tells the two sides of a joint apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Location {
    pub segment: usize,
    /// From 0 to 1.
    pub u: f64,
}

impl Location {
    pub(crate) fn start_of(segment: usize) -> Self {
        Self { segment, u: 0.0 }
    }

    pub(crate) fn end_of(segment: usize) -> Self {
        Self { segment, u: 1.0 }
    }
}

/// The rounding of one corner of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bend {
    /// The control point at the corner.
    pub point: usize,
    pub radius: f64,
    /// The joints at which it starts and ends, which are one joint if the corner is sharp.
    pub joints: [usize; 2],
}
