//! The arc and the tension of each leg, from the circles through its ends and their neighbours.
//!
//! Where those circles agree, a leg is slack and its arc is theirs, so lines and circles are exact.
//! Where they disagree, the fairest curve would swing wide, above all on a long leg beside a short
//! one. There the leg is drawn taut: its arc flattens, and tension holds it to that arc.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec3, FloatExt};

use super::energy::{Boundary, ElasticLeg, relax};
use super::helical_ends::Continuation;
use crate::geometry::segment::Segment;
use crate::geometry::segment::arc::CircularArc;
use crate::geometry::spline::knots::{Knot, Knots};
use crate::geometry::spline::{Ends, Spline};

/// Radians between a leg's two circles at which it starts to tighten, and at which it is taut.
/// Real tracks and knots, even at a dozen points a loop, stay about below the first.
const DISAGREEMENT: [f64; 2] = [0.8, 3.0];

/// Nothing holds the far side of an open end, so its leg tightens this many times as soon.
const LOOSE_END: f64 = 2.0;

/// The same two angles between a circle and its leg. The first is half a turn of that circle.
const BULGE: [f64; 2] = [FRAC_PI_2, FRAC_PI_2 + 0.8];

/// The tension of a taut leg. A polynomial of degree 7 gets little straighter with more.
const FULL_TENSION: f64 = 40.0;

/// A leg whose circles are δ apart is longer than their mean by about this times δ², up to δ = 1.
const DETOUR: f64 = 1.0 / 40.0;

/// What the two circles of a leg ask of it.
struct Circles {
    /// The unit direction of the shortest way.
    straight: DVec3,
    /// The mean of the rotations from `straight` to their tangents, as an axis times an angle.
    lean: DVec3,
    disagreement: f64,
    bulge: f64,
    chord: f64,
}

impl Circles {
    fn of(knots: &Knots, leg: usize) -> Self {
        let ([start, end], tangents) = (knots.leg(leg), knots.base_tangents(leg));
        let (direction, chord) = (end - start).normalize_and_length();
        let heading = knots.spline.sphere.map(|sphere| sphere.heading(start, end).unwrap_or(tangents[0]));
        let straight = heading.unwrap_or(direction);
        let [first, second] = tangents.map(|tangent| {
            let axis = straight.cross(tangent);
            axis.normalize_or_zero() * axis.length().atan2(straight.dot(tangent))
        });
        let bulge = first.length().max(second.length());
        Self { straight, lean: first.midpoint(second), disagreement: first.distance(second), bulge, chord }
    }
}

/// From 0 to 1 as `value` goes from one bound to the other, without a kink.
pub(super) fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// The legs between `knots`, of which none is sharp. `tightening` adds to each one's tautness.
fn elastic_legs(knots: &Knots, tightening: &[f64]) -> Vec<ElasticLeg> {
    let count = knots.segment_count();
    let circles: Vec<_> = (0..count).map(|leg| Circles::of(knots, leg)).collect();
    let leg = |(index, own): (usize, &Circles)| {
        let is_inner = [index > 0, index + 1 < count].map(|is_inner| is_inner || knots.spline.closed);
        let sides = [index + count - 1, index + 1].into_iter().zip(is_inner);
        let neighbours = sides.filter(|&(_, exists)| exists).map(|(other, _)| &circles[other % count]);
        // A neighbour's change of curvature carries on into this leg, over this leg's length.
        let carried = neighbours.clone().map(|other| other.disagreement * own.chord / other.chord);
        let looseness = if is_inner == [true; 2] { 1.0 } else { LOOSE_END };
        let disagreement = looseness * carried.fold(own.disagreement, f64::max);
        let needed = ramp(disagreement, DISAGREEMENT).max(ramp(own.bulge, BULGE));
        let tautness = (needed + tightening[index]).min(1.0);

        let lean = own.lean.clamp_length_max(FRAC_PI_2) * (1.0 - tautness);
        let [start, end] = knots.leg(index);
        let arc = CircularArc::from_chord(start, DQuat::from_scaled_axis(lean) * own.straight, end - start);
        // A short leg is far the stiffer by nature, and would leave all the bending to a taut one.
        let unevenness = neighbours.map(|other| own.chord / other.chord).fold(1.0, f64::max);
        ElasticLeg {
            arc,
            end,
            span: arc.length * (1.0 + DETOUR * own.disagreement.min(1.0).powi(2)),
            tension: FULL_TENSION * tautness,
            stiffness: 1.0.lerp(unevenness * unevenness, tautness),
        }
    };
    circles.iter().enumerate().map(leg).collect()
}

impl Knots<'_> {
    /// The fair segments, where `tightening`, from 0 to 1, draws each leg tauter than it would be.
    pub(super) fn fair_segments(&self, tightening: &[f64]) -> Vec<Segment> {
        let (count, closed) = (self.segment_count(), self.spline.closed);
        let Some(first) = self.list.iter().position(|knot| knot.sharp || !closed) else {
            return relax(&elastic_legs(self, tightening), Boundary::Joined, self.center());
        };
        let knot = |index: usize| self.list[index % self.list.len()];
        let corners = (first..first + count).filter(|&index| index == first || knot(index).sharp);
        let corners: Vec<_> = corners.chain([first + count]).collect();
        let open = Spline { ends: self.spline.ends, sphere: self.spline.sphere, ..Spline::default() };
        let mut segments = Vec::with_capacity(count);
        for &[from, to] in corners.array_windows() {
            let run = Knots { list: (from..=to).map(knot).collect(), spline: &open };
            segments.extend(run.open_run((from..to).map(|leg| tightening[leg % count]).collect()));
        }
        segments.rotate_right(first);
        segments
    }

    fn center(&self) -> Option<DVec3> {
        self.spline.sphere.map(|sphere| sphere.center)
    }

    /// The segments from one end or corner to the next.
    fn open_run(mut self, mut tightening: Vec<f64>) -> Vec<Segment> {
        let count = self.segment_count();
        if count == 1 {
            return vec![self.segment(0)];
        }
        let goes_on = self.spline.ends == Ends::Circular && self.spline.sphere.is_none();
        let positions = self.list.iter().map(|knot| knot.position).filter(|_| goes_on);
        let [before, after] =
            [Continuation::before(positions.clone()), Continuation::before(positions.rev())];
        let knot = |&position: &DVec3| Knot { position, point: 0, sharp: false };
        let skipped = before.points.len();
        self.list.splice(..0, before.points.iter().rev().map(knot));
        self.list.extend(after.points.iter().map(knot));
        tightening.splice(..0, vec![0.0; skipped]);
        tightening.resize(self.segment_count(), 0.0);

        let mut legs = elastic_legs(&self, &tightening);
        legs[..skipped].iter_mut().for_each(|leg| leg.stiffness *= before.trust);
        legs[skipped + count..].iter_mut().for_each(|leg| leg.stiffness *= after.trust);
        let boundary = if self.spline.ends == Ends::Natural { Boundary::Straight } else { Boundary::Free };
        relax(&legs, boundary, self.center()).into_iter().skip(skipped).take(count).collect()
    }
}
