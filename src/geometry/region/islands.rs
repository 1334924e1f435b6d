//! [`Region`], and how it is made from closed curves.

use std::sync::Arc;

use glam::DVec3;

use super::arrangement::{Arrangement, SNAP, ShapePiece};
use super::nesting::{fitted, nest};
use super::{RegionError, signed_area};
use crate::geometry::planar::Plane;
use crate::geometry::segment::Segment;
use crate::geometry::{Bounds, Curve, CurveError};

/// A planar area: any number of islands, with holes. Cloning it is cheap, and the default is empty.
///
/// ```
/// use arcrail::geometry::{Region, Spline};
///
/// let circle = |r: f64| Spline::new([[r, 0.0, 0.0], [0.0, r, 0.0], [-r, 0.0, 0.0]]).closed(true).build();
/// let washer = Region::from_loops([circle(2.0)?, circle(1.0)?])?;
/// assert_eq!(washer.islands()[0].holes.len(), 1);
/// assert!((washer.area() - 3.0 * std::f64::consts::PI).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect), reflect(opaque, Clone))]
pub struct Region {
    islands: Arc<[Island]>,
    plane: Plane,
}

/// One connected part of a [`Region`]. Seen against the region's normal, it lies to the left of every loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Island {
    /// It runs anticlockwise.
    pub outline: Curve,
    /// They run clockwise.
    pub holes: Vec<Curve>,
}

impl Island {
    /// The outline, then the holes.
    pub fn loops(&self) -> impl Iterator<Item = &Curve> + Clone {
        std::iter::once(&self.outline).chain(&self.holes)
    }
}

impl Default for Region {
    fn default() -> Self {
        Self::empty(Plane::XY)
    }
}

/// Regions are equal if they are clones of one build.
impl PartialEq for Region {
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other)
    }
}

impl Region {
    /// The area that closed curves in one plane bound, whichever way they run. A loop inside another
    /// is a hole, and one inside a hole is an island again.
    ///
    /// # Errors
    ///
    /// If a curve is open or leaves the plane, or if loops cross or touch.
    pub fn from_loops(curves: impl IntoIterator<Item = Curve>) -> Result<Self, RegionError> {
        let curves: Vec<_> = curves.into_iter().collect();
        if let Some(index) = curves.iter().position(|curve| !curve.is_closed()) {
            return Err(RegionError::Open { index });
        }
        if let Some(index) = curves.iter().position(|curve| curve.length() == 0.0) {
            return Err(RegionError::NoArea { index });
        }
        let Some(bounds) = bounds_of(&curves) else { return Ok(Self::default()) };
        let on = |segment: &Segment| [0.0, 0.25, 0.5, 0.75].map(|u| segment.position(u));
        let points = curves.iter().flat_map(|curve| curve.segments().iter().flat_map(on));
        let plane = Plane::through(points, bounds).map_err(|error| match error {
            CurveError::NotPlanar { distance } => RegionError::NotPlanar { distance },
            error => error.into(),
        })?;

        let strokes = ShapePiece::all(curves.iter().map(|curve| fitted(curve, &plane, bounds)).enumerate());
        if let Some((loops, at)) = Arrangement::of(&strokes, bounds, SNAP)?.meeting() {
            return Err(RegionError::LoopsMeet { loops, at: plane.lift(at) });
        }
        let is_flat =
            |curve: &Curve| signed_area(curve, &plane).abs() <= SNAP * bounds.size() * curve.length();
        match curves.iter().position(is_flat) {
            Some(index) => Err(RegionError::NoArea { index }),
            None => Self::nested(curves, plane),
        }
    }

    /// Like [`Self::from_loops`], for loops in `plane` that are known not to cross. They may touch.
    pub(crate) fn nested(loops: Vec<Curve>, plane: Plane) -> Result<Self, RegionError> {
        Ok(Self { islands: nest(loops, &plane)?.into(), plane })
    }

    pub(crate) fn empty(plane: Plane) -> Self {
        Self { islands: Arc::new([]), plane }
    }

    /// The connected parts, in the order of their outlines.
    pub fn islands(&self) -> &[Island] {
        &self.islands
    }

    /// Whether it has no area at all.
    pub fn is_empty(&self) -> bool {
        self.islands.is_empty()
    }

    /// Each island's outline, then its holes.
    pub fn loops(&self) -> impl Iterator<Item = &Curve> + Clone {
        self.islands.iter().flat_map(Island::loops)
    }

    /// The area, without that of the holes.
    pub fn area(&self) -> f64 {
        self.loops().fold(0.0, |area, curve| area + signed_area(curve, &self.plane))
    }

    /// The side from which its plane is seen: that of +Z; if the plane holds that direction, of +Y; if
    /// it holds both, of +X.
    pub fn normal(&self) -> DVec3 {
        self.plane.normal()
    }

    /// A box round it, unless it is empty.
    pub fn bounds(&self) -> Option<Bounds> {
        bounds_of(self.loops())
    }

    pub(crate) fn plane(&self) -> Plane {
        self.plane
    }

    pub(crate) fn segment_count(&self) -> usize {
        self.loops().map(|curve| curve.segments().len()).sum()
    }

    /// Whether both are clones of one build, which is cheaper to know than whether they are equal.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.islands, &other.islands)
    }
}

pub(super) fn bounds_of<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Option<Bounds> {
    curves.into_iter().map(Curve::bounds).reduce(Bounds::union)
}
