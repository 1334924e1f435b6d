//! [`Curve`], and what it is like at any distance.

use std::sync::Arc;

use glam::DVec3;

use super::lengths::MeasuredCurve;
use super::{Bend, CurveError, CurveNotice, CurveParts, Location, Sphere};
use crate::geometry::Bounds;
use crate::geometry::segment::arc_length::ArcLength;
use crate::geometry::segment::{CurvePoint, Segment};

/// Tangents that differ by more than this many radians make a corner.
const CORNER_ANGLE: f64 = 1e-4;

/// Fewer segments than this are not worth a thread of their own.
pub(crate) const SEGMENTS_PER_TASK: usize = 256;

/// A curve in space, measured by arc length. Cloning it is cheap.
///
/// A `distance` is arc length from the start. It wraps round a closed curve, and is clamped to
/// the ends of an open one. One that is no number, or is infinite on a loop, is the start.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect), reflect(opaque, Clone))]
pub struct Curve(pub(super) Arc<MeasuredCurve>);

impl Curve {
    pub(crate) fn assemble(parts: CurveParts) -> Result<Self, CurveError> {
        Ok(Self(Arc::new(MeasuredCurve::new(parts)?)))
    }

    /// The whole arc length. It is zero if all of the curve's points coincide.
    pub fn length(&self) -> f64 {
        self.0.starts[self.segments().len()]
    }

    /// Whether the curve is a loop.
    pub fn is_closed(&self) -> bool {
        self.0.parts.closed
    }

    /// The position at `distance`.
    pub fn position(&self, distance: f64) -> DVec3 {
        self.position_at(self.locate(distance))
    }

    /// Position, tangent, curvature and torsion at `distance`.
    pub fn point(&self, distance: f64) -> CurvePoint {
        self.point_at(self.locate(distance))
    }

    /// The distance at which the curve passes its control point `index`, or comes nearest to it.
    pub fn distance_of_point(&self, index: usize) -> Option<f64> {
        self.0.parts.anchors.get(index).map(|&anchor| self.distance_at(anchor))
    }

    /// The points from which the curve was built.
    pub fn control_points(&self) -> &[DVec3] {
        &self.0.parts.points
    }

    /// A box round samples of the curve. It is meant for framing and for relative tolerances:
    /// the curve can pass outside it by a few percent of one segment's length.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// What the construction did, or saw, that its user should know.
    pub fn notices(&self) -> &[CurveNotice] {
        &self.0.parts.notices
    }

    /// The corners of a [`Rounded`] curve, in order. Other curves have none.
    pub(crate) fn bends(&self) -> &[Bend] {
        &self.0.parts.bends
    }

    /// The radius with which each control point is rounded, or 0.
    pub(crate) fn radii(&self) -> Vec<f64> {
        let mut radii = vec![0.0; self.control_points().len()];
        for bend in self.bends() {
            radii[bend.point] = bend.radius;
        }
        radii
    }

    /// What the construction kept, if it is a `T`.
    pub(crate) fn recipe<T: 'static>(&self) -> Option<&T> {
        self.0.parts.recipe.as_deref()?.downcast_ref()
    }

    /// Puts in new segments at their indices, and a new place for one control point.
    pub(crate) fn patch(
        &mut self,
        segments: Vec<(usize, Segment)>,
        point: usize,
        position: DVec3,
    ) -> Result<(), CurveError> {
        MeasuredCurve::replace(&mut self.0, segments)?.parts.points[point] = position;
        Ok(())
    }

    /// The parts, to change anything but the segments, which have been measured.
    pub(crate) fn labels_mut(&mut self) -> &mut CurveParts {
        &mut Arc::make_mut(&mut self.0).parts
    }

    pub(crate) fn sphere(&self) -> Option<Sphere> {
        self.0.parts.sphere
    }

    pub(crate) fn segments(&self) -> &[Segment] {
        &self.0.parts.segments
    }

    /// The distance at which each segment starts, then the whole length.
    pub(crate) fn starts(&self) -> &[f64] {
        &self.0.starts
    }

    pub(crate) fn anchors(&self) -> &[Location] {
        &self.0.parts.anchors
    }

    pub(super) fn arc_length(&self, segment: usize) -> &ArcLength {
        self.0.arc_length(segment)
    }

    pub(crate) fn segment_length(&self, segment: usize) -> f64 {
        self.arc_length(segment).total()
    }

    pub(crate) fn end(&self) -> Location {
        Location::end_of(self.segments().len() - 1)
    }

    /// Whether both are clones of one build, which is cheaper to know than whether they are equal.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The inverse of [`Self::distance_at`]. A joint belongs to the segment that starts there.
    pub(crate) fn locate(&self, distance: f64) -> Location {
        let length = self.length();
        let wraps = self.is_closed() && length > 0.0 && !(0.0..=length).contains(&distance);
        let distance = if wraps { distance.rem_euclid(length) } else { distance };
        if distance >= length {
            return self.end();
        }
        let distance = distance.max(0.0);
        let inner_starts = &self.0.starts[1..self.segments().len()];
        let segment = inner_starts.partition_point(|&start| start <= distance);
        let u =
            self.arc_length(segment).parameter(&self.segments()[segment], distance - self.0.starts[segment]);
        Location { segment, u }
    }

    /// The place at a `share` of one segment's length.
    pub(crate) fn locate_in(&self, segment: usize, share: f64) -> Location {
        let arc_length = self.arc_length(segment);
        Location { segment, u: arc_length.parameter(&self.segments()[segment], share * arc_length.total()) }
    }

    pub(crate) fn distance_at(&self, location: Location) -> f64 {
        self.0.starts[location.segment] + self.distance_in(location)
    }

    /// The distance from the start of the location's own segment.
    pub(crate) fn distance_in(&self, Location { segment, u }: Location) -> f64 {
        self.arc_length(segment).distance(&self.segments()[segment], u)
    }

    pub(crate) fn position_at(&self, location: Location) -> DVec3 {
        self.segments()[location.segment].position(location.u)
    }

    pub(crate) fn point_at(&self, location: Location) -> CurvePoint {
        self.segments()[location.segment].point(location.u)
    }

    /// Like [`Self::point_at`], but quicker, since it leaves the torsion at zero.
    pub(crate) fn bend_at(&self, location: Location) -> CurvePoint {
        self.segments()[location.segment].bend(location.u)
    }

    /// The segment that follows `segment`, round the seam if the curve is closed.
    pub(crate) fn segment_after(&self, segment: usize) -> Option<usize> {
        let next = segment + 1;
        if next < self.segments().len() { Some(next) } else { self.is_closed().then_some(0) }
    }
}

/// Whether a curve that arrives along one unit tangent and leaves along the other has a corner.
pub(crate) fn is_corner(arriving: DVec3, leaving: DVec3) -> bool {
    arriving.distance(leaving) > CORNER_ANGLE
}
