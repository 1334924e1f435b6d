//! Keeping a circle spline near its polyline.
//!
//! A short leg before a long one throws the long segment outward, without bound as the turn nears
//! 180°. A corridor halves every leg whose segment is too far out, again and again: a bulge
//! shrinks with its leg, and the new points lie on the polyline, so they pull the curve towards it.

use rayon::prelude::*;

use super::knots::{Knot, Knots};
use crate::geometry::curve::fairness::stray;
use crate::geometry::curve::{CurveError, CurveNotice, SEGMENTS_PER_TASK};
use crate::geometry::search::golden_peak;
use crate::geometry::segment::Segment;
use crate::limits::MAX_POINTS;

/// Each round halves legs, and after this many an f64 has no digits left.
const MAX_ROUNDS: usize = 48;

/// A corridor narrower than this share of a leg could not be told from rounding.
const NARROWEST: f64 = 1e-9;

impl Knots<'_> {
    pub(super) fn confine(&mut self, corridor: f64) -> Result<(), CurveError> {
        let too_narrow = CurveError::CorridorTooNarrow { corridor };
        let mut unchecked = vec![true; self.segment_count()];
        for _ in 0..MAX_ROUNDS {
            let is_outside = |(segment, &unchecked): (usize, &bool)| {
                unchecked && self.stray(segment, &self.segment(segment), corridor) > corridor
            };
            let outside: Vec<_> =
                unchecked.par_iter().enumerate().with_min_len(SEGMENTS_PER_TASK).map(is_outside).collect();
            let added = outside.iter().filter(|&&outside| outside).count();
            if added == 0 {
                return Ok(());
            }
            if self.list.len() + added > MAX_POINTS {
                break;
            }
            unchecked = self.halve(&outside, corridor).ok_or(too_narrow.clone())?;
        }
        Err(too_narrow)
    }

    /// Halves the `chosen` legs, and tells which segments that has changed.
    pub(super) fn halve(&mut self, chosen: &[bool], corridor: f64) -> Option<Vec<bool>> {
        let count = chosen.len();
        let (mut list, mut changed) = (Vec::new(), Vec::new());
        for segment in 0..count {
            list.push(self.list[segment]);
            changed.push([count - 1, 0, 1].iter().any(|step| chosen[(segment + step) % count]));
            if chosen[segment] {
                let [start, end] = self.leg(segment);
                let middle = start.midpoint(end);
                if corridor < NARROWEST * start.distance(end) || middle == start || middle == end {
                    return None;
                }
                let position = self.spline.sphere.map_or(Some(middle), |sphere| sphere.project(middle))?;
                list.push(Knot { position, sharp: false, ..self.list[segment] });
                changed.push(true);
            }
        }
        list.extend(&self.list[count..]);
        self.list = list;
        Some(changed)
    }

    /// Reports the segments that are further from their leg than it is long.
    pub(super) fn strays(&self, segments: &[Segment]) -> Option<CurveNotice> {
        let (points, distances): (Vec<usize>, Vec<f64>) = segments
            .par_iter()
            .enumerate()
            .with_min_len(SEGMENTS_PER_TASK)
            .filter_map(|(segment, shape)| {
                let [start, end] = self.leg(segment);
                let leg = start.distance(end);
                let distance = self.stray(segment, shape, leg);
                (distance > leg).then_some((self.list[segment].point, distance))
            })
            .unzip();
        let distance = distances.into_iter().reduce(f64::max)?;
        Some(CurveNotice::Strays { points, distance })
    }

    /// A segment's greatest distance from its leg, or some smaller value if that is within `allowed`.
    pub(super) fn stray(&self, segment: usize, shape: &Segment, allowed: f64) -> f64 {
        let [start, end] = self.leg(segment);
        let (direction, leg) = (end - start).normalize_and_length();
        // While both arcs are less than half circles, so is each arc between them.
        let cos = self.base_tangents(segment).map(|tangent| tangent.dot(direction));
        let cos = cos[0].min(cos[1]);
        let bulge = 0.5 * leg * ((1.0 - cos + f64::EPSILON) / (1.0 + cos)).sqrt();
        if cos > 0.0 && bulge <= allowed && self.spline.sphere.is_none() {
            return bulge;
        }
        self.sampled_stray::<16>(segment, shape, allowed)
    }

    /// Like [`Self::stray`], for a segment of any shape.
    pub(super) fn sampled_stray<const SAMPLES: usize>(
        &self,
        segment: usize,
        shape: &Segment,
        allowed: f64,
    ) -> f64 {
        let [start, end] = self.leg(segment);
        let step = 1.0 / SAMPLES as f64;
        let distance = |u: f64| stray(shape.position(u), start, end, self.spline.sphere);
        let samples: Vec<_> = (0..=SAMPLES).map(|k| distance(k as f64 * step)).collect();
        let is_peak =
            |&k: &usize| samples[k] > 0.5 * allowed && samples[k] >= samples[k - 1].max(samples[k + 1]);
        (1..SAMPLES)
            .filter(is_peak)
            .map(|k| golden_peak([(k - 1) as f64 * step, (k + 1) as f64 * step], distance).max(samples[k]))
            .fold(0.0, f64::max)
    }
}
