//! Loose lines and arcs, joined end to end.
//!
//! Where more than two ends meet, the lines form a map. Its faces are traced, and the outermost gives
//! its loop first, so a line that strays off an outline, or across it, does not break it.

use std::collections::HashMap;

use glam::DVec2;

use super::spot;
use crate::formats::read::error::{Notice, ReadError, Result, counted};
use crate::geometry::planar::{Piece, Plane};
use crate::geometry::region::Nodes;
use crate::geometry::{Bounds, Curve};
use crate::number::{Brief, round_to_digits};

/// Ends this near, as a share of the drawing, differ only in the digits that were written.
const SAME_END: f64 = 1e-6;

/// A gap up to this share is closed, with a warning.
const WIDEST_GAP: f64 = 1e-4;

/// A chain is compared with so many others between the same ends, to see if it repeats one.
const MOST_RIVALS: usize = 16;

/// Pieces that each start where the one before ends; at least one.
#[derive(Clone, Debug)]
pub(crate) struct LineChain {
    pub pieces: Vec<Piece>,
    /// The index of the first of the file's shapes that went into it.
    pub source: usize,
}

pub(crate) struct JoinedLines {
    chains: Vec<LineChain>,
    /// What was changed.
    pub notices: Vec<Notice>,
}

impl JoinedLines {
    /// `chains` have coordinates that are in range.
    pub(crate) fn of(chains: Vec<LineChain>) -> Self {
        let points =
            chains.iter().flat_map(|chain| &chain.pieces).flat_map(|piece| [piece.start(), piece.end()]);
        let Some(bounds) = Bounds::around(points.map(|point| point.extend(0.0))) else {
            return Self { chains, notices: Vec::new() };
        };
        // A lone cubic can end where it starts.
        let size = chains.iter().map(LineChain::thickness).fold(bounds.size(), f64::max);
        let reach = |share: f64| (share * size).max(256.0 * bounds.resolution()).max(f64::MIN_POSITIVE);
        let (chains, repeats) = without_repeats(chains, reach(SAME_END));
        let (mut chains, open): (Vec<_>, Vec<_>) = LineMap::of(chains, reach(SAME_END))
            .chains(&mut Vec::new())
            .into_iter()
            .partition(LineChain::is_closed);
        let mut gaps = Vec::new();
        chains.extend(LineMap::of(open, reach(WIDEST_GAP)).chains(&mut gaps));
        chains.sort_by_key(|chain| chain.source);

        let mut notices = Vec::from_iter(repeats.first().map(|&first| {
            let count = counted(repeats.len(), "line");
            Notice::note(format!("left out {count} drawn on top of another, as at {}", spot(first)))
        }));
        gaps.retain(|gap| gap.width > reach(SAME_END));
        notices.extend(gaps.iter().max_by(|a, b| a.width.total_cmp(&b.width)).map(|widest| {
            Notice::warning(format!(
                "closed {} between lines, up to {} wide at {}; join their ends to be exact",
                counted(gaps.len(), "gap"),
                Brief(round_to_digits(widest.width, 2)),
                spot(widest.at)
            ))
        }));
        Self { chains, notices }
    }

    /// Each curve with its chain's `source`.
    pub(crate) fn curves(&self) -> Result<Vec<(usize, Curve)>> {
        let curve = |chain: &LineChain| {
            let curve = Curve::of_pieces(&chain.pieces, &Plane::XY);
            curve.map(|curve| Some((chain.source, curve?))).transpose()
        };
        let curves: std::result::Result<_, _> = self.chains.iter().filter_map(curve).collect();
        curves.map_err(|_| ReadError::damaged("a shape's coordinates are too large"))
    }
}

impl LineChain {
    fn ends(&self) -> [DVec2; 2] {
        [self.pieces[0].start(), self.pieces[self.pieces.len() - 1].end()]
    }

    fn is_closed(&self) -> bool {
        self.ends()[0] == self.ends()[1]
    }

    fn thickness(&self) -> f64 {
        self.pieces.iter().map(Piece::thickness).fold(0.0, f64::max)
    }

    fn length(&self) -> f64 {
        self.pieces.iter().map(Piece::rough_length).sum()
    }

    /// Whether places spread along it all lie on `other`.
    fn lies_on(&self, other: &Self, reach: f64) -> bool {
        const PROBED_PIECES: usize = 16;
        let probed = self.pieces.iter().step_by(self.pieces.len().div_ceil(PROBED_PIECES));
        let mut probes = probed.flat_map(|piece| [0.3, 0.7].map(|u| piece.position(u)));
        probes.all(|probe| other.pieces.iter().any(|piece| piece.distance(probe) <= reach))
    }

