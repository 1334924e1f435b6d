//! From the points that a circle spline really passes through to its segments.

use glam::DVec3;
use rayon::prelude::*;

use super::{Blend, Ends, Spline};
use crate::geometry::curve::{CurveError, CurveNotice, SEGMENTS_PER_TASK};
use crate::geometry::segment::Segment;
use crate::geometry::segment::angle_blend::AngleBlend;
use crate::geometry::segment::arc::{CircularArc, circle_tangent, mirror_in_chord};
use crate::geometry::segment::position_blend::{PositionBlend, Weight};

/// A turn within this many radians of 180° is a reversal, which has no circle.
const REVERSAL: f64 = 1e-7;

/// Base arcs whose tangents agree to this many radians are one circle.
const SAME_CIRCLE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(super) struct Knot {
    pub position: DVec3,
    /// The control point that this knot is, or follows if a corridor added it.
    pub point: usize,
    pub sharp: bool,
}

/// At least two knots, no two neighbours at one position.
pub(super) struct Knots<'a> {
    pub list: Vec<Knot>,
    pub spline: &'a Spline,
}

impl Knots<'_> {
    pub(super) fn segment_count(&self) -> usize {
        self.list.len() - usize::from(!self.spline.closed)
    }

    /// The ends of a segment.
    pub(super) fn leg(&self, segment: usize) -> [DVec3; 2] {
        [segment, segment + 1].map(|knot| self.list[knot % self.list.len()].position)
    }

    /// A knot between its neighbours, unless it is an end or is sharp.
    fn triple(&self, knot: usize) -> Option<[DVec3; 3]> {
        let count = self.list.len();
        let is_inner = self.spline.closed || (1..count - 1).contains(&knot);
        (is_inner && !self.list[knot % count].sharp)
            .then(|| [knot + count - 1, knot, knot + 1].map(|i| self.list[i % count].position))
    }

    pub(super) fn sharpen_reversals(&mut self) -> Option<CurveNotice> {
        let mut points = Vec::new();
        for knot in 0..self.list.len() {
            if self.triple(knot).is_some_and(is_reversal) {
                self.list[knot].sharp = true;
                points.push(self.list[knot].point);
            }
        }
        (!points.is_empty()).then_some(CurveNotice::Reversed { points })
    }

    /// Refuses opposite neighbours on a sphere wherever the great circle between them is needed.
    pub(super) fn check_routes(&self) -> Result<(), CurveError> {
        let Some(sphere) = self.spline.sphere else { return Ok(()) };
        let lacks_route = |&segment: &usize| {
            let [start, end] = self.leg(segment);
            let circles = [segment, segment + 1].iter().filter(|&&knot| self.triple(knot).is_some()).count();
            let needs_route = circles == 0
                || (circles == 1 && self.spline.ends == Ends::Natural)
                || self.spline.corridor.is_some();
            needs_route && sphere.heading(start, end).is_none()
        };
        match (0..self.segment_count()).find(lacks_route) {
            Some(segment) => Err(CurveError::Antipodal { point: self.list[segment].point }),
            None => Ok(()),
        }
    }

    pub(super) fn segments(&self) -> Vec<Segment> {
        let indices = (0..self.segment_count()).into_par_iter().with_min_len(SEGMENTS_PER_TASK);
        indices.map(|segment| self.segment(segment)).collect()
    }

    pub(super) fn segment(&self, segment: usize) -> Segment {
        let [start, end] = self.leg(segment);
        let chord = end - start;
        let [first, second] = self.base_tangents(segment);
        if first.distance(second) <= SAME_CIRCLE {
            return Segment::arc_to(start, first, end);
        }
        let weight = match self.spline.blend {
            Blend::Angle => return Segment::AngleBlend(AngleBlend::new(start, chord, first, second)),
            Blend::Position => Weight::Smooth,
            Blend::Linear => Weight::Linear,
        };
        let arcs = [first, second].map(|tangent| CircularArc::from_chord(start, tangent, chord));
        Segment::PositionBlend(Box::new(PositionBlend { arcs, weight }))
    }

    /// The tangents of a segment's two base arcs, both at its start.
    pub(super) fn base_tangents(&self, segment: usize) -> [DVec3; 2] {
        let [start, end] = self.leg(segment);
        let tangent_at = |knot| self.triple(knot).map(|[a, b, c]| circle_tangent(a, b, c));
        let first = tangent_at(segment);
        let second = tangent_at(segment + 1).map(|tangent| mirror_in_chord(tangent, end - start));
        let stand_in = |other: Option<DVec3>| {
            other
                .filter(|_| self.spline.ends == Ends::Circular)
                .or_else(|| self.spline.sphere?.heading(start, end))
                .unwrap_or_else(|| (end - start).normalize())
        };
        [first.unwrap_or_else(|| stand_in(second)), second.unwrap_or_else(|| stand_in(first))]
    }

    /// The joint at which each distinct control point stands.
    pub(super) fn joints_of_points(&self) -> Vec<usize> {
        let is_given = |&knot: &usize| knot == 0 || self.list[knot].point != self.list[knot - 1].point;
        (0..self.list.len()).filter(is_given).collect()
    }
}

fn is_reversal([before, at, after]: [DVec3; 3]) -> bool {
    ((at - before).normalize() + (after - at).normalize()).length() < REVERSAL
}
