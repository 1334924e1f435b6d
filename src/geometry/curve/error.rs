//! Why a curve cannot be built, and what is worth knowing about one that can.

use std::fmt;

use glam::DVec3;

use crate::limits::{MAX_COORDINATE, MAX_POINTS};
use crate::number::{Brief, round_to_step};

/// Why a curve cannot be built. Each message gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum CurveError {
    #[error("it needs at least {needed} different points but has {found}; add points")]
    TooFewPoints { needed: usize, found: usize },
    #[error("it has more than the limit of {MAX_POINTS} points; thin them out or split the curve")]
    TooManyPoints,
    #[error("point {point} is not a number within ±{MAX_COORDINATE:e}; correct it")]
    PointOutOfRange { point: usize },
    #[error("`{field}` names point {index}, but there are {count} points, counted from 0")]
    NoSuchPoint { field: &'static str, index: usize, count: usize },
    #[error("`{field}` is {value:?}; make it a positive number, up to {MAX_COORDINATE:e}")]
    NotPositive { field: &'static str, value: f64 },
    #[error("a chain of cubics needs 4, 7, 10, … control points (3n+1) but has {found}")]
    BezierPointCount { found: usize },
    #[error("point {point} is the centre of the sphere and cannot be projected; move it outward")]
    PointAtCenter { point: usize },
    #[error("`center` is not a point within ±{MAX_COORDINATE:e}; correct it")]
    CenterOutOfRange,
    #[error("point {point} is opposite the next, so no route is shortest; add a point between them")]
    Antipodal { point: usize },
    #[error("{value:?} in `{field}` is no radius; make it 0 or more, up to {MAX_COORDINATE:e}")]
    RadiusOutOfRange { field: &'static str, value: f64 },
    #[error("`rounding` is {value:?}; make it a percentage from 0 to 100")]
    RoundingOutOfRange { value: f64 },
    #[error(
        "the radius {} does not fit at point {point}: the largest that fits is {}; use that, or move the corners apart",
        Brief(*radius),
        Brief::down(*largest)
    )]
    RadiusTooLarge { point: usize, radius: f64, largest: f64 },
    #[error("point {point} joins a chain of corners that only join each other; give one a `Radius`")]
    NothingToJoin { point: usize },
    #[error("the corridor {corridor:?} is too narrow for these points; widen it, or mark corners `sharp`")]
    CorridorTooNarrow { corridor: f64 },
    // A twentieth more, so that the two digits shown are never too little.
    #[error("the tolerance {tolerance:?} is finer than its coordinates resolve; use {:.1e} or more", 1.05 * finest)]
    ToleranceTooFine { tolerance: f64, finest: f64 },
    #[error("`{field}` is {value:?}; make it a number within ±{MAX_COORDINATE:e}")]
    OutOfRange { field: &'static str, value: f64 },
    #[error(
        "it is not planar: it leaves its plane by {}; put all of its points in one plane",
        Brief(*distance)
    )]
    NotPlanar { distance: f64 },
    #[error(
        "the expert method needs an odd number of different points, or an even number in a loop, but has {found}; mark the ends of each arc and one point inside it"
    )]
    ExpertPointCount { found: usize },
    #[error(
        "point {point} lies inside an arc of the expert method, where there can be no corner; make it the end of an arc"
    )]
    SharpInsideArc { point: usize },
    #[error("there is no room for an offset of {distance:?} on that side; use less, or change its sign")]
    NothingLeft { distance: f64 },
    #[error(
        "its offset is too tangled to trim; simplify the curve, use less distance, or raise the tolerance"
    )]
    OffsetTooIntricate,
    #[error(
        "its offset would be {} from it at {}, which is not within the tolerance; tidy the outline there, or change the distance a little",
        Brief(*found),
        place(*near)
    )]
    OffsetStrays { near: DVec3, found: f64 },
    #[error("its offset does not join up near {}; tidy the outline there, or change the distance a little", place(*near))]
    OffsetBreaks { near: DVec3 },
    #[error("it has a `clearance` but nothing to keep clear of; build it with `build_clear_of`")]
    NoObstacles,
    #[error("a curve on a sphere cannot be routed round anything; remove `clearance`")]
    ClearanceOnSphere,
    #[error("point {point} {}", too_near(*distance))]
    PointTooNear { point: usize, distance: f64 },
    /// `fits` is about the greatest clearance with which there is a way.
    #[error("no way from point {point} to point {next} keeps the clearance; {}", way_out(*fits))]
    NoWayThrough { point: usize, next: usize, fits: Option<f64> },
    #[error(
        "the way after point {point} is too tight for a smooth curve; lower `clearance` a little, or list the point in `sharp`"
    )]
    TooTightToBend { point: usize },
    #[error("its points are too extreme to give a finite curve; rescale them or even them out")]
    Degenerate,
}

