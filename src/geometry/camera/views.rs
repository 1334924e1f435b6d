//! The aim between keys that each see something.
//!
//! On each leg the camera either follows or pans. It follows where both keys are about one
//! subject: it looks exactly at a target that moves from one key's to the next's. Elsewhere a moving
//! target would pass too near, and whip the view round; so it pans, changing heading and pitch
//! evenly. A pan takes up the motion of a neighbour that follows. Both are level by construction.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use super::channel::Channel;
use super::horizon::turned_to;
use super::key::PlacedKey;
use super::keyed::{Keyed, KeyedValue, ShotSpan};
use super::ramps::ShortRamp;
use super::schedule::Schedule;
use super::sighting::{Compass, Sighting, least_range, nearest_pass};
use crate::geometry::Curve;
use crate::geometry::frames::roll::wrap;

/// The sine of the cone about the vertical, 30°, within which a camera that passes over its target
/// turns round.
const OVERHEAD: f64 = 0.5;

/// The motion of a leg that follows is measured over this share of it.
const PROBE: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
enum ViewLeg {
    Pans,
    Follows(Option<Overpass>),
}

/// Straight over its target a level camera would spin. Within a cone about the vertical it takes
/// the heading that it would have if it passed to one side.
#[derive(Clone, Copy, Debug)]
struct Overpass {
    cone: f64,
    aside: DVec3,
}

#[derive(Clone, Debug)]
pub(super) struct KeyedViews {
    compass: Compass,
    span: ShotSpan,
    least_range: f64,
    pub has_targets: bool,
    /// Of the knots, which fill the lap of a loop.
    times: Vec<f64>,
    /// One before each knot, and one after the last.
    legs: Vec<ViewLeg>,
    /// At each knot, that of the bearing on a neighbouring leg that follows.
    accelerations: Vec<DVec3>,
    targets: Channel<DVec3>,
    bearings: Channel<DVec3>,
    tilts: Channel<f64>,
    banks: Channel<f64>,
}

impl KeyedViews {
    /// The aim through one or more `sightings` of `keys`.
    pub(super) fn new(
        sightings: &[Sighting],
        keys: &[PlacedKey],
        path: &Curve,
        schedule: &Schedule,
        compass: Compass,
    ) -> Self {
        let (span, knots) = (schedule.span, knots(sightings, keys, schedule));
        let targets = Channel::with_rates(part(&knots, |sighting| sighting.target), span, |_| None);
        let offset = |time: f64| {
            let in_shot = if time > span.seconds { time - span.seconds } else { time };
            targets.value(time) - path.position(schedule.distance.value(in_shot))
        };

        // An open shot stays on its first and last targets before and after their keys.
        let (last, times) = (knots.len() - 1, Vec::from_iter(knots.iter().map(|knot| knot.time)));
        let ends = |leg: usize| [leg.saturating_sub(1), leg.min(last)];
        let span_of = |leg: usize| match leg {
            0 => [0.0, times[0]],
            _ => [times[leg - 1], times.get(leg).copied().unwrap_or(span.seconds)],
        };
        let offset_on =
            |leg: usize, share: f64| offset(span_of(leg)[0] * (1.0 - share) + span_of(leg)[1] * share);
        let is_outside = |leg: usize| leg == 0 || leg > last;
        let lasts = |leg: usize| {
            !(is_outside(leg) && (span.is_loop || span.is_same_moment(span_of(leg)[0], span_of(leg)[1])))
        };
        let can_follow = |leg: usize| {
            let [from, to] = ends(leg).map(|knot| &knots[knot].value);
            let is_pinned = |sighting: &Sighting| {
                sighting.is_steep && keys.iter().any(|placed| placed.key.rotation.is_some())
            };
            match is_outside(leg) {
                _ if !lasts(leg) || is_pinned(from) || is_pinned(to) => false,
                true => from.has_target && !from.is_at_target,
                false => from.is_followed_to(to, to.distance - from.distance, |share| offset_on(leg, share)),
            }
        };
        let mut follows: Vec<_> = (0..=last + 1).map(can_follow).collect();
        let legs_at = |knot: usize| match knot {
            _ if span.is_loop && (knot == 0 || knot == last) => [last, 1],
            _ => [knot, knot + 1],
        };
        // A heading that is all but undefined cannot be handed over to a pan.
        for knot in (0..=last).chain((0..last).rev()).filter(|&knot| knots[knot].value.is_steep) {
            if legs_at(knot).iter().any(|&leg| lasts(leg) && !follows[leg]) {
                legs_at(knot).into_iter().for_each(|leg| follows[leg] = false);
            }
        }

        let handover = |knot: usize| {
            let side = (0..2).find(|&side| follows[legs_at(knot)[side]])?;
            let [from, to] = span_of(legs_at(knot)[side]);
            let step = PROBE * (to - from).min(span.smooth.unwrap_or(f64::INFINITY)).max(PROBE * (to - from));
            let (start, step) = if side == 0 { (to, -step) } else { (from, step) };
            Some(motion_of(|time| compass.bearing(offset(time)), start, step))
        };
        let handovers: Vec<_> = (0..=last).map(handover).collect();
        let leg = |leg: usize| match follows[leg] {
            true => ViewLeg::Follows(Overpass::of(|share| offset_on(leg, share), compass.up())),
            false => ViewLeg::Pans,
        };
        let acceleration =
            |motion: &Option<[DVec3; 2]>| span.smooth.and(*motion).map_or(DVec3::ZERO, |motion| motion[1]);
        let rate = |knot: usize| handovers[knot].map(|[rate, _]| rate);
        Self {
            compass,
            span,
            least_range: least_range(path),
            has_targets: sightings.iter().any(|sighting| sighting.has_target),
            legs: (0..=last + 1).map(leg).collect(),
            accelerations: handovers.iter().map(acceleration).collect(),
            bearings: Channel::with_rates(part(&knots, |sighting| sighting.bearing), span, rate),
            tilts: Channel::with_rates(part(&knots, |sighting| sighting.tilt), span, |_| None),
            banks: Channel::with_rates(part(&knots, |sighting| sighting.bank), span, |_| None),
            times,
            targets,
        }
    }

