//! Any kind of segment, over a parameter from 0 to 1.

use std::array::from_fn;

use glam::DVec3;
use wide::f64x4;

use super::angle_blend::AngleBlend;
use super::arc::CircularArc;
use super::cubic::Cubic;
use super::flexed::FlexedArc;
use super::position_blend::PositionBlend;
use super::spiral::Spiral;
use super::{CurvePoint, Jet};
use crate::geometry::Bounds;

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
    Line {
        start: DVec3,
        end: DVec3,
    },
    Arc(CircularArc),
    Spiral(Spiral),
    Cubic(Cubic),
    AngleBlend(AngleBlend),
    PositionBlend(Box<PositionBlend>),
    Flexed(Box<FlexedArc>),
    /// A range of the parameter of another, which may fall.
    Part(Box<Self>, [f64; 2]),
}

impl Segment {
    /// The arc that leaves `start` along the unit `tangent` and reaches `end`, or else the line.
    pub(crate) fn arc_to(start: DVec3, tangent: DVec3, end: DVec3) -> Self {
        let arc = CircularArc::from_chord(start, tangent, end - start);
        if arc.curvature == 0.0 { Self::Line { start, end } } else { Self::Arc(arc) }
    }

    /// The same shape from its end to its start.
    pub(crate) fn reversed(&self) -> Self {
        match self {
            &Self::Line { start, end } => Self::Line { start: end, end: start },
            &Self::Cubic(Cubic([a, b, c, d])) => Self::Cubic(Cubic([d, c, b, a])),
            &Self::Arc(arc) => {
                let (sin, cos) = (arc.curvature * arc.length).sin_cos();
                let (tangent, normal) =
                    (arc.tangent * cos + arc.normal * sin, arc.normal * cos - arc.tangent * sin);
                Self::Arc(CircularArc { start: self.position(1.0), tangent: -tangent, normal, ..arc })
            }
            other => other.part([1.0, 0.0]),
        }
    }

    pub(crate) fn part(&self, range: [f64; 2]) -> Self {
        match self {
            Self::Line { .. } => Self::Line { start: self.position(range[0]), end: self.position(range[1]) },
            Self::Part(whole, [from, to]) => {
                Self::Part(whole.clone(), range.map(|u| from * (1.0 - u) + to * u))
            }
            whole => Self::Part(Box::new(whole.clone()), range),
        }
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
            Self::Flexed(flexed) => flexed.jet(u),
            &Self::Part(ref whole, [from, to]) => {
                let jet = whole.jet::<N>(from * (1.0 - u) + to * u);
                from_fn(|order| jet[order] * (to - from).powi(order as i32))
            }
        }
    }

    /// The length, where the parameter is proportional to it.
    pub(crate) fn uniform_length(&self) -> Option<f64> {
        match self {
            Self::Line { start, end } => Some(start.distance(*end)),
            Self::Arc(arc) => Some(arc.length),
            Self::Spiral(spiral) => Some(spiral.length),
            Self::Part(whole, [from, to]) => whole.uniform_length().map(|length| length * (to - from).abs()),
            Self::Cubic(_) | Self::AngleBlend(_) | Self::PositionBlend(_) | Self::Flexed(_) => None,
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

    /// The speeds at four parameters.
    pub(crate) fn speeds(&self, u: f64x4) -> f64x4 {
        match self.four_jets::<2>(u) {
            Some([_, [x, y, z]]) => (x * x + y * y + z * z).sqrt(),
            None => u.to_array().map(|u| self.jet::<2>(u)[1].length()).into(),
        }
    }

    pub(crate) fn positions(&self, u: f64x4) -> [DVec3; 4] {
        match self.four_jets::<1>(u) {
            Some([position]) => from_fn(|lane| position.map(|axis| axis.as_array()[lane]).into()),
            None => u.to_array().map(|u| self.position(u)),
        }
    }

    /// Four jets at once, where that is quicker.
    fn four_jets<const N: usize>(&self, u: f64x4) -> Option<[[f64x4; 3]; N]> {
        if let Self::AngleBlend(blend) = self { blend.jets(u) } else { None }
    }

    pub(crate) fn point(&self, u: f64) -> CurvePoint {
        let mut jet = self.jet::<4>(u);
        let position = jet[0];
        if is_stationary(jet[1], jet[2]) || is_stationary(jet[1], jet[3]) {
            jet = self.jet(u + STEP_ASIDE.copysign(0.5 - u));
        }
        let [_, velocity, acceleration, jerk] = jet;
        let mut point = bend_of([position, velocity, acceleration]);
        // The angle that it would turn over the whole parameter, squared.
        let turn = point.curvature_vector.length_squared() * velocity.length_squared();
        if turn > NO_TURN * NO_TURN {
            point.torsion =
                point.tangent.cross(point.curvature_vector).dot(jerk) / (turn * velocity.length());
        }
        point
    }

    /// Like [`Self::point`], with the torsion left at zero.
    pub(crate) fn bend(&self, u: f64) -> CurvePoint {
        // A cubic can stand still with no acceleration either, and costs little anyway.
        let jet = (!matches!(self, Self::Cubic(_))).then(|| self.jet::<3>(u));
        match jet.filter(|jet| !is_stationary(jet[1], jet[2])) {
            Some(jet) => bend_of(jet),
            None => CurvePoint { torsion: 0.0, ..self.point(u) },
        }
    }

    /// [`Self::bend`] at four parameters.
    pub(crate) fn bends(&self, u: f64x4) -> [CurvePoint; 4] {
        let jets = self.four_jets::<3>(u);
        from_fn(|lane| {
            let jet = jets.map(|jets| jets.map(|order| DVec3::from(order.map(|axis| axis.as_array()[lane]))));
            match jet.filter(|jet| !is_stationary(jet[1], jet[2])) {
                Some(jet) => bend_of(jet),
                None => self.bend(u.as_array()[lane]),
            }
        })
    }

    /// A box round samples of the segment.
    pub(crate) fn bounds(&self) -> Bounds {
        let start = Bounds::at(self.position(0.0));
        if let Self::Line { end, .. } = self {
            return start.union(Bounds::at(*end));
        }
        let eighths = [[1.0, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0]]
            .map(|steps| self.positions(f64x4::from(steps) * 0.125));
        eighths.as_flattened().iter().copied().map(Bounds::at).fold(start, Bounds::union)
    }
}

fn is_stationary(velocity: DVec3, higher: DVec3) -> bool {
    velocity.length_squared() <= STATIONARY * STATIONARY * higher.length_squared()
}

fn bend_of([position, velocity, acceleration]: Jet<3>) -> CurvePoint {
    let squared_speed = velocity.length_squared();
    let per_squared_speed = squared_speed.recip();
    if !per_squared_speed.is_normal() {
        return CurvePoint {
            position,
            tangent: TANGENT_AT_REST,
            curvature_vector: DVec3::ZERO,
            torsion: 0.0,
        };
    }
    let tangent = velocity / squared_speed.sqrt();
    let across = acceleration - tangent * acceleration.dot(tangent);
    let is_bent =
        across.length_squared() > f64::EPSILON.powi(2) * squared_speed.max(acceleration.length_squared());
    let curvature_vector = if is_bent { across * per_squared_speed } else { DVec3::ZERO };
    CurvePoint { position, tangent, curvature_vector, torsion: 0.0 }
}
