//! The kinds of curve in a scene, and all that editing needs to know of each.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::FileItem;
use super::linked::linked;
use crate::geometry::written::Point;
use crate::geometry::{ArcSpline, Bezier, Offset, Rounded, Sphere, Spline};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum CurveItem {
    Spline(Spline),
    OnSphere(OnSphereItem),
    Rounded(Rounded),
    ArcSpline(ArcSpline),
    Bezier(Bezier),
    Offset(OffsetItem),
    File(FileItem),
}

/// The kinds that can be added in the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CurveKind {
    Spline,
    Rounded,
    ArcSpline,
    Bezier,
    OnSphere,
    Offset,
}

/// How a kind is presented.
pub(crate) struct KindText {
    /// Of a new item.
    pub name: &'static str,
    pub label: &'static str,
    pub explanation: &'static str,
}

impl CurveKind {
    pub(crate) const ALL: [Self; 6] =
        [Self::Spline, Self::Rounded, Self::ArcSpline, Self::Bezier, Self::OnSphere, Self::Offset];

    pub(crate) fn text(self) -> KindText {
        let [name, label, explanation] = match self {
            Self::Spline => ["curve", "Spline", "A smooth curve through its points"],
            Self::Rounded => ["pipe", "Rounded polyline", "Straight runs with rounded corners"],
            Self::ArcSpline => {
                ["arcs", "Arc-spline", "A planar curve of tangent arcs and lines, for a machine to cut"]
            }
            Self::Bezier => ["bezier", "Bézier chain", "Cubics with handles"],
            Self::OnSphere => ["tour", "Spline on a sphere", "A smooth curve that stays on a sphere"],
            Self::Offset => ["offset", "Offset", "Runs beside a planar curve, at a distance"],
        };
        KindText { name, label, explanation }
    }

    /// A curve of this kind with these points, if it has points.
    pub(crate) fn with_points(self, points: Vec<DVec3>) -> Option<CurveItem> {
        Some(match self {
            Self::Spline => CurveItem::Spline(Spline::new(points)),
            Self::Rounded => CurveItem::Rounded(Rounded::new(points)),
            Self::ArcSpline => CurveItem::ArcSpline(ArcSpline::new(points)),
            Self::Bezier => CurveItem::Bezier(Bezier::new(points)),
            Self::OnSphere => CurveItem::OnSphere(OnSphereItem::new(Spline::new(points))),
            Self::Offset => return None,
        })
    }

    /// Whether it follows any row of points, so that another curve can become one.
    pub(crate) fn follows_points(self) -> bool {
        !matches!(self, Self::Bezier | Self::Offset)
    }
}

/// Matches a curve, shared or mutable, and gives its `points`, `closed` and `sharp` where it has them.
macro_rules! listed {
    ($curve:expr) => {
        match $curve {
            CurveItem::Spline(Spline { points, closed, sharp, .. })
            | CurveItem::OnSphere(OnSphereItem { settings: Spline { points, closed, sharp, .. }, .. })
            | CurveItem::ArcSpline(ArcSpline { points, closed, sharp, .. }) => {
                (Some(points), Some(closed), Some(sharp))
            }
            CurveItem::Rounded(Rounded { points, closed, .. }) => (Some(points), Some(closed), None),
            CurveItem::Bezier(Bezier { points }) => (Some(points), None, None),
            CurveItem::Offset(_) | CurveItem::File(_) => (None, None, None),
        }
    };
}

impl CurveItem {
    pub(crate) fn kind(&self) -> Option<CurveKind> {
        Some(match self {
            Self::Spline(_) => CurveKind::Spline,
            Self::OnSphere(_) => CurveKind::OnSphere,
            Self::Rounded(_) => CurveKind::Rounded,
            Self::ArcSpline(_) => CurveKind::ArcSpline,
            Self::Bezier(_) => CurveKind::Bezier,
            Self::Offset(_) => CurveKind::Offset,
            Self::File(_) => return None,
        })
    }

    /// The name of the curve that this one is made from.
    pub(crate) fn made_from(&self) -> Option<&str> {
        if let Self::Offset(item) = self { Some(&item.curve) } else { None }
    }

    /// Its `points`, and its `closed` where it has that field.
    pub(crate) fn listed(&self) -> Option<(&[DVec3], Option<bool>)> {
        let (points, closed, _) = listed!(self);
        Some((points?, closed.copied()))
    }

    /// How many points it lists.
    pub(crate) fn point_count(&self) -> usize {
        let places = if let Self::OnSphere(item) = self { item.places().len() } else { 0 };
        places + self.listed().map_or(0, |(points, _)| points.len())
    }

    pub(crate) fn points_mut(&mut self) -> Option<&mut Vec<DVec3>> {
        listed!(self).0
    }

    pub(crate) fn closed_mut(&mut self) -> Option<&mut bool> {
        listed!(self).1
    }

    /// The indices of its deliberate corners, if it can have any.
    pub(crate) fn sharp_mut(&mut self) -> Option<&mut Vec<usize>> {
        listed!(self).2
    }
}

linked! {
    struct OffsetItem as "Offset" {
        curve: String,
        ..Offset
    }
}

linked! {
    /// It lists either `points` or `lat_lon`. Its sphere is the unit sphere, unless it says otherwise.
    struct OnSphereItem as "OnSphere" {
        #[serde(skip_serializing_if = "Option::is_none")]
        lat_lon: Option<Vec<LatLon>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        center: Option<Point>,
        #[serde(skip_serializing_if = "Option::is_none")]
        radius: Option<f64>,
        ..Spline
    }
}

impl OnSphereItem {
    pub(crate) fn new(settings: Spline) -> Self {
        Self { lat_lon: None, center: None, radius: None, settings }
    }

    pub(crate) fn sphere(&self) -> Sphere {
        Sphere { center: self.center.unwrap_or_default().0, radius: self.radius.unwrap_or(1.0) }
    }

    pub(crate) fn set_sphere(&mut self, Sphere { center, radius }: Sphere) {
        (self.center, self.radius) = ((center != DVec3::ZERO).then_some(Point(center)), Some(radius));
    }

    pub(crate) fn places(&self) -> &[LatLon] {
        self.lat_lon.as_deref().unwrap_or_default()
    }

    /// Its points as listed, or else its places as points, with north along `pole`.
    pub(crate) fn positions(&self, pole: DVec3) -> Vec<DVec3> {
        let point = |place: &LatLon| self.sphere().at_lat_lon(place.latitude, place.longitude, pole);
        if self.points.is_empty() { self.places().iter().map(point).collect() } else { self.points.clone() }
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
