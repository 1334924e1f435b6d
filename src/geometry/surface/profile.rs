//! The cross-sections of sweeps.

use glam::{DMat3, DVec2, DVec3};

use super::SurfaceError;
use super::generator::Contour;
use crate::geometry::curve::points::check_positive;
use crate::geometry::planar::Plane;
use crate::geometry::{Bezier, Corner, Curve, CurveError, Rounded, Transition};

/// The tolerance, as a share of its size, to which a profile is followed to see which way it runs.
const ROUGH: f64 = 1e-4;

/// A cross-section, with x to the right of travel and y up. The rail passes through its origin.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Profile {
    /// A circle of this radius.
    Circle(f64),
    /// A rectangle of this width and height.
    Rectangle(f64, f64),
    /// A chain of n cubics from 3n+1 control points. It is closed if it ends where it starts.
    Bezier(Vec<DVec2>),
    /// Any planar curve. Its plane is seen from +Z; if it holds that direction, from +Y; if it
    /// holds both, from +X.
    Curve(Curve),
}

impl Default for Profile {
    fn default() -> Self {
        Self::Circle(1.0)
    }
}

/// Curves are equal if they are clones of one build.
impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Circle(a), Self::Circle(b)) => a == b,
            (Self::Rectangle(a, b), Self::Rectangle(c, d)) => (a, b) == (c, d),
            (Self::Bezier(a), Self::Bezier(b)) => a == b,
            (Self::Curve(a), Self::Curve(b)) => a.is_same(b),
            _ => false,
        }
    }
}

/// A profile's curve, and the way into its plane.
pub(super) struct Section {
    pub curve: Curve,
    pub projection: DMat3,
    pub is_clockwise: bool,
}

impl Section {
    /// As a generator. A closed one runs anticlockwise, so that it faces outward.
    pub(super) fn contour(&self) -> Contour {
        Contour::new(self.curve.clone(), self.projection, self.is_clockwise)
    }
}

impl Profile {
    pub(super) fn section(&self) -> Result<Section, SurfaceError> {
        let curve = self.curve().map_err(SurfaceError::in_field("profile"))?;
        if curve.length() == 0.0 {
            return Err(SurfaceError::NoLength { field: "profile" });
        }
        let plane = Plane::of(&curve).map_err(SurfaceError::in_field("profile"))?;
        let projection =
            DMat3::from_cols_array_2d(&DVec3::AXES.map(|axis| plane.vector(axis).extend(0.0).to_array()));
        let is_clockwise =
            curve.is_closed() && signed_area(curve.flatten(ROUGH * curve.bounds().size()), plane) < 0.0;
        Ok(Section { curve, projection, is_clockwise })
    }

    fn curve(&self) -> Result<Curve, CurveError> {
        let rectangle = |x: f64, y: f64| {
            let corners = [[x, y, 0.0], [-x, y, 0.0], [-x, -y, 0.0], [x, -y, 0.0]];
            Rounded::new(corners).closed(true).transition(Transition::Exact)
        };
        match self {
            &Self::Circle(radius) => rectangle(check_positive("Circle", radius)?, radius).build(),
            &Self::Rectangle(width, height) => {
                let [width, height] =
                    [check_positive("Rectangle", width)?, check_positive("Rectangle", height)?];
                rectangle(0.5 * width, 0.5 * height).radius(Corner::Radius(0.0)).build()
            }
            Self::Bezier(points) => Bezier::new(points.iter().map(|point| point.extend(0.0))).build(),
            Self::Curve(curve) => Ok(curve.clone()),
        }
    }
}

/// Twice the area inside a loop of points in `plane`; negative if it runs clockwise.
pub(super) fn signed_area(points: impl Iterator<Item = DVec3>, plane: Plane) -> f64 {
    let points: Vec<_> = points.map(|point| plane.point(point)).collect();
    points.array_windows().map(|[a, b]| (a - points[0]).perp_dot(b - points[0])).sum()
}
