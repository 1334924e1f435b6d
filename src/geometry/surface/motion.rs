//! The moving affine map that carries a generator.

use std::fmt::Debug;

use glam::{DAffine3, DVec3, DVec4};

use super::generator::{GeneratorPoint, GeneratorVector};
use super::track::TrackPlace;

/// A point that advances at less than this share of the track's speed stands still, as at a pole.
pub(super) const AT_REST: f64 = 1e-6;

pub(super) trait Motion: Debug + Send + Sync {
    fn place(&self, at: TrackPlace) -> Placement;
}

#[derive(Clone, Debug)]
pub(super) struct Placement {
    /// From the generator's space to the scene.
    pub pose: DAffine3,
    /// The derivative of `pose` by distance along the track.
    pub rate: DAffine3,
    /// The unit direction of travel.
    pub heading: DVec3,
    /// For a generator that needs more than three coordinates.
    pub extra: Option<Box<ExtraAxes>>,
}

/// What [`Placement::pose`] and [`Placement::rate`] are for [`GeneratorVector::extra`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ExtraAxes {
    pub axes: [DVec3; 4],
    pub rates: [DVec3; 4],
}

pub(super) fn combination([a, b, c, d]: &[DVec3; 4], weights: DVec4) -> DVec3 {
    a * weights.x + b * weights.y + c * weights.z + d * weights.w
}

impl Placement {
    /// Where a point of the generator is in the scene.
    pub(super) fn position(&self, point: GeneratorVector) -> DVec3 {
        self.vector(point) + self.pose.translation
    }

    /// The derivative of that by distance along the track.
    pub(super) fn velocity(&self, point: GeneratorVector) -> DVec3 {
        self.vector_rate(point) + self.rate.translation
    }

    /// What a difference or a derivative in the generator's space is in the scene.
    #[inline]
    pub(super) fn vector(&self, vector: GeneratorVector) -> DVec3 {
        let base = self.pose.matrix3 * vector.base;
        self.extra.as_ref().map_or(base, |extra| base + combination(&extra.axes, vector.extra))
    }

    /// The derivative of that by distance along the track.
    pub(super) fn vector_rate(&self, vector: GeneratorVector) -> DVec3 {
        let base = self.rate.matrix3 * vector.base;
        self.extra.as_ref().map_or(base, |extra| base + combination(&extra.rates, vector.extra))
    }

    /// About how much it enlarges the generator, and how fast that map changes.
    pub(super) fn stretch(&self) -> [f64; 2] {
        let longest = |axes: &[DVec3]| axes.iter().map(|axis| axis.length()).fold(0.0, f64::max);
        let ExtraAxes { axes, rates } = self.extra.as_deref().copied().unwrap_or_default();
        [(self.pose, axes), (self.rate, rates)]
            .map(|(map, extra)| longest(&[map.x_axis, map.y_axis, map.z_axis]) + longest(&extra))
    }

    /// Takes the positions of `other`, and keeps its own rates.
    pub(super) fn stand_at(&mut self, other: &Self) {
        self.pose = other.pose;
        if let Some((own, other)) = self.extra.as_mut().zip(other.extra.as_ref()) {
            own.axes = other.axes;
        }
    }

    /// How fast a point of the generator advances. Where that is negative the surface folds.
    pub(super) fn advance(&self, point: GeneratorVector) -> f64 {
        self.velocity(point).dot(self.heading)
    }

    /// The least [`Self::advance`] of these points.
    pub(super) fn least_advance(&self, points: impl Iterator<Item = GeneratorVector>) -> f64 {
        if self.extra.is_some() {
            return points.map(|point| self.advance(point)).fold(f64::INFINITY, f64::min);
        }
        let gradient = self.rate.matrix3.transpose() * self.heading;
        self.rate.translation.dot(self.heading)
            + points.map(|point| gradient.dot(point.base)).fold(f64::INFINITY, f64::min)
    }

    /// The unit normal, or its limit where the surface has a pole.
    pub(super) fn normal(&self, point: &GeneratorPoint) -> DVec3 {
        let along = self.velocity(point.position);
        let along = if along.length_squared() > AT_REST * AT_REST { along } else { self.heading };
        along.cross(self.vector(point.tangent)).try_normalize().unwrap_or_else(|| {
            // A handle of no length leaves the direction to the second derivative.
            let across = self.vector(point.bend) * point.inward;
            along.cross(across).normalize_or(self.heading.any_orthonormal_vector())
        })
    }
}
