//! Many positions at equal steps of arc length.
//!
//! Finding each from its distance costs a root and several sines. Instead the curve is evaluated at
//! a few stations, and between two of them replaced by the quintic in arc length that has their
//! positions, tangents and curvatures. A stretch is divided until its quintic predicts the station
//! in its middle; the quintics of the two halves, 64 times as good, are then used.

use std::array::from_fn;

use glam::DVec3;
use rayon::prelude::*;
use wide::{f64x2, f64x4};

use super::{Curve, Location};
use crate::geometry::segment::CurvePoint;

/// The share of a stretch's length by which its quintic may miss the middle. The halves then keep
/// the speed within about 1e-7.
const TOLERANCE: f64 = 1e-6;

/// So few samples are found directly. This also ends the dividing round a cusp.
const FEW: usize = 3;

const MAX_DEPTH: u32 = 40;

/// A stretch is divided into at most so many times four steps at once.
const MAX_FOURS: u32 = 4;

const SAMPLES_PER_TASK: usize = 1 << 15;

impl Curve {
    /// Fills `positions` with points at equal steps along the curve, both ends included.
    ///
    /// Where there are many to a segment it is far faster than [`Self::position`], and agrees with
    /// that to about 1e-8 of the segment's length.
    pub fn sample_positions(&self, positions: &mut [DVec3]) {
        let step = self.even_step(positions.len());
        positions.par_chunks_mut(SAMPLES_PER_TASK).enumerate().for_each(|(task, positions)| {
            EvenSampler { curve: self, step, next: task * SAMPLES_PER_TASK, positions }.run();
        });
        if let [_, .., last] = positions {
            *last = self.position_at(self.end());
        }
    }

    /// The distance between `count` samples of which the first and the last are the ends.
    pub(crate) fn even_step(&self, count: usize) -> f64 {
        self.length() / count.saturating_sub(1).max(1) as f64
    }
}

#[derive(Clone, Copy)]
struct EvenSample {
    at: Location,
    /// From the start of its segment.
    distance: f64,
    point: CurvePoint,
}

struct EvenSampler<'a> {
    curve: &'a Curve,
    step: f64,
    /// The index, among all samples, of the first of `positions`.
    next: usize,
    /// What is still to be filled.
    positions: &'a mut [DVec3],
}

impl<'a> EvenSampler<'a> {
    fn run(mut self) {
        while !self.positions.is_empty() {
            let segment = self.curve.locate(self.next as f64 * self.step).segment;
            let count = self.count_before(segment, self.curve.segment_length(segment));
            if count <= FEW {
                self.evaluate(count.max(1));
            } else {
                let start = Location::start_of(segment);
                self.divide(&self.station(start, self.curve.bend_at(start)), 1.0, 1, 0);
            }
        }
    }

    fn station(&self, at: Location, point: CurvePoint) -> EvenSample {
        EvenSample { at, distance: self.curve.distance_in(at), point }
    }

    /// How many of the remaining samples lie up to `distance` along `segment`.
    fn count_before(&self, segment: usize, distance: f64) -> usize {
        let last = ((self.curve.0.starts[segment] + distance) / self.step) as usize;
        last.saturating_add(1).saturating_sub(self.next).min(self.positions.len())
    }

    /// The next `count` samples, and the index of the first.
    fn take(&mut self, count: usize) -> (usize, &'a mut [DVec3]) {
        self.next += count;
        (self.next - count, self.positions.split_off_mut(..count).unwrap_or_default())
    }

    fn evaluate(&mut self, count: usize) {
        let (first, positions) = self.take(count);
        for (index, position) in (first..).zip(positions) {
            *position = self.curve.position((index as f64 * self.step).min(self.curve.length()));
        }
    }

    /// Covers the stretch up to the parameter `end` in steps, of which four at once cost little more than one.
    fn divide(&mut self, from: &EvenSample, end: f64, fours: u32, depth: u32) {
        let (segment, step) = (from.at.segment, (end - from.at.u) / f64::from(4 * fours));
        let mut before = *from;
        for four in (0..fours).rev() {
            let u = end - (f64x4::from([3.0, 2.0, 1.0, 0.0]) + f64::from(4 * four)) * step;
            let points = self.curve.segments()[segment].bends(u);
            let [a, b, c, d] = from_fn(|k| self.station(Location { segment, u: u.as_array()[k] }, points[k]));
            self.cover([&before, &a, &b], depth);
            self.cover([&b, &c, &d], depth);
            before = d;
        }
    }

