//! The area that shapes cover together, each by its own fill rule.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

use glam::DVec2;

use super::arrangement::{Arrangement, Edge, SNAP, ShapePiece};
use super::islands::bounds_of;
use super::nesting::fitted;
use super::winding::{ASKEW, Rays};
use super::{Region, RegionError, signed_area};
use crate::geometry::Curve;
use crate::geometry::planar::crossing::Exhausted;
use crate::geometry::planar::{FlatArc, Piece, Plane, angle_between};
use crate::geometry::search::bisect;

/// Where snapping has made edges cross, the border does not close. A coarser snap swallows the place.
const SNAPS: [f64; 4] = [SNAP, 7.0 * SNAP, 50.0 * SNAP, 400.0 * SNAP];

/// A loop narrower than this share of the whole is what rounded numbers leave between outlines.
const SLIVER: f64 = 2e-5;

/// Which points a shape's outlines enclose, from how often they go round them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FillRule {
    #[default]
    NonZero,
    EvenOdd,
}

/// A shape in the XY plane. Its outlines may cross, and a line closes each that is open.
#[derive(Clone, Debug)]
pub(crate) struct Fill {
    pub outlines: Vec<Curve>,
    pub rule: FillRule,
}

/// What some shapes cover.
pub(crate) struct Covered {
    pub region: Region,
    /// A point of each island or hole that was too thin to keep.
    pub slivers: Vec<DVec2>,
}

impl Region {
    pub(crate) fn covered_by(fills: &[Fill]) -> Result<Covered, RegionError> {
        let Some(bounds) = bounds_of(fills.iter().flat_map(|fill| &fill.outlines)) else {
            return Ok(Covered { region: Self::default(), slivers: Vec::new() });
        };
        let closed = |curve: &Curve| {
            let mut pieces = fitted(curve, &Plane::XY, bounds);
            pieces.push(Piece::Arc(FlatArc::line(pieces[pieces.len() - 1].end(), pieces[0].start())));
            pieces
        };
        let loops = fills.iter().enumerate();
        let strokes = ShapePiece::all(
            loops.flat_map(|(shape, fill)| fill.outlines.iter().map(move |curve| (shape, closed(curve)))),
        );
        for snap in SNAPS {
            let arrangement = Arrangement::of(&strokes, bounds, snap)?;
            let Some(walks) = walks(&arrangement, &border(&arrangement, fills)?) else { continue };
            let (mut loops, mut slivers) = (Vec::new(), Vec::new());
            for walk in walks {
                let pieces: Vec<_> = mended(walk).iter().map(|edge| arrangement.piece(edge)).collect();
                let is_wide = |curve: &Curve| {
                    2.0 * signed_area(curve, &Plane::XY).abs() > SLIVER * bounds.size() * curve.length()
                };
                match Curve::of_pieces(&pieces, &Plane::XY)?.filter(is_wide) {
                    Some(curve) => loops.push(curve),
                    None => slivers.push(pieces[0].start()),
                }
            }
            return Ok(Covered { region: Self::nested(loops, Plane::XY)?, slivers });
        }
        Err(RegionError::TooIntricate)
    }
}