    /// The mean of its points, which for a circle is its centre wherever it starts.
    fn middle(&self) -> DVec2 {
        let weighted = |piece: &Piece| piece.start().midpoint(piece.end()) * piece.rough_length();
        self.pieces.iter().map(weighted).sum::<DVec2>() / self.length()
    }
}

/// The chains that have a length and repeat no earlier one, and a point of each repeat.
fn without_repeats(chains: Vec<LineChain>, reach: f64) -> (Vec<LineChain>, Vec<DVec2>) {
    let (mut nodes, mut between) = (Nodes::within(reach), HashMap::<_, Vec<usize>>::new());
    let (mut kept, mut repeats) = (Vec::new(), Vec::new());
    for chain in chains.into_iter().filter(|chain| chain.length() > reach) {
        let mut key =
            if chain.is_closed() { [chain.middle(); 2] } else { chain.ends() }.map(|end| nodes.at(end));
        key.sort_unstable();
        let rivals = between.entry(key).or_default();
        let is_same =
            |&rival: &usize| chain.lies_on(&kept[rival], reach) && kept[rival].lies_on(&chain, reach);
        if rivals.iter().rev().take(MOST_RIVALS).any(is_same) {
            repeats.push(chain.ends()[0]);
        } else {
            rivals.push(kept.len());
            kept.push(chain);
        }
    }
    (kept, repeats)
}

struct Gap {
    width: f64,
    at: DVec2,
}

/// A chain, run one way.
#[derive(Clone, Copy, PartialEq)]
struct Leg(usize);

impl Leg {
    fn chain(self) -> usize {
        self.0 / 2
    }

    fn is_backward(self) -> bool {
        self.0 % 2 == 1
    }

    fn back(self) -> Self {
        Self(self.0 ^ 1)
    }
}

struct LineMap {
    chains: Vec<LineChain>,
    reach: f64,
    /// The node from which each leg starts.
    starts: Vec<usize>,
    /// The legs that leave each node, anticlockwise.
    leaving: Vec<Vec<Leg>>,
    /// Each leg's place in that list.
    ranks: Vec<usize>,
}

impl LineMap {
    fn of(chains: Vec<LineChain>, reach: f64) -> Self {
        let (mut nodes, mut count, mut starts) = (Nodes::within(reach), 0, Vec::new());
        // A closed chain is a loop whatever touches it, so it has a node to itself.
        let mut numbers = HashMap::new();
        for (index, chain) in chains.iter().enumerate() {
            for end in chain.ends() {
                let key = if chain.is_closed() { Err(index) } else { Ok(nodes.at(end)) };
                starts.push(*numbers.entry(key).or_insert(count));
                count = numbers.len();
            }
        }
        let mut this =
            Self { chains, reach, leaving: vec![Vec::new(); count], ranks: vec![0; starts.len()], starts };
        let headings: Vec<_> = this.legs().map(|leg| this.heading(leg)).collect();
        this.legs().for_each(|leg| this.leaving[this.starts[leg.0]].push(leg));
        for legs in &mut this.leaving {
            legs.sort_by(|a, b| headings[a.0].total_cmp(&headings[b.0]));
            legs.iter().enumerate().for_each(|(rank, leg)| this.ranks[leg.0] = rank);
        }
        this
    }

    fn legs(&self) -> impl Iterator<Item = Leg> + use<> {
        (0..self.starts.len()).map(Leg)
    }

    fn pieces(&self, leg: Leg) -> impl Iterator<Item = Piece> {
        let pieces = &self.chains[leg.chain()].pieces;
        (0..pieces.len()).map(move |index| match leg.is_backward() {
            true => pieces[pieces.len() - 1 - index].between(1.0, 0.0),
            false => pieces[index],
        })
    }

    /// The angle of a short first chord, which also tells tangent legs apart.
    fn heading(&self, leg: Leg) -> f64 {
        const SHORT: f64 = 0.01;
        self.pieces(leg).next().map_or(0.0, |first| (first.position(SHORT) - first.start()).to_angle())
    }

    /// The leg that goes on round the face to the left of `leg`.
    fn after(&self, leg: Leg) -> Leg {
        let ways = &self.leaving[self.starts[leg.back().0]];
        ways[(self.ranks[leg.back().0] + ways.len() - 1) % ways.len()]
    }

