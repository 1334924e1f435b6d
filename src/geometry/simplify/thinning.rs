//! Choosing the samples to keep.

use glam::{DQuat, DVec3};
use rayon::prelude::*;

use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::curve::{Curve, CurveError};
use crate::geometry::spline::Spline;

/// Degrees by which a rotation or a field of view may differ from a straight blend of its keys.
pub(crate) const ANGLE_TOLERANCE: f64 = 0.25;

/// The shares of the tolerance that the shape may use, tried in turn. The rest is for the change
/// that the further points make to the spline.
const SHAPE_SHARES: [f64; 3] = [0.7, 0.35, 0.1];

/// Each round halves a leg on average, and a recording has fewer than 2²⁴ samples.
const MAX_ROUNDS: usize = 24;

/// After so many rounds a leg is split near its middle, or a stubborn one would lose a sample a round.
const FREE_ROUNDS: usize = 2;

/// Deeper than this, Douglas–Peucker splits in the middle, so that it cannot take quadratic time.
const MAX_UNEVEN_SPLITS: usize = 40;

/// Points nearer than this share of the tolerance become the same point.
const SAME_PLACE: f64 = 0.1;

/// What was recorded. Each list that is not empty has one entry a point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Samples<'a> {
    /// At least two. Those of a loop end with its first.
    pub points: &'a [DVec3],
    /// Increasing. Without them only the shape counts.
    pub times: &'a [f64],
    pub rotations: &'a [DQuat],
    pub fovs: &'a [f64],
}

pub(crate) struct Simplified {
    /// The samples that are kept, the first and the last among them.
    pub kept: Vec<usize>,
    /// The control point for each.
    pub points: Vec<DVec3>,
    /// No sample is further than this from the spline through `points`.
    pub deviation: f64,
}

/// Where a sample meets a curve.
#[derive(Clone, Copy)]
struct Foot {
    /// Never less than that of the sample before.
    distance: f64,
    miss: f64,
}

