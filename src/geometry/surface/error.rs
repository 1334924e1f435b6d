//! Why a surface cannot be built, and what is worth knowing about one that can.

use std::fmt;
use std::ops::Range;

use glam::DVec3;

use crate::geometry::CurveError;
use crate::limits::{MAX_COORDINATE, MAX_RINGS, MAX_TRIANGLES, MAX_TWIST};
use crate::number::{Brief, BriefPoint};

/// Why a surface cannot be built. Each message gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum SurfaceError {
    /// A length is out of range, or a curve that `field` describes cannot be built.
    #[error("{}{source}", match *field { "profile" => "in its profile, ", "end_profile" => "in its end profile, ", _ => "" })]
    Field { field: &'static str, source: CurveError },
    #[error("a curve in `{field}` has no length; move its points apart")]
    NoLength { field: &'static str },
    #[error(
        "the rail doubles back {} along its length, where no mitre fits; round that corner, or split the rail",
        Brief(*distance)
    )]
    Reversal { distance: f64 },
    #[error(
        "the profile, or its wall, is too thin for a mesh of this extent to resolve; enlarge it, or split the rail"
    )]
    ProfileTooSmall,
    #[error(
        "the profile, or its wall, crosses or touches itself, so it cannot be capped; untangle it, use a region if it has holes, or set `caps: false`"
    )]
    ProfileCrosses,
    #[error("the profile has no room for a wall so thick; lower `thickness`, or widen its narrowest part")]
    WallTooThick,
    #[error("`scale` needs positive numbers up to {MAX_COORDINATE:e}, or 0 at an end of an open rail")]
    ScaleOutOfRange,
    #[error("`twist` needs numbers of degrees within ±{MAX_TWIST:e}")]
    TwistOutOfRange,
    #[error("on a closed rail `scale` must end as it starts; list its values, as in [1, 2, 1]")]
    ScaleDoesNotClose,
    #[error(
        "on a closed rail `twist` must bring the profile back onto itself; use a multiple of 360, or of a turn that leaves the profile the same"
    )]
    TwistDoesNotClose,
    #[error("the region in `{field}` is empty; give it an area")]
    EmptyRegion { field: &'static str },
    #[error(
        "`end_profile` cannot be reached from `profile`; make both open, or both closed with the same numbers of outlines and holes, up to 1000"
    )]
    EndProfileDiffers,
    #[error("on a closed rail the profile must end as it starts; remove `end_profile`, or open the rail")]
    EndProfileOnLoop,
    #[error("only closed rails can be capped; close both, or give the band a `thickness` to make it a solid")]
    RailsOpen,
    #[error(
        "a rail crosses itself as seen along its axis, so it cannot be capped; untangle it, or flatten it"
    )]
    RailCrosses,
    #[error("the wall does not fit the band at an end; lower `thickness`, or part the rails there")]
    WallCrosses,
    #[error("a handle is not a point within ±{MAX_COORDINATE:e}; correct it")]
    HandleOutOfRange,
    #[error("the rails coincide, so there is no surface between them; move one")]
    RailsCoincide,
    #[error(
        "the radius {} does not fit the height: the largest that fits is {}; use that, or raise `height`",
        Brief(*radius),
        Brief::down(*largest)
    )]
    RadiusExceedsHeight { radius: f64, largest: f64 },
    #[error(
        "the outline crosses itself, or is somewhere no wider than twice the radius; untangle it, or lower `radius`"
    )]
    OutlineCrosses,
    #[error(
        "the outline crosses or touches itself near {}; untangle it, or for a hole use a `region` of two loops",
        BriefPoint(*near)
    )]
    OutlineTouches { near: DVec3 },
    #[error(
        "the radius {} does not fit near {}: the largest that fits is {}; use that, or widen the outline there",
        Brief(*radius),
        BriefPoint(*near),
        Brief(*largest)
    )]
    RadiusDoesNotFit { radius: f64, largest: f64, near: DVec3 },
    #[error(
        "the outline has too many pieces within one radius of each other; simplify it, or lower `radius`"
    )]
    OutlineTooIntricate,
    #[error("a prism stands on an `outline` or on a `region`; give exactly one of them")]
    OutlineOrRegion,
    #[error("its region is empty; give it one that has an area")]
    NothingToRound,
    #[error("a prism has no `Blended` transition; use `Spiral` for continuous curvature, or `Exact`")]
    TransitionUnsuited,
    #[error(
        "the tolerance {tolerance:?} is finer than a mesh of this size resolves; use {finest:.1e} or more"
    )]
    ToleranceTooFine { tolerance: f64, finest: f64 },
    #[error("a grid needs at least 1 step and 1 side, and 3 round a loop")]
    GridTooCoarse,
    #[error(
        "its mesh would pass the limit of {MAX_TRIANGLES} triangles or {MAX_RINGS} rings; raise the tolerance, or simplify the rail"
    )]
    TooManyTriangles,
    #[error("it is too extreme to give a finite mesh; bring its sizes nearer to each other")]
    Degenerate,
}

