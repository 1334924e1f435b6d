//! Where pieces cross.
//!
//! Two pieces are halved, the thicker first, until they are clearly apart or as good as straight.
//! Where their chords then cross, Newton's method finishes on the pieces themselves.

use glam::DVec2;

use super::{Piece, PieceTree};
use crate::geometry::curve::points::distance_to_leg;
use crate::limits::MAX_CROSSINGS;

/// Each halving makes a piece four times as thin, so this is far beyond an f64's digits.
const MAX_DEPTH: u32 = 80;

/// A crossing this far past the end of a chord, as a share of it, still counts.
const OVERHANG: f64 = 1e-9;

/// A place on a chain of pieces.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct ChainPlace {
    pub piece: usize,
    pub u: f64,
}

/// The search took more work than it was allowed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted;

pub(crate) struct CrossingSearch {
    /// The thickness at which a piece is as good as straight.
    pub precision: f64,
    /// How many more pairs of pieces may be compared.
    pub budget: usize,
}

impl CrossingSearch {
    /// Where a chain crosses itself, the earlier place first. Its joints are no crossings.
    pub(crate) fn within(&mut self, chain: &PieceTree) -> Result<Vec<[ChainPlace; 2]>, Exhausted> {
        let (pieces, precision) = (chain.pieces, self.precision);
        let is_joint = |a: usize, b: usize| {
            (a + 1) % pieces.len() == b && pieces[a].end().distance(pieces[b].start()) <= precision
        };
        let is_worth_trying =
            |a: usize, b: usize| a < b && !(is_joint(a, b) && part_ways(&pieces[a], &pieces[b]));
        let mut found = self.search(pieces, chain, is_worth_trying)?;
        let is_at_joint = |a: ChainPlace, b: ChainPlace| {
            is_joint(a.piece, b.piece)
                && pieces[a.piece].position(a.u).distance(pieces[a.piece].end()) <= precision
        };
        found.retain(|&[a, b]| !is_at_joint(a, b) && !is_at_joint(b, a));
        Ok(found)
    }

    /// The places on `chain` where `cutters` cross it.
    pub(crate) fn cuts(
        &mut self,
        chain: &PieceTree,
        cutters: &[Piece],
    ) -> Result<Vec<ChainPlace>, Exhausted> {
        Ok(self.search(cutters, chain, |_, _| true)?.into_iter().map(|[_, place]| place).collect())
    }

    fn search(
        &mut self,
        pieces: &[Piece],
        others: &PieceTree,
        is_worth_trying: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<[ChainPlace; 2]>, Exhausted> {
        let (mut found, precision) = (Vec::new(), self.precision);
        for (a, piece) in pieces.iter().enumerate() {
            others.near(piece, self.precision, |b| {
                let pair = [piece, &others.pieces[b]];
                if is_worth_trying(a, b) {
                    self.narrow(pair.map(PieceRange::whole), 0, &mut |rough| {
                        let places =
                            |[u, v]: [f64; 2]| [ChainPlace { piece: a, u }, ChainPlace { piece: b, u: v }];
                        found.extend(confirmed(pair, polish(pair, rough), precision).map(places));
                    });
                }
            });
            if self.budget == 0 || found.len() > MAX_CROSSINGS {
                return Err(Exhausted);
            }
        }
        Ok(found)
    }

    fn narrow(&mut self, [a, b]: [PieceRange; 2], depth: u32, found: &mut impl FnMut([f64; 2])) {
        let Some(budget) = self.budget.checked_sub(1) else { return };
        self.budget = budget;
        let chords = [a, b].map(|part| [part.shape.start(), part.shape.end()]);
        let meeting = chords_meet(chords);
        if a.thickness.max(b.thickness) <= self.precision || depth == MAX_DEPTH {
            meeting.into_iter().for_each(|[u, v]| found([a.at(u), b.at(v)]));
        } else if meeting.is_some() || chord_gap(chords) <= a.thickness + b.thickness {
            let pairs = if a.thickness > b.thickness {
                a.halves().map(|a| [a, b])
            } else {
                b.halves().map(|b| [a, b])
            };
            pairs.into_iter().for_each(|pair| self.narrow(pair, depth + 1, found));
        }
    }
}

/// A range of a piece's parameter, with its shape.
#[derive(Clone, Copy)]
struct PieceRange {
    shape: Piece,
    range: [f64; 2],
    thickness: f64,
}

impl PieceRange {
    fn whole(piece: &Piece) -> Self {
        Self { shape: *piece, range: [0.0, 1.0], thickness: piece.thickness() }
    }

    fn at(&self, share: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * share.clamp(0.0, 1.0)
    }

    fn halves(&self) -> [Self; 2] {
        [[0.0, 0.5], [0.5, 1.0]].map(|half| Self {
            range: half.map(|share| self.at(share)),
            ..Self::whole(&self.shape.between(half[0], half[1]))
        })
    }
}

/// Whether two pieces that follow each other both head steadily one way, and so cannot meet again.
fn part_ways(first: &Piece, second: &Piece) -> bool {
    let way = second.end() - first.start();
    way != DVec2::ZERO
        && [first, second].iter().all(|piece| match piece {
            Piece::Arc(arc) => [0.0, 0.5, 1.0].iter().all(|&u| arc.velocity(u).dot(way) > 0.0),
            Piece::Cubic(controls) => controls.array_windows().all(|[a, b]| (b - a).dot(way) >= 0.0),
        })
}

/// How far along two directions they meet, if the second starts `offset` from the first.
fn lines_meet([first, second]: [DVec2; 2], offset: DVec2) -> [f64; 2] {
    [offset.perp_dot(second), offset.perp_dot(first)].map(|area| area / first.perp_dot(second))
}

fn chords_meet([a, b]: [[DVec2; 2]; 2]) -> Option<[f64; 2]> {
    let shares = lines_meet([a[1] - a[0], b[1] - b[0]], b[0] - a[0]);
    shares.iter().all(|share| (-OVERHANG..=1.0 + OVERHANG).contains(share)).then_some(shares)
}

/// The distance between two chords that do not cross.
pub(crate) fn chord_gap(chords: [[DVec2; 2]; 2]) -> f64 {
    let [a, b] = chords.map(|chord| chord.map(|end| end.extend(0.0)));
    let gaps =
        [(a[0], b), (a[1], b), (b[0], a), (b[1], a)].map(|(end, leg)| distance_to_leg(end, leg[0], leg[1]));
    gaps.into_iter().fold(f64::INFINITY, f64::min)
}

/// Chords that are parallel but for rounding seem to meet anywhere, and at two different points.
fn confirmed([a, b]: [&Piece; 2], [u, v]: [f64; 2], precision: f64) -> Option<[f64; 2]> {
    let point = a.position(u);
    let reach = 2.0 * (precision + OVERHANG * (a.rough_length() + b.rough_length()));
    let is_near = |v: &f64| b.position(*v).distance(point) <= reach;
    Some(v).filter(is_near).or_else(|| Some(b.nearest(point)).filter(is_near)).map(|v| [u, v])
}

fn polish([a, b]: [&Piece; 2], mut at: [f64; 2]) -> [f64; 2] {
    const NEWTON_STEPS: usize = 3;
    let miss = |[u, v]: [f64; 2]| b.position(v) - a.position(u);
    for _ in 0..NEWTON_STEPS {
        let steps = lines_meet([a.velocity(at[0]), b.velocity(at[1])], miss(at));
        let next = [0, 1].map(|i| (at[i] + steps[i]).clamp(0.0, 1.0));
        if miss(next).length() < miss(at).length() {
            at = next;
        }
    }
    at
}
