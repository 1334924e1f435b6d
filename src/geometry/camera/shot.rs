//! How a camera is to fly, and the build of its flight.

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::aim::Aim;
use super::channel::{Channel, Keyed, KeyedValue};
use super::corners::Swings;
use super::error::Allowed;
use super::flight::Course;
use super::key::{PlacedKey, place};
use super::schedule::{Schedule, Timing};
use super::{CameraError, Flight, Key, LookAt};
use crate::geometry::curve::points::is_in_range;
use crate::geometry::frames::aimed::AimedFrames;
use crate::geometry::frames::roll::wrap;
use crate::geometry::written::{self, is_default};
use crate::geometry::{Curve, FrameMode, Frames};

/// How a camera flies along whatever path it is given.
///
/// ```
/// use arcrail::geometry::{Key, LookAt, Shot, Spline};
/// use arcrail::glam::DVec3;
///
/// let path = Spline::new([[6.0, 2.0, 0.0], [0.0, 3.0, 5.0], [-4.0, 1.0, 0.0]]).build()?;
/// let keys = [Key::at(0).ease(1.0), Key::at(1).time(3.0).hold(2.0).fov(30.0)];
/// let flight = Shot::default().seconds(8.0).look_at(LookAt::Point(DVec3::ZERO)).keys(keys).build(&path)?;
/// assert_eq!(flight.pose(4.0).fov, 30.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shot {
    /// The duration, holds included. Without it or a `speed`, 10.
    #[serde(default, skip_serializing_if = "is_default")]
    pub seconds: Option<f64>,
    /// The distance a second, wherever no key gives a time.
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed: Option<f64>,
    /// The vertical field of view, in degrees; 50 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    /// The picture's width over its height; 16:9 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub aspect: Option<f64>,
    /// Which way is up along the path.
    #[serde(default, skip_serializing_if = "is_default")]
    pub frame: FrameMode,
    /// Degrees a second that the frame may roll; 90 if absent, and 0 is no limit.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_roll_rate: Option<f64>,
    /// What stays in the middle of the picture.
    #[serde(skip)]
    pub look_at: Option<LookAt>,
    /// What happens at the path's control points.
    #[serde(default, skip_serializing_if = "is_default")]
    pub keys: Vec<Key>,
    /// The world's up.
    #[serde(skip, default = "written::y_up")]
    pub world_up: DVec3,
}

impl Default for Shot {
    /// Ten seconds in the Frenet frame, rolling by at most 90° a second, with Y up. The picture
    /// is 16:9 and 50° high.
    fn default() -> Self {
        Self {
            seconds: None,
            speed: None,
            fov: None,
            aspect: None,
            frame: FrameMode::Frenet,
            max_roll_rate: None,
            world_up: DVec3::Y,
            look_at: None,
            keys: Vec::new(),
        }
    }
}

impl Shot {
    pub(crate) const DEFAULT_SECONDS: f64 = 10.0;
    pub(crate) const DEFAULT_FOV: f64 = 50.0;
    pub(crate) const DEFAULT_ASPECT: f64 = 16.0 / 9.0;
    pub(crate) const DEFAULT_MAX_ROLL_RATE: f64 = 90.0;

