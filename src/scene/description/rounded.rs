//! Polylines with rounded corners.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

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
    #[serde(default, deserialize_with = "each_once", skip_serializing_if = "is_default")]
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

/// A plain map would let the second rule for a point replace the first unnoticed.
fn each_once<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<usize, Corner>, D::Error> {
    deserializer.deserialize_map(CornersVisitor)
}

struct CornersVisitor;

impl<'de> Visitor<'de> for CornersVisitor {
    type Value = BTreeMap<usize, Corner>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("rules by the index of a point, as in {1: Radius(2)}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut corners = BTreeMap::new();
        while let Some((point, rule)) = entries.next_entry()? {
            if corners.insert(point, rule).is_some() {
                return Err(de::Error::custom(format!("point {point} has two rules; remove one")));
            }
        }
        Ok(corners)
    }
}
