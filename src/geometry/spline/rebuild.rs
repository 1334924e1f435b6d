//! Moving one point of a built spline.
//!
//! A point shapes four segments. They are built from a short stretch of the points round it, unless
//! something there is out of the ordinary; then the whole curve is built anew.

use std::borrow::Cow;

use glam::DVec3;

use super::Spline;
use super::knots::{Knot, Knots};
use crate::geometry::Bounds;
use crate::geometry::curve::points::{is_in_range, same_point_distance};
use crate::geometry::curve::{Curve, CurveError, CurveNotice};
use crate::geometry::segment::Segment;

/// Points on each side that must be ordinary: three shape the four segments, and a repeat of the
/// fourth could stand in for the third.
const REACH: usize = 4;

impl Spline {
    /// Makes `curve` what [`Self::build`] would give, or on an error leaves it as it is.
    ///
    /// If `curve` was built from this spline and one point has moved since, only the segments round
    /// that point are built again. It is quickest if `curve` has no clone. A fair spline is then
    /// within about 1e-11 of a leg's length of a new build, and any other is equal to one.
    ///
    /// ```
    /// use arcrail::geometry::Spline;
    ///
    /// let mut spline = Spline::new((0..1000).map(|k| [f64::from(k), 0.0, 0.0]));
    /// let mut curve = spline.build()?;
    /// spline.points_mut()[500].y = 0.5;
    /// spline.rebuild(&mut curve)?;
    /// assert_eq!(curve.length(), spline.build()?.length());
    /// # Ok::<(), arcrail::geometry::CurveError>(())
    /// ```
    pub fn rebuild(&self, curve: &mut Curve) -> Result<(), CurveError> {
        match self.local_change(curve) {
            Some(Change { point, position, segments }) => curve.patch(segments, point, position)?,
            None => *curve = self.build()?,
        }
        Ok(())
    }

    /// Everything but the points.
    pub(super) fn style(&self) -> Self {
        Self { points: Vec::new(), sharp: self.sharp.clone(), ..*self }
    }

    fn local_change(&self, curve: &Curve) -> Option<Change> {
        let (old, count) = (curve.control_points(), self.points.len());
        (curve.recipe() == Some(&self.style()) && old.len() == count && count > 2 * REACH).then_some(())?;
        let points = match self.sphere {
            Some(_) => Cow::Owned(self.placed_points().ok()?),
            None => Cow::Borrowed(&self.points),
        };
        let point = points.iter().zip(old).position(|(new, old)| new != old)?;
        let position = points[point];
        (points[point + 1..] == old[point + 1..] && is_in_range(position)).then_some(())?;
        if self.fair {
            return Some(Change {
                point,
                position,
                segments: self.fair_segments_round(curve, point, position)?,
            });
        }

        let around = (point + count - REACH..=point + count + REACH)
            .filter(|k| self.closed || (count..2 * count).contains(k));
        let knot = |point: usize| Knot { position: points[point], point, sharp: self.sharp.contains(&point) };
        let stretch = Self { closed: false, ..self.style() };
        let mut knots = Knots { list: around.map(|k| knot(k % count)).collect(), spline: &stretch };
        let same_within = 2.0 * same_point_distance(curve.bounds().union(Bounds::at(position)));
        let is_ordinary = knots.list.array_windows().all(|[from, to]| {
            from.position.distance(to.position) > same_within
                && was_one_plain_segment(curve, [from.point, to.point])
        });
        (is_ordinary && knots.sharpen_reversals().is_none() && knots.check_routes().is_ok()).then_some(())?;

        let moved = knots.list.iter().position(|knot| knot.point == point)?;
        let rebuilt = (moved.saturating_sub(2)..knots.segment_count().min(moved + 2)).map(|leg| {
            let (segment, [start, end]) = (knots.segment(leg), knots.leg(leg));
            let allowed = self.corridor.unwrap_or(start.distance(end));
            (knots.stray(leg, &segment, allowed) <= allowed)
                .then(|| (curve.anchors()[knots.list[leg].point].segment, segment))
        });
        Some(Change { point, position, segments: rebuilt.collect::<Option<_>>()? })
    }
}

struct Change {
    point: usize,
    position: DVec3,
    segments: Vec<(usize, Segment)>,
}

/// Whether exactly one segment joined two points, and no notice was about its start.
fn was_one_plain_segment(curve: &Curve, points: [usize; 2]) -> bool {
    let [from, to] = points.map(|point| curve.anchors()[point]);
    let is_about_it = |notice: &CurveNotice| match notice {
        CurveNotice::Reversed { points: named } | CurveNotice::Strays { points: named, .. } => {
            named.binary_search(&points[0]).is_ok()
        }
        _ => false,
    };
    let is_next = if to.u == 1.0 {
        to.segment == from.segment
    } else {
        curve.segment_after(from.segment) == Some(to.segment)
    };
    from.u == 0.0 && is_next && !curve.notices().iter().any(is_about_it)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::testing::{any_point, seeded};

    fn helix(count: u32) -> Spline {
        Spline::new(
            (0..count).map(f64::from).map(|k| [30.0 * (0.1 * k).cos(), 30.0 * (0.1 * k).sin(), k.sin()]),
        )
    }

    #[track_caller]
    fn assert_rebuilds(spline: &Spline, curve: &mut Curve) {
        spline.rebuild(curve).unwrap();
        let whole = spline.build().unwrap();
        assert_eq!((curve.segments(), curve.control_points()), (whole.segments(), whole.control_points()));
        assert_eq!(
            (curve.anchors(), curve.notices(), curve.bounds()),
            (whole.anchors(), whole.notices(), whole.bounds())
        );
        assert_eq!(curve.starts(), whole.starts());
    }

    #[test]
    fn any_point_moves_locally_and_leaves_a_clone_alone() {
        for closed in [false, true] {
            let mut spline = helix(125).closed(closed).sharp([65]);
            let first = spline.build().unwrap();
            let (mut curve, length) = (first.clone(), first.length());
            for point in [0, 1, 2, 63, 64, 66, 122, 123, 124] {
                spline.points[point].z += 0.3;
                assert!(spline.local_change(&curve).is_some(), "point {point}");
                assert_rebuilds(&spline, &mut curve);
            }
            assert_eq!(first.length(), length);
        }
    }

    #[test]
    fn other_changes_build_anew_and_an_error_changes_nothing() {
        let mut spline = helix(20);
        let mut curve = spline.build().unwrap();
        // A repeat, a reversal and a stray, each made and unmade.
        for position in [spline.points[9], spline.points[8], spline.points[8] + 1e-3] {
            let before = std::mem::replace(&mut spline.points[10], position);
            assert_rebuilds(&spline, &mut curve);
            spline.points[10] = before;
            assert_rebuilds(&spline, &mut curve);
        }
        assert_rebuilds(&spline.clone().closed(true), &mut curve);
        spline.points[3].x = f64::NAN;
        assert_eq!(spline.rebuild(&mut curve), Err(CurveError::PointOutOfRange { point: 3 }));
        assert!(curve.is_closed());
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn it_equals_a_new_build(
            moves in prop::collection::vec((0..30_usize, any_point(), 0.0..0.5), 4),
            closed: bool,
            corridor in prop::option::of(0.2..1.0),
        ) {
            let mut spline = helix(30).closed(closed).corridor(corridor);
            let mut curve = spline.build().unwrap();
            for (point, direction, reach) in moves {
                spline.points[point] += direction * reach;
                assert_rebuilds(&spline, &mut curve);
            }
        }
    }
}