    /// Takes this long in all, holds included, in place of any speed.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds: Some(seconds), speed: None, ..self }
    }

    /// Travels this far each second wherever no key gives a time, in place of any duration.
    pub fn speed(self, speed: f64) -> Self {
        Self { seconds: None, speed: Some(speed), ..self }
    }

    /// Sets the vertical field of view, in degrees. With keys that set it, this is where it starts.
    pub fn fov(self, fov: f64) -> Self {
        Self { fov: Some(fov), ..self }
    }

    /// Sets the picture's width over its height.
    pub fn aspect(self, aspect: f64) -> Self {
        Self { aspect: Some(aspect), ..self }
    }

    /// Chooses which way is up along the path.
    pub fn frame(self, mode: FrameMode) -> Self {
        Self { frame: mode, ..self }
    }

    /// Limits the frame's roll to this many degrees a second; 0 is no limit. A roll or a rotation
    /// that keys ask for is not limited.
    pub fn max_roll_rate(self, max_roll_rate: f64) -> Self {
        Self { max_roll_rate: Some(max_roll_rate), ..self }
    }

    /// Sets the world's up, which is +Y otherwise.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { world_up, ..self }
    }

    /// Looks at a target, instead of along the path or as the keys' rotations say.
    pub fn look_at(self, target: impl Into<Option<LookAt>>) -> Self {
        Self { look_at: target.into(), ..self }
    }

    /// Sets the keys. Those at one point are met in the order given.
    pub fn keys(self, keys: impl IntoIterator<Item = Key>) -> Self {
        Self { keys: keys.into_iter().collect(), ..self }
    }

    /// Builds the flight along `path`.
    pub fn build(&self, path: &Curve) -> Result<Flight, CameraError> {
        let timing = self.timing()?;
        let fov = Allowed::FOV.check("fov", self.fov.unwrap_or(Self::DEFAULT_FOV))?;
        let aspect = Allowed::ASPECT.check("aspect", self.aspect.unwrap_or(Self::DEFAULT_ASPECT))?;
        let max_roll_rate = Allowed::ROLL_RATE
            .check("max_roll_rate", self.max_roll_rate.unwrap_or(Self::DEFAULT_MAX_ROLL_RATE))?;
        let upright = Upright { mode: self.frame, max_roll_rate, world_up: self.world_up };
        if matches!(self.look_at, Some(LookAt::Point(point)) if !is_in_range(point)) {
            return Err(CameraError::TargetOutOfRange);
        }
        let keys = place(&self.keys, path)?;
        let schedule = Schedule::new(&keys, path, timing)?;
        let channels = Channels { keys: &keys, schedule: &schedule };
        let span = schedule.span;
        let fov = channels.knots("fov", |key| key.fov, Some(fov))?;
        let roll = channels.knots("roll", |key| key.roll, Some(0.0))?;
        let rotations = channels.knots("rotation", |key| key.rotation, None)?;

        let frames = OnceLock::new();
        let aim = if let Some(target) = &self.look_at {
            let gaze = AimedFrames::new(path, upright.mode, upright.world_up);
            let gaze = target.follow(gaze, path, &schedule, upright.roll_rate());
            Aim::AtTarget(target.clone(), Box::new(gaze))
        } else if rotations.is_empty() {
            Aim::AlongPath(Swings::new(frames.get_or_init(|| upright.frames(path, &schedule)), &schedule))
        } else {
            Aim::Keyed(Channel::through(rotations, span, |first, _| first))
        };
        Ok(Flight(Arc::new(Course {
            path: path.clone(),
            upright,
            frames,
            aim,
            fov: Channel::through(fov, span, |first, _| first),
            // A loop keeps the whole turns that it has made.
            roll: Channel::through(roll, span, |first, last| last + wrap(first - last, 360.0)),
            aspect,
            schedule,
        })))
    }

    fn timing(&self) -> Result<Timing, CameraError> {
        match (self.seconds, self.speed) {
            (Some(_), Some(_)) => Err(CameraError::SecondsAndSpeed),
            (Some(seconds), None) => Allowed::POSITIVE.check("seconds", seconds).map(Timing::Seconds),
            (None, Some(speed)) => Allowed::POSITIVE.check("speed", speed).map(Timing::Speed),
            (None, None) => Ok(Timing::Unset),
        }
    }
}

/// What decides which way is up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Upright {
    pub mode: FrameMode,
    max_roll_rate: f64,
    pub world_up: DVec3,
}

impl Upright {
    /// The limit in radians a second. One too high or too low to compute with is brought in range.
    fn roll_rate(&self) -> Option<f64> {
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

/// The keys with their times, from which each keyed value takes those that set it.
struct Channels<'a> {
    keys: &'a [PlacedKey],
    schedule: &'a Schedule,
}

impl Channels<'_> {
    /// The value starts at `initial`, unless a key on the first point sets it.
    fn knots<V: Keyed>(
        &self,
        field: &'static str,
        value_of: impl Fn(&Key) -> Option<V>,
        initial: Option<V>,
    ) -> Result<Vec<KeyedValue<V>>, CameraError> {
        let arrival = |placed: &PlacedKey| self.schedule.key_times[placed.index].arrival;
        let opening = self.keys.first().filter(|placed| placed.key.point == 0);
        let mut at_start =
            opening.into_iter().chain(self.keys.iter().take_while(|placed| arrival(placed) == 0.0));
        let is_set = at_start.any(|placed| value_of(&placed.key).is_some());
        let ease = opening.map_or(0.0, |placed| placed.key.ease);
        let initial = initial.filter(|_| !is_set).map(|value| KeyedValue { time: 0.0, value, ease });
        let mut knots = Vec::from_iter(initial);
        for &PlacedKey { key, index, .. } in self.keys {
            let Some(value) = value_of(&key) else { continue };
            let times = self.schedule.key_times[index];
            for time in [times.arrival, times.departure] {
                if self.schedule.span.push(&mut knots, KeyedValue { time, value, ease: key.ease }) {
                    return Err(CameraError::Simultaneous { key: index, field });
                }
            }
        }
        Ok(knots)
    }
}