impl SurfaceError {
    /// Blames `field` for an error of a curve or a length.
    pub(super) fn in_field(field: &'static str) -> impl Fn(CurveError) -> Self {
        move |source| Self::Field { field, source }
    }

    /// The field at fault, if it is one field.
    pub(crate) fn field(&self) -> Option<&'static str> {
        match *self {
            Self::Field { field, .. } | Self::NoLength { field } | Self::EmptyRegion { field } => Some(field),
            Self::ProfileTooSmall | Self::ProfileCrosses => Some("profile"),
            Self::ScaleOutOfRange | Self::ScaleDoesNotClose => Some("scale"),
            Self::TwistOutOfRange | Self::TwistDoesNotClose => Some("twist"),
            Self::EndProfileDiffers | Self::EndProfileOnLoop => Some("end_profile"),
            Self::RailsOpen | Self::RailCrosses => Some("caps"),
            Self::WallTooThick | Self::WallCrosses => Some("thickness"),
            Self::HandleOutOfRange => Some("handles"),
            Self::RailsCoincide => Some("rails"),
            Self::RadiusExceedsHeight { .. } | Self::RadiusDoesNotFit { .. } => Some("radius"),
            Self::OutlineCrosses | Self::OutlineTouches { .. } => Some("outline"),
            Self::NothingToRound => Some("region"),
            Self::TransitionUnsuited => Some("transition"),
            _ => None,
        }
    }
}

/// Something that a construction did or saw.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants document their fields")]
pub enum SurfaceNotice {
    /// The surface runs backward over these `spans` of distance, the first of them `near` a point.
    Folds { spans: Vec<Range<f64>>, near: DVec3 },
    /// A wall divides the hollow of its profile, and all parts of that but the largest are filled.
    HollowFilled,
    /// The two rails of a band run in opposite directions.
    RailsOppose,
    /// The mesh keeps its tolerance, but would have been huge with normals as fine as usual.
    Faceted,
    /// Concave corners of a prism have no room for its radius. The tightest has this `radius`.
    TightCorners { radius: f64, near: DVec3 },
    /// A prism's rounding leaves nothing of so many teeth or notches, one of them `near` a point.
    DetailsSwallowed { count: usize, near: DVec3 },
    /// The two loops of a band start at places that do not face each other.
    RailsTwisted,
    /// A twist brings the profile only to within this `distance` of itself, and the seam is pulled shut.
    SeamStretched { distance: f64 },
}

impl SurfaceNotice {
    /// Whether the result is probably not what was meant.
    pub fn is_warning(&self) -> bool {
        !matches!(
            self,
            Self::Faceted
                | Self::TightCorners { .. }
                | Self::DetailsSwallowed { .. }
                | Self::SeamStretched { .. }
        )
    }
}

impl fmt::Display for SurfaceNotice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMED: usize = 4;
        match self {
            Self::Folds { spans, near } => {
                let [x, y, z] = near.to_array().map(Brief);
                f.write_str("it folds over itself")?;
                for (index, span) in spans.iter().take(NAMED).enumerate() {
                    write!(f, " from {} to {}", Brief(span.start), Brief(span.end))?;
                    match index {
                        0 => write!(f, " along the rail, near ({x}, {y}, {z}),")?,
                        _ => f.write_str(",")?,
                    }
                }
                if spans.len() > NAMED {
                    write!(f, " and in {} more places,", spans.len() - NAMED)?;
                }
                f.write_str(" where it is wider than the turn allows; ease the turn, or make it narrower")
            }
            Self::HollowFilled => f.write_str("the wall closes a narrow part of the profile, and the hollow beyond it is filled; lower `thickness`"),
            Self::RailsOppose => f.write_str("its rails run in opposite directions, so it crosses over; reverse the points of one, or set `align: true`"),
            Self::RailsTwisted => f.write_str("its rails do not start opposite each other, so it is twisted; set `align: true`"),
            Self::SeamStretched { distance } => write!(
                f,
                "the twist brings the profile within {} of itself, and the seam closes that gap",
                Brief(*distance)
            ),
            Self::TightCorners { radius, near } => write!(
                f,
                "where a hole or a slot is too narrow for the radius, its corners take less: {} near {}",
                Brief(*radius),
                BriefPoint(*near)
            ),
            Self::DetailsSwallowed { count, near } => write!(
                f,
                "the rounding swallows a tooth or a notch near {}{}; to keep such details, lower `radius`",
                BriefPoint(*near),
                if *count > 1 { format!(", and {} more", count - 1) } else { String::new() }
            ),
            Self::Faceted => f.write_str(
                "the mesh is very large, so it keeps its tolerance but has coarser normals; thin parts may look faceted",
            ),
        }
    }
}
