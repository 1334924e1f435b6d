//! Loops cut into edges that meet only at their ends.
//!
//! Ends and crossings become nodes, and every edge is cut at each node that lies on it. Edges that
//! then coincide become one, which remembers all that run along it. That is done once before
//! crossings are looked for, since pieces that overlap would cross everywhere.

use std::collections::HashMap;

use glam::DVec2;

use super::Nodes;
use crate::geometry::Bounds;
use crate::geometry::planar::crossing::{CrossingSearch, Exhausted};
use crate::geometry::planar::{FlatArc, Piece, PieceTree};
use crate::limits::MAX_REGION_STEPS;

/// Places nearer than this share of the whole are one.
pub(super) const SNAP: f64 = 1e-8;

/// A stroke: a piece of the outline of one of several shapes.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShapePiece {
    pub piece: Piece,
    pub shape: usize,
}

impl ShapePiece {
    /// Those of loops, each with the index of its shape.
    pub(super) fn all(loops: impl Iterator<Item = (usize, Vec<Piece>)>) -> Vec<Self> {
        loops.flat_map(|(shape, pieces)| pieces.into_iter().map(move |piece| Self { piece, shape })).collect()
    }
}

/// A part of a stroke, from one node to another.
#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub stroke: usize,
    /// Of the stroke's parameter. It falls if the edge runs against the stroke.
    pub range: [f64; 2],
    pub nodes: [usize; 2],
    /// One for each stroke that lies here.
    pub passes: Vec<Pass>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pass {
    pub shape: usize,
    /// 1 along the edge, -1 against it: what the shape's winding number is more on the left.
    pub sense: i32,
}

pub(super) struct Arrangement<'a> {
    strokes: &'a [ShapePiece],
    pub nodes: Nodes,
    pub edges: Vec<Edge>,
    /// The distance within which places are one.
    pub snap: f64,
}

impl<'a> Arrangement<'a> {
    /// Places within the `share` of the size of `bounds` are one.
    pub(super) fn of(strokes: &'a [ShapePiece], bounds: Bounds, share: f64) -> Result<Self, Exhausted> {
        let snap = (share * bounds.size()).max(256.0 * bounds.resolution());
        let mut this = Self { strokes, nodes: Nodes::within(snap), edges: Vec::new(), snap };
        for (stroke, &ShapePiece { piece, shape }) in strokes.iter().enumerate() {
            each_simple_range(&piece, [0.0, 1.0], &mut |range| {
                let nodes = range.map(|u| this.nodes.at(piece.position(u)));
                let edge = Edge { stroke, range, nodes, passes: vec![Pass { shape, sense: 1 }] };
                this.edges.extend((nodes[0] != nodes[1]).then_some(edge));
            });
        }
        this.settle()?;
        let pieces = this.pieces();
        let mut search = CrossingSearch { precision: snap / 16.0, budget: MAX_REGION_STEPS };
        let known = this.nodes.points.len();
        for [place, _] in search.within(&PieceTree::scattered(&pieces))? {
            this.nodes.at(pieces[place.piece].position(place.u));
        }
        if this.nodes.points.len() > known {
            this.settle()?;
        }
        Ok(this)
    }

    /// The edge's shape, with its ends exactly at its nodes.
    pub(super) fn piece(&self, edge: &Edge) -> Piece {
        let [start, end] = edge.nodes.map(|node| self.nodes.points[node]);
        match self.strokes[edge.stroke].piece.between(edge.range[0], edge.range[1]) {
            Piece::Arc(arc) => Piece::Arc(FlatArc { start, end, ..arc }),
            Piece::Cubic([a, b, c, d]) => Piece::Cubic([start, b + (start - a), c + (end - d), end]),
        }
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        self.edges.iter().map(|edge| self.piece(edge)).collect()
    }

    /// Two shapes that meet, or one that meets itself, and where.
    pub(super) fn meeting(&self) -> Option<([usize; 2], DVec2)> {
        let mut arrived = vec![None; self.nodes.points.len()];
        for edge in &self.edges {
            for pass in &edge.passes {
                let node = edge.nodes[usize::from(pass.sense > 0)];
                if let Some(other) = arrived[node].replace(pass.shape) {
                    return Some(([other.min(pass.shape), other.max(pass.shape)], self.nodes.points[node]));
                }
            }
        }
        None
    }

    fn settle(&mut self) -> Result<(), Exhausted> {
        self.cut_at_nodes()?;
        self.merge_twins();
        Ok(())
    }

    fn cut_at_nodes(&mut self) -> Result<(), Exhausted> {
        // A crossing lies on its edges, but the node that stands for it may be a whole snap aside.
        let (pieces, reach) = (self.pieces(), 1.25 * self.snap);
        let (tree, mut steps) = (PieceTree::scattered(&pieces), 0);
        let mut cuts = vec![Vec::new(); pieces.len()];
        for (node, &point) in self.nodes.points.iter().enumerate() {
            tree.near(&Piece::Arc(FlatArc::line(point, point)), reach, |index| {
                steps += 1;
                if !self.edges[index].nodes.contains(&node) {
                    let u = pieces[index].nearest(point);
                    let is_on = u > 0.0 && u < 1.0 && pieces[index].position(u).distance(point) <= reach;
                    cuts[index].extend(is_on.then_some((u, node)));
                }
            });
            if steps > MAX_REGION_STEPS {
                return Err(Exhausted);
            }
        }
        for (mut edge, mut cuts) in std::mem::take(&mut self.edges).into_iter().zip(cuts) {
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [from, to] = edge.range;
            for (u, node) in cuts {
                let mut head = edge.clone();
                (head.range[1], head.nodes[1]) = (from + (to - from) * u, node);
                (edge.range[0], edge.nodes[0]) = (head.range[1], node);
                self.edges.push(head);
            }
            self.edges.push(edge);
        }
        Ok(())
    }

    fn merge_twins(&mut self) {
        let mut between: HashMap<[usize; 2], Vec<usize>> = HashMap::new();
        for edge in std::mem::take(&mut self.edges) {
            let [from, to] = edge.nodes;
            let rivals = between.entry([from.min(to), from.max(to)]).or_default();
            let is_twin = |&rival: &usize| {
                let (own, other) = (self.piece(&edge), self.piece(&self.edges[rival]));
                [0.25, 0.5, 0.75].iter().all(|&u| other.distance(own.position(u)) <= 2.0 * self.snap)
            };
            if let Some(twin) = rivals.iter().copied().find(is_twin) {
                let twin = &mut self.edges[twin];
                let sense = if twin.nodes == edge.nodes { 1 } else { -1 };
                twin.passes
                    .extend(edge.passes.iter().map(|&pass| Pass { sense: pass.sense * sense, ..pass }));
            } else {
                rivals.push(self.edges.len());
                self.edges.push(edge);
            }
        }
    }
}

/// Halves a cubic until its parts head steadily one way, so that none can cross itself.
fn each_simple_range(piece: &Piece, [from, to]: [f64; 2], found: &mut impl FnMut([f64; 2])) {
    /// Only a cusp needs less than this of the parameter.
    const SHORTEST: f64 = 1.0 / 64.0;
    let turns_back =
        |[a, b, c, d]: [DVec2; 4]| a == d || [b - a, c - b, d - c].iter().any(|leg| leg.dot(d - a) < 0.0);
    match piece.between(from, to) {
        Piece::Cubic(controls) if to - from > SHORTEST && turns_back(controls) => {
            let middle = from.midpoint(to);
            each_simple_range(piece, [from, middle], found);
            each_simple_range(piece, [middle, to], found);
        }
        _ => found([from, to]),
    }
}
