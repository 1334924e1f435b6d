//! The build of a shot's flight.

use std::sync::{Arc, OnceLock};

use super::aim::{Aim, Gaze};
use super::channel::Channel;
use super::chase::Tow;
use super::corners::Swings;
use super::course::{Course, Zoom};
use super::error::Allowed;
use super::key::{PlacedKey, place};
use super::keyed::{Keyed, KeyedValue};
use super::pace::{Seen, ViewChange};
use super::schedule::{Schedule, Tempo, Timing};
use super::sighting::{Compass, Sighting, keep_level};
use super::upright::Upright;
use super::views::KeyedViews;
use super::{CameraError, Chase, Flight, Key, LookAt, Pace, Shot};
use crate::geometry::curve::points::is_in_range;
use crate::geometry::frames::aimed::AimedFrames;
use crate::geometry::frames::roll::wrap;
use crate::geometry::{Curve, FrameMode};

/// A `smooth` of fewer seconds than this is none: its accelerations would overflow.
const LEAST_SMOOTH: f64 = 1e-9;

impl Shot {
    /// Builds the flight along `path`.
    pub fn build(&self, path: &Curve) -> Result<Flight, CameraError> {
        let (tempo, upright) = (self.tempo()?, self.upright()?);
        let fov = Allowed::FOV.check("fov", self.fov.unwrap_or(Self::DEFAULT_FOV))?;
        let aspect = Allowed::ASPECT.check("aspect", self.aspect.unwrap_or(Self::DEFAULT_ASPECT))?;
        self.check_targets()?;
        let keys = place(&self.keys, path)?;
        let view = (self.pace == Pace::View).then(|| self.view_change(&keys, path, upright));
        let schedule = Schedule::new(&keys, path, tempo, view)?;
        let channels = Channels { keys: &keys, schedule: &schedule };
        let span = schedule.span;
        let fov = Channel::through(channels.knots("fov", |key| key.fov, Some(fov))?, span, |first, _| first);
        let roll = channels.knots("roll", |key| key.roll, Some(0.0))?;
        let course = Course {
            path: path.clone(),
            upright,
            frames: OnceLock::new(),
            aim: Aim::AlongPath(Swings::default()),
            steady: None,
            zoom: self.field_height.map_or(Zoom::Keyed(fov), Zoom::FieldHeight),
            // A loop keeps the whole turns that it has made.
            roll: Channel::through(roll, span, |first, last| last + wrap(first - last, 360.0)),
            aspect,
            schedule,
        };
        let aim = self.aim(&keys, &course)?;
        Ok(Flight(Arc::new(Course { aim, ..course }.steadied())))
    }

    /// The duration in which the picture changes at an unhurried rate, holds included.
    pub(crate) fn easy_seconds(&self, path: &Curve) -> Result<f64, CameraError> {
        /// A turn on the spot at this rate takes about 29° a second, and an orbit about 20°.
        const EASY_CHANGE: f64 = 0.5;
        let (tempo, upright) = (self.tempo()?, self.upright()?);
        self.check_targets()?;
        let keys = place(&self.keys, path)?;
        let change: f64 = self.view_change(&keys, path, upright).legs.iter().sum();
        let slowing = if path.is_closed() { 0.0 } else { tempo.ease * tempo.smooth.unwrap_or(0.0) };
        Ok(change / EASY_CHANGE + slowing + keys.iter().map(|placed| placed.key.hold).sum::<f64>())
    }

