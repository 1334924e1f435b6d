//! The polyline of tangents that an arc-spline rounds, by Kramer's easy and expert methods.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::DVec2;

use crate::geometry::curve::{CurveError, CurveNotice};
use crate::geometry::planar::{FlatArc, angle_between};
use crate::geometry::segment::arc::circle_tangent;

/// Directions within this many radians are in line.
const IN_LINE: f64 = 1e-9;

/// A turn within this many radians of 180° is a reversal, which has no circle.
const REVERSAL: f64 = 1e-7;

/// Towards half a turn the tangents meet ever further off, so a wider bend gets more corners.
const WIDEST_CORNER: f64 = 0.9 * PI;

/// Kramer's guidelines: the turn at a point of the easy method, and of an arc of the expert method.
const EASY_TURN: f64 = FRAC_PI_2;
const EXPERT_TURN: f64 = TAU / 3.0;

/// He asks that the expert method's arcs meet nearly in line; this is where we say they do not.
const EXPERT_KINK: f64 = PI / 6.0;

/// A control point that differs from its neighbours.
#[derive(Clone, Copy, Debug)]
pub(super) struct ArcPoint {
    pub position: DVec2,
    /// Its index among the given points.
    pub point: usize,
    /// The ends of an open curve are sharp too.
    pub sharp: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FrameCorner {
    pub position: DVec2,
    /// Twice the index of the knot that it stands for, or one more for the leg after that knot.
    pub origin: usize,
    /// The length that it asks of each arm: zero if sharp, infinite for all that is fair.
    pub wish: f64,
}

pub(super) struct Framing {
    pub knots: Vec<ArcPoint>,
    pub closed: bool,
    /// The distance within which rounding can move a point.
    pub resolution: f64,
}

impl Framing {
    pub(super) fn sharpen_reversals(&mut self) -> Option<CurveNotice> {
        let reverses = |&knot: &usize| !self.knot(knot).sharp && self.turn(knot).abs() > PI - REVERSAL;
        let knots: Vec<_> = (0..self.knots.len()).filter(reverses).collect();
        knots.iter().for_each(|&knot| self.knots[knot].sharp = true);
        self.naming(knots).map(|points| CurveNotice::Reversed { points })
    }

    /// A corner where the tangents at neighbouring points meet, or across an inflection, at both points.
    pub(super) fn easy(&self, notices: &mut Vec<CurveNotice>) -> Vec<FrameCorner> {
        let count = self.knots.len();
        let leg = |knot: usize| (self.closed || knot % count < count - 1).then(|| self.leg_angles(knot));
        let is_bend = |[a, b]: [f64; 2]| a * b > 0.0;
        let mut corners = Vec::with_capacity(count + 1);
        for (knot, &ArcPoint { position, sharp, .. }) in self.knots.iter().enumerate() {
            let [before, after] = [leg(knot + count - 1), leg(knot)];
            let inflects = [before, after].into_iter().flatten().any(|angles| !is_bend(angles));
            if sharp || (inflects && self.turn(knot) != 0.0) {
                corners.push(FrameCorner {
                    position,
                    origin: 2 * knot,
                    wish: if sharp { 0.0 } else { f64::INFINITY },
                });
            }
            if let Some(angles) = after.filter(|&angles| is_bend(angles)) {
                frame_bend([position, self.knot(knot + 1).position], angles, &mut |position, _| {
                    corners.push(FrameCorner { position, origin: 2 * knot + 1, wish: f64::INFINITY });
                });
            }
        }
        let too_sharp =
            (0..count).filter(|&k| !self.knots[k].sharp && self.turn(k).abs() > EASY_TURN + IN_LINE);
        notices.extend(self.naming(too_sharp).map(|points| CurveNotice::TurnsSharply { points }));
        corners
    }