impl Samples<'_> {
    /// `style` is the spline that will pass through the result, without its points.
    pub(crate) fn simplify(&self, style: &Spline, tolerance: f64) -> Result<Simplified, CurveError> {
        let [shares @ .., last_share] = SHAPE_SHARES;
        for share in shares {
            let simplified = self.attempt(style, tolerance, share * tolerance)?;
            if simplified.deviation <= tolerance {
                return Ok(simplified);
            }
        }
        self.attempt(style, tolerance, last_share * tolerance)
    }

    fn attempt(&self, style: &Spline, tolerance: f64, allowed: f64) -> Result<Simplified, CurveError> {
        let mut corners = self.outline(allowed);
        let (mut rounds, mut missed) = (0, Vec::new());
        let (places, curve, feet) = loop {
            let places = self.places(&corners, allowed);
            let curve = through(style, &places)?;
            rounds += 1;
            // Only the legs beside new corners have moved. All are checked once those are right.
            let moved = legs_beside(&missed, &corners).into_par_iter();
            let worst_of =
                |leg| worst_miss(corners[leg] + 1, self.feet_in(leg, &curve, &corners, allowed), allowed);
            missed = moved.filter_map(worst_of).collect();
            if missed.is_empty() || rounds == MAX_ROUNDS {
                let feet = self.feet(&curve, &corners, allowed);
                let worst_of = |&[from, to]: &[usize; 2]| {
                    worst_miss(from + 1, feet[from + 1..to].iter().copied(), allowed)
                };
                missed = corners.array_windows().filter_map(worst_of).collect();
                if missed.is_empty() || rounds == MAX_ROUNDS {
                    break (places, curve, feet);
                }
            }
            if rounds > FREE_ROUNDS {
                missed.iter_mut().for_each(|sample| *sample = toward_middle(*sample, &corners));
            }
            corners.extend(&missed);
            corners.sort_unstable();
        };

        let (mut kept, mut points) = (vec![0], vec![places[0]]);
        for (leg, &end_place) in corners.windows(2).zip(&places[1..]) {
            for sample in self.changes_of_motion(&feet, [leg[0], leg[1]], tolerance) {
                let on_curve = curve.position(feet[sample].distance);
                let neighbours = [end_place, points[points.len() - 1]];
                let is_same = |place: &DVec3| place.distance(on_curve) < SAME_PLACE * allowed;
                points.push(neighbours.into_iter().find(is_same).unwrap_or(on_curve));
                kept.push(sample);
            }
            points.push(end_place);
            kept.push(leg[1]);
        }
        let feet = if kept == corners { feet } else { self.feet(&through(style, &points)?, &kept, allowed) };
        let deviation = feet.iter().map(|foot| foot.miss).fold(0.0, f64::max);
        Ok(Simplified { kept, points, deviation })
    }

    /// The samples of a polyline within about `allowed` of them all.
    fn outline(&self, allowed: f64) -> Vec<usize> {
        let (points, last) = (self.points, self.points.len() - 1);
        let mut apart = vec![0];
        for sample in 1..last {
            if points[sample].distance(points[apart[apart.len() - 1]]) > allowed {
                apart.push(sample);
            }
        }
        apart.pop_if(|&mut sample| sample > 0 && points[sample].distance(points[last]) <= allowed);
        apart.push(last);
        let excess = |k: usize, [a, b]: [usize; 2]| {
            distance_to_leg(points[apart[k]], points[apart[a]], points[apart[b]]) / allowed
        };
        let inner = split([0, apart.len() - 1], excess).into_iter().map(|k| apart[k]);
        let mut corners: Vec<usize> = [0].into_iter().chain(inner).chain([last]).collect();
        // A loop needs three different points.
        if corners.len() == 3 && points[0] == points[last] {
            corners.extend([corners[1] / 2, corners[1].midpoint(last)]);
            corners.sort_unstable();
            corners.dedup();
        }
        corners
    }

    /// The corners' positions. A recording that never leaves its start stands still.
    fn places(&self, corners: &[usize], allowed: f64) -> Vec<DVec3> {
        match *corners {
            [first, last]
                if self.points[first].distance(self.points[last]) <= allowed
                    && !self.rotations.is_empty() =>
            {
                vec![self.points[first]; 2]
            }
            _ => corners.iter().map(|&sample| self.points[sample]).collect(),
        }
    }

    /// The foot of every sample on a curve whose control points stand for the samples `kept`.
    fn feet(&self, curve: &Curve, kept: &[usize], allowed: f64) -> Vec<Foot> {
        let at_point = |point: usize| Foot {
            distance: curve.distance_of_point(point).unwrap_or_default(),
            miss: self.points[kept[point]].distance(curve.control_points()[point]),
        };
        let of_leg = |leg: usize| self.feet_in(leg, curve, kept, allowed).chain([at_point(leg + 1)]);
        rayon::iter::once(at_point(0))
            .chain((0..kept.len() - 1).into_par_iter().flat_map_iter(of_leg))
            .collect()
    }

    /// The feet of the samples strictly inside one leg.
    fn feet_in(&self, leg: usize, curve: &Curve, kept: &[usize], allowed: f64) -> impl Iterator<Item = Foot> {
        /// Steps along the tangent; from the previous foot, one is nearly always enough.
        const MAX_STEPS: usize = 6;
        let [start, end] = [leg, leg + 1].map(|point| curve.distance_of_point(point).unwrap_or_default());
        (kept[leg] + 1..kept[leg + 1]).scan(start, move |reached, sample| {
            // Noise moves a sample back and forth, and that is no step back.
            let earliest = (*reached - 0.5 * allowed).max(start).min(end);
            let (mut distance, mut nearest) = (*reached, Foot { distance: *reached, miss: f64::INFINITY });
            for _ in 0..MAX_STEPS {
                let point = curve.bend_at(curve.locate(distance));
                let offset = self.points[sample] - point.position;
                if offset.length() < nearest.miss {
                    nearest = Foot { distance, miss: offset.length() };
                }
                let next = (distance + offset.dot(point.tangent)).max(earliest).min(end);
                if (next - std::mem::replace(&mut distance, next)).abs() < 0.01 * allowed {
                    break;
                }
            }
            *reached = reached.max(nearest.distance);
            Some(Foot { distance: *reached, ..nearest })
        })
    }

    /// The samples inside a leg without which its pace, rotation or zoom would be lost.
    fn changes_of_motion(&self, feet: &[Foot], leg: [usize; 2], tolerance: f64) -> Vec<usize> {
        if self.times.is_empty() {
            return Vec::new();
        }
        let Self { times, rotations, fovs, .. } = *self;
        split(leg, |k, [a, b]| {
            let u = (times[k] - times[a]) / (times[b] - times[a]);
            let off_line = |at: f64, start: f64, end: f64| (at - start - (end - start) * u).abs();
            let lag = off_line(feet[k].distance, feet[a].distance, feet[b].distance);
            let turn =
                rotations.get(k).map_or(0.0, |at| at.angle_between(rotations[a].slerp(rotations[b], u)));
            let zoom = fovs.get(k).map_or(0.0, |&at| off_line(at, fovs[a], fovs[b]));
            (lag / tolerance).max(turn.to_degrees().max(zoom) / ANGLE_TOLERANCE)
        })
    }
}

