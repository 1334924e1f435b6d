//! One segment of an angle-blended circle spline (Séquin and Lee).
//!
//! A whole family of arcs joins the segment's ends, one for each tangent at the start. As the
//! point travels, that tangent turns from the first base arc's to the second's, in their common
//! plane, by the fraction sin²(uπ/2). The plane touches the sphere through the four defining
//! points, so the segment stays on that sphere.
//!
//! The arc whose tangent makes the angle τ with the unit chord d, and has the part m across it,
//! is at `sin(uτ)/sin τ · (cos((1-u)τ)·d + sin((1-u)τ)/sin τ · m)`, in units of the chord.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::Jet;
use super::arc::CircularArc;
use crate::geometry::real::Real;
use crate::geometry::taylor::Taylor;

/// Below this sin²(τ/2) the formula's 0/0 is avoided by series, which are then exact in f64.
const SERIES_BELOW: f64 = 0.03;

/// Above this the formula itself still gives a position and a speed to twelve digits.
const FORMULA_ABOVE: f64 = 1e-6;

/// τ² in powers of sin²(τ/2).
const ANGLE_SQUARED: [f64; 13] = {
    let mut terms = [0.0; 13];
    terms[1] = 4.0;
    let mut n = 1;
    while n < 12 {
        let k = n as f64;
        terms[n + 1] = terms[n] * 2.0 * k * k / ((k + 1.0) * (2.0 * k + 1.0));
        n += 1;
    }
    terms
};

/// cos x and sin(x)/x in powers of x².
const COS: [f64; 7] = alternating_series(0.0);
const SINC: [f64; 7] = alternating_series(1.0);

const fn alternating_series(shift: f64) -> [f64; 7] {
    let mut terms = [1.0; 7];
    let mut n = 1;
    while n < 7 {
        let k = 2.0 * n as f64 + shift;
        terms[n] = -terms[n - 1] / (k * (k - 1.0));
        n += 1;
    }
    terms
}

/// Directions whose triple or cross product is below this lie in one plane or line.
const ALIGNED: f64 = 1e-9;

/// A turn below this share of the tangents' angle from "straight back" cannot come much nearer to it.
const HARMLESS_TURN: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AngleBlend {
    start: DVec3,
    chord: DVec3,
    /// The first base arc's tangent.
    tangent: DVec3,
    /// The unit vector across `tangent` towards which a positive `turn` goes.
    sideways: DVec3,
    /// Radians from the first base arc's tangent to the second's.
    turn: f64,
}

impl AngleBlend {
    /// Blends the arcs that leave `start` along the unit tangents `first` and `second`.
    pub(crate) fn new(start: DVec3, chord: DVec3, first: DVec3, second: DVec3) -> Self {
        let direction = chord.normalize();
        let (sin, cos) = (first.cross(second).length(), first.dot(second));
        // Opposite tangents span no plane; the one through the chord gives the flattest arcs.
        let towards = if sin < ALIGNED && cos < 0.0 { direction } else { second };
        let sideways = first.cross(towards).cross(first).normalize_or_zero();
        let turn = second.dot(sideways).atan2(cos).rem_euclid(TAU);
        let short = Self { start, chord, tangent: first, sideways, turn };
        let leans_back = (first + second).dot(direction) < 0.0;
        if !leans_back || towards == direction || turn < HARMLESS_TURN * first.angle_between(-direction) {
            return short;
        }
        let long = Self { turn: turn - TAU, ..short };
        let prefers_long = if first.cross(sideways).dot(direction).abs() < ALIGNED {
            // In the plane, the way that passes "straight back" goes through infinity.
            let back = (-direction.dot(sideways)).atan2(-direction.dot(first));
            (0.0..turn).contains(&back)
        } else {
            long.rough_length() < short.rough_length()
        };
        if prefers_long { long } else { short }
    }

    pub(crate) fn base_arcs(&self) -> [CircularArc; 2] {
        let (sin, cos) = self.turn.sin_cos();
        [self.tangent, self.tangent * cos + self.sideways * sin]
            .map(|tangent| CircularArc::from_chord(self.start, tangent, self.chord))
    }

    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        self.jets::<N, f64>(u).map_or([DVec3::NAN; N], |jet| from_fn(|order| jet[order].into()))
    }

    /// The coordinates of a jet, unless `u` is several parameters that no one formula suits.
    pub(crate) fn jets<const N: usize, T: Real>(&self, u: T) -> Option<[[T; 3]; N]> {
        let (direction, span) = self.chord.normalize_and_length();
        let u = Taylor::<N, T>::variable(u);
        let rest = Taylor::constant(1.0) - u;
        let (sin, cos) = (smooth_weight(u) * self.turn).sin_cos();

        // The travelling tangent is cos·tangent + sin·sideways; split both at the chord.
        let axes = [self.tangent, self.sideways];
        let along = axes.map(|axis| axis.dot(direction));
        let across = [0, 1].map(|i| axes[i] - direction * along[i]);
        let cos_tau = cos * along[0] + sin * along[1];
        let haversine = cos_tau * -0.5 + 0.5;

        let (forward, outward) = if haversine.value().all(|value| value < SERIES_BELOW) {
            let tau_squared = haversine.polynomial(&ANGLE_SQUARED);
            let (gone, to_go) = (tau_squared * u * u, tau_squared * rest * rest);
            let per_sinc_tau = Taylor::constant(1.0) / tau_squared.polynomial(&SINC);
            let reach = u * gone.polynomial(&SINC) * per_sinc_tau;
            (reach * to_go.polynomial(&COS), reach * rest * to_go.polynomial(&SINC) * per_sinc_tau)
        } else if haversine.value().all(|value| value > FORMULA_ABOVE) {
            let [x, y, z] = from_fn(|i| cos * across[0][i] + sin * across[1][i]);
            let sin_tau = (x * x + y * y + z * z).sqrt();
            let tau = Taylor::angle(sin_tau, cos_tau);
            let reach = (tau * u).sin_cos().0 / sin_tau;
            let (sin_to_go, cos_to_go) = (tau * rest).sin_cos();
            (reach * cos_to_go, reach * sin_to_go / sin_tau)
        } else {
            return None;
        };

        let weights = [outward * cos * span, outward * sin * span];
        let coordinate = |i: usize| {
            forward * self.chord[i] + weights[0] * across[0][i] + weights[1] * across[1][i] + self.start[i]
        };
        let (x, y, z) = (coordinate(0), coordinate(1), coordinate(2));
        Some(from_fn(|order| [x.derivative(order), y.derivative(order), z.derivative(order)]))
    }

    /// The length of an inscribed polygon, fine enough to tell the two ways round apart.
    fn rough_length(&self) -> f64 {
        const SIDES: u32 = 128;
        let local = Self { start: DVec3::ZERO, ..*self };
        let corner = |k: u32| local.jet::<1>(f64::from(k) / f64::from(SIDES))[0];
        let (length, _) = (1..=SIDES)
            .map(corner)
            .fold((0.0, DVec3::ZERO), |(length, last), next| (length + last.distance(next), next));
        length
    }
}

/// sin²(uπ/2): it rises from 0 to 1 and is level at both ends, which is what makes a blend G2.
#[inline(always)]
pub(crate) fn smooth_weight<const N: usize, T: Real>(u: Taylor<N, T>) -> Taylor<N, T> {
    (u * PI).sin_cos().1 * -0.5 + 0.5
}