impl CurveError {
    /// The index of the control point at fault, if it is one point.
    pub fn point(&self) -> Option<usize> {
        match *self {
            Self::PointOutOfRange { point }
            | Self::PointAtCenter { point }
            | Self::Antipodal { point }
            | Self::RadiusTooLarge { point, .. }
            | Self::NothingToJoin { point }
            | Self::PointTooNear { point, .. }
            | Self::NoWayThrough { point, .. }
            | Self::TooTightToBend { point }
            | Self::SharpInsideArc { point } => Some(point),
            _ => None,
        }
    }

    /// The field at fault, if it is one field.
    pub(crate) fn field(&self) -> Option<&'static str> {
        match *self {
            Self::NoSuchPoint { field, .. }
            | Self::NotPositive { field, .. }
            | Self::RadiusOutOfRange { field, .. }
            | Self::OutOfRange { field, .. } => Some(field),
            Self::RoundingOutOfRange { .. } => Some("rounding"),
            Self::CorridorTooNarrow { .. } => Some("corridor"),
            Self::NoObstacles | Self::ClearanceOnSphere => Some("clearance"),
            Self::NothingLeft { .. } => Some("distance"),
            Self::CenterOutOfRange => Some("center"),
            _ => None,
        }
    }
}

fn too_near(distance: f64) -> String {
    if distance == 0.0 {
        return "is on an obstacle, so no clearance fits; move it".to_owned();
    }
    let fits = Brief::down(distance);
    format!("is nearer to an obstacle than the clearance; move it, or lower `clearance` to {fits}")
}

fn way_out(fits: Option<f64>) -> String {
    match fits {
        Some(fits) => format!("lower `clearance` to {}, which fits, or move a point", Brief(fits)),
        None => {
            "none was found with far less either, so move a point, or add one in the opening between them"
                .to_owned()
        }
    }
}

/// Something that a construction did or saw. `points` are indices of control points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants document their fields")]
pub enum CurveNotice {
    /// These points repeat the one before them, and add nothing to the shape.
    Repeated { points: Vec<usize> },
    /// The path doubles back exactly at these points, which were made sharp.
    Reversed { points: Vec<usize> },
    /// These points are ends, in line with their neighbours, or reversals, so they take no radius.
    NotRounded { points: Vec<usize> },
    /// After these points the curve swings wide of its polyline, by `distance` at the most.
    Strays { points: Vec<usize>, distance: f64 },
    /// A blend other than `Angle` was asked for on a sphere.
    LeavesSphere,
    /// A blend other than `Angle` was asked of a fair spline, which has none.
    BlendUnused,
    /// An easy arc-spline turns by more than 90° at these points.
    TurnsSharply { points: Vec<usize> },
    /// The expert method's arcs through these points are more than a third of a circle.
    WideArcs { points: Vec<usize> },
    /// The expert method's arcs meet at more than 30° at these points, which are not sharp.
    ArcsOutOfLine { points: Vec<usize> },
    /// An offset was trimmed in so many places, where it came too near its source.
    Trimmed { places: usize, first: DVec3 },
    /// An offset has several parts, of which only the longest is kept. Another passes `near`.
    FallsApart { near: DVec3 },
}

