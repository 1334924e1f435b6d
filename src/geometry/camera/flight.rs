//! A camera's pose as a function of time.

use std::sync::{Arc, OnceLock};

use glam::{DQuat, DVec3};

use super::CameraError;
use super::aim::Aim;
use super::channel::Channel;
use super::error::Allowed;
use super::key::KeyTime;
use super::schedule::Schedule;
use super::shot::Upright;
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

#[derive(Debug)]
pub(super) struct Course {
    pub path: Curve,
    pub schedule: Schedule,
    pub upright: Upright,
    /// Made on demand, since a camera that does not look along its path flies without them.
    pub frames: OnceLock<Frames>,
    pub aim: Aim,
    pub fov: Channel<f64>,
    pub roll: Channel<f64>,
    pub aspect: f64,
}

impl Flight {
    /// The duration.
    pub fn seconds(&self) -> f64 {
        self.0.schedule.span.seconds
    }

    /// The picture's width over its height.
    pub fn aspect(&self) -> f64 {
        self.0.aspect
    }

    /// The curve that the camera follows.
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
        let (path, distance) = (self.path(), self.distance(time));
        let (position, aimed) = match &self.0.aim {
            Aim::AlongPath(swings) => {
                let frame = self.frames().frame(distance);
                (frame.position, frame.rotation() * swings.correction(time, distance))
            }
            Aim::AtTarget(target, gaze) => {
                let sight = target.sight(path, path.locate(distance), time / self.seconds());
                (sight.position, gaze.frame(time, sight).rotation())
            }
            Aim::Keyed(rotations) => (path.position(distance), rotations.value(time)),
        };
        let rotation = aimed * DQuat::from_rotation_z(-self.0.roll.value(time).to_radians());
        CameraPose { position, rotation, fov: self.0.fov.value(time) }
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
        self.0.frames.get_or_init(|| self.0.upright.frames(self.path(), &self.0.schedule))
    }

    /// The field of view, unless the camera zooms.
    pub(crate) fn constant_fov(&self) -> Option<f64> {
        self.0.fov.constant()
    }

    /// What steers the camera.
    pub(crate) fn steering(&self) -> Steering {
        match self.0.aim {
            Aim::AlongPath(_) => Steering::Path(self.0.upright.mode),
            Aim::AtTarget(..) => Steering::Target,
            Aim::Keyed(_) => Steering::Keys,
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
}
