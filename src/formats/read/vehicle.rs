//! Logs of a vehicle's pose, whose axes are not a camera's: its +X is ahead.

use glam::{DQuat, DVec3};

use super::contents::{Part, Recording, Shape};
use super::error::Notice;
use super::table::{Columns, Grid, Role};
use super::track::Track;
use super::vertical::mean_axis;
use crate::formats::pose::swap_vision_axes;

/// Whose rotation a log holds, where it is not that of a camera in our convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BodyAxes {
    /// X ahead and Z up, in a world with Z up.
    Ros,
    /// A ROS camera's own: Z ahead and Y down.
    RosOptical,
    /// X ahead and Z down, in a world with Z down.
    AirSim,
    /// As ROS has them, but only the motion says so.
    Apparent,
}

/// Takes our camera's axes to those of a body with X ahead and Z up.
const CAMERA_TO_BODY: DQuat = DQuat::from_xyzw(0.5, -0.5, -0.5, 0.5);

impl BodyAxes {
    /// The axes that a table's header or its frame names stand for.
    pub(super) fn of_table(grid: &Grid, columns: &Columns) -> Option<Self> {
        let labels = grid.header.as_deref()?;
        let key_of = |role| labels.get(columns.get(role)?).map(|label| label.key());
        let (x, qw) = (key_of(Role::X)?, key_of(Role::Qw)?);
        let has = |end: &str| labels.iter().rposition(|label| label.key().ends_with(end));
        if x == "posx"
            && qw == "qw"
            && (has("imagefile").is_some() || labels.iter().any(|label| label.text == "Q_W"))
        {
            return Some(Self::AirSim);
        }
        let frame = has("childframeid").or_else(|| has("frameid"));
        let is_optical = frame
            .and_then(|column| grid.cells(&grid.rows[0]).get(column).map(|name| name.contains("optical")));
        let is_ros = frame.is_some() || qw.starts_with("field") || qw.ends_with("poseorientationw");
        is_ros.then_some(if is_optical == Some(true) { Self::RosOptical } else { Self::Ros })
    }

    /// A body that stays level, turns, and keeps going along its own +X is a vehicle. As a camera
    /// it would look straight up or down, and always move to its right.
    pub(super) fn of_motion(track: &Track) -> Option<Self> {
        /// The least mean cosines, for about 25° of tilt and of drift.
        const ALIGNED: f64 = 0.9;
        /// The mean of headings that are spread over 30°. A straight run could be a trucking camera.
        const TURNS: f64 = 0.989;
        let rotations = track.rotations.as_deref()?;
        let steps = || track.points.windows(2).map(|pair| pair[1] - pair[0]);
        let ahead: f64 = steps().zip(rotations).map(|(step, &rotation)| step.dot(rotation * DVec3::X)).sum();
        let is_vehicle = mean_axis(rotations, DVec3::Z).z > ALIGNED
            && mean_axis(rotations, DVec3::X).length() < TURNS
            && ahead > ALIGNED * steps().map(DVec3::length).sum::<f64>();
        is_vehicle.then_some(Self::Apparent)
    }

    /// The parts, with the rotations of a camera that looks ahead.
    pub(super) fn recording(self, mut parts: Vec<Part>) -> Recording {
        let camera = |body: DQuat| match self {
            Self::Ros | Self::Apparent => body * CAMERA_TO_BODY,
            Self::RosOptical => swap_vision_axes(body),
            Self::AirSim => body * DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0) * CAMERA_TO_BODY,
        };
        for part in &mut parts {
            if let Shape::Track(track) = &mut part.shape {
                track.rotations.iter_mut().flatten().for_each(|rotation| *rotation = camera(*rotation));
            }
        }
        let (up, text) = match self {
            Self::Ros => {
                (DVec3::Z, "read as a ROS log; the camera looks along the body's +X, with its +Z up")
            }
            Self::RosOptical => {
                (DVec3::Z, "read as a ROS log of an optical frame, which looks along +Z with -Y up")
            }
            Self::AirSim => {
                (DVec3::NEG_Z, "read as an AirSim log; the camera looks along the body's +X, with -Z up")
            }
            Self::Apparent => {
                (DVec3::Z, "it moves as a vehicle does, so the camera looks along its +X, with its +Z up")
            }
        };
        let recording = match self {
            Self::RosOptical => Recording::with_guessed_up(parts),
            _ => Recording::new(parts, up),
        };
        recording.noting([Notice::note(text)])
    }
}
