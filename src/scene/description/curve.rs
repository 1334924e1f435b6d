//! The kinds of curve in a scene.

use serde::{Deserialize, Serialize};

use super::{Point, is_default};
use crate::geometry::{Blend, Ends, Sphere};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum CurveItem {
    Spline(SplineItem),
    OnSphere(OnSphereItem),
    Rounded(super::rounded::RoundedItem),
    ArcSpline(super::planar::ArcSplineItem),
    Bezier(BezierItem),
    Offset(super::planar::OffsetItem),
    File(super::FileItem),
}

impl CurveItem {
    /// The name of the curve that this one is made from.
    pub(crate) fn made_from(&self) -> Option<&str> {
        match self {
            Self::Offset(item) => Some(&item.curve),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SplineItem {
    pub points: Vec<Point>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub blend: Blend,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ends: Ends,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sharp: Vec<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub corridor: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OnSphereItem {
    #[serde(skip_serializing_if = "is_default")]
    pub points: Vec<Point>,
    #[serde(skip_serializing_if = "is_default")]
    pub lat_lon: Vec<LatLon>,
    #[serde(skip_serializing_if = "is_default")]
    pub center: Point,
    pub radius: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub closed: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub blend: Blend,
    #[serde(skip_serializing_if = "is_default")]
    pub ends: Ends,
    #[serde(skip_serializing_if = "is_default")]
    pub sharp: Vec<usize>,
    #[serde(skip_serializing_if = "is_default")]
    pub corridor: Option<f64>,
}

impl OnSphereItem {
    pub(crate) fn sphere(&self) -> Sphere {
        Sphere { center: self.center.0, radius: self.radius }
    }
}

impl Default for OnSphereItem {
    fn default() -> Self {
        Self {
            points: Vec::new(),
            lat_lon: Vec::new(),
            center: Point::default(),
            radius: 1.0,
            closed: false,
            blend: Blend::default(),
            ends: Ends::default(),
            sharp: Vec::new(),
            corridor: None,
        }
    }
}

/// Degrees north and east, written `(latitude, longitude)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f64; 2]", into = "[f64; 2]")]
pub(crate) struct LatLon {
    pub latitude: f64,
    pub longitude: f64,
}

impl From<[f64; 2]> for LatLon {
    fn from([latitude, longitude]: [f64; 2]) -> Self {
        Self { latitude, longitude }
    }
}

impl From<LatLon> for [f64; 2] {
    fn from(place: LatLon) -> Self {
        [place.latitude, place.longitude]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BezierItem {
    pub points: Vec<Point>,
}
