//! The cross-sections of sweeps.

use glam::{DMat3, DVec2, DVec3};

use super::SurfaceError;
use super::generator::Contour;
use crate::geometry::curve::points::check_positive;
use crate::geometry::planar::Plane;
use crate::geometry::region::signed_area;
use crate::geometry::{Bezier, Corner, Curve, CurveError, Region, Rounded, Transition};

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
    /// An area with any number of islands and holes. Its plane is seen likewise.
    Region(Region),
}

impl Default for Profile {
    fn default() -> Self {
        Self::Circle(1.0)
    }
}

/// Curves and regions are equal if they are clones of one build.
impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Circle(a), Self::Circle(b)) => a == b,
            (Self::Rectangle(a, b), Self::Rectangle(c, d)) => (a, b) == (c, d),
            (Self::Bezier(a), Self::Bezier(b)) => a == b,
            (Self::Curve(a), Self::Curve(b)) => a.is_same(b),
            (Self::Region(a), Self::Region(b)) => a.is_same(b),
            _ => false,
        }
    }
}

/// One curve of a profile, and the way into its plane.
#[derive(Clone)]
pub(super) struct Section {
    pub curve: Curve,
    pub projection: DMat3,
    /// Whether it must run the other way to have the material on its left.
    pub is_reversed: bool,
    pub is_hole: bool,
}

impl Section {
    /// As a generator. A closed one faces away from the material.
    pub(super) fn contour(&self) -> Contour {
        Contour::new(self.curve.clone(), self.projection, self.is_reversed)
    }

    /// Those of a region's loops.
    pub(super) fn all_of(region: &Region) -> Vec<Self> {
        let projection = projection_into(region.plane());
        let loops = region.islands().iter().flat_map(|island| island.loops().enumerate());
        loops
            .map(|(index, curve)| Self {
                curve: curve.clone(),
                projection,
                is_reversed: false,
                is_hole: index > 0,
            })
            .collect()
    }
}

fn projection_into(plane: Plane) -> DMat3 {
    DMat3::from_cols_array_2d(&DVec3::AXES.map(|axis| plane.vector(axis).extend(0.0).to_array()))
}

impl Profile {
    /// At least one. Errors blame `field`.
    pub(super) fn sections(&self, field: &'static str) -> Result<Vec<Section>, SurfaceError> {
        let curve = match self {
            Self::Region(region) if region.is_empty() => return Err(SurfaceError::EmptyRegion { field }),
            Self::Region(region) => return Ok(Section::all_of(region)),
            &Self::Circle(radius) => circle(radius),
            &Self::Rectangle(width, height) => rectangle(width, height),
            Self::Bezier(points) => Bezier::new(points.iter().map(|point| point.extend(0.0))).build(),
            Self::Curve(curve) => Ok(curve.clone()),
        };
        let curve = curve.map_err(SurfaceError::in_field(field))?;
        if curve.length() == 0.0 {
            return Err(SurfaceError::NoLength { field });
        }
        let plane = Plane::of(&curve).map_err(SurfaceError::in_field(field))?;
        let is_reversed = curve.is_closed() && signed_area(&curve, &plane) < 0.0;
        Ok(vec![Section { curve, projection: projection_into(plane), is_reversed, is_hole: false }])
    }
}

/// Its four arcs are no corners that another profile's should be matched to.
fn circle(radius: f64) -> Result<Curve, CurveError> {
    let mut circle = frame(check_positive("Circle", radius)?, radius).build()?;
    circle.labels_mut().bends.clear();
    Ok(circle)
}

fn rectangle(width: f64, height: f64) -> Result<Curve, CurveError> {
    let [width, height] = [check_positive("Rectangle", width)?, check_positive("Rectangle", height)?];
    frame(0.5 * width, 0.5 * height).radius(Corner::Radius(0.0)).build()
}

fn frame(x: f64, y: f64) -> Rounded {
    let corners = [[x, y, 0.0], [-x, y, 0.0], [-x, -y, 0.0], [x, -y, 0.0]];
    Rounded::new(corners).closed(true).transition(Transition::Exact)
}
