//! Which way is up for a camera, and how fast that may change.

use glam::DVec3;

use super::horizon::Horizon;
use super::schedule::Schedule;
use crate::geometry::{Curve, FrameMode, Frames};

/// What decides which way is up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Upright {
    pub mode: FrameMode,
    pub max_roll_rate: f64,
    pub world_up: DVec3,
}

impl Upright {
    pub(super) fn horizon(&self, path: &Curve) -> Horizon {
        Horizon::new(path, self.mode, self.world_up)
    }

    /// The limit in radians a second. One too high or too low to compute with is brought in range.
    pub(super) fn roll_rate(&self) -> Option<f64> {
        (self.max_roll_rate > 0.0).then(|| self.max_roll_rate.to_radians().clamp(1e-30, 1e30))
    }

    /// The frames of `path`, which roll within the limit at the top speed of each leg.
    pub(super) fn frames(&self, path: &Curve, schedule: &Schedule) -> Frames {
        /// A standstill allows any roll per unit of length; this share of the mean speed keeps that finite.
        const SLOWEST: f64 = 1e-6;
        let frames = Frames::new(path, self.mode, self.world_up);
        let slowest = SLOWEST * path.length() / schedule.span.seconds;
        match self.roll_rate() {
            Some(rate) => frames.limit_roll_by(|span| rate / schedule.distance.top_rate(span).max(slowest)),
            None => frames,
        }
    }
}
