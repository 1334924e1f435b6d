//! Kramer's rules for radii, which share out the arms of a polyline among its corners.
//!
//! Given radii come first. Then bends grow in all `Auto` corners at the same rate, each until it
//! meets a neighbour; a heap finds the next one to stop. A chain of joins is settled as soon as
//! the corner from which it hangs is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Corner;
use super::corner::{Polygon, greatest};
use crate::geometry::curve::CurveError;

/// Sets the radius and the setback of every vertex. `Auto` corners use `rounding` of their share.
pub(super) fn assign(polygon: &mut Polygon, rounding: f64) -> Result<(), CurveError> {
    let count = polygon.vertices.len();
    let mut shares = Shares { claims: vec![None; count], growing: BinaryHeap::new(), polygon };
    shares.settle_given();
    check_fit(shares.polygon)?;
    for vertex in 0..count {
        if matches!(shares.polygon.vertices[vertex].rule, Corner::Radius(_)) {
            shares.settle_joins(vertex);
        }
    }
    shares.settle_auto(rounding);
    match shares.claims.iter().position(Option::is_none) {
        Some(vertex) => Err(CurveError::NothingToJoin { point: polygon.vertices[vertex].point }),
        None => check_fit(polygon),
    }
}

struct Shares<'a> {
    polygon: &'a mut Polygon,
    /// The length of arm that each settled vertex keeps from its neighbours.
    claims: Vec<Option<f64>>,
    /// `Auto` vertices by the bits of their share, which order as the lengths do.
    growing: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Shares<'_> {
    fn settle_given(&mut self) {
        for (vertex, claim) in self.polygon.vertices.iter_mut().zip(&mut self.claims) {
            if let Corner::Radius(radius) = vertex.rule {
                (vertex.radius, vertex.setback) = (radius, self.polygon.easing.setback(radius, vertex.turn));
                *claim = Some(vertex.setback);
            }
        }
    }

    fn settle_auto(&mut self, rounding: f64) {
        (0..self.claims.len()).for_each(|vertex| self.offer(vertex));
        while let Some(Reverse((bits, vertex))) = self.growing.pop() {
            let share = f64::from_bits(bits);
            if self.claims[vertex].is_none() && share == self.fair_share(vertex) {
                self.settle(vertex, share, rounding * share);
                self.settle_joins(vertex);
            }
        }
    }

    /// Settles the chains that hang from `root`.
    fn settle_joins(&mut self, root: usize) {
        for (side, rule) in [(0, Corner::JoinAhead), (1, Corner::JoinBack)] {
            let mut held = root;
            loop {
                let next = self.polygon.around(held)[side];
                let vertices = &self.polygon.vertices;
                if vertices[next].rule != rule || self.claims[next].is_some() {
                    break;
                }
                let rest = (vertices[[next, held][side]].arm - vertices[held].setback).max(0.0);
                self.settle(next, rest, rest);
                held = next;
            }
        }
    }

    fn settle(&mut self, index: usize, claim: f64, setback: f64) {
        let setback = if setback > self.polygon.slack(index) { setback } else { 0.0 };
        let vertex = &mut self.polygon.vertices[index];
        (vertex.radius, vertex.setback) = (self.polygon.easing.radius(setback, vertex.turn), setback);
        self.claims[index] = Some(claim);
        self.polygon.around(index).into_iter().for_each(|neighbour| self.offer(neighbour));
    }

    fn offer(&mut self, vertex: usize) {
        if self.polygon.vertices[vertex].rule == Corner::Auto && self.claims[vertex].is_none() {
            self.growing.push(Reverse((self.fair_share(vertex).to_bits(), vertex)));
        }
    }

    fn fair_share(&self, vertex: usize) -> f64 {
        let [before, after] = self.polygon.around(vertex);
        let share = |from: usize, neighbour: usize| {
            let arm = self.polygon.vertices[from].arm;
            self.claims[neighbour].map_or(0.5 * arm, |claim| arm - claim)
        };
        share(before, before).min(share(vertex, after)).max(0.0)
    }
}

/// Refuses bends that overlap, and works out a radius that would do instead.
fn check_fit(polygon: &Polygon) -> Result<(), CurveError> {
    let vertices = &polygon.vertices;
    let overlaps = |&(from, to): &(usize, usize)| {
        vertices[from].setback + vertices[to].setback > vertices[from].arm + polygon.slack(from)
    };
    let Some((from, to)) = polygon.arms().find(overlaps) else { return Ok(()) };
    // A join answers for an overlap with a given radius; otherwise the greedier corner does.
    let blame = |vertex: usize| {
        (matches!(vertices[vertex].rule, Corner::JoinBack | Corner::JoinAhead), vertices[vertex].setback)
    };
    let mut culprit = if blame(to) > blame(from) { to } else { from };
    let (rule, radius) = (vertices[culprit].rule, vertices[culprit].radius);

    // Corners that were given the same radius will be changed together.
    let first = culprit;
    let shrinks = |vertex: usize| {
        vertex == first || (matches!(rule, Corner::Radius(_)) && vertices[vertex].rule == rule)
    };
    let mut largest = radius;
    for (from, to) in polygon.arms().filter(|&(from, to)| shrinks(from) || shrinks(to)) {
        let arm = vertices[from].arm;
        let taken = |vertex: usize, radius: f64| match vertices[vertex] {
            corner if shrinks(vertex) => polygon.easing.setback(radius, corner.turn),
            // That corner has to shrink too, whatever becomes of this one.
            corner if corner.setback > arm => 0.5 * arm,
            corner => corner.setback,
        };
        let fits = |radius: f64| taken(from, radius) + taken(to, radius) <= arm + 0.5 * polygon.slack(from);
        if !fits(largest) {
            largest = greatest(largest, fits);
            culprit = if shrinks(from) { from } else { to };
        }
    }
    Err(CurveError::RadiusTooLarge { point: vertices[culprit].point, radius, largest })
}
