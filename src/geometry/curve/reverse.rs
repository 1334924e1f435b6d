//! A curve, run the other way or from another start.

use super::{Bend, Curve, CurveError, CurveParts, Location};
use crate::geometry::segment::Segment;

impl Curve {
    /// The same shape from its end to its start. A loop keeps its start.
    pub(crate) fn reversed(&self) -> Result<Self, CurveError> {
        let last = self.segments().len() - 1;
        let mirrored = |anchor: &Location| Location { segment: last - anchor.segment, u: 1.0 - anchor.u };
        let mut anchors: Vec<_> = self.anchors().iter().rev().map(mirrored).collect();
        let mut points: Vec<_> = self.control_points().iter().rev().copied().collect();
        let keeps_first = self.is_closed() && anchors.last() == Some(&self.end());
        if keeps_first {
            points.rotate_right(1);
            anchors.rotate_right(1);
            anchors[0] = Location::start_of(0);
        }
        let mut bends: Vec<_> = self.bends().iter().rev().copied().collect();
        for Bend { point, joints, .. } in &mut bends {
            *point = (points.len() - 1 - *point + usize::from(keeps_first)) % points.len();
            *joints = [last + 1 - joints[1], last + 1 - joints[0]];
        }
        // A sharp corner at a loop's start is always its first.
        if self.is_closed() && bends.last().is_some_and(|bend| bend.joints == [last + 1; 2]) {
            bends.rotate_right(1);
            bends[0].joints = [0; 2];
        }
        let segments = self.segments().iter().rev().map(Segment::reversed).collect();
        let (closed, sphere) = (self.is_closed(), self.sphere());
        Self::assemble(CurveParts {
            segments,
            closed,
            points,
            anchors,
            bends,
            sphere,
            ..CurveParts::default()
        })
    }

    /// The same loop from another `start`, which is its only control point.
    pub(crate) fn restarted(&self, start: Location) -> Result<Self, CurveError> {
        let mut segments = self.segments().to_vec();
        segments.rotate_left(start.segment);
        if start.u > 0.0 {
            segments.push(segments[0].part([0.0, start.u]));
            segments[0] = segments[0].part([start.u, 1.0]);
        }
        let (points, anchors, sphere) =
            (vec![self.position_at(start)], vec![Location::default()], self.sphere());
        Self::assemble(CurveParts {
            segments,
            closed: true,
            points,
            anchors,
            sphere,
            ..CurveParts::default()
        })
    }
}
