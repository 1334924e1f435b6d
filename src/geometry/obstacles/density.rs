//! Where a ray is stopped by points and splats, which have no surface.
//!
//! Each is a Gaussian that takes a share of the light which passes near it, as when splats are
//! drawn. The ray is stopped where half of its light is gone, so a stray point stops nothing.

use glam::{DMat3, DVec3, Mat3};
use parry3d_f64::partitioning::{Bvh, BvhNode};

use super::layer::{Layer, bounds_of};
use super::shapes::{Chord, IndexedShape};
use crate::geometry::Bounds;
use crate::number::median;

/// Standard deviations beyond which a Gaussian takes nothing.
const REACH: f64 = 2.0;

/// A ray with less of its light left than this is stopped.
const STOPPED: f64 = 0.5;

/// A cloud's point is as wide as this share of the usual distance to a point's eighth neighbour,
/// and this opaque. One layer of points then takes three quarters of the light, and two stray
/// points less than half.
const NEIGHBOURS: usize = 8;
const POINT_WIDTH: f64 = 0.6;
const POINT_OPACITY: f32 = 0.28;

/// A few scattered points are no surface: none is wider than this share of the whole cloud.
const WIDEST_POINT: f64 = 0.03;

/// So many points tell the usual distance to a neighbour.
const MEASURED_POINTS: usize = 256;

/// A flat splat is given this share of its variance as thickness, so that its covariance has an inverse.
const LEAST_THICKNESS: f64 = 1e-5;

/// A splat, or a point of a cloud, as a Gaussian.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Speck {
    pub center: DVec3,
    pub covariance: Mat3,
    /// At its centre, from 0 to 1.
    pub opacity: f32,
}

impl IndexedShape for Speck {
    fn center(&self) -> DVec3 {
        self.center
    }
}

impl Speck {
    fn variances(&self) -> DVec3 {
        let Mat3 { x_axis, y_axis, z_axis } = self.covariance;
        DVec3::new(x_axis.x.into(), y_axis.y.into(), z_axis.z.into())
    }

    fn extent(&self) -> Bounds {
        let reach = self.variances().abs().map(f64::sqrt) * REACH;
        Bounds { min: self.center - reach, max: self.center + reach }
    }

    /// Where along `ray` it is densest, and the share of the light that it takes.
    fn shadow(&self, ray: Cone) -> Option<Shadow> {
        let Chord { start, step } = ray.axis;
        let blur = (ray.radius_near(self.center) / REACH).powi(2);
        let blur = blur + LEAST_THICKNESS * self.variances().element_sum();
        let metric = (self.covariance.as_dmat3() + DMat3::from_diagonal(DVec3::splat(blur))).inverse();
        let (offset, along) = (self.center - start, metric * step);
        let share = (offset.dot(along) / step.dot(along)).clamp(0.0, 1.0);
        let miss = offset - step * share;
        let squared_deviations = miss.dot(metric * miss);
        (0.0..REACH * REACH)
            .contains(&squared_deviations)
            .then(|| Shadow { share, depth: f64::from(self.opacity) * (-0.5 * squared_deviations).exp() })
    }
}

/// A ray that widens.
#[derive(Clone, Copy)]
pub(super) struct Cone {
    pub axis: Chord,
    /// Its radius at unit distance.
    pub spread: f64,
}

impl Cone {
    fn radius_near(self, point: DVec3) -> f64 {
        self.spread * point.distance(self.axis.start)
    }

    fn touches(self, bounds: Bounds) -> bool {
        let margin = self.radius_near(bounds.center()) + self.spread * 0.5 * bounds.size();
        self.axis.entry(bounds, margin).is_some()
    }
}

struct Shadow {
    /// Of the ray's length.
    share: f64,
    /// The share of the light that is taken.
    depth: f64,
}

pub(super) struct Density {
    pub points: Layer<DVec3>,
    /// The standard deviation of each point.
    point_width: f64,
    pub splats: Layer<Speck>,
    splat_extents: Bvh,
}

impl Density {
    pub(super) fn new(points: Vec<DVec3>, splats: Vec<Speck>) -> Self {
        let (points, splats) = (Layer::new(points), Layer::new(splats));
        let widest = points.bounds().map_or(0.0, |bounds| WIDEST_POINT * bounds.size());
        let point_width = spacing(&points).map_or(0.0, |spacing| widest.min(POINT_WIDTH * spacing));
        Self { point_width, splat_extents: splats.tree_of(Speck::extent), points, splats }
    }

    /// The share of its length at which `ray` is stopped.
    pub(super) fn stop(&self, ray: Cone) -> Option<f64> {
        let margin = REACH * self.point_width;
        let is_near = |node: &BvhNode| {
            let Bounds { min, max } = bounds_of(node);
            ray.touches(Bounds { min: min - margin, max: max + margin })
        };
        let covariance = Mat3::IDENTITY * self.point_width.powi(2) as f32;
        let points = self.points.tree().leaves(is_near).flat_map(|leaf| self.points.leaf(leaf));
        let points = points.map(|&center| Speck { center, covariance, opacity: POINT_OPACITY });
        let splats = self.splat_extents.leaves(|node| ray.touches(bounds_of(node)));
        let splats = splats.flat_map(|leaf| self.splats.leaf(leaf)).copied();
        let mut shadows: Vec<_> = points.chain(splats).filter_map(|gaussian| gaussian.shadow(ray)).collect();
        shadows.sort_by(|a, b| a.share.total_cmp(&b.share));
        let mut light = 1.0;
        shadows.into_iter().find_map(|Shadow { share, depth }| {
            light *= 1.0 - depth;
            (light < STOPPED).then_some(share)
        })
    }
}

/// The median distance from a point to its [`NEIGHBOURS`]th nearest, where repeats count once.
fn spacing(points: &Layer<DVec3>) -> Option<f64> {
    let to_neighbour = |&point: &DVec3| {
        let mut found = vec![point];
        for _ in 0..NEIGHBOURS {
            let to_box = |bounds: Bounds, _| point.max(bounds.min).min(bounds.max).distance(point);
            let to_other = |other: &DVec3| (!found.contains(other)).then(|| (other.distance(point), *other));
            found.push(points.least(f64::INFINITY, to_box, to_other)?.1);
        }
        Some(found[NEIGHBOURS].distance(point))
    };
    let stride = points.shapes.len().div_ceil(MEASURED_POINTS).max(1);
    median(points.shapes.iter().step_by(stride).filter_map(to_neighbour))
}
