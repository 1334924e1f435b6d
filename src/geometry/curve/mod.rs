//! The one curve type: arc length, sampling, flattening and measures. It knows no construction.

pub(crate) mod error;
mod evaluate;
mod even;
pub(crate) mod fairness;
mod flatten;
mod lengths;
mod nearest;
mod parts;
pub(crate) mod points;
mod reverse;
mod sphere;

pub use error::{CurveError, CurveNotice};
pub use evaluate::Curve;
pub(crate) use evaluate::{SEGMENTS_PER_TASK, is_corner};
pub(crate) use parts::{Bend, CurveParts, Location};
pub use sphere::Sphere;
