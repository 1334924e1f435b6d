//! The aim between keys that each see something.
//!
//! On each leg the camera either follows or pans. It follows where both keys are about one
//! subject: it looks exactly at a target that moves from one key's to the next's. Elsewhere a moving
//! target would pass too near, and whip the view round; so it pans, changing heading and pitch
//! evenly. A pan takes up the motion of a neighbour that follows. Both are level by construction.

use glam::{DQuat, DVec3};

use super::channel::Channel;
use super::following::{Following, Handover, Overpass, ViewLeg};
use super::horizon::turned_to;
use super::key::PlacedKey;
use super::keyed::{Keyed, KeyedValue, ShotSpan};
use super::ramps::ShortRamp;
use super::schedule::Schedule;
use super::sighting::{Compass, Sighting, least_range};
use crate::geometry::Curve;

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
    /// One for each knot.
    handovers: Vec<Option<Handover>>,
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
        let keyed_targets = || part(&knots, |sighting| sighting.target);
        let free_targets = Channel::with_rates(keyed_targets(), span, |_| None);
        let following = Following { knots: &knots, targets: &free_targets, path, schedule, compass };
        let legs = following.legs();
        let targets = Channel::with_rates(keyed_targets(), span, |knot| following.target_rate(knot, &legs));
        let following = Following { targets: &targets, ..following };
        let handovers: Vec<_> = (0..knots.len()).map(|knot| following.handover(knot, &legs)).collect();
        let rate = |knot: usize| handovers[knot].map(|handover| handover.rate);
        Self {
            compass,
            span,
            least_range: least_range(path),
            has_targets: sightings.iter().any(|sighting| sighting.has_target),
            bearings: Channel::with_rates(part(&knots, |sighting| sighting.bearing), span, rate),
            tilts: Channel::with_rates(part(&knots, |sighting| sighting.tilt), span, |_| None),
            banks: Channel::with_rates(part(&knots, |sighting| sighting.bank), span, |_| None),
            times: knots.iter().map(|knot| knot.time).collect(),
            legs,
            handovers,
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
                let direction = offset.normalize();
                let bearing = Overpass::bearing(overpass, direction, self.compass);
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
            self.handovers[knot].map_or(DVec3::ZERO, |handover| handover.acceleration)
                * (0.5 * away * away * (1.0 - away / fade).powi(3))
        };
        from(leg - 1) + from(leg)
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
