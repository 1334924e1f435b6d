//! A camera's pose as a function of time.

use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::CameraError;
use super::aim::{Aim, Aimed};
use super::course::Course;
use super::error::Allowed;
use super::key::KeyTime;
use super::ramps::ShortRamp;
use crate::geometry::{Curve, FrameMode, Frames};
use crate::limits::MAX_FRAMES;

/// Where a camera is and what it sees. It looks along its -Z, with +Y up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CameraPose {
    /// The position.
    pub position: DVec3,
    /// The rotation from camera to world.
    pub rotation: DQuat,
    /// The vertical field of view, in degrees.
    pub fov: f64,
}

/// A camera's pose as a function of time. Cloning it is cheap.
///
/// A `time` is in seconds from the start, and is clamped to the flight.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect), reflect(opaque, Clone))]
pub struct Flight(pub(super) Arc<Course>);

impl Flight {
    /// The duration.
    pub fn seconds(&self) -> f64 {
        self.0.schedule.span.seconds
    }

    /// The picture's width over its height.
    pub fn aspect(&self) -> f64 {
        self.0.aspect
    }

    /// The curve that the camera follows, or in a chase its subject.
    pub fn path(&self) -> &Curve {
        &self.0.path
    }

    /// The distance along the path at `time`. It never decreases.
    pub fn distance(&self, time: f64) -> f64 {
        self.0.schedule.distance.value(self.clamp(time))
    }

    /// The first time at which the camera is `distance` along its path.
    pub fn time_at_distance(&self, distance: f64) -> f64 {
        self.0.schedule.distance.time_of(distance)
    }

    /// The pose at `time`.
    pub fn pose(&self, time: f64) -> CameraPose {
        let time = self.clamp(time);
        let Aimed { position, rotation, range } = self.0.aimed(time);
        let rotation = rotation * DQuat::from_rotation_z(-self.0.roll.value(time).to_radians());
        CameraPose { position, rotation, fov: self.0.zoom.fov(time, range) }
    }

    /// The point that the camera looks at, if a `look_at`, its keys' targets or a chase aim it.
    pub(crate) fn target(&self, time: f64) -> Option<DVec3> {
        let Aimed { position, rotation, range } = self.0.aimed(self.clamp(time));
        Some(position + rotation * DVec3::NEG_Z * range?)
    }

    /// The position at `time`, at less cost than the whole pose.
    pub(crate) fn position(&self, time: f64) -> DVec3 {
        if self.is_chase() { self.pose(time).position } else { self.path().position(self.distance(time)) }
    }

    /// Whether the camera is off its path, which is its subject's.
    pub(crate) fn is_chase(&self) -> bool {
        matches!(self.0.aim, Aim::Chase(_))
    }

    /// The most hurried of the changes that lack the time that `smooth` asks for.
    pub(crate) fn short_ramp(&self) -> Option<ShortRamp> {
        self.0.short_ramp()
    }

    /// The number of frames at `fps`, of which frame k is at k/fps. An open path's last frame is
    /// at or just after its end; a closed path leaves out the frame that would repeat the first.
    pub fn frame_count(&self, fps: f64) -> Result<usize, CameraError> {
        /// A duration within this many frames of a whole number is that number.
        const WHOLE: f64 = 1e-6;
        let steps = (self.seconds() * Allowed::POSITIVE.check("fps", fps)? - WHOLE).ceil().max(1.0);
        if steps >= MAX_FRAMES as f64 {
            return Err(CameraError::TooManyFrames);
        }
        Ok(steps as usize + usize::from(!self.path().is_closed()))
    }

    /// When each key is reached and left, in the order in which the keys were given.
    pub(crate) fn key_times(&self) -> &[KeyTime] {
        &self.0.schedule.key_times
    }

    /// The path's frames, as limited by the roll rate.
    pub(crate) fn frames(&self) -> &Frames {
        self.0.frames()
    }

    /// The field of view, unless the camera zooms.
    pub(crate) fn constant_fov(&self) -> Option<f64> {
        self.0.zoom.keyed()?.constant()
    }

    /// What steers the camera.
    pub(crate) fn steering(&self) -> Steering {
        match &self.0.aim {
            Aim::AlongPath(_) => Steering::Path(self.0.upright.mode),
            Aim::AtTarget(..) => Steering::Target,
            Aim::Views(views) if views.has_targets => Steering::Target,
            Aim::Keyed(_) | Aim::Views(_) => Steering::Keys,
            Aim::Chase(_) => Steering::Chase,
        }
    }

    /// A time that is no number is the start.
    pub(super) fn clamp(&self, time: f64) -> f64 {
        if time > 0.0 { time.min(self.seconds()) } else { 0.0 }
    }
}

/// What decides where a camera looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Steering {
    Path(FrameMode),
    Target,
    Keys,
    Chase,
}