    /// A corner for each arc through three points, which asks for that arc's own tangents.
    pub(super) fn expert(&self, notices: &mut Vec<CurveNotice>) -> Result<Vec<FrameCorner>, CurveError> {
        let count = self.knots.len();
        if count.is_multiple_of(2) != self.closed {
            return Err(CurveError::ExpertPointCount { found: count });
        }
        let middles = || (1..count).step_by(2);
        if let Some(knot) = middles().find(|&knot| self.knots[knot].sharp) {
            return Err(CurveError::SharpInsideArc { point: self.knots[knot].point });
        }
        let ends = |middle: usize| [middle + count - 1, middle + 1].map(|knot| self.knot(knot).position);
        let mut corners = Vec::with_capacity(count);
        for (knot, &ArcPoint { position, sharp, .. }) in self.knots.iter().enumerate() {
            if sharp {
                corners.push(FrameCorner { position, origin: 2 * knot, wish: 0.0 });
            } else if knot % 2 == 1 {
                // By the inscribed angle, the turn at any point of an arc is half of the arc's.
                frame_bend(ends(knot), [self.turn(knot); 2], &mut |position, wish| {
                    corners.push(FrameCorner { position, origin: 2 * knot, wish });
                });
            }
        }
        let too_wide = middles().filter(|&knot| 2.0 * self.turn(knot).abs() > EXPERT_TURN + IN_LINE);
        notices.extend(self.naming(too_wide).map(|points| CurveNotice::WideArcs { points }));
        let heading = |middle: usize, u: f64| {
            let [start, end] = ends(middle);
            FlatArc { start, end, turn: 2.0 * self.turn(middle) }.velocity(u)
        };
        let kink = |knot: usize| angle_between(heading(knot + count - 1, 1.0), heading(knot + 1, 0.0)).abs();
        let kinked =
            (0..count).step_by(2).filter(|&knot| !self.knots[knot].sharp && kink(knot) > EXPERT_KINK);
        notices.extend(self.naming(kinked).map(|points| CurveNotice::ArcsOutOfLine { points }));
        Ok(corners)
    }

    fn knot(&self, index: usize) -> &ArcPoint {
        &self.knots[index % self.knots.len()]
    }

    fn triple(&self, knot: usize) -> [DVec2; 3] {
        [knot + self.knots.len() - 1, knot, knot + 1].map(|knot| self.knot(knot).position)
    }

    /// The polyline's turn at a knot, with rounding noise taken as none.
    fn turn(&self, knot: usize) -> f64 {
        let [before, at, after] = self.triple(knot);
        turn_between(at - before, after - at, self.resolution)
    }

    /// Radians from the tangent at the start of a leg to its chord, and on to the tangent at its end.
    fn leg_angles(&self, knot: usize) -> [f64; 2] {
        let chord = self.knot(knot + 1).position - self.knot(knot).position;
        let angle = |knot: usize| {
            let [before, at, after] = self.triple(knot).map(|point| point.extend(0.0));
            let size = angle_between(circle_tangent(before, at, after).truncate(), chord).abs();
            let turn = self.turn(knot);
            if turn == 0.0 { 0.0 } else { size.copysign(turn) }
        };
        // A sharp point takes its neighbour's circle, which meets the chord at the same angle there.
        let [first, second] = [knot, knot + 1].map(|knot| (!self.knot(knot).sharp).then(|| angle(knot)));
        [first.or(second), second.or(first)].map(Option::unwrap_or_default)
    }

    fn naming(&self, knots: impl IntoIterator<Item = usize>) -> Option<Vec<usize>> {
        Some(knots.into_iter().map(|knot| self.knots[knot].point).collect())
            .filter(|points: &Vec<_>| !points.is_empty())
    }
}

/// Radians from one leg to the next; zero if rounding by `resolution` could account for them.
pub(super) fn turn_between(arriving: DVec2, leaving: DVec2, resolution: f64) -> f64 {
    let turn = angle_between(arriving, leaving);
    let noise = IN_LINE + 2.0 * resolution / arriving.length().min(leaving.length());
    if turn.abs() > noise { turn } else { 0.0 }
}

/// Gives the corners of the tangents round a bend, each with the length of its first arm. The
/// tangents make `angles` of one sign with the chord.
fn frame_bend([start, end]: [DVec2; 2], angles @ [a, b]: [f64; 2], corner: &mut impl FnMut(DVec2, f64)) {
    if (a + b).abs() <= WIDEST_CORNER {
        let share = if a == 0.0 { 0.5 } else { b.sin() / (a + b).sin() };
        let arm = DVec2::from_angle(-a).rotate(end - start) * share;
        return corner(start + arm, arm.length());
    }
    for arc in FlatArc::fairest_pair(start, end, angles).into_iter().flat_map(|arc| arc.parts(WIDEST_CORNER))
    {
        let arm = arc.velocity(0.0) * ((0.5 * arc.turn).tan() / arc.turn);
        corner(arc.start + arm, arm.length());
    }
}