    /// The loops, and the rest joined wherever just two ends meet.
    fn chains(&self, gaps: &mut Vec<Gap>) -> Vec<LineChain> {
        let (mut is_used, mut chains) = (vec![false; self.chains.len()], Vec::new());
        for mut legs in self.faces().iter().flat_map(|face| self.simple_loops(face)) {
            let is_out_and_back = matches!(legs[..], [out, back] if out == back.back());
            let is_speck =
                || legs.iter().map(|leg| self.chains[leg.chain()].length()).sum::<f64>() < 4.0 * self.reach;
            let is_drawn_closed = self.chains[legs[0].chain()].is_closed();
            if !is_out_and_back
                && legs.iter().all(|leg| !is_used[leg.chain()])
                && (is_drawn_closed || !is_speck())
            {
                legs.iter().for_each(|leg| is_used[leg.chain()] = true);
                let first = Self::turn_to_first(&mut legs);
                legs.rotate_left(first);
                chains.push(self.chain(&legs, true, gaps));
            }
        }
        let left_at =
            |legs: &Vec<Leg>| Vec::from_iter(legs.iter().copied().filter(|leg| !is_used[leg.chain()]));
        let left: Vec<_> = self.leaving.iter().map(left_at).collect();
        let (ends, inner): (Vec<_>, Vec<_>) =
            self.legs().partition(|leg| left[self.starts[leg.0]].len() != 2);
        for mut leg in ends.into_iter().chain(inner) {
            let mut legs = Vec::new();
            while !std::mem::replace(&mut is_used[leg.chain()], true) {
                legs.push(leg);
                let [one, other] = left[self.starts[leg.back().0]][..] else { break };
                leg = if one == leg.back() { other } else { one };
            }
            if !legs.is_empty() {
                Self::turn_to_first(&mut legs);
                chains.push(self.chain(&legs, false, gaps));
            }
        }
        chains
    }

    /// The legs round each face. Those round the outside have the most negative area, and come first.
    fn faces(&self) -> Vec<Vec<Leg>> {
        let (mut is_traced, mut faces) = (vec![false; self.starts.len()], Vec::new());
        for mut leg in self.legs() {
            let (origin, mut face, mut area) = (self.chains[leg.chain()].ends()[0], Vec::new(), 0.0);
            while !std::mem::replace(&mut is_traced[leg.0], true) {
                for piece in self.pieces(leg) {
                    let [start, middle, end] = [0.0, 0.5, 1.0].map(|u| piece.position(u) - origin);
                    area += start.perp_dot(middle) + middle.perp_dot(end);
                }
                face.push(leg);
                leg = self.after(leg);
            }
            faces.extend((!face.is_empty()).then_some((area, face)));
        }
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        faces.into_iter().map(|(_, face)| face).collect()
    }

    /// A face's legs as loops that pass no node twice.
    fn simple_loops(&self, face: &[Leg]) -> Vec<Vec<Leg>> {
        let (mut walk, mut passed, mut loops) = (Vec::new(), HashMap::new(), Vec::new());
        for &leg in face {
            passed.insert(self.starts[leg.0], walk.len());
            walk.push(leg);
            if let Some(&since) = passed.get(&self.starts[leg.back().0]) {
                let closed = walk.split_off(since);
                closed.iter().for_each(|leg| _ = passed.remove(&self.starts[leg.0]));
                loops.push(closed);
            }
        }
        loops
    }

    /// Makes legs run the way of the one that the file has first, and returns its place.
    fn turn_to_first(legs: &mut [Leg]) -> usize {
        let first = (0..legs.len()).min_by_key(|&index| legs[index].chain()).unwrap_or(0);
        if !legs[first].is_backward() {
            return first;
        }
        legs.reverse();
        legs.iter_mut().for_each(|leg| *leg = leg.back());
        legs.len() - 1 - first
    }

    fn chain(&self, legs: &[Leg], closed: bool, gaps: &mut Vec<Gap>) -> LineChain {
        let mut pieces: Vec<_> = legs.iter().flat_map(|&leg| self.pieces(leg)).collect();
        let mut at = if closed { pieces[pieces.len() - 1].end() } else { pieces[0].start() };
        for piece in &mut pieces {
            gaps.extend((piece.start() != at).then(|| Gap { width: piece.start().distance(at), at }));
            (*piece, at) = (piece.starting_at(at), piece.end());
        }
        let source = legs.iter().map(|leg| self.chains[leg.chain()].source).min().unwrap_or(0);
        LineChain { pieces, source }
    }
}
