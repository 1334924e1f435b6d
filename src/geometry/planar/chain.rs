//! A curve from the pieces of a drawing.

use super::{Piece, Plane};
use crate::geometry::Bounds;
use crate::geometry::curve::points::{is_in_range, joint_location, same_point_distance};
use crate::geometry::curve::{Curve, CurveError, CurveParts};

impl Curve {
    /// The curve of those `pieces` that have a length, if any has. Its control points are its joints,
    /// and it is closed if it ends where it starts.
    pub(crate) fn of_pieces(pieces: &[Piece], plane: &Plane) -> Result<Option<Self>, CurveError> {
        let samples =
            || pieces.iter().flat_map(|piece| [0.0, 0.4, 1.0].map(|u| plane.lift(piece.position(u))));
        if !samples().all(is_in_range) {
            return Err(CurveError::Degenerate);
        }
        let Some(same_within) = Bounds::around(samples()).map(same_point_distance) else { return Ok(None) };
        let kept = pieces.iter().filter(|piece| piece.rough_length() > same_within);
        let segments: Vec<_> = kept.map(|piece| plane.segment(piece)).collect();
        let Some(end) = segments.last().map(|last| last.position(1.0)) else { return Ok(None) };
        let mut points: Vec<_> = segments.iter().map(|segment| segment.position(0.0)).collect();
        let closed = pieces[0].start().distance(pieces[pieces.len() - 1].end()) <= same_within;
        points.extend((!closed).then_some(end));
        let anchors = (0..points.len()).map(|joint| joint_location(joint, segments.len())).collect();
        Self::assemble(CurveParts { segments, closed, points, anchors, ..CurveParts::default() }).map(Some)
    }
}
