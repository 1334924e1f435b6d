//! [`Obstacles`], and what can be asked of them.

use std::fmt;
use std::sync::Arc;

use glam::DVec3;

use super::density::{Cone, Density, Speck};
use super::layer::Layer;
use super::shapes::{Approach, Chord, Facet};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;

/// Triangles and points, indexed once so that distances to them are quick. Cloning it is cheap.
///
/// A mesh is a surface with no inside. Anything with a coordinate that is not a number within
/// ±1e15 is left out.
///
/// ```
/// use arcrail::geometry::Obstacles;
/// use arcrail::glam::DVec3;
///
/// let floor = Obstacles::from_triangles([[DVec3::ZERO, DVec3::X * 9.0, DVec3::Z * 9.0]]);
/// assert_eq!(floor.distance(DVec3::new(1.0, 2.0, 1.0)), 2.0);
/// ```
#[derive(Clone)]
pub struct Obstacles(Arc<Layers>);

struct Layers {
    facets: Layer<Facet>,
    density: Density,
}

impl Obstacles {
    /// The surfaces of triangles, each given by its corners.
    pub fn from_triangles(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        Self::new(triangles.into_iter().map(Facet::from), [], [])
    }

    /// The points of a cloud.
    pub fn from_points(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self::new([], points, [])
    }

    /// Distances to a splat are to its centre. Its size counts only for what a ray passes through.
    pub(crate) fn new(
        facets: impl IntoIterator<Item = Facet>,
        points: impl IntoIterator<Item = DVec3>,
        splats: impl IntoIterator<Item = Speck>,
    ) -> Self {
        let facets = facets.into_iter().filter(|facet| facet.corners.into_iter().all(is_in_range));
        let points = points.into_iter().filter(|&point| is_in_range(point));
        let splats =
            splats.into_iter().filter(|splat| is_in_range(splat.center) && splat.covariance.is_finite());
        Self(Arc::new(Layers {
            facets: Layer::new(facets.collect()),
            density: Density::new(points.collect(), splats.collect()),
        }))
    }

    /// The box round everything, unless there is nothing.
    pub fn bounds(&self) -> Option<Bounds> {
        let Layers { facets, density } = &*self.0;
        [facets.bounds(), density.points.bounds(), density.splats.bounds()]
            .into_iter()
            .flatten()
            .reduce(Bounds::union)
    }

    /// The nearest point of any obstacle, unless there are none.
    pub fn nearest(&self, point: DVec3) -> Option<DVec3> {
        self.nearest_within(point, f64::INFINITY)
    }

    /// The distance to the nearest obstacle, which is infinite if there are none.
    pub fn distance(&self, point: DVec3) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |nearest| nearest.distance(point))
    }

    /// Where the straight way from `start` to `end` first passes through something: a triangle, or
    /// enough points to make a surface. A way that ends on a surface may or may not count.
    pub fn crossing(&self, start: DVec3, end: DVec3) -> Option<DVec3> {
        self.first_hit(Cone { axis: Chord::between(start, end), spread: 0.0 }, |_| true)
    }

    /// What is seen from `eye` in `direction`. Points and splats count within `spread` radians of the
    /// ray, which should be a pixel or two. The result is on the ray.
    pub(crate) fn pick(&self, eye: DVec3, direction: DVec3, spread: f64) -> Option<DVec3> {
        let bounds = self.bounds()?;
        let step = direction.try_normalize()? * 2.0 * (eye.distance(bounds.center()) + bounds.size());
        self.first_hit(Cone { axis: Chord { start: eye, step }, spread }, |facet| facet.is_seen_along(step))
    }

    /// Like [`Self::nearest`], and quicker, if only what is nearer than `within` matters.
    pub(crate) fn nearest_within(&self, point: DVec3, within: f64) -> Option<DVec3> {
        let Layers { facets, density: Density { points, splats, .. } } = &*self.0;
        let found =
            [facets.nearest(point, within), points.nearest(point, within), splats.nearest(point, within)];
        found
            .into_iter()
            .flatten()
            .min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
    }

    /// Where the straight way from `start` to `end` comes nearest to an obstacle, if that is nearer
    /// than `within`, which may be infinite. It is exact, so it misses no thin wall.
    pub(crate) fn approach(&self, start: DVec3, end: DVec3, within: f64) -> Option<Approach> {
        let Layers { facets, density: Density { points, splats, .. } } = &*self.0;
        let chord = Chord::between(start, end);
        let found =
            [facets.approach(chord, within), points.approach(chord, within), splats.approach(chord, within)];
        found.into_iter().flatten().reduce(Approach::nearer)
    }

    /// Whether the straight way from `start` to `end` keeps `clearance` from everything.
    pub(crate) fn is_clear(&self, start: DVec3, end: DVec3, clearance: f64) -> bool {
        let Layers { facets, density: Density { points, splats, .. } } = &*self.0;
        let chord = Chord::between(start, end);
        !(facets.is_within(chord, clearance)
            || points.is_within(chord, clearance)
            || splats.is_within(chord, clearance))
    }

    /// Whether both are clones of one index.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn first_hit(&self, ray: Cone, counts: impl Fn(&Facet) -> bool) -> Option<DVec3> {
        let on_mesh = self.0.facets.least(
            f64::INFINITY,
            |bounds, _| ray.axis.entry(bounds, 0.0).unwrap_or(f64::INFINITY),
            |facet| facet.crossing(ray.axis).filter(|_| counts(facet)).map(|share| (share, ())),
        );
        let shares = on_mesh.map(|(share, ())| share).into_iter().chain(self.0.density.stop(ray));
        shares.reduce(f64::min).map(|share| ray.axis.at(share))
    }
}

impl fmt::Debug for Obstacles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Obstacles")
            .field("triangles", &self.0.facets.shapes.len())
            .field("points", &self.0.density.points.shapes.len())
            .field("splats", &self.0.density.splats.shapes.len())
            .finish()
    }
}
