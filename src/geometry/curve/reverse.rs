//! A curve, run the other way.

use super::{Curve, CurveError, CurveParts, Location};
use crate::geometry::segment::Segment;

impl Curve {
    /// The same shape from its end to its start. A loop keeps its start.
    pub(crate) fn reversed(&self) -> Result<Self, CurveError> {
        let last = self.segments().len() - 1;
        let mirrored = |anchor: &Location| Location { segment: last - anchor.segment, u: 1.0 - anchor.u };
        let mut anchors: Vec<_> = self.anchors().iter().rev().map(mirrored).collect();
        let mut points: Vec<_> = self.control_points().iter().rev().copied().collect();
        if self.is_closed() && anchors.last() == Some(&self.end()) {
            points.rotate_right(1);
            anchors.rotate_right(1);
            anchors[0] = Location::start_of(0);
        }
        let segments = self.segments().iter().rev().map(Segment::reversed).collect();
        let (closed, sphere) = (self.is_closed(), self.sphere());
        Self::assemble(CurveParts { segments, closed, points, anchors, sphere, ..CurveParts::default() })
    }
}
