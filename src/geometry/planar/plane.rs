//! The plane of a curve, and the way into its coordinates and back.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::arc::part_count;
use super::{FlatArc, Piece};
use crate::geometry::Bounds;
use crate::geometry::curve::{Curve, CurveError};
use crate::geometry::segment::Segment;
use crate::geometry::segment::arc::CircularArc;
use crate::geometry::segment::cubic::Cubic;

/// Points this near a plane, as a share of their extent, lie in it. Seven written digits suffice.
const FLAT: f64 = 1e-6;

/// A direction with less than this along an axis is across it.
const ACROSS: f64 = 1e-4;

/// A plane seen from +Z; if it holds that direction, from +Y; if it holds both, from +X.
///
/// Its own x is as near to the world's as can be, so a plane of constant z keeps x and y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    origin: DVec3,
    x: DVec3,
    y: DVec3,
}

impl Plane {
    pub(crate) const XY: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y };

    pub(crate) fn of(curve: &Curve) -> Result<Self, CurveError> {
        let on = |segment: &Segment| [0.0, 0.25, 0.5, 0.75, 1.0].map(|u| segment.position(u));
        Self::through(curve.segments().iter().flat_map(on), curve.bounds())
    }

    /// The plane through `points`, which lie within `bounds`.
    pub(crate) fn through(
        points: impl Iterator<Item = DVec3> + Clone,
        bounds: Bounds,
    ) -> Result<Self, CurveError> {
        let allowed = (FLAT * bounds.size()).max(bounds.resolution());
        let extent = bounds.max - bounds.min;
        if let Some(axis) =
            [DVec3::Z, DVec3::Y, DVec3::X].into_iter().find(|axis| extent.dot(*axis) <= allowed)
        {
            return Ok(Self::across(axis, bounds.center()));
        }
        let first = points.clone().next().unwrap_or_default();
        let longest = |part: &dyn Fn(DVec3) -> DVec3| {
            let parts = points.clone().map(|point| part(point - first));
            parts.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default()
        };
        let along = longest(&|offset| offset).normalize();
        let aside = longest(&|offset| offset.reject_from_normalized(along));
        let normal =
            along.cross(if aside.length() > allowed { aside } else { DVec3::Z.cross(along) }).normalize();
        let distance = longest(&|offset| offset.project_onto_normalized(normal)).length();
        if distance > allowed {
            return Err(CurveError::NotPlanar { distance });
        }
        let facing = [normal.z, normal.y].into_iter().find(|part| part.abs() > ACROSS).unwrap_or(normal.x);
        Ok(Self::across(normal * facing.signum(), first))
    }

    fn across(normal: DVec3, point: DVec3) -> Self {
        let x = Some(DVec3::X.reject_from_normalized(normal)).filter(|x| x.length() > ACROSS);
        let x = x.unwrap_or(DVec3::Y.reject_from_normalized(normal)).normalize();
        Self { origin: normal * normal.dot(point), x, y: normal.cross(x) }
    }

    /// The same plane with its origin near `point`, where its coordinates are then most precise.
    pub(crate) fn centered_on(self, point: DVec3) -> Self {
        Self { origin: self.lift(self.point(point)), ..self }
    }

    /// The direction from which it is seen.
    pub(crate) fn normal(&self) -> DVec3 {
        self.x.cross(self.y)
    }

    pub(crate) fn point(&self, point: DVec3) -> DVec2 {
        self.vector(point - self.origin)
    }

    pub(crate) fn vector(&self, vector: DVec3) -> DVec2 {
        DVec2::new(vector.dot(self.x), vector.dot(self.y))
    }

    pub(crate) fn lift(&self, point: DVec2) -> DVec3 {
        self.origin + self.lift_vector(point)
    }

    pub(crate) fn lift_vector(&self, vector: DVec2) -> DVec3 {
        self.x * vector.x + self.y * vector.y
    }

    /// A line or an arc as arcs of half a circle at the most, each with its range of the parameter.
    pub(crate) fn arcs(&self, segment: &Segment) -> Option<impl Iterator<Item = (FlatArc, [f64; 2])>> {
        let turn = match segment {
            Segment::Line { .. } => 0.0,
            Segment::Arc(arc) => {
                (arc.curvature * arc.length).copysign(arc.tangent.cross(arc.normal).dot(self.normal()))
            }
            _ => return None,
        };
        let count = part_count(turn, PI);
        Some((0..count).map(move |part| {
            let range = [part, part + 1].map(|end| f64::from(end) / f64::from(count));
            let [start, end] = range.map(|u| self.point(segment.position(u)));
            (FlatArc { start, end, turn: turn / f64::from(count) }, range)
        }))
    }

    pub(crate) fn segment(&self, piece: &Piece) -> Segment {
        let (start, end) = (self.lift(piece.start()), self.lift(piece.end()));
        match piece {
            Piece::Arc(arc) if arc.turn == 0.0 => Segment::Line { start, end },
            Piece::Arc(arc) => {
                let tangent = arc.velocity(0.0).normalize();
                Segment::Arc(CircularArc {
                    start,
                    tangent: self.lift_vector(tangent),
                    normal: self.lift_vector(tangent.perp() * arc.turn.signum()),
                    curvature: arc.curvature().abs(),
                    length: arc.length(),
                })
            }
            Piece::Cubic(controls) => Segment::Cubic(Cubic(controls.map(|control| self.lift(control)))),
        }
    }
}
