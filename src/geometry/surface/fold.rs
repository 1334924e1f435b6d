//! Where a surface runs backward: past the centre of a bend, or between mitres that overlap.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::lattice::{Lattice, Ring};
use super::motion::{AT_REST, Placement};
use super::{Sheet, Surface};

/// A cell is searched if a point on one of its rings advances more slowly than this.
const SUSPECT: f64 = 0.5;

/// Steps in which a suspect cell is searched.
const STEPS: u32 = 8;

#[derive(Clone, Debug)]
pub(super) struct Fold {
    /// Distances along the track.
    pub span: Range<f64>,
    pub near: DVec3,
    /// The rings of the cells that it touches.
    rings: Range<usize>,
}

pub(super) fn find(sheet: &Sheet, lattice: &Lattice) -> Vec<Fold> {
    let is_suspect =
        |[from, to]: &[Ring; 2]| from.mark.starts_cell() && from.advance.min(to.advance) < SUSPECT;
    let suspects: Vec<_> =
        lattice.rings.array_windows().enumerate().filter(|(_, cell)| is_suspect(cell)).collect();
    let mut folds: Vec<_> =
        suspects.into_par_iter().filter_map(|(ring, cell)| in_cell(sheet, lattice, ring, cell)).collect();
    folds.dedup_by(|next, fold| {
        let touches = next.span.start - fold.span.end <= lattice.weld;
        if touches {
            (fold.span.end, fold.rings.end) = (next.span.end, next.rings.end);
        }
        touches
    });
    folds
}

fn in_cell(sheet: &Sheet, lattice: &Lattice, ring: usize, [from, to]: &[Ring; 2]) -> Option<Fold> {
    let place = |share: f64| sheet.track.between(from.mark.place, to.mark.place, share);
    let slowest = |placement: &Placement| {
        placement.least_advance(lattice.columns.iter().map(|column| column.point.position)) + AT_REST
    };
    let steps = if from.advance.max(to.advance) < -AT_REST { 1 } else { STEPS };
    let sample = |step: u32| match f64::from(step) / f64::from(steps) {
        0.0 => (0.0, slowest(&from.placement)),
        1.0 => (1.0, slowest(&to.placement)),
        share => (share, slowest(&sheet.motion.place(place(share)))),
    };
    let samples: Vec<_> = (0..=steps).map(sample).collect();
    let is_backward = |&(_, advance): &(f64, f64)| advance < 0.0;
    let (first, last) = (samples.iter().position(is_backward)?, samples.iter().rposition(is_backward)?);
    let edge = |inside: usize, outside: usize| {
        let ((share, advance), beyond) = (samples[inside], samples.get(outside));
        beyond.map_or(share, |&(other, forward)| share + (other - share) * advance / (advance - forward))
    };
    let [start, end] = [edge(first, first.wrapping_sub(1)), edge(last, last + 1)].map(place);
    Some(Fold {
        span: sheet.track.distance(start)..sheet.track.distance(end),
        near: sheet.motion.place(start).pose.translation,
        rings: ring..ring + 2,
    })
}

impl Surface {
    /// For each fold, the vertices of the mesh that lie in its span.
    pub(crate) fn folded_vertices(&self) -> impl Iterator<Item = Range<usize>> {
        let width = self.0.lattice.columns.len();
        self.0.folds.iter().map(move |fold| fold.rings.start * width..fold.rings.end * width)
    }

    /// The spans of distance along the rail over which the surface folds.
    pub(crate) fn folds(&self) -> impl Iterator<Item = Range<f64>> {
        self.0.folds.iter().map(|fold| fold.span.clone())
    }
}
