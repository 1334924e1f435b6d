//! The cross-section of a wall of even thickness, from offsets of a profile.

use super::profile::Section;
use super::{Profile, SurfaceError, SurfaceNotice};
use crate::geometry::curve::{CurveNotice, CurveParts};
use crate::geometry::segment::Segment;
use crate::geometry::{Bounds, Curve, CurveError, Offset, Region, RegionError};

/// The tolerance of the offsets, as a share of the wall's size. A mesh resolves no less.
const TOLERANCE: f64 = 1e-7;

/// The curves round a sweep's material.
pub(super) struct Wall {
    pub sections: Vec<Section>,
    pub notice: Option<SurfaceNotice>,
}

impl Wall {
    /// A wall inside a closed profile, or evenly on both sides of an open one. Without a `thickness` it is
    /// the profile itself.
    pub(super) fn of(
        profile: &Profile,
        field: &'static str,
        thickness: Option<f64>,
    ) -> Result<Self, SurfaceError> {
        let sections = profile.sections(field)?;
        match (thickness, profile) {
            (None, _) => Ok(Self { sections, notice: None }),
            (Some(thickness), Profile::Region(region)) => Self::inside(region, sections, thickness),
            (Some(thickness), _) => Self::along(&sections[0], thickness),
        }
    }

    fn inside(region: &Region, mut sections: Vec<Section>, thickness: f64) -> Result<Self, SurfaceError> {
        let bounds = region.bounds().ok_or(SurfaceError::WallTooThick)?;
        let inward = Offset::new(-thickness).tolerance(tolerance(bounds, thickness));
        let hollow = region.offset(inward).map_err(|error| match error {
            RegionError::Curve(source) => SurfaceError::Field { field: "thickness", source },
            _ => SurfaceError::Field { field: "thickness", source: CurveError::OffsetTooIntricate },
        })?;
        if hollow.is_empty() {
            return Err(SurfaceError::WallTooThick);
        }
        let facing_it = |side: Section| Section { is_reversed: true, is_hole: !side.is_hole, ..side };
        sections.extend(Section::all_of(&hollow).into_iter().map(facing_it));
        Ok(Self { sections, notice: None })
    }

    fn along(section: &Section, thickness: f64) -> Result<Self, SurfaceError> {
        let &Section { ref curve, projection, is_reversed, .. } = section;
        let tolerance = tolerance(curve.bounds(), thickness);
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
            let inner = to_the_right(if is_reversed { thickness } else { -thickness })?;
            let notice = falls_apart(&inner).then_some(SurfaceNotice::HollowFilled);
            let inner = Section { curve: inner, projection, is_reversed: !is_reversed, is_hole: true };
            return Ok(Self { sections: vec![section.clone(), inner], notice });
        }
        let sides = [to_the_right(0.5 * thickness)?, to_the_right(-0.5 * thickness)?];
        if sides.iter().any(falls_apart) {
            return Err(SurfaceError::WallTooThick);
        }
        let outline = round_both(&sides).map_err(SurfaceError::in_field("thickness"))?;
        Ok(Self { sections: vec![Section { curve: outline, ..section.clone() }], notice: None })
    }
}

fn tolerance(bounds: Bounds, thickness: f64) -> f64 {
    (TOLERANCE * (bounds.size() + thickness)).max(32.0 * bounds.resolution())
}

/// The loop that goes out along the right side and comes back along the left, with square ends.
fn round_both([right, left]: &[Curve; 2]) -> Result<Curve, CurveError> {
    let far = Segment::Line { start: right.position(right.length()), end: left.position(left.length()) };
    let near = Segment::Line { start: left.position(0.0), end: right.position(0.0) };
    let back = left.segments().iter().rev().map(Segment::reversed);
    let segments = right.segments().iter().cloned().chain([far]).chain(back).chain([near]).collect();
    Curve::assemble(CurveParts { segments, closed: true, ..CurveParts::default() })
}