    /// The rotation of a camera that is at `position` at `time`, and the range of what it sees.
    pub(super) fn view(&self, time: f64, position: DVec3) -> (DQuat, f64) {
        let (last, is_loop) = (self.times.len() - 1, self.span.is_loop);
        let time = if is_loop && time < self.times[0] { time + self.span.seconds } else { time };
        let leg = self.times.partition_point(|&knot| knot <= time);
        // The very end of the shot belongs to the leg that leads there.
        let is_end = leg > last && last > 0 && (is_loop || time == self.times[last]);
        let leg = leg - usize::from(is_end);
        let offset = self.targets.value(time) - position;
        let (aimed, range) = match self.legs[leg] {
            ViewLeg::Follows(overpass) if offset.length() > self.least_range => {
                let (direction, up) = (offset.normalize(), self.compass.up());
                let mut bearing = self.compass.bearing(direction);
                if let Some(overpass) = overpass {
                    bearing.x = self.compass.bearing(direction + overpass.shift(direction, up)).x;
                }
                (turned_to(self.compass.rotation(bearing, 0.0), direction), offset.length())
            }
            _ => {
                let bearing = self.bearings.value(time) + self.carried_over(leg, time);
                (self.compass.rotation(bearing, self.tilts.value(time)), bearing.z.exp())
            }
        };
        (aimed * DQuat::from_rotation_z(-self.banks.value(time)), range)
    }

    /// The distance of a point from the nearer of the targets of the keys round `time`.
    pub(super) fn stray(&self, time: f64, point: DVec3) -> f64 {
        let time = if self.span.is_loop && time < self.times[0] { time + self.span.seconds } else { time };
        let next = self.times.partition_point(|&knot| knot <= time);
        let [before, after] = [next.saturating_sub(1), next.min(self.times.len() - 1)];
        let from = |knot: usize| self.targets.value(self.times[knot]).distance(point);
        from(before).min(from(after))
    }

    pub(super) fn times(&self) -> &[f64] {
        &self.times
    }

