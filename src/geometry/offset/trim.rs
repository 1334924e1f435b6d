//! From the raw offset to the one curve that keeps its distance.
//!
//! Marks go where the raw offset has a gap, crosses itself, or crosses the rest of the border of
//! the zone round the source. A slice between two marks is then wholly inside that zone or wholly
//! clear of it. The result is the longest route over clear slices, which may change strands at a
//! crossing, always forward.

use super::Tolerances;
use crate::geometry::planar::crossing::ChainPlace;
use crate::geometry::planar::{Piece, PieceTree};

/// A closed offset that falls apart is traced from so many of its longest slices.
const SEEDS: usize = 16;

/// A slice between crossings is wholly clear or not. Its middle tells; the other two shares guard
/// against a crossing that was missed, and keep off the ends, which lie on the border.
const CLEARANCE_PROBES: [f64; 3] = [0.5, 0.15, 0.85];

/// How many pieces on each side of a gap are searched for a loop too thin to show a crossing.
const WELD_REACH: usize = 4;

/// In this order marks at one place follow each other.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum MarkKind {
    RunStart,
    Crossing,
    RunEnd,
}

#[derive(Clone, Copy, Debug)]
struct CutMark {
    place: ChainPlace,
    kind: MarkKind,
    /// The other mark at the same point of the plane.
    twin: Option<usize>,
}

/// The raw offset in slices: slice k runs from mark k to the next, unless a run ends there.
pub(super) struct Slices<'a> {
    pieces: &'a [Piece],
    marks: Vec<CutMark>,
    closed: bool,
}

/// The slices that make the result, in order.
pub(super) type Route = Vec<usize>;

impl<'a> Slices<'a> {
    /// `pieces` are at least one.
    pub(super) fn new(
        pieces: &'a [Piece],
        closed: bool,
        mut crossings: Vec<[ChainPlace; 2]>,
        cuts: Vec<ChainPlace>,
        tolerances: Tolerances,
    ) -> Self {
        let mark = |kind, twin| move |place| CutMark { place, kind, twin };
        let mut marks: Vec<_> = cuts.into_iter().map(mark(MarkKind::Crossing, None)).collect();
        let mut is_crossed = vec![false; pieces.len()];
        crossings.iter().flatten().for_each(|place| is_crossed[place.piece] = true);
        for piece in 0..pieces.len() {
            let next = (piece + 1) % pieces.len();
            let is_joined = pieces[piece].end().distance(pieces[next].start()) <= tolerances.negligible;
            if is_joined && next > 0 {
                continue;
            }
            let twins = [marks.len() + 1, marks.len()].map(|twin| (is_joined && closed).then_some(twin));
            marks.push(mark(MarkKind::RunEnd, twins[0])(ChainPlace { piece, u: 1.0 }));
            marks.push(mark(MarkKind::RunStart, twins[1])(ChainPlace { piece: next, u: 0.0 }));
            if !is_joined && (next > 0 || closed) {
                let is_known = |weld: &[ChainPlace; 2]| weld.iter().all(|place| is_crossed[place.piece]);
                crossings.extend(weld(pieces, piece, closed, tolerances.fit).filter(|weld| !is_known(weld)));
            }
        }
        for [a, b] in crossings {
            marks.extend([
                mark(MarkKind::Crossing, Some(marks.len() + 1))(a),
                mark(MarkKind::Crossing, Some(marks.len()))(b),
            ]);
        }
        Self { pieces, marks: sorted(marks), closed }
    }

    pub(super) fn indices(&self) -> impl Iterator<Item = usize> {
        (0..self.marks.len()).filter(|&slice| self.marks[slice].kind != MarkKind::RunEnd)
    }

    pub(super) fn pieces(&self, slice: usize) -> impl Iterator<Item = Piece> {
        let [from, to] = [slice, slice + 1].map(|mark| self.marks[mark].place);
        (from.piece..=to.piece).map(move |piece| {
            let start = if piece == from.piece { from.u } else { 0.0 };
            self.pieces[piece].between(start, if piece == to.piece { to.u } else { 1.0 })
        })
    }

    pub(super) fn length(&self, slice: usize) -> f64 {
        self.pieces(slice).map(|piece| piece.rough_length()).sum()
    }

    /// Whether the slice keeps `clearance` from `source`. Its ends tell nothing, so its inside is tried.
    pub(super) fn is_clear(&self, slice: usize, source: &PieceTree, clearance: f64) -> bool {
        let [from, to] = [slice, slice + 1].map(|mark| self.marks[mark].place);
        CLEARANCE_PROBES.into_iter().all(|share| {
            let at = from.u + share * ((to.piece - from.piece) as f64 + to.u - from.u);
            let piece = (from.piece + at as usize).min(to.piece);
            source.distance(self.pieces[piece].position(at - (piece - from.piece) as f64), clearance)
                >= clearance
        })
    }

