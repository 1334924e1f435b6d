//! The settings of an offset, and its build.

use std::f64::consts::PI;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::march::Stalled;
use super::raw::RawOffset;
use super::trim::{Route, Slices};
use crate::geometry::curve::points::check_positive;
use crate::geometry::curve::{Curve, CurveError, CurveNotice, CurveParts, Location};
use crate::geometry::planar::crossing::{CrossingSearch, Exhausted};
use crate::geometry::planar::{FlatArc, Piece, PieceTree, Plane};
use crate::geometry::written::is_default;
use crate::limits::MAX_COORDINATE;

/// Trimming must tell the offset from its source, so the fit is never coarser than this share of
/// the distance.
const COARSEST: f64 = 0.02;

/// The finest tolerance, as a share of the result's size.
const FINEST: f64 = 1e-11;

/// A tolerance must be so many times the coordinates' resolution, for the rounding in a fit.
const LEAST_RESOLUTIONS: f64 = 16.0;

/// Crossings are placed, and slivers dropped, within this share of the tolerance, which so stays
/// almost wholly for the fit.
const FINE_SHARE: f64 = 0.01;

/// A piece of so many finest tolerances is long enough to have a direction, and is kept.
const LONGEST_SLIVER: f64 = 100.0;

/// The offset and its source are each fitted within the tolerance, and a tenth is spare.
const CLEARANCE_SLACK: f64 = 2.2;

/// A slice that dips into the forbidden zone by a tolerance t is √(8·t·distance) long. One of
/// so many times √(t·distance) that seems clear is therefore clear.
const SHORTEST_PART: f64 = 8.0;

/// An end that moved by less than this share of the distance was welded, not trimmed.
const UNMOVED_END: f64 = 1e-4;

/// Pairs of pieces that the search for crossings may compare: so many, and so many more a piece.
const SEARCH_BUDGET: [usize; 2] = [10_000_000, 64];

/// The curve that runs at a constant distance beside a planar one.
///
/// # Shape
/// Lines and arcs give lines and arcs; all else gives cubics. The outside of a corner is round.
/// Whatever comes nearer to the source than the distance is trimmed; if the source crosses itself,
/// only the loops of tight bends and corners are. Of several parts, the longest is kept.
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerances {
    /// The greatest error of a cubic.
    pub fit: f64,
    /// A gap or a piece below this is none.
    pub negligible: f64,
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
        let bounds = curve.bounds();
        let tolerances = self.tolerances(bounds.size(), bounds.resolution())?;
        if curve.length() == 0.0 {
            return Err(CurveError::TooFewPoints { needed: 2, found: 1 });
        }
        let plane = Plane::of(curve)?.centered_on(bounds.center());
        let mut parts = CurveParts { closed: curve.is_closed(), ..CurveParts::default() };
        // No fit could tell so near an offset from its source, or from that on the other side.
        if self.distance.abs() <= FINEST * bounds.size() {
            return Curve::assemble(CurveParts { segments: curve.segments().to_vec(), ..parts });
        }
        let job = Job { curve, plane, distance: self.distance, tolerances };
        let pieces = job.trimmed(&mut parts.notices)?;
        parts.segments = pieces.iter().map(|piece| plane.segment(piece)).collect();
        Curve::assemble(parts)
    }

    /// Checks the fields against a source of this `size`, whose coordinates have this `resolution`.
    pub(super) fn tolerances(&self, size: f64, resolution: f64) -> Result<Tolerances, CurveError> {
        if !(-MAX_COORDINATE..=MAX_COORDINATE).contains(&self.distance) {
            return Err(CurveError::OutOfRange { field: "distance", value: self.distance });
        }
        let tolerance = check_positive("tolerance", self.tolerance.unwrap_or(Self::DEFAULT_TOLERANCE))?;
        let finest = (FINEST * (size + self.distance.abs())).max(LEAST_RESOLUTIONS * resolution);
        if tolerance < finest {
            return Err(CurveError::ToleranceTooFine { tolerance, finest });
        }
        let fit = tolerance.min(COARSEST * self.distance.abs()).max(finest);
        Ok(Tolerances {
            fit,
            negligible: (FINE_SHARE * fit).min(finest * LONGEST_SLIVER).max(2.0 * resolution),
        })
    }
}

impl From<Stalled> for CurveError {
    fn from(_: Stalled) -> Self {
        Self::OffsetTooIntricate
    }
}

impl From<Exhausted> for CurveError {
    fn from(_: Exhausted) -> Self {
        Self::OffsetTooIntricate
    }
}

/// One offset being built.
struct Job<'a> {
    curve: &'a Curve,
    plane: Plane,
    distance: f64,
    tolerances: Tolerances,
}

