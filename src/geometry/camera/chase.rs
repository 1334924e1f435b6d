//! A camera that follows a subject along its path.
//!
//! One that is fixed behind the subject's heading swings round at every switchback. This one is
//! towed, like a trailer on a level rod: it turns only as the subject pulls it aside, and by no
//! more than a radian for each length of the rod that the subject travels.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::CameraError;
use super::error::Allowed;
use super::horizon::{Horizon, looking};
use super::schedule::Schedule;
use super::trace::{SampleGrid, Trace, smoother_step};
use crate::geometry::Curve;
use crate::geometry::frames::roll::wrap;
use crate::geometry::written::is_default;
use crate::number::round_to_digits;

/// The rod is at least this share of the offset, so that a camera overhead also turns calmly.
const SHORTEST_ROD: f64 = 0.5;

/// A camera whose level distance from its subject is less than this share of the offset is overhead.
const OVERHEAD: f64 = 0.25;

/// A subject with less than this share of its mean speed is at rest.
const AT_REST: f64 = 1e-9;

/// Where a camera stays, from a subject that travels the path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Chase {
    /// The level distance behind the subject; negative is ahead of it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub behind: f64,
    /// The height above it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub above: f64,
    /// The distance to its right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub right: f64,
}

impl Chase {
    /// Follows this far behind the subject, above it and to its right.
    pub fn new(behind: f64, above: f64, right: f64) -> Self {
        Self { behind, above, right }
    }

    /// From far enough to ride out the path's wiggles, and near enough to go round its main bends.
    pub fn suiting(path: &Curve) -> Self {
        const OF_LENGTH: f64 = 1.0 / 12.0;
        const OF_SIZE: f64 = 0.25;
        /// The camera looks down by about 27°.
        const RISE: f64 = 0.5;
        let behind = (OF_LENGTH * path.length()).min(OF_SIZE * path.bounds().size());
        let behind = if behind > 0.0 { round_to_digits(behind, 2) } else { 1.0 };
        Self::new(behind, RISE * behind, 0.0)
    }

    pub(super) fn checked(self) -> Result<Self, CameraError> {
        for part in self.offset().to_array() {
            Allowed::OFFSET.check("chase", part)?;
        }
        if self.offset().try_normalize().is_some() { Ok(self) } else { Err(CameraError::NoChaseOffset) }
    }

    /// In the frame of a level camera that looks along the rod.
    pub(super) fn offset(self) -> DVec3 {
        DVec3::new(self.right, self.above, self.behind)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tow {
    offset: DVec3,
    horizon: Horizon,
    /// The rod's direction by the subject's distance, unless that goes nowhere.
    headings: Option<Trace<DVec3>>,
    /// In a smooth shot, the camera's position by time.
    steadied: Option<Trace<DVec3>>,
}

impl Tow {
    pub(super) fn new(chase: Chase, path: &Curve, horizon: Horizon, schedule: &Schedule) -> Self {
        let offset = chase.offset();
        let rod = offset.x.hypot(offset.z).max(SHORTEST_ROD * offset.length());
        let headings = (path.length() > 0.0).then(|| towed(path, rod, horizon));
        let mut tow = Self { offset, horizon, headings, steadied: None };
        if let Some(grid) = schedule.grid(path, path.is_closed()) {
            let rough = grid.sample(|time| {
                let distance = schedule.distance.value(time);
                tow.view(time, distance, path.position(distance)).0
            });
            let mut positions = grid.averaged(&rough, 1.0);
            let stands = |&time: &f64| {
                schedule.distance.derivatives(time)[0] * schedule.span.seconds <= AT_REST * path.length()
            };
            let ends = [0.0, schedule.span.seconds].into_iter().filter(stands).map(|time| [time; 2]);
            grid.rest(&mut positions, &Vec::from_iter(ends.chain(schedule.holds())));
            tow.steadied = Some(Trace::new(grid, &positions));
        }
        tow
    }

    /// The camera's position and rotation, when the subject is `distance` along its path.
    pub(super) fn view(&self, time: f64, distance: f64, subject: DVec3) -> (DVec3, DQuat) {
        let up = self.horizon.up_at(subject);
        let heading = self.headings.as_ref().map_or(DVec3::NEG_Z, |headings| headings.value(distance));
        let heading = level(heading, up);
        let offset = looking(heading, up) * self.offset;
        let position = self.steadied.as_ref().map_or(subject + offset, |positions| positions.value(time));
        let direction = (subject - position).normalize_or(-offset.normalize());
        let level_offset = looking(heading, up) * self.offset.with_y(0.0);
        // Overhead, the top of the picture follows the rod, since the least sway would spin a level one.
        let top = if level_offset.length() < OVERHEAD * self.offset.length() {
            (-level_offset).normalize_or(heading) * self.offset.y.signum()
        } else {
            self.horizon.up_at(position)
        };
        (position, looking(direction, top))
    }
}

/// The unit direction across `up` that is nearest to `direction`.
fn level(direction: DVec3, up: DVec3) -> DVec3 {
    direction.reject_from_normalized(up).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector())
}

fn towed(path: &Curve, rod: f64, horizon: Horizon) -> Trace<DVec3> {
    /// A rod that is long for its path still needs steps that are short for the path's bends.
    const LEAST_STEPS: usize = 1024;
    let length = path.length();
    let grid =
        SampleGrid::new(length, 0.5 * rod, LEAST_STEPS.max(4 * path.segments().len()), path.is_closed());
    let places = grid.places();
    // Pulls the rod along the path from one distance to a later one.
    let pull = |heading: &mut DVec3, [from, to]: [f64; 2]| {
        let subject = path.position(to);
        let (step, up) = (subject - path.position(from), horizon.up_at(subject));
        let halfway = level(*heading + step * (0.5 / rod), up);
        *heading = level(*heading + step.reject_from_normalized(halfway) / rod, up);
        *heading
    };
    let drive = |mut heading: DVec3| {
        let later = places.array_windows().map(move |&step| pull(&mut heading, step));
        Vec::from_iter(std::iter::once(heading).chain(later))
    };
    // It starts toward where the subject is first a rod away, or else furthest.
    let start = path.position(places[0]);
    let (up, mut ahead) = (horizon.up_at(start), DVec3::ZERO);
    for &place in &places {
        let away = (path.position(place) - start).reject_from_normalized(up);
        ahead = if away.length() > ahead.length() { away } else { ahead };
        if ahead.length() >= rod {
            break;
        }
    }
    let first = drive(level(ahead, up));
    if !path.is_closed() {
        return Trace::new(grid, &first);
    }

    // Round a loop the rod settles within a lap, unless it is long. What is left is faded out over
    // the lap, from the later of two laps to the earlier, which ends as the later starts.
    let cells = (length / grid.step()).round() as usize;
    let earlier = drive(first[cells]);
    let later = drive(earlier[cells]);
    let mut angle = 0.0;
    let faded = |((&place, earlier), later): ((&f64, DVec3), DVec3)| {
        let up = horizon.up_at(path.position(place));
        angle += wrap(later.cross(earlier).dot(up).atan2(later.dot(earlier)) - angle, TAU);
        DQuat::from_axis_angle(up, angle * smoother_step((place / length).clamp(0.0, 1.0))) * later
    };
    Trace::new(grid, &Vec::from_iter(places.iter().zip(earlier).zip(later).map(faded)))
}