    /// The aim for a course that has all but that.
    fn aim(&self, keys: &[PlacedKey], course: &Course) -> Result<Aim, CameraError> {
        let Course { path, schedule, upright, .. } = course;
        let channels = Channels { keys, schedule };
        let rotations = channels.knots("rotation", |key| key.rotation, None)?;
        let has_targets = !channels.knots("target", |key| key.target, None)?.is_empty();
        let horizon = upright.horizon(path);
        let views = || {
            let compass = Compass::new(horizon.world_up);
            Box::new(KeyedViews::new(&Sighting::all(keys, path, compass), keys, path, schedule, compass))
        };
        let at = |target: Gaze| {
            let frames = AimedFrames::new(path, upright.mode, upright.world_up);
            let frames = target.follow(frames, path, schedule, upright.roll_rate());
            Aim::AtTarget(target, Box::new(frames))
        };
        let stays_level = || {
            let rotations = Vec::from_iter(rotations.iter().map(|knot| knot.value));
            upright.mode == FrameMode::Level && keep_level(&rotations, horizon.world_up)
        };
        Ok(match (self.chase, &self.look_at) {
            (Some(chase), _) => Aim::Chase(Box::new(Tow::new(chase, path, horizon, schedule))),
            (_, Some(target)) => at(Gaze::Given(target.clone())),
            _ if rotations.is_empty() && has_targets => at(Gaze::Keyed(views())),
            _ if rotations.is_empty() => Aim::AlongPath(Swings::new(course.frames(), schedule)),
            _ if has_targets || stays_level() => Aim::Views(views()),
            _ => Aim::Keyed(Channel::through(rotations, schedule.span, |first, _| first)),
        })
    }

    fn view_change(&self, keys: &[PlacedKey], path: &Curve, upright: Upright) -> ViewChange {
        /// Seconds over which the speed follows the picture, in a shot that does not say.
        const USUAL_SMOOTH: f64 = 1.0;
        /// A wider window, as a share of the shot, would leave little of the pace.
        const WIDEST: f64 = 0.25;
        let compass = Compass::new(upright.horizon(path).world_up);
        let sightings = Sighting::all(keys, path, compass);
        let seen = match (self.chase, &self.look_at) {
            (Some(chase), _) => Seen::AtRange(chase.offset().length()),
            (_, Some(target)) => Seen::Target(target),
            _ if sightings.is_empty() => Seen::Ahead,
            _ => Seen::Sightings(&sightings, compass),
        };
        let fov = self.field_height.is_none().then(|| self.fov.unwrap_or(Self::DEFAULT_FOV));
        let seconds = self.seconds.or(self.speed.map(|speed| path.length() / speed));
        let smooth = self.smooth.filter(|&smooth| smooth >= LEAST_SMOOTH).unwrap_or(USUAL_SMOOTH);
        ViewChange::new(
            keys,
            path,
            seen,
            fov,
            (smooth / seconds.unwrap_or(Self::DEFAULT_SECONDS)).min(WIDEST),
        )
    }

    fn tempo(&self) -> Result<Tempo, CameraError> {
        let timing = match (self.seconds, self.speed) {
            (Some(_), Some(_)) => return Err(CameraError::SecondsAndSpeed),
            (Some(seconds), None) => Timing::Seconds(Allowed::POSITIVE.check("seconds", seconds)?),
            (None, Some(speed)) => Timing::Speed(Allowed::POSITIVE.check("speed", speed)?),
            (None, None) => Timing::Unset,
        };
        let smooth = Allowed::TIME.check("smooth", self.smooth.unwrap_or(0.0))?;
        let ease = Allowed::EASE.check("ease", self.ease)?;
        Ok(Tempo { timing, smooth: (smooth >= LEAST_SMOOTH).then_some(smooth), ease })
    }

    fn upright(&self) -> Result<Upright, CameraError> {
        let max_roll_rate = Allowed::ROLL_RATE
            .check("max_roll_rate", self.max_roll_rate.unwrap_or(Self::DEFAULT_MAX_ROLL_RATE))?;
        Ok(Upright { mode: self.frame, max_roll_rate, world_up: self.world_up })
    }

    /// Checks what the camera looks at, and what is measured from there.
    fn check_targets(&self) -> Result<(), CameraError> {
        if matches!(self.look_at, Some(LookAt::Point(point)) if !is_in_range(point)) {
            return Err(CameraError::TargetOutOfRange);
        }
        self.chase.map(Chase::checked).transpose()?;
        Allowed::DISTANCE.check("clearance", self.clearance.unwrap_or(0.0))?;
        let Some(height) = self.field_height else { return Ok(()) };
        Allowed::POSITIVE.check("field_height", height)?;
        let has_target = self.chase.is_some()
            || self.look_at.is_some()
            || self.keys.iter().any(|key| key.target.is_some());
        match self.fov {
            Some(_) => Err(CameraError::FovAndFieldHeight),
            None => has_target.then_some(()).ok_or(CameraError::NoTarget),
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
