//! Figures that say how fair a curve is.

use glam::DVec3;
use rayon::prelude::*;

use super::points::distance_to_leg;
use super::{Curve, Location, SEGMENTS_PER_TASK, Sphere, is_corner};
use crate::geometry::search::golden_peak;

/// Samples on each span of the arc-length fit, whose spans are short where the shape is busy.
const PROBES_PER_SPAN: u32 = 8;

/// How many of the segments with the highest samples are searched for their true peak.
const CANDIDATES: usize = 32;

/// A longer curve is searched in no more than twice as many segments, and only glanced at in the rest.
const SEARCHED_SEGMENTS: usize = 10_000;

/// The parameters of that glance. A segment's end is the next one's start.
const GLANCE: [f64; 4] = [0.0, 0.25, 0.5, 0.75];

/// The highest sample of a segment, between its neighbours.
struct Candidate {
    segment: usize,
    bracket: [f64; 2],
    value: f64,
}

impl Curve {
    /// The greatest curvature within the segments. Corners do not count.
    pub fn max_curvature(&self) -> f64 {
        self.peak(|location| self.bend_at(location).curvature())
    }

    /// The greatest jump of the curvature vector at a joint that is not a corner: zero, up to
    /// rounding, on a G2 curve.
    pub fn max_curvature_jump(&self) -> f64 {
        (0..self.segments().len())
            .into_par_iter()
            .with_min_len(SEGMENTS_PER_TASK)
            .filter_map(|segment| {
                let leaving = self.bend_at(Location::start_of(self.segment_after(segment)?));
                let arriving = self.bend_at(Location::end_of(segment));
                (!is_corner(arriving.tangent, leaving.tangent))
                    .then(|| arriving.curvature_vector.distance(leaving.curvature_vector))
            })
            .reduce(|| 0.0, f64::max)
    }

    /// The greatest distance of the curve from the leg of the control polyline that it is passing.
    pub(crate) fn max_stray(&self) -> f64 {
        let points = self.control_points();
        if points.len() < 2 {
            return 0.0;
        }
        let legs = points.len() - usize::from(!self.is_closed());
        self.peak(|location| {
            // On most curves segment k follows point k, which saves the search.
            let (anchors, segment) = (self.anchors(), location.segment);
            let passed = match anchors.get(segment..segment + 2) {
                Some(&[from, to]) if (from..to).contains(&location) => segment + 1,
                _ => anchors.partition_point(|&anchor| anchor <= location),
            };
            // Before its first anchor, a loop is still on the leg that closes it.
            let leg = passed.checked_sub(1).unwrap_or(if self.is_closed() { legs } else { 0 }).min(legs - 1);
            let (start, end) = (points[leg], points[(leg + 1) % points.len()]);
            stray(self.position_at(location), start, end, self.sphere())
        })
    }

    /// The greatest distance of a control point from the place on the curve that stands for it.
    pub(crate) fn max_point_distance(&self) -> f64 {
        let misses = self.control_points().iter().zip(self.anchors());
        misses.map(|(point, &anchor)| point.distance(self.position_at(anchor))).fold(0.0, f64::max)
    }

    /// The greatest value of a smooth, non-negative function along the curve.
    pub(crate) fn peak(&self, value: impl Fn(Location) -> f64 + Sync) -> f64 {
        let mut candidates: Vec<_> = self
            .likeliest_segments(&value)
            .into_par_iter()
            .with_min_len(SEGMENTS_PER_TASK)
            .map(|segment| self.highest_sample(segment, &value))
            .collect();
        if candidates.len() > CANDIDATES {
            candidates.select_nth_unstable_by(CANDIDATES, |a, b| b.value.total_cmp(&a.value));
            candidates.truncate(CANDIDATES);
        }
        candidates
            .into_iter()
            .map(|Candidate { segment, bracket, value: sampled }| {
                golden_peak(bracket, |u| value(Location { segment, u })).max(sampled)
            })
            .fold(0.0, f64::max)
    }

    /// The segments in which `value` may peak: all of them, or on a huge curve those where it is high at
    /// a glance, and those that are so busy that a glance could miss it.
    pub(crate) fn likeliest_segments(&self, value: impl Fn(Location) -> f64 + Sync) -> Vec<usize> {
        let count = self.segments().len();
        if count <= 2 * SEARCHED_SEGMENTS {
            return (0..count).collect();
        }
        let highest = |score: &(dyn Fn(usize) -> f64 + Sync)| {
            let mut scored: Vec<_> =
                (0..count).into_par_iter().map(|segment| (score(segment), segment)).collect();
            scored.select_nth_unstable_by(SEARCHED_SEGMENTS, |a, b| b.0.total_cmp(&a.0));
            scored.into_iter().take(SEARCHED_SEGMENTS).map(|(_, segment)| segment)
        };
        let glance = |segment| GLANCE.iter().map(|&u| value(Location { segment, u })).fold(0.0, f64::max);
        let busyness = |segment| self.arc_length(segment).span_count() as f64;
        let mut segments: Vec<_> = highest(&glance).chain(highest(&busyness)).chain([count - 1]).collect();
        segments.sort_unstable();
        segments.dedup();
        segments
    }

    fn highest_sample(&self, segment: usize, value: impl Fn(Location) -> f64) -> Candidate {
        let mut best = Candidate { segment, bracket: [0.0; 2], value: f64::NEG_INFINITY };
        let (mut previous, mut previous_was_best) = (0.0, false);
        self.arc_length(segment).probe(&self.segments()[segment], PROBES_PER_SPAN, |u| {
            if previous_was_best {
                best.bracket[1] = u;
            }
            let value = value(Location { segment, u });
            previous_was_best = value > best.value;
            if previous_was_best {
                best = Candidate { segment, bracket: [previous, u], value };
            }
            previous = u;
        });
        best
    }
}

/// The distance from a leg of a polyline, which on a sphere is an arc of a great circle.
pub(crate) fn stray(point: DVec3, start: DVec3, end: DVec3, sphere: Option<Sphere>) -> f64 {
    match sphere {
        Some(sphere) => sphere.distance_to_route(point, start, end),
        None => distance_to_leg(point, start, end),
    }
}
