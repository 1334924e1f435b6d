//! A camera's flight along a curve.

use glam::{DQuat, DVec3};

use super::{Curve, FrameMode, Frames};
use crate::limits::{MAX_COORDINATE, MAX_FRAMES};

/// Why a flight cannot be built or sampled. Each message gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum CameraError {
    #[error("`{field}` is {value:?}; make it {expected}")]
    OutOfRange { field: &'static str, value: f64, expected: &'static str },
    #[error("its path has no length, so a `speed` gives it no duration; give `seconds`")]
    NoLength,
    #[error(
        "that makes more than the limit of {MAX_FRAMES} frames; shorten the shot or lower the frame rate"
    )]
    TooManyFrames,
}

impl CameraError {
    /// The field at fault, if it is one field.
    pub(crate) fn field(&self) -> Option<&'static str> {
        match *self {
            Self::OutOfRange { field, .. } => Some(field),
            Self::NoLength => Some("speed"),
            Self::TooManyFrames => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Pace {
    Seconds(f64),
    Speed(f64),
}

/// How a camera flies along whatever path it is given.
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    pace: Pace,
    fov: f64,
    frame: FrameMode,
    max_roll_rate: f64,
    world_up: DVec3,
}

impl Default for Shot {
    /// Ten seconds in the Frenet frame, rolling by at most 90° a second, with Y up.
    fn default() -> Self {
        Self {
            pace: Pace::Seconds(10.0),
            fov: 50.0,
            frame: FrameMode::Frenet,
            max_roll_rate: 90.0,
            world_up: DVec3::Y,
        }
    }
}

impl Shot {
    /// Takes this long over the whole path, in place of any speed.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { pace: Pace::Seconds(seconds), ..self }
    }

    /// Travels this far each second, in place of any duration.
    pub fn speed(self, speed: f64) -> Self {
        Self { pace: Pace::Speed(speed), ..self }
    }

    /// Sets the vertical field of view, in degrees.
    pub fn fov(self, fov: f64) -> Self {
        Self { fov, ..self }
    }

    /// Chooses which way is up along the path.
    pub fn frame(self, frame: FrameMode) -> Self {
        Self { frame, ..self }
    }

    /// Limits the frame's roll to this many degrees a second; 0 is no limit.
    pub fn max_roll_rate(self, max_roll_rate: f64) -> Self {
        Self { max_roll_rate, ..self }
    }

    /// Sets the world's up.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { world_up, ..self }
    }

    /// Builds the flight along `path`.
    pub fn build(&self, path: &Curve) -> Result<Flight, CameraError> {
        let seconds = match self.pace {
            Pace::Seconds(seconds) => positive("seconds", seconds)?,
            Pace::Speed(_) if path.length() == 0.0 => return Err(CameraError::NoLength),
            Pace::Speed(speed) => path.length() / positive("speed", speed)?,
        };
        require(
            "fov",
            self.fov,
            self.fov > 0.0 && self.fov < 180.0,
            "more than 0 and less than 180 degrees",
        )?;
        require(
            "max_roll_rate",
            self.max_roll_rate,
            self.max_roll_rate >= 0.0,
            "positive, or 0 for no limit",
        )?;
        let roll_limit = self.max_roll_rate.to_radians() * seconds / path.length();
        let frames = Frames::new(path, self.frame, self.world_up).limit_roll(roll_limit);
        Ok(Flight { frames, seconds, fov: self.fov })
    }
}

fn require(field: &'static str, value: f64, holds: bool, expected: &'static str) -> Result<f64, CameraError> {
    if holds { Ok(value) } else { Err(CameraError::OutOfRange { field, value, expected }) }
}

fn positive(field: &'static str, value: f64) -> Result<f64, CameraError> {
    require(
        field,
        value,
        (MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(&value),
        "a positive number, from 1e-15 to 1e15",
    )
}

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

/// A camera's pose as a function of time.
#[derive(Clone, Debug)]
pub struct Flight {
    frames: Frames,
    seconds: f64,
    fov: f64,
}

impl Flight {
    /// The duration.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The curve that the camera follows.
    pub fn path(&self) -> &Curve {
        self.frames.curve()
    }

    /// The path's frames, as limited by the roll rate.
    pub(crate) fn frames(&self) -> &Frames {
        &self.frames
    }

    /// The distance along the path at `time`, which is clamped to the flight.
    pub fn distance(&self, time: f64) -> f64 {
        self.path().length() * (time / self.seconds).clamp(0.0, 1.0)
    }

    /// The pose at `time`, which is clamped to the flight.
    pub fn pose(&self, time: f64) -> CameraPose {
        let frame = self.frames.frame(self.distance(time));
        CameraPose { position: frame.position, rotation: frame.rotation(), fov: self.fov }
    }

    /// The number of frames at `fps`, of which frame k is at k/fps. An open path's last frame is
    /// at or just after its end; a closed path leaves out the frame that would repeat the first.
    pub fn frame_count(&self, fps: f64) -> Result<usize, CameraError> {
        /// A duration within this many frames of a whole number is that number.
        const WHOLE: f64 = 1e-6;
        let steps = (self.seconds * positive("fps", fps)? - WHOLE).ceil().max(1.0);
        if steps >= MAX_FRAMES as f64 {
            return Err(CameraError::TooManyFrames);
        }
        Ok(steps as usize + usize::from(!self.path().is_closed()))
    }
}