impl CurveNotice {
    /// Whether the result is probably not what was meant.
    pub fn is_warning(&self) -> bool {
        !matches!(
            self,
            Self::Repeated { .. }
                | Self::Reversed { .. }
                | Self::NotRounded { .. }
                | Self::Trimmed { .. }
                | Self::BlendUnused
        )
    }

    /// The control points that a spline's notice names.
    pub(crate) fn points_mut(&mut self) -> Option<&mut Vec<usize>> {
        match self {
            Self::Repeated { points } | Self::Reversed { points } | Self::Strays { points, .. } => {
                Some(points)
            }
            _ => None,
        }
    }

    /// The first control point concerned.
    pub fn point(&self) -> Option<usize> {
        match self {
            Self::Repeated { points }
            | Self::Reversed { points }
            | Self::NotRounded { points }
            | Self::Strays { points, .. }
            | Self::TurnsSharply { points }
            | Self::WideArcs { points }
            | Self::ArcsOutOfLine { points } => points.first().copied(),
            Self::LeavesSphere | Self::BlendUnused | Self::Trimmed { .. } | Self::FallsApart { .. } => None,
        }
    }
}

impl fmt::Display for CurveNotice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Repeated { points } => {
                write!(f, "the position is repeated at {}, and is used once", PointList(points))
            }
            Self::Reversed { points } => write!(
                f,
                "the path doubles back at {}, so it has a sharp point there; list it in `sharp` if that is meant",
                PointList(points)
            ),
            Self::NotRounded { points } => write!(
                f,
                "no arc fits where the path ends, runs straight on or doubles back, so there is none at {}",
                PointList(points)
            ),
            Self::Strays { points, distance } => write!(
                f,
                "the curve strays up to {} from its polyline after {}; set `corridor` to bound that, make it `fair`, or list the corner in `sharp`",
                Brief(*distance),
                PointList(points)
            ),
            Self::TurnsSharply { points } => write!(
                f,
                "the path turns by more than 90° at {}, so the arcs may swing wide; add points there, or list the corner in `sharp`",
                PointList(points)
            ),
            Self::WideArcs { points } => write!(
                f,
                "the arc through {} is more than a third of a circle; mark it as two arcs",
                PointList(points)
            ),
            Self::ArcsOutOfLine { points } => write!(
                f,
                "the arcs meet at more than 30° at {}, so the curve misses it; move the points inside them, or list the corner in `sharp`",
                PointList(points)
            ),
            Self::Trimmed { places, first } => {
                let others = if *places > 1 { format!(" and {} more", places - 1) } else { String::new() };
                write!(
                    f,
                    "a loop or an end that came too near the curve is trimmed at {}{others}",
                    place(*first)
                )
            }
            Self::FallsApart { near } => write!(
                f,
                "the offset falls into parts and only the longest is kept, not the one through {}; use less distance to keep it whole",
                place(*near)
            ),
            Self::BlendUnused => f.write_str("a `fair` spline blends no circles, so `blend` has no effect"),
            Self::LeavesSphere => {
                f.write_str("this blend leaves the sphere between the points; `Angle` stays on it")
            }
        }
    }
}

pub(crate) fn place(point: DVec3) -> String {
    let step = 1e-5 * point.abs().max_element();
    let [x, y, z] = point.to_array().map(|coordinate| Brief(round_to_step(coordinate, step)));
    format!("({x}, {y}, {z})")
}

/// Names a few points in a sentence, and counts the rest.
struct PointList<'a>(&'a [usize]);

impl fmt::Display for PointList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMED: usize = 5;
        let named: Vec<_> = self.0.iter().take(NAMED).map(usize::to_string).collect();
        let noun = if self.0.len() == 1 { "point" } else { "points" };
        write!(f, "{noun} {}", named.join(", "))?;
        if self.0.len() > NAMED {
            write!(f, " and {} more", self.0.len() - NAMED)?;
        }
        Ok(())
    }
}
