//! The raw offset as a network: one-way slices, and links between them.
//!
//! The raw offset is cut wherever it has a gap, crosses itself or touches itself. A slice is then
//! wholly inside the zone round the source, or wholly on its border.
//!
//! Where strands are nearly tangent, rounding decides whether and where they cross. So nothing here
//! relies on a crossing being found: whatever ends near another strand is linked to it as well, and
//! a way over the network may take either.

use std::cmp::Ordering;
use std::ops::Range;

use glam::DVec2;

use super::tolerances::Tolerances;
use crate::geometry::planar::crossing::{ChainPlace, Exhausted};
use crate::geometry::planar::{FlatArc, Piece, PieceTree};
use crate::limits::MAX_CROSSINGS;

/// A gap costs so many times its width, so that a way prefers a true crossing to a near miss.
const GAP_COST: f64 = 4.0;

/// Slices that follow each other along one strand. Slice k runs from node k to node k + 1.
pub(super) type Span = Range<usize>;

/// A step between two nodes at about the same point of the plane.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    from: usize,
    pub to: usize,
    /// As a length.
    pub cost: f64,
}

pub(super) struct Slices<'a> {
    pub tree: PieceTree<'a>,
    pub tolerances: Tolerances,
    /// How far a strand may be from where it should be.
    pub slack: f64,
    /// The pieces from this one on belong to the other side of the source.
    own: usize,
    /// Whether each piece is the last of its strand.
    is_last: Vec<bool>,
    /// In the order of the pieces.
    nodes: Vec<ChainPlace>,
    /// The length of all the slices before each node.
    along: Vec<f64>,
    /// In the order of the nodes that they leave.
    links: Vec<Link>,
}

impl<'a> Slices<'a> {
    /// `pieces` that do not start exactly where the one before ends begin a new strand.
    pub(super) fn new(
        pieces: &'a [Piece],
        own: usize,
        tolerances: Tolerances,
        slack: f64,
    ) -> Result<Self, Exhausted> {
        let is_last =
            |k: usize| k + 1 == own || pieces.get(k + 1).is_none_or(|next| next.start() != pieces[k].end());
        let mut slices = Self {
            tree: PieceTree::new(pieces),
            tolerances,
            slack,
            own,
            is_last: (0..pieces.len()).map(is_last).collect(),
            nodes: Vec::new(),
            along: Vec::new(),
            links: Vec::new(),
        };
        let crossings = tolerances.search(pieces.len()).within(&slices.tree)?;
        let mut steps: Vec<_> = crossings.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        for piece in 0..pieces.len() {
            slices.add_near_misses(piece, &mut steps);
            if steps.len() > 4 * MAX_CROSSINGS {
                return Err(Exhausted);
            }
        }
        slices.cut(&steps);
        Ok(slices)
    }

    fn is_first(&self, piece: usize) -> bool {
        piece == 0 || self.is_last[piece - 1]
    }

    /// The steps between the ends of `piece` and the strands that pass near them.
    fn add_near_misses(&self, piece: usize, steps: &mut Vec<[ChainPlace; 2]>) {
        let [start, end] = [0.0, 1.0].map(|u| ChainPlace { piece, u });
        if self.is_first(piece) {
            self.passing(start, self.slack, |other| steps.extend((other.u > 0.0).then_some([other, start])));
        }
        if self.is_last[piece] {
            self.passing(end, self.slack, |other| steps.extend((other.u < 1.0).then_some([end, other])));
        } else {
            // The two sides of a slot that is just wide enough touch without crossing.
            self.passing(end, self.tolerances.precision(), |other| {
                if self.heading(other).dot(self.heading(end)) < 0.0 {
                    steps.extend([[end, other], [other, end]]);
                }
            });
        }
    }

    /// Visits the nearest place of each other piece that passes within `reach` of `place`.
    fn passing(&self, place: ChainPlace, reach: f64, mut visit: impl FnMut(ChainPlace)) {
        let point = self.position(place);
        self.tree.near(&Piece::Arc(FlatArc::line(point, point)), reach, |piece| {
            if piece == place.piece || self.tree.least_gap(piece, point) > reach {
                return;
            }
            let nearest = ChainPlace { piece, u: self.tree.pieces[piece].nearest(point) };
            let position = self.position(nearest);
            if position.distance(point) <= reach {
                let end = ChainPlace { piece, u: nearest.u.round() };
                let is_at_end = self.position(end).distance(position) <= self.tolerances.negligible();
                visit(if is_at_end { end } else { nearest });
            }
        });
    }

