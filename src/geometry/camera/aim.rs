//! Where a camera looks, before any keyed roll.

use glam::{DQuat, DVec3};

use super::channel::Channel;
use super::corners::Swings;
use super::schedule::Schedule;
use crate::geometry::Curve;
use crate::geometry::curve::Location;
use crate::geometry::frames::aimed::{AimedFrames, LineOfSight};

/// A target nearer than this share of the path's size is where the camera is.
const AT_TARGET: f64 = 1e-9;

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
    fn position(&self, share: f64) -> DVec3 {
        match self {
            Self::Point(point) => *point,
            Self::Curve(curve) => curve.position(share * curve.length()),
        }
    }

    /// A camera that has reached its target looks along its path.
    pub(super) fn sight(&self, path: &Curve, location: Location, share: f64) -> LineOfSight {
        let position = path.position_at(location);
        let offset = self.position(share) - position;
        let reached = (AT_TARGET * path.bounds().size()).max(16.0 * path.bounds().resolution());
        let direction = offset.try_normalize().filter(|_| offset.length() > reached);
        LineOfSight { position, direction: direction.unwrap_or_else(|| path.point_at(location).tangent) }
    }

    /// Makes `gaze` follow this target from a camera on `path`.
    pub(super) fn follow(
        &self,
        gaze: AimedFrames,
        path: &Curve,
        schedule: &Schedule,
        roll_rate: Option<f64>,
    ) -> AimedFrames {
        let (seconds, timing) = (schedule.span.seconds, &schedule.distance);
        let mut times: Vec<_> =
            (1..=SURVEY_STEPS).map(|step| seconds * (f64::from(step) / f64::from(SURVEY_STEPS))).collect();
        times.extend(joints(path).map(|distance| timing.time_of(distance)));
        let mut is_loop = path.is_closed();
        if let Self::Curve(target) = self
            && target.length() > 0.0
        {
            times.extend(joints(target).map(|distance| seconds * (distance / target.length())));
            is_loop = target.is_closed() && (is_loop || path.length() == 0.0);
        }
        times.sort_by(f64::total_cmp);
        times.dedup_by(|a, b| schedule.span.is_same_moment(*a, *b));
        let sight = |time: f64| self.sight(path, path.locate(timing.value(time)), time / seconds);
        gaze.follow(sight, &times, is_loop, roll_rate)
    }
}

/// The distances at which one segment ends and the next starts.
fn joints(curve: &Curve) -> impl Iterator<Item = f64> {
    (1..curve.segments().len()).map(|segment| curve.distance_at(Location::start_of(segment)))
}

#[derive(Clone, Debug)]
pub(super) enum Aim {
    AlongPath(Swings),
    AtTarget(LookAt, Box<AimedFrames>),
    Keyed(Channel<DQuat>),
}
