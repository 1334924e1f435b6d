//! The settings of an offset, and its build.

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::border::Slots;
use super::tolerances::{FINEST, Tolerances};
use super::zone::{OffsetPart, SelfContact, Zone};
use crate::geometry::Bounds;
use crate::geometry::curve::{Curve, CurveError, CurveNotice, CurveParts, Location};
use crate::geometry::planar::Plane;
use crate::geometry::written::is_default;

/// Strands that overlap by t leave a sliver √(8·t·distance) long. A part of so many times
/// √(t·distance) is more than that.
const SHORTEST_PART: f64 = 8.0;

/// An end that moved by less than this share of the distance was welded, not trimmed.
const UNMOVED_END: f64 = 1e-4;

/// The curve that runs at a constant distance beside a planar one.
///
/// # Shape
/// Lines and arcs give lines and arcs; all else gives cubics. The outside of a corner is round.
/// Whatever comes nearer to the source than the distance is trimmed, and of several parts the longest
/// is kept. The result is measured against the source, and is an error unless it is within the tolerance.
///
/// The exception is a source that crosses itself with loops wider than the distance, as a figure
/// eight does. Its offset crosses with it, and only the loops of tight bends and corners are trimmed.
///
/// # Continuity
/// G2 wherever the source is, except where a loop was trimmed, which leaves a corner.
///
/// ```
/// use arcrail::geometry::{Offset, Spline};
///
/// let square = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
/// let circle = Spline::new(square).closed(true).build()?;
/// let wider = Offset::new(0.5).build(&circle)?;
/// assert!((wider.length() - 1.5 * circle.length()).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::CurveError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Offset {
    /// Positive to the right of travel.
    pub distance: f64,
    /// The greatest distance from the true offset; 1e-4 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tolerance: Option<f64>,
}

impl Offset {
    pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-4;

    /// An offset `distance` to the right of travel, or to the left if that is negative.
    ///
    /// The plane is seen from +Z; if it holds that direction, from +Y; if it holds both, from +X.
    pub fn new(distance: f64) -> Self {
        Self { distance, tolerance: None }
    }

    /// Sets the greatest distance from the true offset, which is 1e-4 otherwise.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Builds the offset of `curve`. It has no control points.
    pub fn build(&self, curve: &Curve) -> Result<Curve, CurveError> {
        self.build_with_crossing(curve).map(|(offset, _)| offset)
    }

    /// Also gives a place at which the source crosses itself, if the offset has to cross with it.
    pub(crate) fn build_with_crossing(&self, curve: &Curve) -> Result<(Curve, Option<DVec3>), CurveError> {
        let bounds = curve.bounds();
        let tolerances = self.tolerances(bounds)?;
        if curve.length() == 0.0 {
            return Err(CurveError::TooFewPoints { needed: 2, found: 1 });
        }
        let plane = Plane::of(curve)?.centered_on(bounds.center());
        let with_notices = |like: &Curve, notices| {
            let (segments, closed) = (like.segments().to_vec(), like.is_closed());
            Curve::assemble(CurveParts { segments, closed, notices, ..CurveParts::default() })
        };
        if self.is_nil(bounds) {
            return Ok((with_notices(curve, Vec::new())?, None));
        }
        let zone = Zone { curves: std::slice::from_ref(curve), plane, distance: self.distance, tolerances };
        let arcs = zone.arcs([curve]);
        let (mut parts, crossing) = match zone.course(&arcs)? {
            SelfContact::CrossesAt(point) => (Vec::from_iter(zone.through()?), Some(plane.lift(point))),
            course => (zone.parts(&arcs, course, Slots::Enter)?, None),
        };
        parts.sort_by(|a, b| b.curve.length().total_cmp(&a.curve.length()));
        let longest = parts.first().ok_or(CurveError::NothingLeft { distance: self.distance })?;

        let shortest_part = SHORTEST_PART * (self.distance.abs() * zone.slack()).sqrt();
        let lost = parts.get(1).map(|part| &part.curve).filter(|lost| lost.length() > shortest_part);
        let lost = lost.map(|lost| CurveNotice::FallsApart { near: lost.position(0.5 * lost.length()) });
        let notices = trimming_notice(&zone, longest).into_iter().chain(lost).collect();
        Ok((with_notices(&longest.curve, notices)?, crossing))
    }

    /// Every loop of the offset of `loops`, which lie in `plane`, do not cross, and have one area to their left.
    pub(crate) fn build_loops(&self, loops: &[Curve], plane: Plane) -> Result<Vec<Curve>, CurveError> {
        let bounds = loops.iter().map(Curve::bounds).reduce(Bounds::union).unwrap_or(Bounds::at(DVec3::ZERO));
        let tolerances = self.tolerances(bounds)?;
        if loops.is_empty() || self.is_nil(bounds) {
            return Ok(loops.to_vec());
        }
        let zone = Zone {
            curves: loops,
            plane: plane.centered_on(bounds.center()),
            distance: self.distance,
            tolerances,
        };
        let parts = zone.parts(&zone.arcs(loops), SelfContact::Simple, Slots::Close)?;
        Ok(parts.into_iter().map(|part| part.curve).collect())
    }

    /// No fit could tell so near an offset from its source, or from that on the other side.
    fn is_nil(&self, bounds: Bounds) -> bool {
        self.distance.abs() <= FINEST * bounds.size()
    }

    /// Checks the fields against a source with these `bounds`.
    pub(super) fn tolerances(&self, bounds: Bounds) -> Result<Tolerances, CurveError> {
        let tolerance = self.tolerance.unwrap_or(Self::DEFAULT_TOLERANCE);
        Tolerances::new(self.distance, tolerance, bounds.size(), bounds.resolution())
    }
}

fn trimming_notice(zone: &Zone, kept: &OffsetPart) -> Option<CurveNotice> {
    let ends = |curve: &Curve, distance: f64| {
        [Location::start_of(0), curve.end()].map(|location| {
            let end = curve.point_at(location);
            zone.plane.point(end.position) - zone.plane.vector(end.tangent).perp() * distance
        })
    };
    let unmoved = zone.tolerances.fit().max(UNMOVED_END * zone.distance.abs());
    let is_cut =
        |&(end, untrimmed): &(DVec2, DVec2)| !kept.curve.is_closed() && end.distance(untrimmed) > unmoved;
    let cut_ends =
        ends(&kept.curve, 0.0).into_iter().zip(ends(&zone.curves[0], zone.distance)).filter(is_cut);
    let mut places = kept.trims.iter().copied().chain(cut_ends.map(|(end, _)| end));
    let first = zone.plane.lift(places.next()?);
    Some(CurveNotice::Trimmed { places: 1 + places.count(), first })
}
