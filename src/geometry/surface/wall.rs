//! The cross-section of a wall of even thickness, from offsets of a profile.

use super::generator::Contour;
use super::profile::Section;
use super::{SurfaceError, SurfaceNotice};
use crate::geometry::curve::{CurveNotice, CurveParts};
use crate::geometry::segment::Segment;
use crate::geometry::segment::cubic::Cubic;
use crate::geometry::{Curve, CurveError, Offset};

/// The tolerance of the offsets, as a share of the wall's size. A mesh resolves no less.
const TOLERANCE: f64 = 1e-7;

pub(super) struct Wall {
    /// Closed, and facing away from the material.
    pub contours: Vec<Contour>,
    pub notice: Option<SurfaceNotice>,
}

impl Wall {
    /// A wall inside a closed section, or evenly on both sides of an open one.
    pub(super) fn of(section: &Section, thickness: f64) -> Result<Self, SurfaceError> {
        let Section { curve, projection, is_clockwise } = section;
        let bounds = curve.bounds();
        let tolerance = (TOLERANCE * (bounds.size() + thickness)).max(32.0 * bounds.resolution());
        let to_the_right = |distance: f64| {
            Offset::new(distance).tolerance(tolerance).build(curve).map_err(|source| match source {
                CurveError::NothingLeft { .. } => SurfaceError::WallTooThick,
                source => SurfaceError::Field { field: "thickness", source },
            })
        };
        let falls_apart = |offset: &Curve| {
            offset.notices().iter().any(|notice| matches!(notice, CurveNotice::FallsApart { .. }))
        };
        if curve.is_closed() {
            let inner = to_the_right(if *is_clockwise { thickness } else { -thickness })?;
            let notice = falls_apart(&inner).then_some(SurfaceNotice::HollowFilled);
            return Ok(Self {
                contours: vec![section.contour(), Contour::new(inner, *projection, !is_clockwise)],
                notice,
            });
        }
        let sides = [to_the_right(0.5 * thickness)?, to_the_right(-0.5 * thickness)?];
        if sides.iter().any(falls_apart) {
            return Err(SurfaceError::WallTooThick);
        }
        let outline = round_both(&sides).map_err(SurfaceError::in_field("thickness"))?;
        Ok(Self { contours: vec![Contour::new(outline, *projection, false)], notice: None })
    }
}

/// The loop that goes out along the right side and comes back along the left, with square ends.
fn round_both([right, left]: &[Curve; 2]) -> Result<Curve, CurveError> {
    let far = Segment::Line { start: right.position(right.length()), end: left.position(left.length()) };
    let near = Segment::Line { start: left.position(0.0), end: right.position(0.0) };
    let back = left.segments().iter().rev().map(reversed);
    let segments = right.segments().iter().cloned().chain([far]).chain(back).chain([near]).collect();
    Curve::assemble(CurveParts { segments, closed: true, ..CurveParts::default() })
}

/// An offset's segment, which is a cubic, an arc or a line, the other way round.
fn reversed(segment: &Segment) -> Segment {
    match *segment {
        Segment::Cubic(Cubic([a, b, c, d])) => Segment::Cubic(Cubic([d, c, b, a])),
        _ => Segment::arc_to(segment.position(1.0), -segment.point(1.0).tangent, segment.position(0.0)),
    }
}
