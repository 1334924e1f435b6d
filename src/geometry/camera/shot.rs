//! How a camera is to fly, and the build of its flight.

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::aim::Aim;
use super::corners::Swings;
use super::error::Allowed;
use super::flight::Course;
use super::key::{PlacedKey, place};
use super::schedule::{Pace, Schedule};
use super::track::{Keyed, Knot, Track};
use super::{CameraError, Flight, Key, LookAt};
use crate::geometry::curve::frames::gaze::Gaze;
use crate::geometry::curve::frames::roll::wrap;
use crate::geometry::curve::points::is_in_range;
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
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    pace: Pace,
    fov: f64,
    aspect: f64,
    upright: Upright,
    look_at: Option<LookAt>,
    keys: Vec<Key>,
}

impl Default for Shot {
    /// Ten seconds in the Frenet frame, rolling by at most 90° a second, with Y up. The picture
    /// is 16:9 and 50° high.
    fn default() -> Self {
        Self {
            pace: Pace::Unset,
            fov: Self::DEFAULT_FOV,
            aspect: Self::DEFAULT_ASPECT,
            upright: Upright {
                mode: FrameMode::Frenet,
                max_roll_rate: Self::DEFAULT_MAX_ROLL_RATE,
                world_up: DVec3::Y,
            },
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
        Self { pace: Pace::Seconds(seconds), ..self }
    }

    /// Travels this far each second wherever no key gives a time, in place of any duration.
    pub fn speed(self, speed: f64) -> Self {
        Self { pace: Pace::Speed(speed), ..self }
    }

    /// Sets the vertical field of view, in degrees. With keys that set it, this is where it starts.
    pub fn fov(self, fov: f64) -> Self {
        Self { fov, ..self }
    }

    /// Sets the picture's width over its height.
    pub fn aspect(self, aspect: f64) -> Self {
        Self { aspect, ..self }
    }

    /// Chooses which way is up along the path.
    pub fn frame(self, mode: FrameMode) -> Self {
        Self { upright: Upright { mode, ..self.upright }, ..self }
    }

    /// Limits the frame's roll to this many degrees a second; 0 is no limit. A roll or a rotation
    /// that keys ask for is not limited.
    pub fn max_roll_rate(self, max_roll_rate: f64) -> Self {
        Self { upright: Upright { max_roll_rate, ..self.upright }, ..self }
    }

    /// Sets the world's up, which is +Y otherwise.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { upright: Upright { world_up, ..self.upright }, ..self }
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
        self.check()?;
        let keys = place(&self.keys, path)?;
        let schedule = Schedule::new(&keys, path, self.pace)?;
        let channels = Channels { keys: &keys, schedule: &schedule };
        let span = schedule.span;
        let fov = channels.knots("fov", |key| key.fov, Some(self.fov))?;
        let roll = channels.knots("roll", |key| key.roll, Some(0.0))?;
        let rotations = channels.knots("rotation", |key| key.rotation, None)?;

        let frames = OnceLock::new();
        let aim = if let Some(target) = &self.look_at {
            let gaze = Gaze::new(path, self.upright.mode, self.upright.world_up);
            let gaze = target.follow(gaze, path, &schedule, self.upright.roll_rate());
            Aim::AtTarget(target.clone(), Box::new(gaze))
        } else if rotations.is_empty() {
            Aim::AlongPath(Swings::new(
                frames.get_or_init(|| self.upright.frames(path, &schedule)),
                &schedule,
            ))
        } else {
            Aim::Keyed(Track::through(rotations, span, |first, _| first))
        };
        Ok(Flight(Arc::new(Course {
            path: path.clone(),
            upright: self.upright,
            frames,
            aim,
            fov: Track::through(fov, span, |first, _| first),
            // A loop keeps the whole turns that it has made.
            roll: Track::through(roll, span, |first, last| last + wrap(first - last, 360.0)),
            aspect: self.aspect,
            schedule,
        })))
    }

    fn check(&self) -> Result<(), CameraError> {
        match self.pace {
            Pace::Seconds(seconds) => Allowed::POSITIVE.check("seconds", seconds).map(drop)?,
            Pace::Speed(speed) => Allowed::POSITIVE.check("speed", speed).map(drop)?,
            Pace::Unset => {}
        }
        Allowed::FOV.check("fov", self.fov)?;
        Allowed::ASPECT.check("aspect", self.aspect)?;
        Allowed::ROLL_RATE.check("max_roll_rate", self.upright.max_roll_rate)?;
        match self.look_at {
            Some(LookAt::Point(point)) if !is_in_range(point) => Err(CameraError::TargetOutOfRange),
            _ => Ok(()),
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
    ) -> Result<Vec<Knot<V>>, CameraError> {
        let arrival = |placed: &PlacedKey| self.schedule.key_times[placed.index].arrival;
        let opening = self.keys.first().filter(|placed| placed.key.point == 0);
        let mut at_start =
            opening.into_iter().chain(self.keys.iter().take_while(|placed| arrival(placed) == 0.0));
        let is_set = at_start.any(|placed| value_of(&placed.key).is_some());
        let ease = opening.map_or(0.0, |placed| placed.key.ease);
        let initial = initial.filter(|_| !is_set).map(|value| Knot { time: 0.0, value, ease });
        let mut knots = Vec::from_iter(initial);
        for &PlacedKey { key, index, .. } in self.keys {
            let Some(value) = value_of(&key) else { continue };
            let times = self.schedule.key_times[index];
            for time in [times.arrival, times.departure] {
                if self.schedule.span.push(&mut knots, Knot { time, value, ease: key.ease }) {
                    return Err(CameraError::Simultaneous { key: index, field });
                }
            }
        }
        Ok(knots)
    }
}
