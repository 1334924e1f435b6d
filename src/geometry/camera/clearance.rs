//! How near a camera comes to obstacles, and what comes between it and its target.
//!
//! The flight is cut into pieces. The distance from a piece's chord is exact, so no thin wall is
//! missed; and a piece can stray from its chord only as far as its length allows. A piece that may
//! be the nearest is halved until that is a small share of its distance.

use glam::DVec3;
use rayon::prelude::*;

use super::Flight;
use super::aim::{Aim, Gaze};
use crate::geometry::Obstacles;

/// The share of a distance by which it may be wrong.
const ACCURACY: f64 = 1e-3;

/// Below this share of the path's size, a distance is found only as well as that one would be.
const TOUCHING: f64 = 1e-4;

const MAX_HALVINGS: u32 = 24;

/// The flight is cut at this many even steps of time, besides the joints of its path.
const EVEN_STEPS: u32 = 1024;

/// What is within this share of the range from a target is the target's own surface.
const OWN_SURFACE: f64 = 0.05;

/// A target that is seen for less than this share of the shot is still hidden.
const GLIMPSE: f64 = 0.01;

/// A stretch of a flight that is in some trouble with obstacles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Encounter {
    pub kind: EncounterKind,
    pub start: f64,
    pub end: f64,
    /// When it is nearest, or else first crosses or is first hidden.
    pub time: f64,
    /// The nearest point of the obstacle then, or where the way or the view meets it.
    pub place: DVec3,
    /// From the camera to there.
    pub distance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EncounterKind {
    Through,
    TooNear,
    TargetHidden,
}

#[derive(Clone, Debug)]
pub(crate) struct Clearance {
    pub least: f64,
    /// Of each kind in order of time.
    pub encounters: Vec<Encounter>,
}

impl Flight {
    /// The distance from the camera to the nearest obstacle at `time`.
    pub(crate) fn clearance_at(&self, obstacles: &Obstacles, time: f64) -> f64 {
        obstacles.distance(self.position(time))
    }

    /// Measures the whole flight. It is too near wherever it is nearer than `wanted`.
    pub(crate) fn clearance(&self, obstacles: &Obstacles, wanted: f64) -> Clearance {
        let even = Vec::from_iter(
            (0..=EVEN_STEPS).map(|step| self.seconds() * (f64::from(step) / f64::from(EVEN_STEPS))),
        );
        let sampled = even
            .par_iter()
            .step_by(8)
            .map(|&time| self.clearance_at(obstacles, time))
            .reduce(|| f64::INFINITY, f64::min);
        let mut times: Vec<_> =
            self.path().starts().par_iter().map(|&joint| self.time_at_distance(joint)).collect();
        times.extend(&even);
        times.par_sort_unstable_by(f64::total_cmp);
        times.dedup();

        let search = ClearanceSearch { flight: self, obstacles, within: sampled.max(wanted) };
        let found = times
            .par_windows(2)
            .flat_map_iter(|piece| search.piece(piece[0], piece[1], 0))
            .collect::<Vec<_>>();
        let of = |kind: EncounterKind| found.iter().copied().filter(move |found| found.kind == kind);
        let least = of(EncounterKind::TooNear).map(|near| near.distance).fold(sampled, f64::min);
        let too_near =
            of(EncounterKind::TooNear).filter(|near| near.distance < (1.0 - 2.0 * ACCURACY) * wanted);
        let encounters =
            [joined(of(EncounterKind::Through), 0.0), joined(too_near, 0.0), self.hidden(obstacles, &even)];
        Clearance { least, encounters: encounters.concat() }
    }