    pub(super) fn short_ramp(&self) -> Option<ShortRamp> {
        let has = |wanted: bool| {
            self.legs[1..self.times.len()].iter().any(|leg| matches!(leg, ViewLeg::Pans) == wanted)
        };
        let pans = self.bearings.short_ramp.filter(|_| has(true));
        ShortRamp::shortest([pans, self.targets.short_ramp.filter(|_| has(false))])
    }

    /// What a pan adds to its bearing to start and end with its neighbours' accelerations.
    fn carried_over(&self, leg: usize, time: f64) -> DVec3 {
        let (Some(smooth), true) = (self.span.smooth, (1..self.times.len()).contains(&leg)) else {
            return DVec3::ZERO;
        };
        let fade = smooth.min(0.5 * (self.times[leg] - self.times[leg - 1]));
        let from = |knot: usize| {
            let away = (time - self.times[knot]).abs().min(fade);
            self.accelerations[knot] * (0.5 * away * away * (1.0 - away / fade).powi(3))
        };
        from(leg - 1) + from(leg)
    }
}

impl Overpass {
    /// That of a leg with this offset to its target after each share of it, if it needs one.
    fn of(offset: impl Fn(f64) -> DVec3, up: DVec3) -> Option<Self> {
        let across = |share: f64| offset(share).normalize_or_zero().reject_from_normalized(up);
        let cone = OVERHEAD.min(across(0.0).length()).min(across(1.0).length());
        let (nearest, step) = nearest_pass(across);
        let (lack, side) = (0.5 * cone - nearest.length(), up.cross(step).try_normalize()?);
        (lack > 0.0).then(|| Self { cone, aside: side * lack.copysign(side.dot(nearest)) })
    }

    fn shift(self, direction: DVec3, up: DVec3) -> DVec3 {
        self.aside * (1.0 - direction.cross(up).length_squared() / (self.cone * self.cone)).max(0.0).powi(3)
    }
}

/// Each sighting at its arrival and its departure, and the first again after a lap.
fn knots(sightings: &[Sighting], keys: &[PlacedKey], schedule: &Schedule) -> Vec<KeyedValue<Sighting>> {
    let span = schedule.span;
    let mut knots: Vec<KeyedValue<Sighting>> = Vec::new();
    let push = |knots: &mut Vec<KeyedValue<Sighting>>, knot: KeyedValue<Sighting>| match knots.last_mut() {
        Some(last) if knot.time < last.time || span.is_same_moment(last.time, knot.time) => {
            last.ease = last.ease.max(knot.ease);
        }
        _ => knots.push(knot),
    };
    for &value in sightings {
        let PlacedKey { key, index, .. } = keys[value.order];
        for time in [schedule.key_times[index].arrival, schedule.key_times[index].departure] {
            push(&mut knots, KeyedValue { time, value, ease: key.ease });
        }
    }
    if span.is_loop {
        let (first, last) = (knots[0], knots[knots.len() - 1].value);
        let lean = last.bearing.x - first.value.bearing.x;
        let distance = first.value.distance + schedule.distance.value(span.seconds);
        let value = Sighting { distance, ..first.value.after(&last, lean) };
        push(&mut knots, KeyedValue { time: first.time + span.seconds, value, ..first });
    }
    knots
}

fn part<V: Keyed>(knots: &[KeyedValue<Sighting>], of: impl Fn(&Sighting) -> V) -> Vec<KeyedValue<V>> {
    knots.iter().map(|knot| KeyedValue { time: knot.time, value: of(&knot.value), ease: knot.ease }).collect()
}

/// The rate and acceleration of a bearing at `time`, from three steps to one side.
fn motion_of(bearing: impl Fn(f64) -> DVec3, time: f64, step: f64) -> [DVec3; 2] {
    let start = bearing(time);
    let [a, b, c] = [1.0, 2.0, 3.0].map(|steps| {
        let change = bearing(time + steps * step) - start;
        change.with_x(wrap(change.x, TAU))
    });
    let motion = [(a * 3.0 - b * 1.5 + c / 3.0) / step, (b * 4.0 - a * 5.0 - c) / (step * step)];
    motion.map(|figure| if figure.is_finite() { figure } else { DVec3::ZERO })
}
