//! Telling a noisy recording from a list of deliberate points, and how noisy it is.
//!
//! A point's noise is its distance from the cubic through its four neighbours, which a smooth curve
//! follows closely. Standing still shows as jitter: short steps that turn back again and again.

use std::f64::consts::FRAC_PI_4;

use glam::DVec3;

use super::Samples;
use crate::geometry::Bounds;
use crate::number::median;

/// A shorter list is taken to be deliberate.
const LEAST_SAMPLES: usize = 100;

/// So is one whose typical step is a larger share of its size than this, unless it has times.
const LONGEST_STEP: f64 = 1.0 / 30.0;
const LONGEST_TIMED_STEP: f64 = 1.0 / 10.0;

/// Typical noise above this share of a step shows in the curvature and shakes a camera.
const VISIBLE_NOISE: f64 = 0.02;

/// So many jittering points are no accident.
const LEAST_JITTER: usize = 5;

/// Multiples of the median noise, and of the median jitter, that few samples exceed.
const NOISE_REACH: f64 = 5.0;
const JITTER_REACH: f64 = 4.0;

/// A resting vehicle or hand drifts smoothly, which does not count as noise. A tolerance of this
/// share of the path's size hides that, and is too small to see.
const DRIFT: f64 = 2e-3;

/// On a long journey that would be too coarse, so it is capped at the travel in these seconds.
const DRIFT_SECONDS: f64 = 0.02;

/// In a second of rest, a recording covers less than this share of its mean second's travel,
const RESTING_SPEED: f64 = 0.05;
/// and turns by more than 45° at least this often. Slowing down to turn back does so once.
const RESTLESS_TURNS: usize = 3;

/// A second is taken to be at least this many samples.
const LEAST_IN_REST: usize = 10;

/// The multiple of a rest's extent within which it becomes one point, and the share of the size
/// beyond which it is a movement after all.
const REST_REACH: f64 = 1.5;
const WIDEST_REST: f64 = 0.01;

/// The duration assumed when there are no times.
const UNTIMED_SECONDS: f64 = 60.0;

/// No tolerance is chosen above this share of the size, except for a camera on a tripod.
const COARSEST: f64 = 0.05;

/// The steps between the different points of a list.
pub(crate) struct Steps {
    steps: Vec<DVec3>,
    /// The median length, or 0 if there is no step.
    pub typical: f64,
    pub total: f64,
}

impl Steps {
    pub(crate) fn between(points: &[DVec3]) -> Self {
        let steps = points.windows(2).map(|pair| pair[1] - pair[0]);
        let steps: Vec<DVec3> = steps.filter(|step| step.length() > 0.0).collect();
        let lengths = || steps.iter().map(|step| step.length());
        Self { typical: median(lengths()).unwrap_or(0.0), total: lengths().sum(), steps }
    }

    pub(crate) fn all(&self) -> &[DVec3] {
        &self.steps
    }

    /// The radians between each step and the next.
    pub(crate) fn turns(&self) -> impl Iterator<Item = f64> {
        self.steps.windows(2).map(|pair| pair[0].cross(pair[1]).length().atan2(pair[0].dot(pair[1])))
    }

    /// The median distance of a point from the cubic, by chord length, through its neighbours.
    fn noise(&self) -> Option<f64> {
        median(self.steps.array_windows().map(|&[a, b, c, d]| {
            let offsets = [-(a + b), -b, c, c + d];
            let knots = [-(a.length() + b.length()), -b.length(), c.length(), c.length() + d.length()];
            let weight = |k: usize| {
                (0..4).filter(|&j| j != k).map(|j| knots[j] / (knots[j] - knots[k])).product::<f64>()
            };
            (0..4).map(|k| offsets[k] * weight(k)).sum::<DVec3>().length()
        }))
    }

    /// The median of the steps shorter than `short` that turn back at both ends.
    fn jitter(&self, short: f64) -> Option<f64> {
        let jitter = self.steps.array_windows().filter(|[a, b, c]| a.dot(*b) < 0.0 && b.dot(*c) < 0.0);
        let lengths = jitter.map(|[_, step, _]| step.length()).filter(|&length| length < short);
        median(lengths.clone()).filter(|_| lengths.count() >= LEAST_JITTER)
    }
}

impl Samples<'_> {
    /// A tolerance that hides the noise, if this is a dense and noisy recording.
    pub(crate) fn tolerance_for_noise(&self, steps: &Steps) -> Option<f64> {
        let size = Bounds::around(self.points.iter().copied())?.size();
        let noise = steps.noise().filter(|_| self.points.len() >= LEAST_SAMPLES)?;
        let typical_turn = median(steps.turns())?.to_degrees();
        let seconds = self.times.last().copied();
        if steps.typical > size * if seconds.is_some() { LONGEST_TIMED_STEP } else { LONGEST_STEP } {
            let is_on_tripod = typical_turn > 90.0 && !self.rotations.is_empty();
            return is_on_tripod.then_some(2.0 * size);
        }
        let mean_step = steps.total / steps.steps.len() as f64;
        let seconds = seconds.unwrap_or(UNTIMED_SECONDS);
        let jitter = steps.jitter(0.5 * mean_step).map(|jitter| JITTER_REACH * jitter);
        let rest = self
            .widest_rest(steps.total, seconds)
            .map(|extent| (REST_REACH * extent).min(WIDEST_REST * size));
        let unrest = jitter.into_iter().chain(rest).reduce(f64::max);
        if unrest.is_none() && noise < VISIBLE_NOISE * steps.typical {
            return None;
        }
        // While the steps make headway, what is as large as a step is shape and not noise.
        let most_noise = if typical_turn < 60.0 { 0.5 * mean_step } else { f64::INFINITY };

        let drift = (DRIFT * size).min(DRIFT_SECONDS * steps.total / seconds);
        let tolerance = (NOISE_REACH * noise).min(most_noise).max(unrest.unwrap_or(0.0)).max(drift);
        Some(tolerance.min(COARSEST * size))
    }

    /// The greatest extent of a second in which the recording wanders about on the spot.
    fn widest_rest(&self, length: f64, seconds: f64) -> Option<f64> {
        let count = self.points.len();
        let second = ((count as f64 / seconds) as usize).clamp(LEAST_IN_REST, count);
        let most_extent = RESTING_SPEED * length * second as f64 / count as f64;
        let extent_of_rest = |points: &[DVec3]| {
            let extent = Bounds::around(points.iter().copied())?.size();
            let turns = || Steps::between(points).turns().filter(|&turn| turn > FRAC_PI_4).count();
            (extent < most_extent && turns() >= RESTLESS_TURNS).then_some(extent)
        };
        self.points.windows(second).step_by(second / 2).filter_map(extent_of_rest).reduce(f64::max)
    }
}
