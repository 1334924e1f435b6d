//! From a scene's coordinates to the stage's.

use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;

use crate::geometry::surface::SectionPlane;
use crate::geometry::{Bounds, CameraPose};

/// On the stage every scene is centred, about this wide, and has Y up. So f32 is precise enough,
/// and cameras and lines need no scale of their own.
pub(crate) const STAGE_SIZE: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StageSpace {
    /// The scene's point at the middle of the stage.
    origin: DVec3,
    /// Stage units for each scene unit.
    pub scale: f64,
    /// Turns the scene's up to Y.
    pub rotation: DQuat,
}

impl StageSpace {
    pub(crate) fn fitting(bounds: Bounds, up: DVec3) -> Self {
        let size = if bounds.size() > 0.0 { bounds.size() } else { STAGE_SIZE };
        Self {
            origin: bounds.center(),
            scale: STAGE_SIZE / size,
            rotation: DQuat::from_rotation_arc(up, DVec3::Y),
        }
    }

    /// Whether a scene that has been edited can stay in this space, so that the view stands still.
    pub(crate) fn suits(&self, bounds: Bounds, up: DVec3) -> bool {
        /// f32 has digits to spare for a scene this many times larger, smaller or further out.
        const SLACK: f64 = 100.0;
        let ideal = Self::fitting(bounds, up);
        ideal.rotation == self.rotation
            && (SLACK.recip()..SLACK).contains(&(ideal.scale / self.scale))
            && ideal.origin.distance(self.origin) * self.scale < SLACK * STAGE_SIZE
    }

    pub(crate) fn point(&self, point: DVec3) -> Vec3 {
        (self.rotation * (point - self.origin) * self.scale).as_vec3()
    }

    pub(crate) fn direction(&self, direction: DVec3) -> Vec3 {
        (self.rotation * direction).as_vec3()
    }

    /// The normal, and minus the offset.
    pub(crate) fn plane(&self, plane: SectionPlane) -> Vec4 {
        self.direction(plane.normal).extend((plane.height(self.origin) * self.scale) as f32)
    }

    pub(crate) fn scene_point(&self, point: Vec3) -> DVec3 {
        self.origin + self.scene_direction(point) / self.scale
    }

    pub(crate) fn scene_direction(&self, direction: Vec3) -> DVec3 {
        self.rotation.inverse() * direction.as_dvec3()
    }

    /// The transform of something whose own coordinates are the scene's, counted from `origin`.
    pub(crate) fn placing(&self, origin: DVec3) -> Transform {
        Transform {
            translation: self.point(origin),
            rotation: self.rotation.as_quat(),
            scale: Vec3::splat(self.scale as f32),
        }
    }

    pub(crate) fn camera(&self, pose: &CameraPose) -> Transform {
        Transform::from_translation(self.point(pose.position))
            .with_rotation((self.rotation * pose.rotation).as_quat())
    }

    /// The inverse of [`Self::camera`]; `fov` is in degrees.
    pub(crate) fn scene_pose(&self, camera: &Transform, fov: f64) -> CameraPose {
        let rotation = (self.rotation.inverse() * camera.rotation.as_dquat()).normalize();
        CameraPose { position: self.scene_point(camera.translation), rotation, fov }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_scene_is_as_steady_on_stage_as_a_near_one() {
        let on_stage = |shift: DVec3| {
            let bounds = Bounds { min: shift, max: shift + DVec3::new(2.0, 0.0, 0.5) };
            StageSpace::fitting(bounds, DVec3::Y).point(shift + DVec3::splat(0.123_456))
        };
        assert!(on_stage(DVec3::X * 1e7).distance(on_stage(DVec3::ZERO)) < 1e-6);
    }

    #[test]
    fn z_up_stands_upright_and_comes_back() {
        let space = StageSpace::fitting(Bounds { min: DVec3::ZERO, max: DVec3::splat(1e-6) }, DVec3::Z);
        assert!(space.direction(DVec3::Z).distance(Vec3::Y) < 1e-6);
        let point = DVec3::new(1e-7, 2e-7, 3e-7);
        assert!(space.scene_point(space.point(point)).distance(point) < 1e-12);
    }
}
