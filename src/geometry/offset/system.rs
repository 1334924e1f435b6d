//! Sakai and Suenaga's curvature-matching system (1.8).
//!
//! A cubic with given ends and end tangents has two handle lengths, x and y, left to choose. Asking
//! for the curvatures κ₀ and κ₁ at its ends gives, with the chord D and unit tangents T₀ and T₁,
//!
//! ```text
//! 1.5 κ₀ x² + (T₀×T₁) y = T₀×D
//! 1.5 κ₁ y² + (T₀×T₁) x = D×T₁
//! ```
//!
//! The paper divides by the curvatures and by T₀×T₁. In this form zero curvature and parallel
//! tangents are ordinary cases, as long as they do not come together.

use glam::DVec2;

use super::step_size::rough_root;
use crate::geometry::search::bisect;

/// Curvatures match when they agree to this share.
const MATCHED: f64 = 1e-8;

/// From a fair guess Newton's method needs half as many.
const NEWTON_STEPS: usize = 8;

/// Where the system's determinant, as a share of (T₀×T₁)², is below this, its roots crowd.
const CROWDED: f64 = 0.4;

/// They converge cubically, from a start that is good to a third.
const HALLEY_STEPS: usize = 2;

/// Enough to bisect down to the last bit.
const BISECTIONS: usize = 56;

#[derive(Clone, Copy, Debug)]
pub(super) struct System {
    /// 1.5 κ at each end.
    bends: DVec2,
    sin_turn: f64,
    /// How far each end's tangent passes from the other end.
    misses: DVec2,
    /// The rounding error of `misses`.
    noise: f64,
}

impl System {
    pub(super) fn new(ends: [DVec2; 2], tangents: [DVec2; 2], curvatures: DVec2) -> Self {
        let chord = ends[1] - ends[0];
        Self {
            bends: 1.5 * curvatures,
            sin_turn: tangents[0].perp_dot(tangents[1]),
            misses: DVec2::new(tangents[0].perp_dot(chord), chord.perp_dot(tangents[1])),
            // Each miss comes of a dozen roundings of numbers as large as the coordinates.
            noise: 16.0 * f64::EPSILON * (ends[0].abs() + ends[1].abs()).element_sum(),
        }
    }

    /// The solution that Newton's method reaches from `handles`.
    #[inline]
    pub(super) fn solution_from(&self, mut handles: DVec2) -> Option<DVec2> {
        for _ in 0..NEWTON_STEPS {
            let slopes = self.bends * handles;
            let bent = slopes * handles;
            let residual = bent + self.sin_turn * swapped(handles) - self.misses;
            if residual.abs().cmple(MATCHED * bent.abs() + self.noise).all() {
                return Some(handles);
            }
            let determinant = 4.0 * slopes.element_product() - self.sin_turn * self.sin_turn;
            handles -= (2.0 * swapped(slopes) * residual - self.sin_turn * swapped(residual)) / determinant;
        }
        None
    }

    /// The solution that is nearest in kind to the `natural` handles.
    ///
    /// On a short C-shaped piece three roots of the quartic crowd round its inflection, and Newton's
    /// method from there would wander. Nearly a cubic there, the quartic shows where to start: at
    /// the middle root if all three are real, or else just beyond the only one.
    #[inline]
    pub(super) fn solution_near(&self, natural: DVec2) -> Option<DVec2> {
        let Self { bends, sin_turn, misses, .. } = *self;
        let determinant = 4.0 * (bends * natural).element_product() / (sin_turn * sin_turn) - 1.0;
        if !(-CROWDED..CROWDED).contains(&determinant) {
            return self.solution_from(natural);
        }
        // With x = ξ·scale the quartic is ξ⁴ - 6ξ² + linear·ξ + constant, and inflects at ξ = 1.
        let scale = (misses.x / (3.0 * bends.x)).sqrt().copysign(natural.x);
        let weight = 9.0 * sin_turn * sin_turn / (bends.y * misses.x * misses.x);
        let (linear, constant) = (weight * sin_turn * scale, 9.0 - weight * misses.y);
        let (value, slope) = (linear + constant - 5.0, linear - 8.0);
        // So with ξ = 1 + δ it is value + slope·δ + 4δ³ + δ⁴.
        let mut delta = if 27.0 * value * value < -slope.powi(3) {
            -value / slope
        } else {
            let root = rough_root(0.25 * value, 3);
            let reach = root.max((0.25 * slope.abs()).sqrt());
            // A start a little beyond the root keeps Halley's steps on its branch.
            -(if slope > 0.0 { root.min(value.abs() / slope) } else { 1.2 * reach }).copysign(value)
        };
        for _ in 0..HALLEY_STEPS {
            let squared = delta * delta;
            let height = value + slope * delta + squared * delta * (4.0 + delta);
            let rise = slope + squared * (12.0 + 4.0 * delta);
            delta -= height * rise / (rise * rise - height * (12.0 * delta + 6.0 * squared));
        }
        let x = scale * (1.0 + delta);
        self.solution_from(DVec2::new(x, (misses.x - bends.x * x * x) / sin_turn))
            .or_else(|| self.solution_from(natural))
    }

    /// The handles of the parabola with these ends and tangents.
    pub(super) fn parabola_handles(&self) -> DVec2 {
        swapped(self.misses) * (2.0 / 3.0 / self.sin_turn)
    }

    /// About how far the piece departs from its chord.
    pub(super) fn bulge(&self) -> f64 {
        0.25 * self.misses.abs().max_element()
    }

    /// The handle that gives `end` its curvature when the other handle has no length.
    pub(super) fn lone_handle(&self, end: usize) -> f64 {
        (self.misses[end] / self.bends[end]).sqrt()
    }

    /// Every solution whose first handle lies between 0 and `reach`: the roots of the quartic (1.10).
    pub(super) fn solutions(&self, reach: f64) -> impl Iterator<Item = DVec2> {
        let Self { bends, sin_turn, misses, .. } = *self;
        let quartic = [
            bends.y * misses.x * misses.x - misses.y * sin_turn * sin_turn,
            sin_turn.powi(3),
            -2.0 * bends.element_product() * misses.x,
            0.0,
            bends.element_product() * bends.x,
        ];
        let roots = roots_between(&quartic, [reach.min(0.0), reach.max(0.0)]);
        roots
            .into_iter()
            .filter_map(move |x| self.solution_from(DVec2::new(x, (misses.x - bends.x * x * x) / sin_turn)))
    }
}

fn swapped(pair: DVec2) -> DVec2 {
    DVec2::new(pair.y, pair.x)
}

/// The roots of a polynomial, lowest power first: one at most between two of its derivative's.
fn roots_between(polynomial: &[f64], [low, high]: [f64; 2]) -> Vec<f64> {
    if polynomial.len() < 2 {
        return Vec::new();
    }
    let derivative: Vec<_> = polynomial.iter().zip(0..).skip(1).map(|(c, k)| c * f64::from(k)).collect();
    let fences = [vec![low], roots_between(&derivative, [low, high]), vec![high]].concat();
    let is_negative = |x: f64| polynomial.iter().rfold(0.0, |sum, c| sum * x + c) < 0.0;
    let root = |&[from, to]: &[f64; 2]| {
        let sign = is_negative(from);
        bisect([from, to], BISECTIONS, |x| is_negative(x) == sign)
    };
    fences.array_windows().filter(|&&[from, to]| is_negative(from) != is_negative(to)).map(root).collect()
}
