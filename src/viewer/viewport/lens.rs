//! From the screen to the scene, and back.

use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::egui;

use crate::viewer::stage::StageSpace;

/// Converts between a view's place on screen and the scene.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lens {
    pub rect: egui::Rect,
    pub camera: Transform,
    /// The vertical field of view, in radians.
    pub fov: f32,
    /// In an orthographic view, everything is as large as if it were this far off.
    pub fixed_depth: Option<f32>,
    pub space: StageSpace,
}

impl Lens {
    /// Points on screen for each unit across at unit depth.
    fn focal_length(&self) -> f32 {
        0.5 * self.rect.height() / (0.5 * self.fov).tan()
    }

    fn seen(&self, point: DVec3) -> Vec3 {
        self.camera.rotation.inverse() * (self.space.point(point) - self.camera.translation)
    }

    fn depth(&self, seen: Vec3) -> f32 {
        self.fixed_depth.unwrap_or(seen.z.abs())
    }

    /// Where a point of the scene appears, unless it is behind the camera.
    pub(crate) fn project(&self, point: DVec3) -> Option<egui::Pos2> {
        let seen = self.seen(point);
        (seen.z < 0.0).then(|| {
            self.rect.center() + egui::vec2(seen.x, -seen.y) * (self.focal_length() / self.depth(seen))
        })
    }

    /// The scene's length that one point on screen covers at `point`.
    pub(crate) fn length_per_point(&self, point: DVec3) -> f64 {
        f64::from(self.depth(self.seen(point)) / self.focal_length()) / self.space.scale
    }

    /// From where `point` is seen.
    pub(crate) fn eye_on(&self, point: DVec3) -> DVec3 {
        match self.fixed_depth {
            Some(_) => point + self.ahead() * f64::from(self.seen(point).z) / self.space.scale,
            None => self.space.scene_point(self.camera.translation),
        }
    }

    pub(crate) fn ahead(&self) -> DVec3 {
        self.space.scene_direction(*self.camera.forward()).normalize()
    }

    /// The line of sight through a place on screen.
    pub(crate) fn sight(&self, place: egui::Pos2) -> SightLine {
        let offset = (place - self.rect.center()) / self.focal_length();
        let aside = self.space.scene_direction(self.camera.rotation * Vec3::new(offset.x, -offset.y, 0.0));
        let eye = self.space.scene_point(self.camera.translation);
        match self.fixed_depth {
            Some(depth) => {
                SightLine { eye: eye + aside * f64::from(depth) / self.space.scale, direction: self.ahead() }
            }
            None => SightLine { eye, direction: (self.ahead() + aside).normalize() },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SightLine {
    pub eye: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}
