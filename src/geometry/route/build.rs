//! Building a spline that has a `clearance`.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::band::{is_level, smoothed};
use super::follow::{GuidedSpline, follow, segments_after};
use super::free_space::FreeSpace;
use super::guide::LegGuide;
use crate::geometry::curve::{CurveNotice, Location};
use crate::geometry::{Curve, CurveError, Obstacles, Spline};

/// Legs that are searched at once. A failure ends the build after them.
const LEGS_AT_ONCE: usize = 8;

/// Where the sum of the unit directions in and out of a point is shorter than this, the route
/// doubles back, and is made to turn round in a level loop.
const DOUBLING_BACK: f64 = 0.3;

/// How a curve was routed.
#[derive(Debug)]
pub(crate) struct Routing {
    /// A spline without a `clearance` that gives the same curve.
    pub spline: Spline,
    /// For each of the user's points, its index among that spline's.
    pub given: Vec<usize>,
    obstacles: Obstacles,
    clearance: f64,
    up: DVec3,
    /// By the bits of their ends, for the next build.
    detours: HashMap<[[u64; 3]; 2], Detour>,
}

/// How one leg gets round.
#[derive(Clone, Debug)]
struct Detour {
    way: Vec<DVec3>,
    tangents: [Option<DVec3>; 2],
    beads: Arc<[DVec3]>,
}

impl Curve {
    /// How it was routed, if its spline has a `clearance`.
    pub(crate) fn route(&self) -> Option<&Routing> {
        self.recipe()
    }
}

impl Spline {
    /// Builds the curve through the points that stays [`clearance`](Self::clearance()) from
    /// `obstacles` all along, and keeps its height along `up` where it can.
    ///
    /// The curve's control points are still this spline's. Without a clearance it is [`Self::build`].
    ///
    /// ```
    /// use arcrail::geometry::{Obstacles, Spline};
    /// use arcrail::glam::DVec3;
    ///
    /// let post = Obstacles::from_points([DVec3::ZERO]);
    /// let spline = Spline::new([[-5.0, 0.0, 0.0], [5.0, 0.0, 0.0]]).clearance(1.0);
    /// let curve = spline.build_clear_of(&post, DVec3::Y)?;
    /// assert!(curve.flatten(1e-4).all(|point| point.length() >= 1.0 && point.y == 0.0));
    /// # Ok::<(), arcrail::geometry::CurveError>(())
    /// ```
    pub fn build_clear_of(&self, obstacles: &Obstacles, up: DVec3) -> Result<Curve, CurveError> {
        self.reroute(obstacles, up, None)
    }

    /// The same, but a leg that `earlier` has too is not searched again.
    pub(crate) fn reroute(
        &self,
        obstacles: &Obstacles,
        up: DVec3,
        earlier: Option<&Curve>,
    ) -> Result<Curve, CurveError> {
        let Some(clearance) = self.checked_clearance()? else { return self.build() };
        let up = up.try_normalize().ok_or(CurveError::NotPositive { field: "up", value: up.length() })?;
        let space = FreeSpace { obstacles, clearance, up };
        let plain = self.clone().clearance(None);
        let direct = plain.build()?;
        check_room(space, &plain.points)?;
        let is_alike = |route: &&Routing| {
            route.obstacles.is_same(obstacles) && (route.clearance, route.up) == (clearance, up)
        };
        let earlier = earlier.and_then(Curve::route).filter(is_alike);

        let legs = DirectLegs { space, plain: &plain, direct: &direct, earlier };
        let detours = legs.detours()?;
        let guide = |(point, detour): (usize, &Option<Detour>)| match detour {
            Some(detour) => LegGuide::band(detour.beads.clone()),
            None => {
                let range = segments_after(&direct, point);
                LegGuide::Unchanged {
                    curve: &direct,
                    distances: [range.start, range.end].map(|joint| direct.starts()[joint]),
                }
            }
        };
        let guides: Vec<_> = detours.iter().enumerate().map(guide).collect();
        let GuidedSpline { spline, mut curve, given } = follow(space, &plain, &direct, &guides)?;

        let keyed = detours
            .into_iter()
            .enumerate()
            .filter_map(|(point, detour)| Some((key(legs.ends(point)), detour?)));
        let detours = keyed.collect();
        let parts = curve.labels_mut();
        parts.anchors = given.iter().map(|&index| parts.anchors[index]).collect();
        parts.points.clone_from(&self.points);
        for points in parts.notices.iter_mut().filter_map(CurveNotice::points_mut) {
            points.iter_mut().for_each(|index| *index = given.partition_point(|other| other <= index) - 1);
            points.dedup();
        }
        parts.recipe =
            Some(Arc::new(Routing { spline, given, obstacles: obstacles.clone(), clearance, up, detours }));
        Ok(curve)
    }
}

fn key(ends: [DVec3; 2]) -> [[u64; 3]; 2] {
    ends.map(|end| end.to_array().map(f64::to_bits))
}

