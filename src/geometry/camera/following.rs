//! On which legs between keys a camera follows its target, and how it enters and leaves them.

use std::f64::consts::TAU;

use glam::DVec3;

use super::channel::Channel;
use super::keyed::KeyedValue;
use super::schedule::Schedule;
use super::sighting::{Compass, Sighting, nearest_pass};
use crate::geometry::Curve;
use crate::geometry::frames::roll::wrap;

/// The sine of the cone about the vertical, 30°, within which a camera that passes over its target
/// turns round.
const OVERHEAD: f64 = 0.5;

/// The motion of a leg that follows is measured over this share of it, or of a ramp.
const PROBE: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(super) enum ViewLeg {
    Pans,
    Follows(Option<Overpass>),
}

/// The motion of the bearing at a knot, as a leg that follows leaves it to a pan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Handover {
    pub rate: DVec3,
    pub acceleration: DVec3,
}

/// Leg k leads to knot k. An open shot stays on its first target in leg 0, and on its last in a
/// leg after the last knot.
pub(super) struct Following<'a> {
    pub knots: &'a [KeyedValue<Sighting>],
    pub targets: &'a Channel<DVec3>,
    pub path: &'a Curve,
    pub schedule: &'a Schedule,
    pub compass: Compass,
}

impl Following<'_> {
    pub(super) fn legs(&self) -> Vec<ViewLeg> {
        let count = self.knots.len();
        let mut follows: Vec<_> = (0..=count).map(|leg| self.can_follow(leg)).collect();
        // A heading that is all but undefined cannot be handed over to a pan.
        for knot in (0..count).chain((0..count).rev()).filter(|&knot| self.knots[knot].value.is_steep) {
            if self.legs_at(knot).iter().any(|&leg| self.lasts(leg) && !follows[leg]) {
                self.legs_at(knot).into_iter().for_each(|leg| follows[leg] = false);
            }
        }
        let overpass = |leg: usize| Overpass::of(|share| self.offset_on(leg, share), self.compass.up());
        (0..=count)
            .map(|leg| if follows[leg] { ViewLeg::Follows(overpass(leg)) } else { ViewLeg::Pans })
            .collect()
    }

    /// That at a knot, if one of the `legs` beside it follows. It is found from three steps into that leg.
    pub(super) fn handover(&self, knot: usize, legs: &[ViewLeg]) -> Option<Handover> {
        let sides = self.legs_at(knot);
        let side = sides.iter().position(|&leg| matches!(legs[leg], ViewLeg::Follows(_)))?;
        let [from, to] = self.times(sides[side]);
        let step =
            PROBE * self.schedule.span.smooth.unwrap_or(to - from).clamp(PROBE * (to - from), to - from);
        let (time, step) = if side == 0 { (to, -step) } else { (from, step) };
        let bearing = |steps: f64| self.compass.bearing(self.offset(time + steps * step));
        let [a, b, c] = [1.0, 2.0, 3.0].map(|steps| {
            let change = bearing(steps) - bearing(0.0);
            change.with_x(wrap(change.x, TAU))
        });
        let (rate, acceleration) =
            ((a * 3.0 - b * 1.5 + c / 3.0) / step, (b * 4.0 - a * 5.0 - c) / (step * step));
        acceleration.is_finite().then_some(Handover { rate, acceleration })
    }

    /// The target's rate at a knot between a leg that follows and one that pans. It is the first's
    /// own, since the leap that it makes during a pan would throw the view.
    pub(super) fn target_rate(&self, knot: usize, legs: &[ViewLeg]) -> Option<DVec3> {
        let follows = |leg: usize| matches!(legs[leg], ViewLeg::Follows(_));
        let [before, after] = self.legs_at(knot);
        let (leg, other) = if follows(before) { (before, after) } else { (after, before) };
        (follows(leg) && !follows(other) && !self.is_outside(leg) && !self.is_outside(other)).then(|| {
            let (from, to) = (&self.knots[leg - 1], &self.knots[leg]);
            (to.value.target - from.value.target) * ((1.0 - self.knots[knot].ease) / (to.time - from.time))
        })
    }

    fn can_follow(&self, leg: usize) -> bool {
        let [from, to] =
            [leg.saturating_sub(1), leg.min(self.knots.len() - 1)].map(|knot| &self.knots[knot].value);
        if !self.lasts(leg) {
            false
        } else if self.is_outside(leg) {
            from.can_be_followed
        } else {
            from.is_followed_to(to, to.distance - from.distance, |share| self.offset_on(leg, share))
        }
    }

    fn is_outside(&self, leg: usize) -> bool {
        leg == 0 || leg == self.knots.len()
    }

    fn lasts(&self, leg: usize) -> bool {
        let (span, [from, to]) = (self.schedule.span, self.times(leg));
        !(self.is_outside(leg) && (span.is_loop || to < from || span.is_same_moment(from, to)))
    }

    fn times(&self, leg: usize) -> [f64; 2] {
        let from = leg.checked_sub(1).map_or(0.0, |knot| self.knots[knot].time);
        [from, self.knots.get(leg).map_or(self.schedule.span.seconds, |knot| knot.time)]
    }

    /// The legs before and after a knot.
    fn legs_at(&self, knot: usize) -> [usize; 2] {
        let last = self.knots.len() - 1;
        if self.schedule.span.is_loop && (knot == 0 || knot == last) { [last, 1] } else { [knot, knot + 1] }
    }

    /// From the camera to the target. On a loop, the last leg may run on past the end of the shot.
    fn offset(&self, time: f64) -> DVec3 {
        let span = self.schedule.span;
        let in_shot = if span.is_loop && time > span.seconds { time - span.seconds } else { time };
        self.targets.value(time) - self.path.position(self.schedule.distance.value(in_shot))
    }

    fn offset_on(&self, leg: usize, share: f64) -> DVec3 {
        let [from, to] = self.times(leg);
        self.offset(from + share * (to - from))
    }
}

/// Straight over its target a level camera would spin. Within a cone about the vertical it takes
/// the heading that it would have if it passed to one side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overpass {
    cone: f64,
    aside: DVec3,
}

impl Overpass {
    /// That of a leg with this offset to its target after each share of it, if it needs one.
    pub(super) fn of(offset: impl Fn(f64) -> DVec3, up: DVec3) -> Option<Self> {
        let across = |share: f64| offset(share).normalize_or_zero().reject_from_normalized(up);
        let cone = OVERHEAD.min(across(0.0).length()).min(across(1.0).length());
        let (nearest, step) = nearest_pass(across);
        let (lack, side) = (0.5 * cone - nearest.length(), up.cross(step).try_normalize()?);
        (lack > 0.0).then(|| Self { cone, aside: side * lack.copysign(side.dot(nearest)) })
    }

    /// The bearing whose heading and pitch a camera takes, when it looks in a unit direction.
    pub(super) fn bearing(overpass: Option<Self>, direction: DVec3, compass: Compass) -> DVec3 {
        let bearing = compass.bearing(direction);
        let Some(Self { cone, aside }) = overpass else { return bearing };
        let depth = 1.0 - direction.cross(compass.up()).length_squared() / (cone * cone);
        bearing.with_x(compass.bearing(direction + aside * depth.max(0.0).powi(3)).x)
    }
}
