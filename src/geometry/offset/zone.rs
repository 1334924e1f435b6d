//! The zone round some curves, and the offsets that its border holds.

use std::f64::consts::TAU;

use glam::DVec2;

use super::border::{self, LostLoop, Slots};
use super::gauge::first_miss;
use super::march::Stalled;
use super::raw::RawOffset;
use super::slices::{Slices, Span};
use super::through::{longest_route, real_crossing};
use super::tolerances::Tolerances;
use crate::geometry::curve::{Curve, CurveError, CurveParts};
use crate::geometry::planar::crossing::Exhausted;
use crate::geometry::planar::{Cubics, Piece, PieceTree, Plane};
use crate::geometry::segment::Segment;

/// The shares of the tolerance that are tried in turn. What one cannot tell apart, the next can.
const ATTEMPTS: [f64; 3] = [1.0, 0.06, 0.004];

/// One connected part of an offset.
pub(super) struct OffsetPart {
    pub curve: Curve,
    /// The joints at which something was left out.
    pub trims: Vec<DVec2>,
}

/// All that is nearer than `distance` to one curve, or to the loops of a region.
pub(super) struct Zone<'a> {
    pub curves: &'a [Curve],
    pub plane: Plane,
    pub distance: f64,
    pub tolerances: Tolerances,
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

/// What a curve does where it meets itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SelfContact {
    Simple,
    /// It touches or retraces itself, or has a small curl. There its sides change places.
    Blemished,
    CrossesAt(DVec2),
}

