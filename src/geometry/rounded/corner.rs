//! The corners of a polyline, and how much of its arms a radius takes.

use glam::DVec3;

use super::{Corner, Rounded, Transition};
use crate::geometry::Bounds;
use crate::geometry::curve::points::Distinct;
use crate::geometry::curve::{CurveError, CurveNotice};
use crate::geometry::search::bisect;
use crate::geometry::segment::spiral::mean_heading;

/// Legs within this many radians of one line are in line.
const IN_LINE: f64 = 1e-10;

/// Bends that miss or overlap each other by less than this share of their arm touch.
const TOUCHING: f64 = 1e-10;

/// The ease of a corner that is given none, as a share of its radius.
const DEFAULT_EASE: f64 = 0.1;

/// A transition takes at most this share of a line or an arc, which leaves some of it exact.
pub(super) const MAX_EASE: f64 = 1.0 / 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Easing {
    pub transition: Transition,
    pub ease: Option<f64>,
}

impl Easing {
    /// Half the length of a transition to an arc that turns by `turn` radians.
    pub(super) fn ease(&self, radius: f64, turn: f64) -> f64 {
        self.ease.unwrap_or(DEFAULT_EASE * radius).min(MAX_EASE * radius * turn)
    }

    /// How much of each arm a corner takes.
    pub(super) fn setback(&self, radius: f64, turn: f64) -> f64 {
        let tan = (0.5 * turn).tan();
        if self.transition != Transition::Spiral || radius == 0.0 {
            return radius * tan;
        }
        let ease = self.ease(radius, turn);
        let ramp_turn = ease / radius;
        let ramp_end = mean_heading(0.0, ramp_turn) * (2.0 * ease);
        // From the arc's centre, in the axes of the arm at the start of the ramp.
        (ramp_end.x - radius * ramp_turn.sin()) + (ramp_end.y + radius * ramp_turn.cos()) * tan
    }

    /// The inverse of [`Self::setback`].
    pub(super) fn radius(&self, setback: f64, turn: f64) -> f64 {
        if setback <= 0.0 {
            0.0
        } else if self.transition == Transition::Spiral && self.ease.is_some() {
            greatest(setback / (0.5 * turn).tan(), |radius| self.setback(radius, turn) <= setback)
        } else {
            setback / self.setback(1.0, turn)
        }
    }
}

/// The greatest value from 0 to `high` that `fits`, if all below it do.
pub(super) fn greatest(high: f64, fits: impl Fn(f64) -> bool) -> f64 {
    /// Enough to come down from the largest length to full precision at the smallest.
    const MAX_STEPS: usize = 256;
    bisect([0.0, high], MAX_STEPS, fits)
}

/// A corner, or an end of an open polyline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    /// The index of the control point.
    pub point: usize,
    pub position: DVec3,
    /// Radians between the arms' directions; zero at an end.
    pub turn: f64,
    pub rule: Corner,
    /// The unit direction and the length of the arm to the next vertex.
    pub direction: DVec3,
    pub arm: f64,
    pub radius: f64,
    pub setback: f64,
}

/// A polyline without its repeated points, and those in line with their neighbours.
pub(super) struct Polygon {
    pub vertices: Vec<Vertex>,
    pub closed: bool,
    pub easing: Easing,
    resolution: f64,
}

impl Polygon {
    pub(super) fn of(
        rounded: &Rounded,
        distinct: &Distinct,
        bounds: Bounds,
    ) -> Result<(Self, Option<CurveNotice>), CurveError> {
        let (count, closed, resolution) = (distinct.kept.len(), rounded.closed, bounds.resolution());
        let at = |rank: usize| rounded.points[distinct.kept[rank % count]];
        let mut own_rules = vec![None; count];
        for (&point, &rule) in &rounded.corners {
            own_rules[distinct.rank[point] % count].get_or_insert(rule);
        }
        let (mut vertices, mut unrounded) = (Vec::new(), Vec::new());
        for (rank, &point) in distinct.kept.iter().enumerate() {
            let (arriving, leaving) = (at(rank) - at(rank + count - 1), at(rank + 1) - at(rank));
            let noise = IN_LINE.max(2.0 * resolution / arriving.length().min(leaving.length()));
            let (arriving, leaving) = (arriving.normalize(), leaving.normalize());
            let is_end = !closed && (rank == 0 || rank == count - 1);
            let is_in_line = arriving.cross(leaving).length() <= noise;
            let is_straight = !is_end && is_in_line && arriving.dot(leaving) > 0.0;
            let mut rule = match own_rules[rank].unwrap_or(rounded.radius) {
                // An arc that the coordinates cannot resolve is a sharp corner.
                Corner::Radius(radius) if radius <= resolution => Corner::Radius(0.0),
                rule => rule,
            };
            if is_end || is_in_line {
                let is_asked = own_rules[rank].is_some() || !(is_end || is_straight);
                unrounded.extend((is_asked && rule != Corner::Radius(0.0)).then_some(point));
                rule = Corner::Radius(0.0);
            }
            if !is_straight {
                let (position, direction) = (at(rank), DVec3::ZERO);
                let (turn, arm, radius, setback) = (0.0, 0.0, 0.0, 0.0);
                vertices.push(Vertex { point, position, turn, rule, direction, arm, radius, setback });
            }
        }
        let easing =
            Easing { ease: rounded.ease.map(|ease| ease.max(resolution)), transition: rounded.transition };
        let mut polygon = Self { vertices, closed, easing, resolution };
        polygon.measure()?;
        let notice = (!unrounded.is_empty()).then_some(CurveNotice::NotRounded { points: unrounded });
        Ok((polygon, notice))
    }

    fn measure(&mut self) -> Result<(), CurveError> {
        for (from, to) in self.arms() {
            let leg = self.vertices[to].position - self.vertices[from].position;
            (self.vertices[from].direction, self.vertices[from].arm) = leg.normalize_and_length();
        }
        if self.vertices.len() < 2 || self.arms().any(|(from, _)| self.vertices[from].arm == 0.0) {
            return Err(CurveError::Degenerate);
        }
        for (from, to) in self.arms() {
            let (arriving, vertex) = (self.vertices[from].direction, &mut self.vertices[to]);
            vertex.turn = arriving.cross(vertex.direction).length().atan2(arriving.dot(vertex.direction));
            if vertex.turn.sin() <= 0.5 * IN_LINE {
                vertex.rule = Corner::Radius(0.0);
            }
        }
        Ok(())
    }

    /// The vertices at the two ends of each arm.
    pub(super) fn arms(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let count = self.vertices.len();
        (0..count.saturating_sub(usize::from(!self.closed))).map(move |from| (from, (from + 1) % count))
    }

    /// The neighbours of a corner.
    pub(super) fn around(&self, vertex: usize) -> [usize; 2] {
        let count = self.vertices.len();
        [(vertex + count - 1) % count, (vertex + 1) % count]
    }

    /// The length that is nothing on the arm that leaves `vertex`.
    pub(super) fn slack(&self, vertex: usize) -> f64 {
        TOUCHING * self.vertices[vertex].arm + 8.0 * self.resolution
    }
}
