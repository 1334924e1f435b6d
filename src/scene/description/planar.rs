//! The curves that lie in a plane: arc-splines and offsets.

use serde::{Deserialize, Serialize};

use super::{Point, is_default};
use crate::geometry::ArcMethod;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ArcSplineItem {
    pub points: Vec<Point>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub method: ArcMethod,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sharp: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub arcs_only: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct OffsetItem {
    /// The name of the curve beside which it runs.
    pub curve: String,
    /// Positive to the right of travel.
    pub distance: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub tolerance: Option<f64>,
}
