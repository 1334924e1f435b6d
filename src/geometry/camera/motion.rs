//! How fast a camera moves and turns.

use glam::{DQuat, DVec3};

use super::Flight;
use super::horizon::bank;
use super::keyed::Keyed;

/// Rates of turn are measured over this many seconds each way: far less than a frame, and far
/// more than rounding noise.
const PROBE_SECONDS: f64 = 1e-3;

/// In a short shot they are measured over this share of it instead.
const PROBE_SHARE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MotionRates {
    /// Units a second.
    pub speed: f64,
    /// Units a second squared, along and across the path together.
    pub acceleration: f64,
    /// Degrees a second by which the direction of view changes.
    pub turn_rate: f64,
    /// Degrees a second about the direction of view, positive while banking to the right.
    pub roll_rate: f64,
}

/// The change from one rotation of a camera to another, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Turn {
    /// Of the direction of view.
    pub swing: f64,
    /// About it, positive to the right.
    pub roll: f64,
}

impl Turn {
    pub(crate) fn between(from: DQuat, to: DQuat) -> Self {
        let DVec3 { x, y, z } = from.conjugate() * from.change_to(to);
        Self { swing: x.hypot(y).to_degrees(), roll: -z.to_degrees() }
    }
}

impl Flight {
    /// Degrees by which the camera is banked to the right, which tilts the horizon. Looking straight
    /// up or down there is no horizon, and this is 0.
    pub(crate) fn tilt(&self, time: f64) -> f64 {
        /// The sine of the vertical within which rounding decides the bank.
        const VERTICAL: f64 = 1e-3;
        let pose = self.pose(time);
        let up = self.0.upright.horizon(self.path()).up_at(pose.position);
        let has_horizon = (pose.rotation * DVec3::Z).cross(up).length() > VERTICAL;
        if has_horizon { bank(pose.rotation, up).to_degrees() } else { 0.0 }
    }

    /// The motion at `time`, at the cost of about three poses.
    pub(crate) fn motion(&self, time: f64) -> MotionRates {
        let time = self.clamp(time);
        let probe = PROBE_SECONDS.min(PROBE_SHARE * self.seconds()).max(4.0 * f64::EPSILON * time);
        let [before, after] = [time - probe, time + probe].map(|time| self.clamp(time));
        let [speed, acceleration] = if self.is_chase() {
            let middle = time.max(probe).min(self.seconds() - probe);
            let [a, b, c] = [middle - probe, middle, middle + probe].map(|time| self.position(time));
            [a.distance(c) / (2.0 * probe), ((c - b) - (b - a)).length() / (probe * probe)]
        } else {
            let [speed, along] = self.0.schedule.distance.derivatives(time);
            [speed, along.hypot(speed * speed * self.path().point(self.distance(time)).curvature())]
        };
        let turn = Turn::between(self.pose(before).rotation, self.pose(after).rotation);
        MotionRates {
            speed,
            acceleration,
            turn_rate: turn.swing / (after - before),
            roll_rate: turn.roll / (after - before),
        }
    }
}