/// Refuses the point that is nearest to an obstacle, if it is too near.
fn check_room(space: FreeSpace, points: &[DVec3]) -> Result<(), CurveError> {
    let too_near = |(point, &at): (usize, &DVec3)| {
        Some((point, space.obstacles.nearest_within(at, space.least())?.distance(at)))
    };
    match points.iter().enumerate().filter_map(too_near).min_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((point, distance)) => Err(CurveError::PointTooNear { point, distance }),
        None => Ok(()),
    }
}

/// The leg after each point of a spline, and its curve `direct` that takes no notice of obstacles.
struct DirectLegs<'a> {
    space: FreeSpace<'a>,
    plain: &'a Spline,
    direct: &'a Curve,
    earlier: Option<&'a Routing>,
}

impl DirectLegs<'_> {
    fn next(&self, point: usize) -> usize {
        (point + 1) % self.plain.points.len()
    }

    fn ends(&self, point: usize) -> [DVec3; 2] {
        [point, self.next(point)].map(|point| self.plain.points[point])
    }

    fn remembered(&self, point: usize) -> Option<&Detour> {
        self.earlier?.detours.get(&key(self.ends(point)))
    }

    /// One for each leg that is not clear.
    fn detours(&self) -> Result<Vec<Option<Detour>>, CurveError> {
        let ways = self.ways()?;
        let detour = |(point, way): (usize, &Option<Vec<DVec3>>)| {
            let way = way.clone()?;
            let tangents = [self.tangent(&ways, point), self.tangent(&ways, self.next(point))];
            let known = self.remembered(point).filter(|detour| detour.tangents == tangents).cloned();
            known.or_else(|| {
                Some(Detour { beads: smoothed(self.space, &way, tangents).into(), way, tangents })
            })
        };
        Ok(ways.par_iter().enumerate().map(detour).collect())
    }

    fn ways(&self) -> Result<Vec<Option<Vec<DVec3>>>, CurveError> {
        let is_blocked = |&point: &usize| {
            !self.direct.segments()[segments_after(self.direct, point)]
                .iter()
                .all(|segment| self.space.holds(segment))
        };
        let mut ways = vec![None; self.plain.points.len()];
        let blocked: Vec<_> = (0..ways.len()).into_par_iter().filter(is_blocked).collect();
        for points in blocked.chunks(LEGS_AT_ONCE) {
            let way = |&point: &usize| match self.remembered(point) {
                Some(detour) => Some(detour.way.clone()),
                None => self.space.way(self.ends(point)),
            };
            for (&point, way) in points.iter().zip(points.par_iter().map(way).collect::<Vec<_>>()) {
                ways[point] = way;
            }
            let failed: Vec<_> = points.iter().copied().filter(|&point| ways[point].is_none()).collect();
            if let [first, ref others @ ..] = failed[..] {
                return Err(self.narrowest(first, others));
            }
        }
        Ok(ways)
    }

    /// Of legs that have no way, the error of the one that needs the least clearance.
    fn narrowest(&self, first: usize, others: &[usize]) -> CurveError {
        let (mut point, mut fits) = (first, self.space.clearance_that_fits(self.ends(first)));
        for &other in others {
            let lowered = fits.map(|clearance| FreeSpace { clearance, ..self.space });
            if let Some(lowered) = lowered.filter(|lowered| !lowered.has_way(self.ends(other))) {
                (point, fits) = (other, lowered.clearance_that_fits(self.ends(other)));
            }
        }
        CurveError::NoWayThrough { point, next: self.next(point), fits }
    }

    /// The direction in which the route passes a point, unless it ends or has a corner there.
    fn tangent(&self, ways: &[Option<Vec<DVec3>>], point: usize) -> Option<DVec3> {
        let count = ways.len();
        let range = |point: usize| segments_after(self.direct, point);
        let has_length = |&point: &usize| !range(point).is_empty();
        let is_on_curve = |index: &usize| self.plain.closed || (count..2 * count).contains(index);
        let before =
            (0..point + count).rev().take_while(is_on_curve).map(|index| index % count).find(has_length)?;
        let after =
            (point + count..3 * count).take_while(is_on_curve).map(|index| index % count).find(has_length)?;
        let is_here = |sharp: &usize| {
            (sharp + count - self.next(before)) % count <= (after + count - self.next(before)) % count
        };
        if self.plain.sharp.iter().any(is_here) {
            return None;
        }
        let (Some(arriving), Some(leaving)) = (&ways[before], &ways[after]) else {
            // A clear leg is to stay as it is.
            let side = if ways[before].is_none() {
                Location::end_of(range(before).end - 1)
            } else {
                Location::start_of(range(after).start)
            };
            return Some(self.direct.point_at(side).tangent);
        };
        let up = self.space.up;
        let inward = (arriving[arriving.len() - 1] - arriving[arriving.len() - 2]).normalize_or_zero();
        let mut sum = inward + (leaving[1] - leaving[0]).normalize_or_zero();
        if is_level(arriving, up) || is_level(leaving, up) {
            sum = sum.reject_from_normalized(up);
        }
        let aside = up.cross(inward).normalize_or(up.any_orthonormal_vector());
        (sum + aside * (DOUBLING_BACK - sum.length()).max(0.0).copysign(sum.dot(aside))).try_normalize()
    }
}
