//! The last word on an offset: how near it comes to its source, and how far it strays.
//!
//! It knows nothing of how the offset was made. Both curves are taken as arcs, between which the
//! least distance has a closed form, so no gouge can hide between samples.

use glam::DVec2;
use rayon::prelude::*;

use super::tolerances::Tolerances;
use crate::geometry::planar::crossing::{Exhausted, chord_gap};
use crate::geometry::planar::{FlatArc, Piece, PieceTree};

/// A point of an offset that is not at its distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Miss {
    pub at: DVec2,
    /// Its distance from the source.
    pub found: f64,
}

/// The first place at which `offset` is not `distance` from `source`. Both are made of arcs.
pub(super) fn first_miss(
    offset: &[Piece],
    source: &PieceTree,
    distance: f64,
    tolerances: Tolerances,
) -> Result<Option<Miss>, Exhausted> {
    let (least, most) = (distance.abs() - tolerances.allowed(), distance.abs() + tolerances.allowed());
    if least > 0.0
        && let Some(cut) = tolerances.search(offset.len()).cuts(source, offset)?.first()
    {
        return Ok(Some(Miss { at: source.pieces[cut.piece].position(cut.u), found: 0.0 }));
    }
    let too_near = |piece: &Piece| {
        let (mut miss, thickness) = (None, piece.thickness());
        source.near(piece, least.max(0.0), |index| {
            let other = &source.pieces[index];
            let chords = [piece, other].map(|arc| [arc.start(), arc.end()]);
            if let (Piece::Arc(own), Piece::Arc(other)) = (piece, other)
                && chord_gap(chords) - thickness - other.sagitta() < least
            {
                let misses = approaches(own, other).filter(|miss| miss.found < least).chain(miss);
                miss = misses.min_by(|a, b| a.found.total_cmp(&b.found));
            }
        });
        miss
    };
    let too_far = |piece: &Piece| {
        let at = [0.0, 0.5].map(|u| piece.position(u)).into_iter().find(|&at| !source.reaches(at, most))?;
        Some(Miss { at, found: source.distance(at, f64::INFINITY) })
    };
    Ok(offset.par_iter().find_map_first(|piece| too_near(piece).or_else(|| too_far(piece))))
}

/// Points of `own`, among which is the nearest to an arc that it does not cross. At that point one
/// of the two ends, or both are square to the line between them, which passes through their centres.
fn approaches(own: &FlatArc, other: &FlatArc) -> impl Iterator<Item = Miss> {
    let onto = |arc: &FlatArc, point: DVec2| arc.position(arc.nearest(point));
    let center = |arc: &FlatArc| Some(arc.center()).filter(|center| center.is_finite());
    let from_other = [other.start, other.end]
        .into_iter()
        .chain(center(other))
        .chain(center(own).map(|center| onto(other, center)));
    let points = [own.start, own.end].into_iter().chain(from_other.map(move |point| onto(own, point)));
    points.map(move |at| Miss { at, found: onto(other, at).distance(at) })
}
