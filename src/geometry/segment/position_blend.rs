//! One segment that mixes the positions of two arcs.
//!
//! With the weight sin²(uπ/2) this is the G2 spline of Szilvási-Nagy and Vendel; with the weight
//! u it is Wenz's, which is G1.

use std::array::from_fn;

use super::Jet;
use super::angle_blend::smooth_weight;
use super::arc::CircularArc;
use crate::geometry::taylor::Taylor;

const BINOMIAL: [[f64; 4]; 4] =
    [[1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, 2.0, 1.0, 0.0], [1.0, 3.0, 3.0, 1.0]];

/// How the share of the second arc grows along the segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Weight {
    Smooth,
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PositionBlend {
    /// Two arcs with the same ends.
    pub arcs: [CircularArc; 2],
    pub weight: Weight,
}

impl PositionBlend {
    pub(crate) fn base_arcs(&self) -> [CircularArc; 2] {
        self.arcs
    }

    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let [first, second] = self.arcs.map(|arc| arc.offset_jet::<N>(u));
        let weight = match self.weight {
            Weight::Smooth => smooth_weight(Taylor::<N>::variable(u)),
            Weight::Linear => Taylor::variable(u),
        };
        // Leibniz's rule on first + weight·(second - first).
        let mut jet: Jet<N> = from_fn(|order| {
            (0..=order).fold(first[order], |sum, k| {
                sum + (second[k] - first[k]) * (BINOMIAL[order][k] * weight.derivative(order - k))
            })
        });
        jet[0] += self.arcs[0].start;
        jet
    }
}
