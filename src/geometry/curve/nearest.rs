//! The place on a curve that is nearest to a point.

use std::ops::Range;

use glam::DVec3;

use super::{Curve, Location};
use crate::geometry::search::bisect;

/// A segment turns by less than a full circle, so between so many samples it passes a point once.
const SAMPLES: u32 = 32;

/// Enough halvings for every digit of a parameter.
const HALVINGS: usize = 52;

impl Curve {
    /// The distance along the curve at which it is nearest to `point`.
    ///
    /// ```
    /// use arcrail::geometry::Spline;
    ///
    /// let road = Spline::new([[0.0, 0.0, 0.0], [10.0, 0.0, 0.0]]).build()?;
    /// assert!((road.nearest([4.0, 2.0, 0.0]) - 4.0).abs() < 1e-12);
    /// # Ok::<(), arcrail::geometry::CurveError>(())
    /// ```
    pub fn nearest(&self, point: impl Into<DVec3>) -> f64 {
        let point = point.into();
        let (mut best, mut least) = (Location::default(), f64::INFINITY);
        let mut stretches = vec![(0..self.segments().len(), 0.0)];
        while let Some((stretch, bound)) = stretches.pop() {
            if bound >= least || !point.is_finite() {
                continue;
            }
            if stretch.len() > 1 {
                let middle = stretch.start.midpoint(stretch.end);
                let mut halves = [stretch.start..middle, middle..stretch.end]
                    .map(|half| (half.clone(), self.least_gap(half, point)));
                halves.sort_by(|a, b| b.1.total_cmp(&a.1));
                stretches.extend(halves);
                continue;
            }
            for location in self.closest_approaches(stretch.start, point) {
                let gap = self.position_at(location).distance(point);
                if gap < least {
                    (best, least) = (location, gap);
                }
            }
        }
        self.distance_at(best)
    }

    /// No place on these segments is nearer to `point`: a detour through it would be too long.
    fn least_gap(&self, segments: Range<usize>, point: DVec3) -> f64 {
        let ends = [Location::start_of(segments.start), Location::end_of(segments.end - 1)];
        let detour: f64 = ends.iter().map(|&end| self.position_at(end).distance(point)).sum();
        0.5 * (detour - (self.starts()[segments.end] - self.starts()[segments.start]))
    }

    /// The ends of a segment, and each place at which it stops approaching `point`.
    fn closest_approaches(&self, segment: usize, point: DVec3) -> impl Iterator<Item = Location> {
        let approaches = move |u: f64| {
            let at = self.bend_at(Location { segment, u });
            at.tangent.dot(point - at.position) > 0.0
        };
        (0..SAMPLES)
            .map(|step| [step, step + 1].map(|step| f64::from(step) / f64::from(SAMPLES)))
            .filter(move |&[from, to]| approaches(from) && !approaches(to))
            .map(move |bracket| bisect(bracket, HALVINGS, approaches))
            .chain([0.0, 1.0])
            .map(move |u| Location { segment, u })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::Spline;
    use crate::geometry::testing::{any_point, assert_near, seeded};

    #[test]
    fn on_a_circle_it_is_the_angle_of_the_point() {
        let circle = Spline::new([DVec3::X, DVec3::Y, DVec3::NEG_X]).closed(true).build().unwrap();
        for angle in [0.3_f64, 2.0, 5.5] {
            assert_near(circle.nearest([3.0 * angle.cos(), 3.0 * angle.sin(), 1.0]), angle, 1e-9);
        }
        assert_eq!(circle.nearest(DVec3::NAN), 0.0);
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn no_sample_is_nearer(points in prop::collection::vec(any_point(), 2..12), point in any_point()) {
            let curve = Spline::new(points).build().unwrap();
            let gap = |distance: f64| curve.position(distance).distance(point);
            let found = gap(curve.nearest(point));
            prop_assert!((0..=500).all(|k| gap(curve.length() * f64::from(k) / 500.0) >= found - 1e-9));
        }
    }
}