impl Job<'_> {
    fn raw(&self, distance: f64) -> Result<Vec<Piece>, Stalled> {
        let Tolerances { fit, negligible } = self.tolerances;
        RawOffset { plane: self.plane, distance, tolerance: fit, negligible }.pieces(self.curve)
    }

    fn trimmed(&self, notices: &mut Vec<CurveNotice>) -> Result<Vec<Piece>, CurveError> {
        let nothing_left = CurveError::NothingLeft { distance: self.distance };
        let (raw, source) = (self.raw(self.distance)?, self.raw(0.0)?);
        if raw.is_empty() {
            return Err(nothing_left);
        }
        let (raw_tree, source) = (PieceTree::new(&raw), PieceTree::new(&source));
        let mut search = CrossingSearch {
            precision: (FINE_SHARE * self.tolerances.fit).max(self.tolerances.negligible),
            budget: SEARCH_BUDGET[0] + SEARCH_BUDGET[1] * raw.len(),
        };
        let is_simple = search.within(&source)?.is_empty();
        let closed = self.curve.is_closed();
        let cuts =
            if is_simple && !closed { search.cuts(&raw_tree, &self.rest_of_border()?)? } else { Vec::new() };
        let slices = Slices::new(&raw, closed, search.within(&raw_tree)?, cuts, self.tolerances);

        let clearance = self.distance.abs() - CLEARANCE_SLACK * self.tolerances.fit;
        let is_clear = |slice| slices.is_clear(slice, &source, clearance);
        let route =
            slices.longest_route(|slice| !is_simple || is_clear(slice)).ok_or(nothing_left.clone())?;
        let pieces = self.welded(route.iter().flat_map(|&slice| slices.pieces(slice))).ok_or(nothing_left)?;

        notices.extend(self.trimming_notice(&slices, &route, &pieces));
        let shortest_part = SHORTEST_PART * (self.distance.abs() * self.tolerances.fit).sqrt();
        let is_lost = |&slice: &usize| {
            route.binary_search(&slice).is_err() && slices.length(slice) > shortest_part && is_clear(slice)
        };
        let lost = slices.indices().find(is_lost).and_then(|slice| slices.pieces(slice).next());
        notices
            .extend(lost.map(|piece| CurveNotice::FallsApart { near: self.plane.lift(piece.position(0.5)) }));
        Ok(pieces)
    }

    /// What else bounds the zone round an open curve: the other side's offset, and a circle at each end.
    fn rest_of_border(&self) -> Result<Vec<Piece>, Stalled> {
        let mut border = self.raw(-self.distance)?;
        for (center, right) in self.ends() {
            let half = FlatArc { start: center + right, end: center - right, turn: PI };
            border.extend([half, FlatArc { turn: -PI, ..half }].map(Piece::Arc));
        }
        Ok(border)
    }

    /// Each end of the source, with the step from there to its offset.
    fn ends(&self) -> [(DVec2, DVec2); 2] {
        [Location::start_of(0), self.curve.end()].map(|location| {
            let end = self.curve.point_at(location);
            (self.plane.point(end.position), self.plane.vector(end.tangent).perp() * -self.distance)
        })
    }

    /// The pieces without the negligible ones, each starting exactly where the one before it ends.
    fn welded(&self, pieces: impl Iterator<Item = Piece>) -> Option<Vec<Piece>> {
        let pieces: Vec<_> =
            pieces.filter(|piece| piece.rough_length() > self.tolerances.negligible).collect();
        let mut end = if self.curve.is_closed() { pieces.last()?.end() } else { pieces.first()?.start() };
        let mut chain = Vec::with_capacity(pieces.len());
        for piece in pieces {
            // A piece no longer than the gap before it would be bent out of shape.
            if piece.rough_length() > 2.0 * end.distance(piece.start()) {
                chain.push(piece.starting_at(end));
                end = piece.end();
            }
        }
        if self.curve.is_closed() {
            chain[0] = chain.first()?.starting_at(end);
        }
        (!chain.is_empty()).then_some(chain)
    }

    fn trimming_notice(&self, slices: &Slices, route: &Route, pieces: &[Piece]) -> Option<CurveNotice> {
        let inner =
            slices.skips(route).filter_map(|slice| slices.pieces(slice).last()).map(|piece| piece.end());
        let kept_ends = [pieces[0].start(), pieces[pieces.len() - 1].end()];
        let is_cut = |&(kept, (end, right)): &(DVec2, (DVec2, DVec2))| {
            !self.curve.is_closed()
                && kept.distance(end + right) > self.tolerances.fit.max(UNMOVED_END * self.distance.abs())
        };
        let mut places =
            inner.chain(kept_ends.into_iter().zip(self.ends()).filter(is_cut).map(|(kept, _)| kept));
        let first = self.plane.lift(places.next()?);
        Some(CurveNotice::Trimmed { places: 1 + places.count(), first })
    }
}
