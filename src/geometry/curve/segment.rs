//! The pieces of which all curves are made, each over a parameter from 0 to 1.

use std::array::from_fn;

use glam::DVec3;

use super::CurvePoint;
use super::angle_blend::AngleBlend;
use super::arc::CircularArc;
use super::cubic::Cubic;
use super::position_blend::PositionBlend;
use super::spiral::Spiral;
use crate::geometry::Bounds;

/// A position and its first `N - 1` derivatives by the parameter.
pub(crate) type Jet<const N: usize> = [DVec3; N];

/// Where a segment has no direction at all, it heads the way an unrotated camera looks.
const TANGENT_AT_REST: DVec3 = DVec3::NEG_Z;

/// A parameter this near a stationary point is in effect at it.
const STATIONARY: f64 = 1e-9;

/// How far from a stationary point the direction is taken instead.
const STEP_ASIDE: f64 = 1e-6;

/// A piece that turns by fewer radians than this has no osculating plane to speak of.
const NO_TURN: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Segment {
    Line { start: DVec3, end: DVec3 },
    Arc(CircularArc),
    Spiral(Spiral),
    Cubic(Cubic),
    AngleBlend(AngleBlend),
    PositionBlend(Box<PositionBlend>),
}

impl Segment {
    /// The arc that leaves `start` along the unit `tangent` and reaches `end`, or else the line.
    pub(crate) fn arc_to(start: DVec3, tangent: DVec3, end: DVec3) -> Self {
        let arc = CircularArc::from_chord(start, tangent, end - start);
        if arc.curvature == 0.0 { Self::Line { start, end } } else { Self::Arc(arc) }
    }

    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        match self {
            Self::Line { start, end } => from_fn(|order| match order {
                0 if u == 1.0 => *end,
                0 => start + (end - start) * u,
                1 => end - start,
                _ => DVec3::ZERO,
            }),
            Self::Arc(arc) => arc.jet(u),
            Self::Spiral(spiral) => spiral.jet(u),
            Self::Cubic(cubic) => cubic.jet(u),
            Self::AngleBlend(blend) => blend.jet(u),
            Self::PositionBlend(blend) => blend.jet(u),
        }
    }

    /// The length, where the parameter is proportional to it.
    pub(crate) fn uniform_length(&self) -> Option<f64> {
        match self {
            Self::Line { start, end } => Some(start.distance(*end)),
            Self::Arc(arc) => Some(arc.length),
            Self::Spiral(spiral) => Some(spiral.length),
            Self::Cubic(_) | Self::AngleBlend(_) | Self::PositionBlend(_) => None,
        }
    }

    /// The two arcs between which a segment of a circle spline blends.
    pub(crate) fn base_arcs(&self) -> Option<[CircularArc; 2]> {
        match self {
            Self::Arc(arc) => Some([*arc; 2]),
            Self::AngleBlend(blend) => Some(blend.base_arcs()),
            Self::PositionBlend(blend) => Some(blend.base_arcs()),
            _ => None,
        }
    }

    pub(crate) fn position(&self, u: f64) -> DVec3 {
        self.jet::<1>(u)[0]
    }

    pub(crate) fn point(&self, u: f64) -> CurvePoint {
        let mut jet = self.jet::<4>(u);
        let position = jet[0];
        if jet[1].length() <= STATIONARY * jet[2].length().max(jet[3].length()) {
            jet = self.jet(u + STEP_ASIDE.copysign(0.5 - u));
        }
        let [_, velocity, acceleration, jerk] = jet;
        let speed = velocity.length();
        let tangent = velocity.try_normalize().unwrap_or(TANGENT_AT_REST);
        let across = acceleration - tangent * acceleration.dot(tangent);
        let mut point = CurvePoint { position, tangent, curvature_vector: DVec3::ZERO, torsion: 0.0 };
        if across.length() > f64::EPSILON * speed.max(acceleration.length()) && speed > 0.0 {
            point.curvature_vector = across / (speed * speed);
        }
        if point.curvature() * speed > NO_TURN {
            point.torsion = tangent.cross(across).dot(jerk) / (speed * across.length_squared());
        }
        point
    }

    /// A box round samples of the segment.
    pub(crate) fn bounds(&self) -> Bounds {
        let steps = if matches!(self, Self::Line { .. }) { 1 } else { 8 };
        (1..=steps)
            .map(|step| Bounds::at(self.position(f64::from(step) / f64::from(steps))))
            .fold(Bounds::at(self.position(0.0)), Bounds::union)
    }
}
