//! Kramer's rules for radii, which share out the arms of a polyline among its corners.
//!
//! Given radii come first. Then bends grow in all `Auto` corners at the same rate, each until it
//! meets a neighbour. A chain of joins is settled as soon as the corner from which it hangs is.

use super::Corner;
use super::corner::{Polygon, greatest};
use crate::geometry::curve::CurveError;
use crate::geometry::fair_share::{Claimant, FairShares};

/// Sets the radius and the setback of every vertex. `Auto` corners use `rounding` of their share.
pub(super) fn assign(polygon: &mut Polygon, rounding: f64) -> Result<(), CurveError> {
    for vertex in &mut polygon.vertices {
        if let Corner::Radius(radius) = vertex.rule {
            (vertex.radius, vertex.setback) = (radius, polygon.easing.setback(radius, vertex.turn));
        }
    }
    check_fit(polygon)?;
    let is_given = |rule: Corner| matches!(rule, Corner::Radius(_));
    let mut shares = FairShares::new(polygon.vertices.iter().map(|vertex| {
        let wish = (vertex.rule == Corner::Auto).then_some(f64::INFINITY);
        (Claimant { arm: vertex.arm, wish }, is_given(vertex.rule).then_some(vertex.setback))
    }));
    let count = polygon.vertices.len();
    for vertex in 0..count {
        if is_given(polygon.vertices[vertex].rule) {
            settle_joins(polygon, &mut shares, vertex);
        }
    }
    while let Some((vertex, share)) = shares.settle_least() {
        set_back(polygon, vertex, rounding * share);
        settle_joins(polygon, &mut shares, vertex);
    }
    match (0..count).find(|&vertex| !shares.is_settled(vertex)) {
        Some(vertex) => Err(CurveError::NothingToJoin { point: polygon.vertices[vertex].point }),
        None => check_fit(polygon),
    }
}

/// Settles the chains that hang from `root`.
fn settle_joins(polygon: &mut Polygon, shares: &mut FairShares, root: usize) {
    for (side, rule) in [(0, Corner::JoinAhead), (1, Corner::JoinBack)] {
        let mut held = root;
        loop {
            let next = polygon.around(held)[side];
            let vertices = &polygon.vertices;
            if vertices[next].rule != rule || shares.is_settled(next) {
                break;
            }
            let rest = (vertices[[next, held][side]].arm - vertices[held].setback).max(0.0);
            shares.settle(next, rest);
            set_back(polygon, next, rest);
            held = next;
        }
    }
}

/// Gives a vertex the radius that takes `setback` of each arm.
fn set_back(polygon: &mut Polygon, index: usize, setback: f64) {
    let setback = if setback > polygon.slack(index) { setback } else { 0.0 };
    let vertex = &mut polygon.vertices[index];
    (vertex.radius, vertex.setback) = (polygon.easing.radius(setback, vertex.turn), setback);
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
