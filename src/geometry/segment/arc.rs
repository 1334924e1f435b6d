//! Circular arcs, held without a centre so that a nearly straight one is no special case.

use std::array::from_fn;

use glam::DVec3;

use super::Jet;

/// A tangent within this many radians of the chord gives a straight line.
const STRAIGHT_ANGLE: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CircularArc {
    pub start: DVec3,
    /// The unit direction at the start.
    pub tangent: DVec3,
    /// The unit direction from the start to the centre.
    pub normal: DVec3,
    /// Never negative; zero on a straight.
    pub curvature: f64,
    pub length: f64,
}

impl CircularArc {
    pub(crate) fn line(start: DVec3, chord: DVec3) -> Self {
        let (tangent, length) = chord.normalize_and_length();
        Self { start, tangent, normal: DVec3::ZERO, curvature: 0.0, length }
    }

    /// The arc that leaves `start` along the unit `tangent` and ends `chord` further on.
    pub(crate) fn from_chord(start: DVec3, tangent: DVec3, chord: DVec3) -> Self {
        let (direction, span) = chord.normalize_and_length();
        let binormal = tangent.cross(direction);
        let sin = binormal.length();
        if sin <= STRAIGHT_ANGLE {
            return Self::line(start, chord);
        }
        Self {
            start,
            tangent,
            normal: binormal.cross(tangent).normalize(),
            curvature: 2.0 * sin / span,
            length: span * sin.atan2(tangent.dot(direction)) / sin,
        }
    }

    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let mut jet = self.offset_jet(u);
        jet[0] += self.start;
        jet
    }

    /// Like [`Self::jet`], with the position counted from the start.
    pub(crate) fn offset_jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let turn = self.curvature * self.length;
        let half_turned = 0.5 * turn * u;
        let (half_sin, half_cos) = half_turned.sin_cos();
        let (sin, cos) = (2.0 * half_sin * half_cos, 1.0 - 2.0 * half_sin * half_sin);
        let sinc = if half_turned == 0.0 { 1.0 } else { half_sin / half_turned };
        let heading = self.tangent * cos + self.normal * sin;
        from_fn(|order| {
            self.length
                * match order {
                    0 => (self.tangent * half_cos + self.normal * half_sin) * (u * sinc),
                    1 => heading,
                    2 => (self.normal * cos - self.tangent * sin) * turn,
                    _ => heading * -(turn * turn),
                }
        })
    }
}

/// The unit tangent at `middle` of the circle, or line, through three different points.
pub(crate) fn circle_tangent(before: DVec3, middle: DVec3, after: DVec3) -> DVec3 {
    let (arriving, leaving) = (middle - before, after - middle);
    (arriving / arriving.length_squared() + leaving / leaving.length_squared()).normalize()
}

/// An arc's tangent at the other end of `chord`.
pub(crate) fn mirror_in_chord(tangent: DVec3, chord: DVec3) -> DVec3 {
    2.0 * tangent.project_onto(chord) - tangent
}
