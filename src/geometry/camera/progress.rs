//! Distance along a path as a function of progress, and so of time.
//!
//! Progress runs from 0 to the path's length, as distance does, but by how much the picture has
//! changed. It is what the keys' times are joined in. With an even pace, the two are the same.

use super::channel::Channel;
use super::keyed::{KeyedValue, ShotSpan};
use super::ramps::ShortRamp;
use super::trace::{SampleGrid, Trace};
use crate::geometry::Curve;
use crate::geometry::search::bisect;

/// The least number of steps of equal progress.
const STEPS: usize = 1024;

/// Each round of evening out the steps can shorten one a thousandfold.
const ROUNDS: usize = 5;

/// Enough to find a progress to its last digit.
const HALVINGS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct ViewProgress {
    /// By progress. It increases.
    distances: Trace<f64>,
    length: f64,
    /// The change of the picture over the whole path.
    change: f64,
}

impl ViewProgress {
    /// For a path that has a length, and a positive change of the picture per unit of it. Changes
    /// of that `density` are spread over the share `window` of the whole.
    pub(super) fn new(path: &Curve, window: f64, density: impl Fn(f64) -> f64) -> Self {
        let (length, is_loop) = (path.length(), path.is_closed());
        let grid = SampleGrid::new(length, window * length, STEPS.max(4 * path.segments().len()), is_loop);
        let steps = (length / grid.step()).round() as usize;
        let even = |step: usize| length * (step as f64 / steps as f64);
        let densities = |distances: &[f64]| {
            Vec::from_iter(distances.array_windows().map(|[a, b]| density(a.midpoint(*b))))
        };
        let mut distances: Vec<_> = (0..=steps).map(even).collect();
        for _ in 0..ROUNDS {
            let (by_progress, _) = integrate(&distances, &densities(&distances));
            distances = (0..=steps).map(|step| by_progress.value(even(step))).collect();
        }

        // Averaging the logarithm leaves an even approach, whose density grows geometrically, as it is.
        let rough = densities(&distances);
        let logarithms =
            grid.sample(|place| rough[((place / grid.step()).round() as usize).min(steps - 1)].ln());
        let first = (logarithms.len() - steps) / 2;
        let averaged: Vec<_> =
            grid.averaged(&logarithms, 1.0)[first..first + steps].iter().map(|log| log.exp()).collect();
        let (by_progress, change) = integrate(&distances, &averaged);
        let at = |place: f64| {
            let laps = if is_loop { (place / length).floor() } else { 0.0 };
            laps * length + by_progress.value(place - laps * length)
        };
        Self {
            distances: Trace::new(grid, &Vec::from_iter(grid.places().into_iter().map(at))),
            length,
            change,
        }
    }

    /// The change of the picture from the start to `distance`.
    pub(super) fn change_until(&self, distance: f64) -> f64 {
        self.change * (self.at_distance(distance) / self.length)
    }

    pub(super) fn at_distance(&self, distance: f64) -> f64 {
        if distance >= self.length {
            return self.length;
        }
        bisect([0.0, self.length], HALVINGS, |progress| self.distance(progress) < distance)
    }

    /// Round a loop the trace starts a hair off 0, which would move the first point's key.
    fn distance(&self, progress: f64) -> f64 {
        if progress >= self.length {
            return self.length;
        }
        (self.distances.value(progress) - self.distances.value(0.0)).clamp(0.0, self.length)
    }
}

/// Distance by progress, given the density on each step between `distances`; and the whole change.
fn integrate(distances: &[f64], densities: &[f64]) -> (Channel<f64>, f64) {
    let length = distances[distances.len() - 1];
    let changes =
        || distances.array_windows().zip(densities).map(|([from, to], density)| (to - from) * density);
    let whole: f64 = changes().sum();
    let span = ShotSpan { seconds: length, is_loop: false, smooth: None, ease: 0.0 };
    let (mut knots, mut made) = (vec![KeyedValue { time: 0.0, value: 0.0, ease: 0.0 }], 0.0);
    for (change, &value) in changes().zip(&distances[1..]) {
        made += change;
        span.push(&mut knots, KeyedValue { time: length * (made / whole), value, ease: 0.0 });
    }
    let last = knots.len() - 1;
    knots[last].value = length;
    (Channel::with_rates(knots, span, |_| None), whole)
}

/// Distance as a function of time. It never decreases.
#[derive(Clone, Debug)]
pub(super) struct Travel {
    pub by_time: Channel<f64>,
    pub progress: Option<ViewProgress>,
}

impl Travel {
    pub(super) fn value(&self, time: f64) -> f64 {
        let made = self.by_time.value(time);
        self.progress.as_ref().map_or(made, |progress| progress.distance(made))
    }

    /// The speed, and the acceleration along the path.
    pub(super) fn derivatives(&self, time: f64) -> [f64; 2] {
        let [rate, acceleration] = self.by_time.derivatives(time);
        let [slope, bend] = self.stretch(self.by_time.value(time));
        [slope * rate, slope * acceleration + bend * rate * rate]
    }

    /// The first time at which the camera reaches `distance`.
    pub(super) fn time_of(&self, distance: f64) -> f64 {
        self.by_time.time_of(self.progress_at(distance))
    }

    /// The last time at which it has not passed `distance`.
    pub(super) fn last_time_of(&self, distance: f64) -> f64 {
        self.by_time.last_time_of(self.progress_at(distance))
    }

    /// The greatest speed of the legs that lead over a short span of distances.
    pub(super) fn top_rate(&self, distances: [f64; 2]) -> f64 {
        let [from, to] = distances.map(|distance| self.progress_at(distance));
        let steepest =
            [from, from.midpoint(to), to].map(|made| self.stretch(made)[0]).into_iter().fold(0.0, f64::max);
        steepest * self.by_time.top_rate([from, to])
    }

    pub(super) fn short_ramp(&self) -> Option<ShortRamp> {
        self.by_time.short_ramp
    }

    fn progress_at(&self, distance: f64) -> f64 {
        self.progress.as_ref().map_or(distance, |progress| progress.at_distance(distance))
    }

    /// The derivatives of distance by progress.
    fn stretch(&self, made: f64) -> [f64; 2] {
        self.progress.as_ref().map_or([1.0, 0.0], |progress| progress.distances.derivatives(made))
    }
}