    fn cut(&mut self, steps: &[[ChainPlace; 2]]) {
        let pieces = 0..self.is_last.len();
        let starts =
            pieces.clone().filter(|&piece| self.is_first(piece)).map(|piece| ChainPlace { piece, u: 0.0 });
        let ends = pieces.filter(|&piece| self.is_last[piece]).map(|piece| ChainPlace { piece, u: 1.0 });
        let mut nodes: Vec<_> = starts.chain(ends).chain(steps.iter().flatten().copied()).collect();
        nodes.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        nodes.dedup();
        self.nodes = nodes;

        let (mut along, mut links) = (vec![0.0], Vec::with_capacity(steps.len()));
        let link = |from: usize, to: usize| {
            let cost = GAP_COST * self.point(from).distance(self.point(to)) + self.tolerances.negligible();
            Link { from, to, cost }
        };
        for slice in 0..self.nodes.len() {
            let length = self
                .is_slice(slice)
                .then(|| self.pieces(slice..slice + 1).map(|piece| piece.rough_length()).sum());
            along.push(along[slice] + length.unwrap_or(0.0));
            // Crossings this close may have been found in the wrong order.
            links.extend(
                length
                    .filter(|&length| length <= self.tolerances.precision())
                    .map(|_| link(slice + 1, slice)),
            );
        }
        let node = |place: &ChainPlace| self.nodes.partition_point(|node| node < place);
        links.extend(steps.iter().map(|[from, to]| link(node(from), node(to))));
        links.sort_by_key(|link| link.from);
        (self.along, self.links) = (along, links);
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether a slice leaves this node, as it does unless a strand ends there.
    pub(super) fn is_slice(&self, node: usize) -> bool {
        let ChainPlace { piece, u } = self.nodes[node];
        u < 1.0 || !self.is_last[piece]
    }

    /// Whether a node is on the side of the source that was asked for.
    pub(super) fn is_own(&self, node: usize) -> bool {
        self.nodes[node].piece < self.own
    }

    pub(super) fn links(&self, node: usize) -> impl Iterator<Item = &Link> {
        let first = self.links.partition_point(|link| link.from < node);
        self.links[first..].iter().take_while(move |link| link.from == node)
    }

    /// The length of raw offset from one node to another: negative if it lies before.
    pub(super) fn length(&self, span: Span) -> f64 {
        self.along[span.end] - self.along[span.start]
    }

    pub(super) fn longest_first(&self, slices: &mut [usize]) {
        slices.sort_by(|&a, &b| self.length(b..b + 1).total_cmp(&self.length(a..a + 1)));
    }

    pub(super) fn point(&self, node: usize) -> DVec2 {
        self.position(self.nodes[node])
    }

    pub(super) fn position(&self, place: ChainPlace) -> DVec2 {
        self.tree.pieces[place.piece].position(place.u)
    }

    pub(super) fn heading(&self, place: ChainPlace) -> DVec2 {
        let piece = &self.tree.pieces[place.piece];
        piece.velocity(place.u).try_normalize().unwrap_or((piece.end() - piece.start()).normalize_or_zero())
    }

    /// The place at this `share` of a slice's pieces.
    pub(super) fn place(&self, slice: usize, share: f64) -> ChainPlace {
        let [from, to] = [self.nodes[slice], self.nodes[slice + 1]];
        let at = from.u + share * ((to.piece - from.piece) as f64 + to.u - from.u);
        let piece = (from.piece + at as usize).min(to.piece);
        ChainPlace { piece, u: (at - (piece - from.piece) as f64).min(1.0) }
    }

    /// The part that a span has of each raw piece, with that piece's index.
    pub(super) fn parts(&self, span: Span) -> impl Iterator<Item = (usize, Piece)> {
        let [from, to] = [self.nodes[span.start], self.nodes[span.end]];
        (from.piece..=to.piece).map(move |piece| {
            let start = if piece == from.piece { from.u } else { 0.0 };
            (piece, self.tree.pieces[piece].between(start, if piece == to.piece { to.u } else { 1.0 }))
        })
    }

    fn pieces(&self, span: Span) -> impl Iterator<Item = Piece> {
        self.parts(span).map(|(_, piece)| piece)
    }

    /// Whether going from one span to the next leaves anything out.
    pub(super) fn is_trimmed(&self, before: &Span, after: &Span) -> bool {
        let end = self.tree.pieces[self.nodes[before.end].piece].end();
        let start = self.tree.pieces[self.nodes[after.start].piece].start();
        let joint = self.point(before.end);
        joint.distance(end).max(joint.distance(start)) > self.tolerances.precision()
    }

    /// The pieces of `route` without the negligible ones, each starting exactly where the one before ends.
    pub(super) fn welded(&self, route: &[Span], closed: bool) -> Vec<Piece> {
        let pieces = route.iter().flat_map(|span| self.pieces(span.clone()));
        let pieces: Vec<_> =
            pieces.filter(|piece| piece.rough_length() > self.tolerances.negligible()).collect();
        let (Some(first), Some(last)) = (pieces.first(), pieces.last()) else { return pieces };
        let mut end = if closed { last.end() } else { first.start() };
        let mut chain = Vec::with_capacity(pieces.len());
        for piece in pieces {
            // A piece no longer than the gap before it would be bent out of shape.
            if piece.rough_length() > 2.0 * end.distance(piece.start()) {
                chain.push(piece.starting_at(end));
            } else if end.distance(piece.end()) > 2.0 * self.slack {
                chain.push(Piece::Arc(FlatArc::line(end, piece.end())));
            } else {
                continue;
            }
            end = piece.end();
        }
        if let Some(first) = chain.first_mut().filter(|_| closed) {
            *first = first.starting_at(end);
        }
        chain
    }
}

/// Slices as few spans.
pub(super) fn spans(slices: &[usize]) -> Vec<Span> {
    slices.chunk_by(|&a, &b| a + 1 == b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}