    /// The longest route over the slices that are `usable`: a loop if the source is one.
    pub(super) fn longest_route(&self, usable: impl Fn(usize) -> bool) -> Option<Route> {
        let mut lengths = vec![None; self.marks.len()];
        self.indices()
            .filter(|&slice| usable(slice))
            .for_each(|slice| lengths[slice] = Some(self.length(slice)));
        if !self.closed {
            return self.trace(&lengths, None);
        }
        let mut seeds: Vec<_> =
            (0..lengths.len()).filter_map(|slice| Some((slice, lengths[slice]?))).collect();
        seeds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut is_traced = vec![false; lengths.len()];
        let trace = |&(seed, _): &(usize, f64)| {
            let route = (!is_traced[seed]).then(|| self.trace(&lengths, Some(seed)))?;
            route.iter().flatten().for_each(|&slice| is_traced[slice] = true);
            Some(route)
        };
        let length = |route: &Route| route.iter().filter_map(|&slice| lengths[slice]).sum::<f64>();
        seeds.iter().filter_map(trace).take(SEEDS).flatten().max_by(|a, b| length(a).total_cmp(&length(b)))
    }

    /// The longest route from the end of `seed` round to its start, or without one, from anywhere.
    fn trace(&self, lengths: &[Option<f64>], seed: Option<usize>) -> Option<Route> {
        /// The best way found to a mark.
        #[derive(Clone, Copy)]
        struct BestWay {
            length: f64,
            /// The mark before, and whether a slice leads from it.
            from: Option<(usize, bool)>,
        }
        let (count, first) = (self.marks.len(), seed.map_or(0, |seed| seed + 1));
        let rank = |mark: usize| (mark + count - first) % count;
        let outset = BestWay { length: 0.0, from: None };
        let mut best = vec![seed.is_none().then_some(outset); count];
        best[first] = Some(outset);
        for mark in (first..count).chain(0..first) {
            let Some(here) = best[mark] else { continue };
            let along = lengths[mark].map(|length| (mark + 1, length, true));
            let across = self.marks[mark].twin.map(|twin| (twin, 0.0, false));
            for (next, length, is_slice) in along.into_iter().chain(across) {
                let length = here.length + length;
                if rank(next) > rank(mark) && best[next].is_none_or(|known| length > known.length) {
                    best[next] = Some(BestWay { length, from: Some((mark, is_slice)) });
                }
            }
        }
        let reached = |mark: usize| best[mark].map_or(0.0, |arrival| arrival.length);
        let mut mark = seed.or_else(|| (0..count).max_by(|&a, &b| reached(a).total_cmp(&reached(b))))?;
        let mut route = Route::from_iter(seed);
        while let Some((before, is_slice)) = best[mark]?.from {
            route.extend(is_slice.then_some(before));
            mark = before;
        }
        route.sort_unstable();
        (!route.is_empty()).then_some(route)
    }

    /// The slices of `route` after which it leaves something out.
    pub(super) fn skips(&self, route: &Route) -> impl Iterator<Item = usize> {
        let is_whole_seam = route[0] == 0 && self.marks[0].twin.is_some();
        let (last, final_slice) = (route[route.len() - 1], self.marks.len() - 2);
        let at_seam = (self.closed && !(is_whole_seam && last == final_slice)).then_some(last);
        route.array_windows().filter(|&&[a, b]| a + 1 != b).map(|&[a, _]| a).chain(at_seam)
    }
}

/// Marks in the order of the chain, still knowing their twins.
fn sorted(marks: Vec<CutMark>) -> Vec<CutMark> {
    let mut order: Vec<_> = (0..marks.len()).collect();
    let key = |&index: &usize| (marks[index].place, marks[index].kind);
    order.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    let mut rank = vec![0; marks.len()];
    order.iter().enumerate().for_each(|(position, &index)| rank[index] = position);
    order
        .iter()
        .map(|&index| CutMark { twin: marks[index].twin.map(|twin| rank[twin]), ..marks[index] })
        .collect()
}

/// A way over the gap after `piece`, if one of its sides ends within `tolerance` of the other.
fn weld(pieces: &[Piece], piece: usize, closed: bool, tolerance: f64) -> Option<[ChainPlace; 2]> {
    let count = pieces.len();
    let (before, after) = (ChainPlace { piece, u: 1.0 }, ChainPlace { piece: (piece + 1) % count, u: 0.0 });
    let reach = 0..WELD_REACH.min(count.div_ceil(2));
    let ahead = reach.clone().map(|k| piece + 1 + k).filter(|&other| closed || other < count);
    let behind = reach.map(|k| piece + count - k).filter(|&other| closed || other >= count);
    let mut pairs =
        ahead.map(|other| (before, other % count)).chain(behind.map(|other| (after, other % count)));
    pairs.find_map(|(end, other)| {
        let point = pieces[end.piece].position(end.u);
        let u = pieces[other].nearest(point);
        (other != end.piece && pieces[other].position(u).distance(point) <= tolerance)
            .then_some([end, ChainPlace { piece: other, u }])
    })
}
