//! The settings of a rounded prism, and its build.

use std::collections::HashSet;

use glam::{DVec2, DVec3};
use serde::{Deserialize, Deserializer, Serialize};

use super::solid::{Blank, Misfit, NO_WALL, polygon};
use crate::geometry::curve::points::check_positive;
use crate::geometry::planar::Plane;
use crate::geometry::region::signed_area;
use crate::geometry::surface::{Resolution, Surface, SurfaceError};
use crate::geometry::written::{self, is_default};
use crate::geometry::{Curve, CurveError, Region, Transition};
use crate::limits::MAX_COORDINATE;

/// An upright prism on a polygon or a [`Region`], with every edge rounded by one radius.
///
/// # Shape
/// A polygon lies in XY, and the prism rises from z = 0. On a region it rises along the region's
/// normal. Corners may have any angles, reflex ones too, and the rounding swallows an edge that is
/// too short for it. With [`Transition::Exact`] the surface is within 2e-4 of the radius from that
/// which a rolled ball leaves. With [`Transition::Spiral`] the rounding starts and ends at the same
/// places, and is fuller in between.
///
/// # Continuity
/// G1; with [`Transition::Spiral`], G2 except where the outline's own curvature jumps.
///
/// ```
/// use arcrail::geometry::{RoundedPrism, Transition};
///
/// let outline = [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]];
/// let case = RoundedPrism::new(outline, 2.0, 0.5).transition(Transition::Spiral).build()?;
/// assert!((case.bounds().max.z - 2.0).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::SurfaceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RoundedPrism {
    /// The corners, in the XY plane. It has none if it stands on a region.
    #[serde(default, skip_serializing_if = "is_default")]
    #[serde(deserialize_with = "outline", serialize_with = "written::write_flat")]
    pub outline: Vec<DVec2>,
    /// What it stands on, in place of `outline`.
    #[serde(skip)]
    pub region: Option<Region>,
    /// Along +Z from 0, or along the normal of its region.
    pub height: f64,
    /// Of every edge.
    pub radius: f64,
    /// How a face passes into an edge: `Exact` or `Spiral`.
    #[serde(default = "exact", skip_serializing_if = "is_exact")]
    #[cfg_attr(feature = "plugin", reflect(default = "exact"))]
    pub transition: Transition,
    /// Whether it is the inside of a pocket.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cavity: bool,
    /// How fine the mesh is.
    #[serde(skip)]
    pub resolution: Resolution,
}

impl RoundedPrism {
    /// A solid on `outline`, which may run either way round.
    pub fn new(outline: impl IntoIterator<Item = impl Into<DVec2>>, height: f64, radius: f64) -> Self {
        let outline = outline.into_iter().map(Into::into).collect();
        let (transition, resolution) = (exact(), Resolution::default());
        Self { outline, region: None, height, radius, transition, cavity: false, resolution }
    }

    /// A solid on each island of `region`.
    pub fn on(region: Region, height: f64, radius: f64) -> Self {
        Self { region: Some(region), ..Self::new([DVec2::ZERO; 0], height, radius) }
    }

    /// Chooses between circular edges, which are [`Transition::Exact`], and [`Transition::Spiral`].
    pub fn transition(self, transition: Transition) -> Self {
        Self { transition, ..self }
    }

    /// Makes the inside of a pocket instead: it is open at the top, and faces inward.
    pub fn cavity(self, cavity: bool) -> Self {
        Self { cavity, ..self }
    }

    /// Chooses how fine the mesh is.
    pub fn resolution(self, resolution: Resolution) -> Self {
        Self { resolution, ..self }
    }

    /// Builds the surface.
    ///
    /// # Errors
    ///
    /// A polygon that crosses itself, or whose end faces would, is [`SurfaceError::OutlineCrosses`].
    /// Wherever else the radius has no room, [`SurfaceError::RadiusDoesNotFit`] gives one that has.
    pub fn build(&self) -> Result<Surface, SurfaceError> {
        let blank = self.blank()?;
        self.round(&blank).map_err(|misfit| match misfit {
            Misfit::Face(_) if self.region.is_none() => SurfaceError::OutlineCrosses,
            misfit => self.explain(&blank, misfit),
        })
    }