impl Zone<'_> {
    fn is_closed(&self) -> bool {
        self.curves.iter().all(Curve::is_closed)
    }

    /// Whether the offset is lines and arcs, with no error of a fit.
    fn is_exact(&self) -> bool {
        let mut segments = self.curves.iter().flat_map(Curve::segments);
        segments.all(|segment| matches!(segment, Segment::Line { .. } | Segment::Arc(_)))
    }

    pub(super) fn slack(&self) -> f64 {
        self.tolerances.slack(self.is_exact())
    }

    /// `curves` as the arcs by which they are measured.
    pub(super) fn arcs<'a>(&self, curves: impl IntoIterator<Item = &'a Curve>) -> Vec<Piece> {
        let arcs = |curve: &Curve| curve.flat_pieces(&self.plane, self.tolerances.gauge(), Cubics::Fit);
        curves.into_iter().flat_map(arcs).filter(|arc| arc.start() != arc.end()).collect()
    }

    /// Of the one curve whose `arcs` these are.
    pub(super) fn course(&self, arcs: &[Piece]) -> Result<SelfContact, Exhausted> {
        let meetings = self.tolerances.search(arcs.len()).within(&PieceTree::new(arcs))?;
        let harmless = if meetings.is_empty() { SelfContact::Simple } else { SelfContact::Blemished };
        Ok(real_crossing(arcs, self.is_closed(), &meetings, self.distance)
            .map_or(harmless, SelfContact::CrossesAt))
    }

    /// The offset that follows a curve through its crossings.
    pub(super) fn through(&self) -> Result<Option<OffsetPart>, CurveError> {
        let (raw, own) = self.raw(false)?;
        let slices = Slices::new(&raw, own, self.tolerances, self.slack())?;
        longest_route(&slices, self.is_closed()).map_or(Ok(None), |route| self.part(&slices, &route))
    }

    /// Every part of the offset of curves with these `arcs`, once it has been measured.
    pub(super) fn parts(
        &self,
        arcs: &[Piece],
        course: SelfContact,
        slots: Slots,
    ) -> Result<Vec<OffsetPart>, CurveError> {
        let source = PieceTree::new(arcs);
        let measured = |parts: Vec<OffsetPart>| {
            let offset = self.arcs(parts.iter().map(|part| &part.curve));
            match first_miss(&offset, &source, self.distance, self.tolerances)? {
                Some(miss) => {
                    Err(CurveError::OffsetStrays { near: self.plane.lift(miss.at), found: miss.found })
                }
                None => Ok(parts),
            }
        };
        let both_sides = course != SelfContact::Simple || !self.is_closed();
        let mut outcome = self.attempt(&source, both_sides, slots).and_then(measured);
        for share in &ATTEMPTS[1..] {
            if let Err(CurveError::OffsetStrays { .. } | CurveError::OffsetBreaks { .. }) = outcome {
                let finer = Zone { tolerances: self.tolerances.scaled(*share), ..*self };
                let arcs = finer.arcs(self.curves);
                outcome = finer.attempt(&PieceTree::new(&arcs), true, slots).and_then(measured).or(outcome);
            }
        }
        outcome
    }

    /// The border of a simple loop's zone has a loop of its own for each side. Any other needs `both_sides`.
    fn attempt(
        &self,
        source: &PieceTree,
        both_sides: bool,
        slots: Slots,
    ) -> Result<Vec<OffsetPart>, CurveError> {
        let (raw, own) = self.raw(both_sides)?;
        let slices = Slices::new(&raw, own, self.tolerances, self.slack())?;
        let mut routes = border::loops(&slices, source, self.distance, slots)
            .map_err(|LostLoop(near)| CurveError::OffsetBreaks { near: self.plane.lift(near) })?;
        if !self.is_closed() {
            routes = routes.iter().flat_map(|route| self.forward_runs(&slices, route)).collect();
        } else if both_sides {
            routes.retain(|route| self.is_on_own_side(source.pieces, slices.point(route[0].start)));
        }
        routes.iter().filter_map(|route| self.part(&slices, route).transpose()).collect()
    }

    /// The raw offset, and how many of its pieces are on the side that was asked for.
    fn raw(&self, both_sides: bool) -> Result<(Vec<Piece>, usize), Stalled> {
        let negligible = self.tolerances.negligible();
        let raw = RawOffset {
            plane: self.plane,
            distance: self.distance,
            tolerance: self.tolerances.fit(),
            negligible,
        };
        let mut pieces: Vec<Piece> = Vec::new();
        let mut append = |side: Vec<Piece>| {
            for piece in side.into_iter().filter(|piece| piece.rough_length() > negligible) {
                let joint =
                    pieces.last().map(Piece::end).filter(|end| end.distance(piece.start()) <= negligible);
                pieces.push(joint.map_or(piece, |joint| piece.starting_at(joint)));
            }
            pieces.len()
        };
        let mut own = 0;
        for curve in self.curves {
            own = append(raw.pieces(curve)?);
        }
        for curve in self.curves.iter().filter(|_| both_sides) {
            append(raw.far_side(curve)?);
        }
        Ok((pieces, own))
    }

    /// Whether `point` is inside closed curves, if the offset is to go inward, or else outside them.
    fn is_on_own_side(&self, arcs: &[Piece], point: DVec2) -> bool {
        let (mut turn, mut area, mut length) = (0.0, 0.0, 0.0);
        for piece in arcs {
            if let Piece::Arc(arc) = piece {
                (turn, area, length) =
                    (turn + arc.angle_from(point), area + arc.swept_area(), length + arc.length());
            }
        }
        let is_inward = area * self.distance.signum() < -self.slack() * length;
        ((turn / TAU).round() != 0.0) == is_inward
    }

    /// The stretches of a loop round an open curve that run forward along its own side.
    fn forward_runs(&self, slices: &Slices, route: &[Span]) -> Vec<Vec<Span>> {
        let own: Vec<_> = (0..route.len()).filter(|&index| slices.is_own(route[index].start)).collect();
        let goes_on = |&a: &usize, &b: &usize| {
            // Strands that run beside each other may be taken out of order.
            let leeway = if a + 1 == b { self.distance.abs() } else { 0.0 };
            slices.length(route[a].end..route[b].start) >= -leeway
        };
        own.chunk_by(goes_on).map(|run| route[run[0]..=run[run.len() - 1]].to_vec()).collect()
    }

    fn part(&self, slices: &Slices, route: &[Span]) -> Result<Option<OffsetPart>, CurveError> {
        let closed = self.is_closed();
        let segments: Vec<_> =
            slices.welded(route, closed).iter().map(|piece| self.plane.segment(piece)).collect();
        if segments.is_empty() {
            return Ok(None);
        }
        let joints = route.iter().zip(route[1..].iter().chain(closed.then_some(&route[0])));
        let trims = joints.filter(|(before, after)| slices.is_trimmed(before, after));
        Ok(Some(OffsetPart {
            curve: Curve::assemble(CurveParts { segments, closed, ..CurveParts::default() })?,
            trims: trims.map(|(before, _)| slices.point(before.end)).collect(),
        }))
    }
}
