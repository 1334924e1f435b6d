//! The parts of a flight, and the pose that they make together.

use std::sync::OnceLock;

use super::aim::{Aim, Aimed, Gaze};
use super::channel::Channel;
use super::error::Allowed;
use super::ramps::ShortRamp;
use super::schedule::Schedule;
use super::steady_aim::{RoughAim, SteadyAim};
use super::upright::Upright;
use crate::geometry::{Curve, FrameMode, Frames};

#[derive(Debug)]
pub(super) struct Course {
    pub path: Curve,
    pub schedule: Schedule,
    pub upright: Upright,
    /// Made on demand, since a camera that does not look along its path flies without them.
    pub frames: OnceLock<Frames>,
    pub aim: Aim,
    /// In a smooth shot, what stands in for an aim that comes from frames.
    pub steady: Option<SteadyAim>,
    pub zoom: Zoom,
    pub roll: Channel<f64>,
    pub aspect: f64,
}

#[derive(Debug)]
pub(super) enum Zoom {
    Keyed(Channel<f64>),
    FieldHeight(f64),
}

impl Zoom {
    /// The field of view at `time`, when the target is `range` away.
    pub(super) fn fov(&self, time: f64, range: Option<f64>) -> f64 {
        match self {
            Self::Keyed(fov) => fov.value(time),
            Self::FieldHeight(height) => {
                Allowed::FOV.clamp(2.0 * (0.5 * height).atan2(range.unwrap_or(0.0)).to_degrees())
            }
        }
    }

    pub(super) fn keyed(&self) -> Option<&Channel<f64>> {
        if let Self::Keyed(fov) = self { Some(fov) } else { None }
    }
}

impl Course {
    /// The path's frames, as limited by the roll rate.
    pub(super) fn frames(&self) -> &Frames {
        self.frames.get_or_init(|| self.upright.frames(&self.path, &self.schedule))
    }

    /// The aim at a time within the shot.
    pub(super) fn aimed(&self, time: f64) -> Aimed {
        let (path, distance) = (&self.path, self.schedule.distance.value(time));
        let (position, rotation, range) = match (&self.aim, &self.steady) {
            (Aim::AlongPath(_), Some(steady)) => {
                let position = path.position(distance);
                (position, steady.rotation(time, position, None), None)
            }
            (Aim::AlongPath(swings), None) => {
                let frame = self.frames().frame(distance);
                (frame.position, frame.rotation() * swings.correction(time, distance), None)
            }
            (Aim::AtTarget(target, frames), steady) => {
                let (sight, range) = target.sight(path, &self.schedule, time);
                let rotation = match steady {
                    Some(steady) => steady.rotation(time, sight.position, Some(sight.direction)),
                    None => frames.frame(time, sight).rotation(),
                };
                (sight.position, rotation, Some(range))
            }
            (Aim::Keyed(rotations), _) => (path.position(distance), rotations.value(time), None),
            (Aim::Views(views), _) => {
                let position = path.position(distance);
                let (rotation, range) = views.view(time, position);
                (position, rotation, views.has_targets.then_some(range))
            }
            (Aim::Chase(tow), _) => {
                let subject = path.position(distance);
                let (position, rotation) = tow.view(time, distance, subject);
                (position, rotation, Some(position.distance(subject)))
            }
        };
        Aimed { position, rotation, range }
    }

    /// With its aim steadied, if the shot is smooth and the aim comes from frames.
    pub(super) fn steadied(self) -> Self {
        let (path, mode) = (&self.path, self.upright.mode);
        let (is_loop, has_horizon) = match &self.aim {
            Aim::AlongPath(_) => (path.is_closed(), matches!(mode, FrameMode::Level | FrameMode::Radial)),
            Aim::AtTarget(target, _) => (target.is_loop(path), mode != FrameMode::RotationMinimizing),
            _ => return self,
        };
        let Some(grid) = self.schedule.grid(path, is_loop) else { return self };
        let samples = grid.sample(|time| self.aimed(time));
        let rough = RoughAim {
            grid,
            positions: samples.iter().map(|aimed| aimed.position).collect(),
            rotations: samples.iter().map(|aimed| aimed.rotation).collect(),
            holds: &self.schedule.holds(),
            horizon: has_horizon.then(|| self.upright.horizon(path)),
        };
        let looks_ahead = matches!(self.aim, Aim::AlongPath(_));
        let over_ground = looks_ahead.then(|| rough.over_ground(self.upright.roll_rate())).flatten();
        Self { steady: Some(over_ground.unwrap_or_else(|| rough.steadied())), ..self }
    }

    /// The most hurried of the changes that lack the time that `smooth` asks for.
    pub(super) fn short_ramp(&self) -> Option<ShortRamp> {
        let of_aim = match &self.aim {
            Aim::Keyed(rotations) => rotations.short_ramp,
            Aim::Views(views) | Aim::AtTarget(Gaze::Keyed(views), _) => views.short_ramp(),
            _ => None,
        };
        let of_zoom = self.zoom.keyed().and_then(|fov| fov.short_ramp);
        ShortRamp::shortest([self.schedule.distance.short_ramp(), of_aim, of_zoom, self.roll.short_ramp])
    }
}