    fn hidden(&self, obstacles: &Obstacles, times: &[f64]) -> Vec<Encounter> {
        /// A target inside the obstacles' box that is hidden for this share of an orbit is their middle,
        const ORBITED: f64 = 0.95;
        /// and for this share of a flight that stays outside the box.
        const SEEN_FROM_OUTSIDE: f64 = 0.5;
        let hidden = |step: &[f64]| {
            let (time, position, target) = (step[0], self.position(step[0]), self.target(step[0])?);
            let range = position.distance(target);
            let clear = range * (1.0 - OWN_SURFACE) - self.stray_of_target(time, target);
            let end = (clear > 0.0).then(|| position.lerp(target, clear / range))?;
            let place = obstacles.crossing(position, end)?;
            let (kind, distance) = (EncounterKind::TargetHidden, position.distance(place));
            Some(Encounter { kind, start: time, end: step[1], time, place, distance })
        };
        let steps: Vec<_> = times.par_windows(2).filter_map(hidden).collect();
        let is_inside = |point: DVec3| {
            obstacles.bounds().is_some_and(|bounds| point.clamp(bounds.min, bounds.max) == point)
        };
        let share = steps.len() as f64 / times.len() as f64;
        let is_outside = || times.iter().all(|&time| !is_inside(self.position(time)));
        let is_about_all = matches!(self.0.aim, Aim::AtTarget(Gaze::Given(_), _))
            && self.target(0.0).is_some_and(is_inside)
            && ((self.path().is_closed() && share > ORBITED) || (share > SEEN_FROM_OUTSIDE && is_outside()));
        if is_about_all { Vec::new() } else { joined(steps.into_iter(), GLIMPSE * self.seconds()) }
    }

    /// How far a target between keys is from the nearer of theirs. It may be that deep inside what
    /// they lie on.
    fn stray_of_target(&self, time: f64, target: DVec3) -> f64 {
        match &self.0.aim {
            Aim::Views(views) | Aim::AtTarget(Gaze::Keyed(views), _) => views.stray(time, target),
            _ => 0.0,
        }
    }
}

struct ClearanceSearch<'a> {
    flight: &'a Flight,
    obstacles: &'a Obstacles,
    /// Nothing further off than this matters.
    within: f64,
}

impl ClearanceSearch<'_> {
    /// The parts of a piece that cross something, and as `TooNear` all that may be near enough to matter.
    fn piece(&self, start: f64, end: f64, halvings: u32) -> Vec<Encounter> {
        let [from, to] = [start, end].map(|time| self.flight.position(time));
        let (chord, length) = (from.distance(to), self.length(start, end));
        // The half width of the ellipse that holds every way of that length.
        let stray = 0.5 * (length * length - chord * chord).max(0.0).sqrt();
        let nearest = self.obstacles.approach(from, to, self.within + stray);
        let touching = TOUCHING * self.flight.path().bounds().size();
        if halvings < MAX_HALVINGS
            && nearest.is_some_and(|near| stray > ACCURACY * near.distance.max(touching))
        {
            let middle = start.midpoint(end);
            return [self.piece(start, middle, halvings + 1), self.piece(middle, end, halvings + 1)].concat();
        }
        let encounter = |kind, on_path: DVec3, place: DVec3| {
            let share = if chord > 0.0 { from.distance(on_path) / chord } else { 0.0 };
            Encounter {
                kind,
                start,
                end,
                time: start + share * (end - start),
                place,
                distance: on_path.distance(place),
            }
        };
        let near = nearest.map(|near| encounter(EncounterKind::TooNear, near.on_path, near.on_obstacle));
        let crossing = (chord > 0.0).then(|| self.obstacles.crossing(from, to)).flatten();
        near.into_iter()
            .chain(crossing.map(|place| encounter(EncounterKind::Through, place, place)))
            .collect()
    }

    /// At least the length of the camera's way between two times.
    fn length(&self, start: f64, end: f64) -> f64 {
        if !self.flight.is_chase() {
            return self.flight.distance(end) - self.flight.distance(start);
        }
        // Four chords have all but a sixteenth of an arc's excess over one; twice that is ample.
        let points =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.flight.position(start + share * (end - start)));
        2.0 * points.array_windows().map(|[a, b]| a.distance(*b)).sum::<f64>() - points[0].distance(points[4])
    }
}

/// Makes one of each run of encounters that are no more than `gap` seconds apart.
fn joined(parts: impl Iterator<Item = Encounter>, gap: f64) -> Vec<Encounter> {
    let mut all: Vec<Encounter> = Vec::new();
    for part in parts {
        match all.last_mut().filter(|last| part.start <= last.end + gap) {
            Some(last) if part.kind == EncounterKind::TooNear && part.distance < last.distance => {
                *last = Encounter { start: last.start, ..part };
            }
            Some(last) => last.end = part.end,
            None => all.push(part),
        }
    }
    all
}
