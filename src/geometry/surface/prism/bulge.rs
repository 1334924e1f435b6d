//! What makes a fillet curvature-continuous without moving its ends.
//!
//! About its centre the fillet becomes ρ(θ) = radius·(1 + b(θ)). Where b and b′ are zero, its
//! curvature is (1 − b″)/radius, so b″ at the ends can match the curvature of any neighbour.
//! From there b″ runs linearly down a ramp, as the curvature of an Euler spiral does, and the two
//! values at the feet of the ramps are those that bring b and b′ back to zero.

use std::f64::consts::FRAC_PI_6;

use glam::{DMat2, DVec2};

use super::rim::Fillet;

/// A ramp takes this share of the turn, up to [`LONGEST_RAMP`] radians. A right angle between
/// straight sides then peaks at 1.37/radius.
const RAMP_SHARE: f64 = 1.0 / 3.0;
const LONGEST_RAMP: f64 = FRAC_PI_6;

/// To keep within the outline, ramps shrink to this share at the least.
const SHORTEST_RAMP: f64 = 0.125;

/// The greatest b″. Only a neighbour whose curvature is unbounded asks for more.
const STEEPEST: f64 = 1e3;

/// The cubic spline b.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bulge {
    /// The radians that the first ramp, the middle and the second ramp take.
    spans: [f64; 3],
    /// b″ at the ends of the spans.
    bends: [f64; 4],
}

impl Bulge {
    /// The bulge that gives `fillet` these `curvatures` at its ends, positive where convex.
    pub(super) fn meeting(fillet: &Fillet, curvatures: [f64; 2]) -> Self {
        let (turn, radius) = (fillet.turn.abs(), fillet.radius.copysign(fillet.turn));
        let ends = curvatures.map(|curvature| (1.0 - curvature * radius).clamp(0.0, STEEPEST));
        let ramp = (RAMP_SHARE * turn).min(LONGEST_RAMP);
        let full = Self::with_ramps(turn, ends, ramp);
        // The height grows about as the ramps do.
        let height = full.at(0.5 * turn)[0] * fillet.radius;
        if height <= fillet.room.max(0.0) {
            return full;
        }
        Self::with_ramps(turn, ends, ramp * (0.8 * fillet.room / height).max(SHORTEST_RAMP))
    }

    fn with_ramps(turn: f64, [start, end]: [f64; 2], ramp: f64) -> Self {
        let [first, last] = [start, end].map(|bend| ramp / bend.max(1.0));
        let spans = [first, turn - first - last, last];
        let miss = |bends: [f64; 4]| DVec2::from_slice(&Self { spans, bends }.at(turn));
        let effect = DMat2::from_cols(miss([0.0, 1.0, 0.0, 0.0]), miss([0.0, 0.0, 1.0, 0.0]));
        let feet = effect.inverse() * -miss([start, 0.0, 0.0, end]);
        Self { spans, bends: [start, feet.x, feet.y, end] }
    }

    /// b, b′ and b″ at `angle` from the start.
    pub(super) fn at(&self, angle: f64) -> [f64; 3] {
        let (mut jet, mut left) = ([0.0, 0.0, self.bends[0]], angle);
        for (&span, &[from, to]) in self.spans.iter().zip(self.bends.array_windows()) {
            let ([value, slope, bend], step, rate) = (jet, left.clamp(0.0, span), (to - from) / span);
            jet = [
                value + step * (slope + step * (bend / 2.0 + step * rate / 6.0)),
                slope + step * (bend + step * rate / 2.0),
                bend + step * rate,
            ];
            left -= span;
        }
        jet
    }
}
