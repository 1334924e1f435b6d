//! Polylines with rounded corners.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Point, is_default};
use crate::geometry::{Corner, Transition};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RoundedItem {
    pub points: Vec<Point>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    /// The rule for each corner that is not in `corners`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub radius: Corner,
    /// Rules by the index of a point.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corners: BTreeMap<usize, Corner>,
    /// The percentage of their share that `Auto` corners take; 100 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rounding: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub transition: Transition,
    /// Half the length of a transition; a tenth of the radius if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ease: Option<f64>,
}
