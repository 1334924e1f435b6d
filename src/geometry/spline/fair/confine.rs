//! Keeping a fair spline within half of each leg's length of that leg, and within its corridor.
//!
//! A leg that is too far out is drawn tauter. Only once it is taut is it halved, since a point on
//! the polyline makes a smooth curve wave.

use std::iter::repeat_n;

use rayon::prelude::*;

use crate::geometry::curve::{CurveError, SEGMENTS_PER_TASK};
use crate::geometry::segment::Segment;
use crate::geometry::spline::knots::Knots;
use crate::limits::MAX_POINTS;

/// The stray of a half circle as a share of its leg, and a little for rounding.
const WIDEST: f64 = 0.5 + 1e-10;

/// Small, so that the curve hardly jumps where a dragged point starts to need it.
const LEAST_TIGHTENING: f64 = 0.1;

/// Enough to tighten a leg and then halve it to the last digit, a few times over as neighbours follow.
const MAX_ROUNDS: usize = 200;

/// A taut leg does its turning close to its ends, where a coarser search would miss the peak.
const SAMPLES: usize = 32;

impl Knots<'_> {
    /// The segments of the fair spline. Knots are added where they are needed.
    pub(in crate::geometry::spline) fn confined_fair_segments(
        &mut self,
        corridor: Option<f64>,
    ) -> Result<Vec<Segment>, CurveError> {
        let failure =
            corridor.map_or(CurveError::Degenerate, |corridor| CurveError::CorridorTooNarrow { corridor });
        let corridor = corridor.unwrap_or(f64::INFINITY);
        let mut allowed: Vec<_> =
            (0..self.segment_count()).map(|leg| corridor.min(WIDEST * self.leg_length(leg))).collect();
        let mut tightening = vec![0.0; allowed.len()];
        for _ in 0..MAX_ROUNDS {
            let segments = self.fair_segments(&tightening);
            let excess =
                |(leg, shape)| self.sampled_stray::<SAMPLES>(leg, shape, allowed[leg]) / allowed[leg] - 1.0;
            let excesses: Vec<_> =
                segments.par_iter().enumerate().with_min_len(SEGMENTS_PER_TASK).map(excess).collect();
            if excesses.iter().all(|&excess| excess <= 0.0) {
                return Ok(segments);
            }
            let mut halved = vec![false; allowed.len()];
            for (leg, &excess) in excesses.iter().enumerate().filter(|(_, excess)| **excess > 0.0) {
                halved[leg] = tightening[leg] >= 1.0;
                tightening[leg] += excess.max(LEAST_TIGHTENING);
            }
            let spread = |values: &[f64]| -> Vec<f64> {
                let halves = values.iter().zip(&halved);
                halves.flat_map(|(&value, &is_halved)| repeat_n(value, 1 + usize::from(is_halved))).collect()
            };
            (allowed, tightening) = (spread(&allowed), spread(&tightening));
            if allowed.len() >= MAX_POINTS || self.halve(&halved, corridor).is_none() {
                break;
            }
        }
        Err(failure)
    }

    /// On a sphere, along the great circle.
    fn leg_length(&self, leg: usize) -> f64 {
        let [start, end] = self.leg(leg);
        let chord = start.distance(end);
        self.spline.sphere.map_or(chord, |sphere| {
            let diameter = 2.0 * sphere.radius;
            diameter * (chord / diameter).min(1.0).asin()
        })
    }
}