    fn cover(&mut self, [from, middle, to]: [&EvenSample; 3], depth: u32) {
        let count = self.count_before(to.at.segment, to.distance);
        if count <= FEW || depth == MAX_DEPTH {
            return self.evaluate(count);
        }
        let allowed = TOLERANCE * (to.distance - from.distance) + self.curve.bounds().resolution();
        let miss = Quintic::between(from, to).miss(middle);
        if miss <= allowed {
            self.interpolate(from, middle);
            self.interpolate(middle, to);
        } else {
            // As a share of the length, the miss falls with the fifth power of the step.
            let is_enough = |fours: &u32| miss <= allowed * f64::from((2 * fours).pow(5));
            self.divide(from, to.at.u, (1..MAX_FOURS).find(is_enough).unwrap_or(MAX_FOURS), depth + 1);
        }
    }

    fn interpolate(&mut self, from: &EvenSample, to: &EvenSample) {
        let Quintic { start, length, terms } = Quintic::between(from, to);
        let (first, positions) = self.take(self.count_before(to.at.segment, to.distance));
        let origin = (first as f64 * self.step - self.curve.0.starts[from.at.segment] - start) / length;
        let pace = self.step / length;
        // Two samples at a time fill the vector registers that every processor has.
        let terms = [0, 1, 2].map(|axis| terms.map(|term| f64x2::splat(term[axis])));
        let mut steps = f64x2::from([0.0, 1.0]);
        let mut next_pair = || {
            let t = steps * pace + origin;
            steps += f64x2::splat(2.0);
            let horner = |[a, b, c, d, e, f]: [f64x2; 6]| {
                (a + t * (b + t * (c + t * (d + t * (e + t * f))))).to_array()
            };
            let (x, y, z) = (horner(terms[0]), horner(terms[1]), horner(terms[2]));
            [DVec3::new(x[0], y[0], z[0]), DVec3::new(x[1], y[1], z[1])]
        };
        let (pairs, odd) = positions.as_chunks_mut();
        pairs.fill_with(&mut next_pair);
        odd.fill(next_pair()[0]);
    }
}

/// A polynomial in the share of the way from one station to the next, lowest power first.
struct Quintic {
    start: f64,
    length: f64,
    terms: [DVec3; 6],
}

impl Quintic {
    fn between(from: &EvenSample, to: &EvenSample) -> Self {
        let length = (to.distance - from.distance).max(f64::MIN_POSITIVE);
        let [v0, v1] = [from, to].map(|end| end.point.tangent * length);
        let [a0, a1] = [from, to].map(|end| end.point.curvature_vector * (0.5 * length * length));
        // What the start's own parabola leaves to be made up at the end.
        let (p, v, a) = (to.point.position - from.point.position - v0 - a0, v1 - v0 - 2.0 * a0, a1 - a0);
        let terms = [
            from.point.position,
            v0,
            a0,
            10.0 * p - 4.0 * v + a,
            7.0 * v - 15.0 * p - 2.0 * a,
            6.0 * p - 3.0 * v + a,
        ];
        Self { start: from.distance, length, terms }
    }

    /// Its error near a station. The tangent's shows an error that changes sign just there.
    fn miss(&self, station: &EvenSample) -> f64 {
        let t = (station.distance - self.start) / self.length;
        let horner = |(value, slope): (DVec3, DVec3), &term| (value * t + term, slope * t + value);
        let (position, velocity) = self.terms.iter().rfold((DVec3::ZERO, DVec3::ZERO), horner);
        position.distance(station.point.position)
            + 0.125 * velocity.distance(station.point.tangent * self.length)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::testing::{any_point, assert_same_point, seeded};
    use crate::geometry::{Bezier, Rounded, Spline};

    fn assert_samples_agree(curve: &Curve, count: usize) {
        let mut positions = vec![DVec3::NAN; count];
        curve.sample_positions(&mut positions);
        for (index, &position) in positions.iter().enumerate() {
            let exact = curve.position((index as f64 * curve.even_step(count)).min(curve.length()));
            assert_same_point(position, exact, 1e-8 * curve.length() + 4.0 * curve.bounds().resolution());
        }
    }

    #[test]
    fn every_count_works_on_cusps_corners_and_a_single_point() {
        let points = [[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]];
        let far = points.map(|point| DVec3::from(point) + 1e9);
        let splines =
            [Spline::new(points).closed(true).sharp([1]), Spline::new(far), Spline::new([DVec3::X; 2])];
        let others = [Bezier::new(points).build(), Rounded::new(points).build()];
        for curve in splines.iter().map(Spline::build).chain(others).map(Result::unwrap) {
            [0, 1, 2, 7, 1000, SAMPLES_PER_TASK + 2]
                .into_iter()
                .for_each(|count| assert_samples_agree(&curve, count));
        }
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn samples_agree_with_single_positions(points in prop::collection::vec(any_point(), 2..7)) {
            assert_samples_agree(&Spline::new(points).build().unwrap(), 3000);
        }
    }
}
