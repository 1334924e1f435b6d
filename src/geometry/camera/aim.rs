//! Where a camera looks, before any keyed roll.

use glam::{DQuat, DVec3};

use super::channel::Channel;
use super::chase::Tow;
use super::corners::Swings;
use super::schedule::Schedule;
use super::sighting::least_range;
use super::views::KeyedViews;
use crate::geometry::Curve;
use crate::geometry::curve::Location;
use crate::geometry::frames::aimed::{AimedFrames, LineOfSight};

/// A gaze is first surveyed at this many even steps, besides the joints of its curves.
const SURVEY_STEPS: u32 = 256;

/// What a camera keeps in the middle of its picture.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum LookAt {
    /// A fixed point.
    Point(DVec3),
    /// A target that travels this curve at constant speed, from the start of the shot to its end.
    Curve(Curve),
}

/// Curves are equal if they are clones of one build.
impl PartialEq for LookAt {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Point(a), Self::Point(b)) => a == b,
            (Self::Curve(a), Self::Curve(b)) => a.is_same(b),
            _ => false,
        }
    }
}

impl LookAt {
    /// Where the target is after this share of the shot.
    pub(super) fn position(&self, share: f64) -> DVec3 {
        match self {
            Self::Point(point) => *point,
            Self::Curve(curve) => curve.position(share * curve.length()),
        }
    }
}

/// What gives a direction of view, and leaves the roll to the shot's frame.
#[derive(Clone, Debug)]
pub(super) enum Gaze {
    Given(LookAt),
    Keyed(Box<KeyedViews>),
}

impl Gaze {
    /// The line of sight at `time`, and its length. A camera that has reached its target looks
    /// along its path.
    pub(super) fn sight(&self, path: &Curve, schedule: &Schedule, time: f64) -> (LineOfSight, f64) {
        let location = path.locate(schedule.distance.value(time));
        let position = path.position_at(location);
        let (direction, range) = match self {
            Self::Given(target) => {
                let offset = target.position(time / schedule.span.seconds) - position;
                let direction = offset.try_normalize().filter(|_| offset.length() > least_range(path));
                (direction.unwrap_or_else(|| path.point_at(location).tangent), offset.length())
            }
            Self::Keyed(views) => {
                let (rotation, range) = views.view(time, position);
                (rotation * DVec3::NEG_Z, range)
            }
        };
        (LineOfSight { position, direction }, range)
    }

    /// Whether the view from `path` ends as it starts.
    pub(super) fn is_loop(&self, path: &Curve) -> bool {
        match self {
            Self::Given(LookAt::Curve(target)) if target.length() > 0.0 => {
                target.is_closed() && (path.is_closed() || path.length() == 0.0)
            }
            _ => path.is_closed(),
        }
    }

    /// Makes `frames` follow this gaze from a camera on `path`.
    pub(super) fn follow(
        &self,
        frames: AimedFrames,
        path: &Curve,
        schedule: &Schedule,
        roll_rate: Option<f64>,
    ) -> AimedFrames {
        let (seconds, timing) = (schedule.span.seconds, &schedule.distance);
        let mut times: Vec<_> =
            (1..=SURVEY_STEPS).map(|step| seconds * (f64::from(step) / f64::from(SURVEY_STEPS))).collect();
        times.extend(joints(path).map(|distance| timing.time_of(distance)));
        match self {
            Self::Given(LookAt::Curve(target)) if target.length() > 0.0 => {
                times.extend(joints(target).map(|distance| seconds * (distance / target.length())));
            }
            Self::Given(_) => {}
            Self::Keyed(views) => {
                times.extend(views.times().iter().filter(|&&time| time > 0.0 && time < seconds))
            }
        }
        times.sort_by(f64::total_cmp);
        times.dedup_by(|a, b| schedule.span.is_same_moment(*a, *b));
        frames.follow(|time| self.sight(path, schedule, time).0, &times, self.is_loop(path), roll_rate)
    }
}

/// The distances at which one segment ends and the next starts.
fn joints(curve: &Curve) -> impl Iterator<Item = f64> {
    (1..curve.segments().len()).map(|segment| curve.distance_at(Location::start_of(segment)))
}

#[derive(Clone, Debug)]
pub(super) enum Aim {
    AlongPath(Swings),
    AtTarget(Gaze, Box<AimedFrames>),
    /// By keyed rotations, each the short way from the last.
    Keyed(Channel<DQuat>),
    /// By keys that also say which way is up.
    Views(Box<KeyedViews>),
    Chase(Box<Tow>),
}

/// Where a camera is and how it is turned, before any keyed roll.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aimed {
    pub position: DVec3,
    pub rotation: DQuat,
    /// The distance to its target, if it has one.
    pub range: Option<f64>,
}
