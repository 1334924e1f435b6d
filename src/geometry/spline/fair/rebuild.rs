//! Moving one point of a built fair spline.
//!
//! Its effect falls to less than half with each leg. So a stretch round it is built as a spline of its
//! own, and the middle of that is taken, provided that it meets the old curve on both sides.

use glam::DVec3;

use crate::geometry::Bounds;
use crate::geometry::curve::points::same_point_distance;
use crate::geometry::curve::{Curve, CurveNotice, Location};
use crate::geometry::segment::Segment;
use crate::geometry::spline::Spline;

/// Legs that are replaced on each side. As many again keep the stretch's own ends away from them.
const REACH: usize = 40;

/// The share of its length by which the outermost new segment may differ from the old one.
const SEAM: f64 = 1e-11;

impl Spline {
    /// The segments that change, with their indices, now that `point` is at `position`.
    pub(in crate::geometry::spline) fn fair_segments_round(
        &self,
        curve: &Curve,
        point: usize,
        position: DVec3,
    ) -> Option<Vec<(usize, Segment)>> {
        let count = self.points.len();
        (count > 4 * REACH + 1).then_some(())?;
        let around = (point + count - 2 * REACH..=point + count + 2 * REACH)
            .filter(|k| self.closed || (count..2 * count).contains(k));
        let around: Vec<_> = around.map(|k| k % count).collect();
        let stretch = Self {
            points: around.iter().map(|&point| self.points[point]).collect(),
            sharp: (0..around.len()).filter(|&k| self.sharp.contains(&around[k])).collect(),
            closed: false,
            ..self.style()
        };
        let built = stretch.build().ok()?;
        let same_within = 2.0 * same_point_distance(curve.bounds().union(Bounds::at(position)));
        let is_about_it = |notice: &CurveNotice| match notice {
            CurveNotice::Reversed { points } | CurveNotice::Repeated { points } => {
                around.iter().any(|point| points.binary_search(point).is_ok())
            }
            _ => false,
        };
        let is_ordinary = built.control_points().array_windows().all(|[a, b]| a.distance(*b) > same_within)
            && built.notices().iter().all(|notice| notice.point().is_none())
            && !curve.notices().iter().any(is_about_it);
        is_ordinary.then_some(())?;

        let moved = around.iter().position(|&other| other == point)?;
        let (first, last) = (moved.saturating_sub(REACH), (moved + REACH).min(around.len() - 1));
        let joint = |anchor: Location| anchor.segment + anchor.u as usize;
        let new_joint = |k: usize| joint(built.anchors()[k]);
        let total = curve.segments().len();
        let old_start = joint(curve.anchors()[around[first]]);
        let index = |new: usize| (old_start + new - new_joint(first)) % total;
        let keeps_place = |k: usize| index(new_joint(k)) == joint(curve.anchors()[around[k]]) % total;
        (first..=last).all(keeps_place).then_some(())?;

        let meets_old = |new: usize| {
            let allowed = SEAM * built.segment_length(new) + built.bounds().resolution();
            let (old, new) = (&curve.segments()[index(new)], &built.segments()[new]);
            [0.25, 0.75].iter().all(|&u| old.position(u).distance(new.position(u)) <= allowed)
        };
        let range = new_joint(first)..new_joint(last);
        ((first == 0 || meets_old(range.start)) && (last + 1 == around.len() || meets_old(range.end - 1)))
            .then(|| range.map(|new| (index(new), built.segments()[new].clone())).collect())
    }
}
