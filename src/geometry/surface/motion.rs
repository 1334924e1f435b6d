//! The moving affine map that carries a generator.

use std::fmt::Debug;

use glam::{DAffine3, DVec3};

use super::generator::GeneratorPoint;
use super::track::TrackPlace;

/// A point that advances at less than this share of the track's speed stands still, as at a pole.
pub(super) const AT_REST: f64 = 1e-6;

pub(super) trait Motion: Debug + Send + Sync {
    fn place(&self, at: TrackPlace) -> Placement;
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    /// From the generator's space to the scene.
    pub pose: DAffine3,
    /// The derivative of `pose` by distance along the track.
    pub rate: DAffine3,
    /// The unit direction of travel.
    pub heading: DVec3,
}

impl Placement {
    /// How fast a point of the generator advances. Where that is negative the surface folds.
    pub(super) fn advance(&self, point: DVec3) -> f64 {
        self.rate.transform_point3(point).dot(self.heading)
    }

    /// The least [`Self::advance`] of these points.
    pub(super) fn least_advance(&self, points: impl Iterator<Item = DVec3>) -> f64 {
        let gradient = self.rate.matrix3.transpose() * self.heading;
        self.rate.translation.dot(self.heading)
            + points.map(|point| gradient.dot(point)).fold(f64::INFINITY, f64::min)
    }

    /// The unit normal, or its limit where the surface has a pole.
    pub(super) fn normal(&self, point: &GeneratorPoint) -> DVec3 {
        let along = self.rate.transform_point3(point.position);
        let along = if along.length_squared() > AT_REST * AT_REST { along } else { self.heading };
        along.cross(self.pose.matrix3 * point.tangent).try_normalize().unwrap_or_else(|| {
            // A handle of no length leaves the direction to the second derivative.
            let across = self.pose.matrix3 * point.bend * point.inward;
            along.cross(across).normalize_or(self.heading.any_orthonormal_vector())
        })
    }
}