/// The legs whose segments depend on the `added` corners: two on each side.
fn legs_beside(added: &[usize], corners: &[usize]) -> Vec<usize> {
    let points = added.iter().map(|sample| corners.partition_point(|corner| corner < sample));
    let mut legs: Vec<_> =
        points.flat_map(|point| point.saturating_sub(2)..(point + 2).min(corners.len() - 1)).collect();
    legs.sort_unstable();
    legs.dedup();
    legs
}

/// Of the samples from `first` on, the one whose foot misses by most, if that is more than `allowed`.
fn worst_miss(first: usize, feet: impl Iterator<Item = Foot>, allowed: f64) -> Option<usize> {
    /// A foot that misses by this many times too much may be stuck, and then the later ones tell nothing.
    const LOST: f64 = 2.0;
    let (mut worst, mut greatest) = (None, allowed);
    for (sample, Foot { miss, .. }) in (first..).zip(feet) {
        if miss > greatest {
            (worst, greatest) = (Some(sample), miss);
        }
        if miss > LOST * allowed {
            break;
        }
    }
    worst
}

/// The nearest to `sample` in the middle half of its leg.
fn toward_middle(sample: usize, corners: &[usize]) -> usize {
    let next = corners.partition_point(|&corner| corner < sample);
    let (from, to) = (corners[next - 1], corners[next]);
    sample.clamp(from + (to - from) / 4, to - (to - from) / 4)
}

pub(super) fn through(style: &Spline, points: &[DVec3]) -> Result<Curve, CurveError> {
    let mut spline = style.clone();
    *spline.points_mut() = points.to_vec();
    spline.build()
}

/// Douglas–Peucker: the indices between `ends`, in order, at which to split so that no index has an
/// `excess` above 1 over the span that holds it.
fn split(ends: [usize; 2], excess: impl Fn(usize, [usize; 2]) -> f64) -> Vec<usize> {
    let (mut splits, mut pending) = (Vec::new(), vec![(ends, 0)]);
    while let Some((span @ [start, end], depth)) = pending.pop() {
        let worst = (start + 1..end).map(|k| (excess(k, span), k)).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, worst)) = worst.filter(|&(excess, _)| excess > 1.0) {
            let at = if depth < MAX_UNEVEN_SPLITS { worst } else { start.midpoint(end) };
            splits.push(at);
            pending.extend([([start, at], depth + 1), ([at, end], depth + 1)]);
        }
    }
    splits.sort_unstable();
    splits
}
