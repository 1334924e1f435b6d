//! Pieces of Euler spirals, along which curvature changes linearly with length.
//!
//! The heading is a quadratic θ(u), and the position the integral of exp(iθ). That function solves
//! f' = iθ'f, which gives its power series term by term.

use std::array::from_fn;

use glam::{DVec2, DVec3};

use super::Jet;

/// Enough for full precision on a spiral that turns by a right angle.
const MAX_TERMS: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spiral {
    pub start: DVec3,
    /// The unit direction at the start.
    pub tangent: DVec3,
    /// The unit direction towards which it turns, at the start.
    pub normal: DVec3,
    /// At the start and at the end.
    pub curvatures: [f64; 2],
    pub length: f64,
}

impl Spiral {
    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let [first_rate, last_rate] = self.curvatures.map(|curvature| curvature * self.length);
        let growth = last_rate - first_rate;
        let (linear, quadratic) = (first_rate * u, 0.5 * growth * u * u);
        let (heading, rate) = (DVec2::from_angle(linear + quadratic), first_rate + growth * u);
        let in_space = |flat: DVec2| (self.tangent * flat.x + self.normal * flat.y) * self.length;
        from_fn(|order| match order {
            0 => self.start + in_space(mean_heading(linear, quadratic) * u),
            1 => in_space(heading),
            2 => in_space(heading.perp() * rate),
            _ => in_space(heading.perp() * growth - heading * (rate * rate)),
        })
    }
}

/// The mean, for t from 0 to 1, of the unit vector at the angle `linear·t + quadratic·t²`.
pub(crate) fn mean_heading(linear: f64, quadratic: f64) -> DVec2 {
    let (mut before, mut term, mut sum) = (DVec2::ZERO, DVec2::X, DVec2::X);
    for power in (1..MAX_TERMS).map(f64::from) {
        (before, term) = (term, (term * linear + before * (2.0 * quadratic)).perp() / power);
        sum += term / (power + 1.0);
        if (term.abs() + before.abs()).element_sum() < f64::EPSILON * f64::EPSILON.sqrt() {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::segment::Segment;
    use crate::geometry::testing::{assert_near, assert_same_point};

    #[test]
    fn the_standard_spiral_ends_at_the_fresnel_integrals_of_one() {
        let (start, tangent, normal) = (DVec3::ZERO, DVec3::X, DVec3::Y);
        let spiral = Segment::Spiral(Spiral { start, tangent, normal, curvatures: [0.0, PI], length: 1.0 });
        let end = DVec3::new(0.779_893_400_376_822_8, 0.438_259_147_390_354_8, 0.0);
        assert_same_point(spiral.position(1.0), end, 1e-15);
        assert_same_point(spiral.point(1.0).tangent, DVec3::Y, 1e-15);
        assert_near(spiral.point(0.3).curvature(), 0.3 * PI, 1e-15);
    }
}
