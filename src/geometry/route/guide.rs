//! What the spline should follow between two of the user's points.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;

use super::way::length_of;
use crate::geometry::Curve;

/// A guide, from the share 0 of it to the share 1.
pub(super) enum LegGuide<'a> {
    /// The leg was clear: this stretch of the curve as it was.
    Unchanged { curve: &'a Curve, distances: [f64; 2] },
    /// A polyline, with each corner's share.
    Band { beads: Arc<[DVec3]>, shares: Vec<f64> },
}

impl LegGuide<'_> {
    /// A whole turn counts as much as the whole length, so that bends get more of the points.
    pub(super) fn band(beads: Arc<[DVec3]>) -> Self {
        let length = length_of(&beads);
        let turn = |bead: usize| match beads.get(bead.wrapping_sub(1)..).unwrap_or_default() {
            [a, b, c, ..] if a != b && b != c => (b - a).angle_between(c - b),
            _ => 0.0,
        };
        let mut shares = vec![0.0];
        for (link, ends) in beads.windows(2).enumerate() {
            shares.push(
                shares[link] + length_of(ends) / length + f64::midpoint(turn(link), turn(link + 1)) / TAU,
            );
        }
        let whole = shares[beads.len() - 1];
        Self::Band { shares: shares.iter().map(|share| share / whole).collect(), beads }
    }

    pub(super) fn length(&self) -> f64 {
        match self {
            Self::Unchanged { distances: [from, to], .. } => to - from,
            Self::Band { beads, .. } => length_of(beads),
        }
    }

    pub(super) fn position(&self, share: f64) -> DVec3 {
        match self {
            Self::Unchanged { curve, distances: [from, to] } => curve.position(from + (to - from) * share),
            Self::Band { beads, shares } => {
                let link = shares[1..beads.len() - 1].partition_point(|&start| start <= share);
                let along = (share - shares[link]) / (shares[link + 1] - shares[link]);
                beads[link] + (beads[link + 1] - beads[link]) * along
            }
        }
    }

    /// A share about halfway between two others: a bead's if one is near, since links cut the bends.
    pub(super) fn between(&self, [from, to]: [f64; 2]) -> f64 {
        let middle = f64::midpoint(from, to);
        let Self::Band { shares, .. } = self else { return middle };
        let off = |share: &f64| (share - middle).abs();
        let near = shares.iter().copied().filter(|share| off(share) < 0.3 * (to - from));
        near.min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(middle)
    }
}