    /// Like [`Self::build`], for an error that people read: it always names the place and a way out.
    pub(crate) fn build_explained(&self) -> Result<Surface, SurfaceError> {
        let blank = self.blank()?;
        self.round(&blank).map_err(|misfit| self.explain(&blank, misfit))
    }

    fn round(&self, blank: &Blank) -> Result<Surface, Misfit> {
        let (radius, largest) = (self.radius, self.largest_for_height());
        if radius <= largest * (1.0 + NO_WALL) {
            return blank.rounded(radius);
        }
        // The radius that is offered must fit the outline too.
        blank.rounded(largest)?;
        Err(Misfit::Other(SurfaceError::RadiusExceedsHeight { radius, largest }))
    }

    fn largest_for_height(&self) -> f64 {
        if self.cavity { self.height } else { 0.5 * self.height }
    }

    fn explain(&self, blank: &Blank, misfit: Misfit) -> SurfaceError {
        let near = match misfit {
            Misfit::Wall(near) | Misfit::Face(near) => near,
            Misfit::Other(error) => return error,
        };
        // The loops of a region can touch at a corner, which any radius parts.
        if let (None, Err(Misfit::Face(near))) = (&self.region, blank.rounded(0.0)) {
            return SurfaceError::OutlineTouches { near };
        }
        let tried = self.radius.min(self.largest_for_height());
        match (tried > 0.0).then(|| blank.largest_radius(tried, near)).flatten() {
            Some((largest, near)) => SurfaceError::RadiusDoesNotFit { radius: self.radius, largest, near },
            None => SurfaceError::OutlineTouches { near },
        }
    }

    fn blank(&self) -> Result<Blank, SurfaceError> {
        let height = check_positive("height", self.height).map_err(SurfaceError::in_field("height"))?;
        if !(0.0..=MAX_COORDINATE).contains(&self.radius) {
            let source = CurveError::RadiusOutOfRange { field: "radius", value: self.radius };
            return Err(SurfaceError::Field { field: "radius", source });
        }
        if self.transition == Transition::Blended {
            return Err(SurfaceError::TransitionUnsuited);
        }
        let (loops, plane): (Vec<_>, _) = match &self.region {
            Some(region) if self.outline.is_empty() => (region.loops().cloned().collect(), region.plane()),
            None if !self.outline.is_empty() => (vec![self.polygon()?], Plane::XY),
            _ => return Err(SurfaceError::OutlineOrRegion),
        };
        let bounds =
            loops.iter().map(Curve::bounds).reduce(|a, b| a.union(b)).ok_or(SurfaceError::NothingToRound)?;
        Ok(Blank {
            loops,
            bounds,
            plane: plane.centered_on(bounds.center()),
            height,
            is_open: self.cavity,
            is_spiral: self.transition == Transition::Spiral,
            resolution: self.resolution,
        })
    }

    /// The outline, anticlockwise.
    fn polygon(&self) -> Result<Curve, SurfaceError> {
        let corners = self.outline.iter().map(|point| point.extend(0.0));
        let mut outline = polygon(corners.clone(), 0.0).map_err(SurfaceError::in_field("outline"))?;
        if signed_area(&outline, &Plane::XY.centered_on(outline.bounds().center())) < 0.0 {
            outline = polygon(corners.rev(), 0.0).map_err(SurfaceError::in_field("outline"))?;
        }
        match slit(&outline) {
            Some(near) => Err(SurfaceError::OutlineTouches { near }),
            None => Ok(outline),
        }
    }
}

/// The middle of an edge along which a polygon also runs back, as it does to reach a hole. The end
/// faces do not show that, since the rounding parts them there.
fn slit(polygon: &Curve) -> Option<DVec3> {
    // Adding zero turns -0 into 0.
    let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
    let mut seen = HashSet::new();
    let mut edges = polygon.segments().iter().map(|edge| [0.0, 1.0].map(|u| edge.position(u)));
    let [from, to] = edges.find(|&[from, to]| {
        seen.insert([key(from), key(to)]);
        seen.contains(&[key(to), key(from)])
    })?;
    Some(from.midpoint(to))
}

fn exact() -> Transition {
    Transition::Exact
}

fn is_exact(transition: &Transition) -> bool {
    *transition == exact()
}

fn outline<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<DVec2>, D::Error> {
    written::flat_points("outline", list)
}
