//! The offset before it is trimmed: each segment's own, and a round join outside each corner.
//!
//! What runs backward, inside a loop or a corner, is never part of the result and is left out, so
//! the pieces have a gap there.

use std::f64::consts::PI;

use glam::DVec2;
use rayon::prelude::*;

use super::march::{March, Stalled};
use super::trace::{PowerCubic, SmoothSegment};
use crate::geometry::curve::{Curve, SEGMENTS_PER_TASK};
use crate::geometry::planar::{FlatArc, Piece, Plane, angle_between};
use crate::geometry::segment::Segment;

/// Within this many radians of turning right back, the tangents do not tell which way it turns.
const REVERSAL: f64 = 1e-6;

/// An arc whose radius shrinks to this share has become a point.
const COLLAPSED: f64 = 1e-12;

/// A hairpin no larger than this share of the tolerance is a corner.
const HAIRPIN_SHARE: f64 = 0.05;

/// The offset at one end of a smooth stretch.
#[derive(Clone, Copy, Debug)]
struct End {
    position: DVec2,
    tangent: DVec2,
    /// The source's, positive to the left; infinite at a cusp.
    curvature: f64,
}

/// The offset of consecutive segments.
#[derive(Debug, Default)]
struct Chain {
    pieces: Vec<Piece>,
    ends: Option<[End; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RawOffset {
    pub plane: Plane,
    pub distance: f64,
    pub tolerance: f64,
    /// A gap or a piece below this is none.
    pub negligible: f64,
}

impl RawOffset {
    pub(super) fn pieces(&self, curve: &Curve) -> Result<Vec<Piece>, Stalled> {
        self.chain(curve).map(|chain| chain.pieces)
    }

    /// What leads on from the offset's end and back to its start: the other side's offset, reversed, and
    /// a half circle round each end of an open curve.
    pub(super) fn far_side(&self, curve: &Curve) -> Result<Vec<Piece>, Stalled> {
        let Chain { pieces, ends } = Self { distance: -self.distance, ..*self }.chain(curve)?;
        let turn = PI.copysign(self.distance);
        let across = |end: End| end.position - end.tangent.perp() * (2.0 * self.distance);
        let ends = ends.filter(|_| !curve.is_closed());
        let there =
            ends.map(|[_, last]| Piece::Arc(FlatArc { start: across(last), end: last.position, turn }));
        let back =
            ends.map(|[first, _]| Piece::Arc(FlatArc { start: first.position, end: across(first), turn }));
        Ok(there.into_iter().chain(pieces.iter().rev().map(Piece::reversed)).chain(back).collect())
    }

    fn chain(&self, curve: &Curve) -> Result<Chain, Stalled> {
        let chain_of = |segments: &[Segment]| {
            let mut chain = Chain::default();
            segments.iter().try_for_each(|segment| self.add_segment(&mut chain, segment))?;
            Ok(chain)
        };
        let runs: Vec<Chain> =
            curve.segments().par_chunks(SEGMENTS_PER_TASK).map(chain_of).collect::<Result<_, _>>()?;
        let mut whole = Chain::default();
        for Chain { pieces, ends } in runs {
            ends.into_iter().for_each(|ends| self.begin(&mut whole, ends));
            whole.pieces.extend(pieces);
        }
        if let Some(ends) = whole.ends.filter(|_| curve.is_closed()) {
            self.begin(&mut whole, ends);
        }
        Ok(whole)
    }

    fn add_segment(&self, chain: &mut Chain, segment: &Segment) -> Result<(), Stalled> {
        let plane = &self.plane;
        if let Some(arcs) = plane.arcs(segment) {
            for (arc, range) in arcs.filter(|(arc, _)| arc.start != arc.end) {
                self.add_arc(chain, arc, range.map(|u| plane.vector(segment.jet::<2>(u)[1]).normalize()));
            }
            Ok(())
        } else if let Segment::Cubic(cubic) = segment {
            let cubic = PowerCubic::of(cubic.0.map(|control| plane.point(control)));
            cubic
                .without_hairpins(HAIRPIN_SHARE * self.tolerance)
                .try_for_each(|part| self.add_fitted(chain, &part))
        } else {
            self.add_fitted(chain, &|u| {
                let [position, velocity, acceleration, jerk] = segment.jet(u);
                [
                    plane.point(position),
                    plane.vector(velocity),
                    plane.vector(acceleration),
                    plane.vector(jerk),
                ]
            })
        }
    }

    fn add_arc(&self, chain: &mut Chain, arc: FlatArc, tangents: [DVec2; 2]) {
        let ends = [(arc.start, tangents[0]), (arc.end, tangents[1])].map(|(position, tangent)| End {
            position: position - tangent.perp() * self.distance,
            tangent,
            curvature: arc.curvature(),
        });
        self.begin(chain, ends);
        let moved = FlatArc { start: ends[0].position, end: ends[1].position, ..arc };
        if moved.chord().dot(arc.chord()) > 0.0 && 1.0 + self.distance * arc.curvature() > COLLAPSED {
            chain.pieces.push(Piece::Arc(moved));
        }
    }

    fn add_fitted(&self, chain: &mut Chain, source: &impl SmoothSegment) -> Result<(), Stalled> {
        let march = March { source, distance: self.distance, tolerance: self.tolerance };
        for stations in march.stretches() {
            self.begin(
                chain,
                stations.map(|at| End {
                    position: at.position,
                    tangent: at.tangent,
                    curvature: at.turning / (at.speed - self.distance * at.turning).abs(),
                }),
            );
            march.run(stations, |step| {
                chain.pieces.extend((!step.is_backward).then_some(Piece::Cubic(step.controls)))
            })?;
        }
        Ok(())
    }

    /// Joins a stretch with these `ends` to the chain; its own pieces are to follow.
    fn begin(&self, chain: &mut Chain, [start, end]: [End; 2]) {
        let first = chain.ends.map_or(start, |[first, _]| first);
        let Some([_, last]) = chain.ends.replace([first, end]) else { return };
        let mut turn = angle_between(last.tangent, start.tangent);
        if turn.abs() > PI - REVERSAL {
            // Branches that bend left meet in a turn to the right. A bare reversal is outside on both sides.
            let bend = last.curvature + start.curvature;
            turn = PI.copysign(if (bend * self.distance).abs() > REVERSAL { -bend } else { self.distance });
        }
        if turn * self.distance > 0.0 && last.position.distance(start.position) > self.negligible {
            chain.pieces.push(Piece::Arc(FlatArc { start: last.position, end: start.position, turn }));
        }
    }
}