/// The edges that have the inside on one side only, turned to have it on their left.
fn border(arrangement: &Arrangement, fills: &[Fill]) -> Result<Vec<Edge>, Exhausted> {
    let (edges, pieces) = (&arrangement.edges, arrangement.pieces());
    let mut degrees = vec![0; arrangement.nodes.points.len()];
    edges.iter().flat_map(|edge| edge.nodes).for_each(|node| degrees[node] += 1);
    let is_inside = |windings: &BTreeMap<usize, i32>| {
        windings.iter().any(|(&shape, &winding)| match fills[shape].rule {
            FillRule::NonZero => winding != 0,
            FillRule::EvenOdd => winding % 2 != 0,
        })
    };
    let (mut rays, mut border) = (Rays::through(&pieces), Vec::new());
    // Nothing changes beside a run of edges that no other meets, so one probe serves it.
    for run in edges.chunk_by(|a, b| a.nodes[1] == b.nodes[0] && degrees[b.nodes[0]] == 2) {
        let measured = run.iter().map(|edge| (edge, arrangement.piece(edge)));
        let longest = measured.max_by(|a, b| a.1.rough_length().total_cmp(&b.1.rough_length()));
        let Some((edge, piece)) = longest else { continue };
        let beside = piece.velocity(ASKEW).perp().normalize_or_zero() * (arrangement.snap / 64.0);
        let mut windings = BTreeMap::new();
        let add = |windings: &mut BTreeMap<_, _>, edge: &Edge, count: i32| {
            edge.passes
                .iter()
                .for_each(|pass| *windings.entry(pass.shape).or_insert(0) += count * pass.sense);
        };
        rays.cast(
            piece.position(ASKEW) + beside,
            |_| true,
            |index, count| add(&mut windings, &edges[index], count),
        )?;
        let on_the_left = is_inside(&windings);
        add(&mut windings, edge, -1);
        match (on_the_left, is_inside(&windings)) {
            (true, false) => border.extend_from_slice(run),
            (false, true) => border.extend(run.iter().rev().cloned().map(|mut edge| {
                edge.range.reverse();
                edge.nodes.reverse();
                edge
            })),
            _ => {}
        }
    }
    Ok(border)
}

/// The border as loops that pass no node twice, if it closes.
fn walks(arrangement: &Arrangement, border: &[Edge]) -> Option<Vec<Vec<Edge>>> {
    let mut leaving = vec![Vec::new(); arrangement.nodes.points.len()];
    border.iter().enumerate().for_each(|(index, edge)| leaving[edge.nodes[0]].push(index));
    let (mut is_walked, mut walks) = (vec![false; border.len()], Vec::new());
    for first in 0..border.len() {
        let (mut walk, mut passed) = (Vec::new(), HashMap::new());
        let mut next = first;
        while !std::mem::replace(&mut is_walked[next], true) {
            let edge = &border[next];
            passed.insert(edge.nodes[0], walk.len());
            walk.push(edge.clone());
            if let Some(&since) = passed.get(&edge.nodes[1]) {
                let closed = walk.split_off(since);
                closed.iter().for_each(|edge| _ = passed.remove(&edge.nodes[0]));
                walks.push(closed);
            }
            next = match leaving[edge.nodes[1]][..] {
                [only] => only,
                ref ways => ways[leftmost(arrangement, edge, ways.iter().map(|&way| &border[way]))?],
            };
        }
        if !walk.is_empty() {
            return None;
        }
    }
    Some(walks)
}

/// The way on that keeps to the area beside the `arriving` edge. Edges that touch have one tangent, so
/// they are compared where they leave a small circle round the node.
fn leftmost<'a>(
    arrangement: &Arrangement,
    arriving: &Edge,
    ways: impl Iterator<Item = &'a Edge>,
) -> Option<usize> {
    const BISECTIONS: usize = 50;
    let back = arrangement.piece(arriving).between(1.0, 0.0);
    let ways: Vec<_> = ways.map(|way| arrangement.piece(way)).collect();
    let chords = ways.iter().chain([&back]).map(|piece| piece.start().distance(piece.end()));
    let radius = 0.5 * chords.fold(f64::INFINITY, f64::min);
    let heading = |piece: &Piece| {
        let reached = |u: f64| piece.position(u) - piece.start();
        reached(bisect([0.0, 1.0], BISECTIONS, |u| reached(u).length() < radius))
    };
    let behind = heading(&back);
    let turns = ways.iter().map(|way| angle_between(heading(way), behind).rem_euclid(TAU));
    turns.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

/// A walk whose edges are one again where a stroke was cut for nothing.
fn mended(mut walk: Vec<Edge>) -> Vec<Edge> {
    walk.dedup_by(|next, kept| {
        let carries_on = next.stroke == kept.stroke
            && next.range[0] == kept.range[1]
            && next.range[1] != kept.range[0]
            && next.nodes[1] != kept.nodes[0];
        if carries_on {
            (kept.range[1], kept.nodes[1]) = (next.range[1], next.nodes[1]);
        }
        carries_on
    });
    walk
}
