//! Writers of a camera's poses, frame by frame. Numbers read back to the same f64.

pub(crate) mod chan;
pub(crate) mod colmap;
pub(crate) mod kitti;
pub(crate) mod nerfstudio;
pub(crate) mod tum;

use std::io::{self, Write};

use glam::DQuat;

use crate::geometry::{CameraError, CameraPose, Flight};

/// A flight at a frame rate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footage<'a> {
    pub flight: &'a Flight,
    pub fps: f64,
    pub frames: usize,
}

impl<'a> Footage<'a> {
    pub(crate) fn of(flight: &'a Flight, fps: f64) -> Result<Self, CameraError> {
        Ok(Self { flight, fps, frames: flight.frame_count(fps)? })
    }

    pub(crate) fn time(self, frame: usize) -> f64 {
        frame as f64 / self.fps
    }

    /// The time and pose of each frame.
    pub(crate) fn samples(self) -> impl Iterator<Item = (f64, CameraPose)> {
        poses_at(self.flight, (0..self.frames).map(move |frame| self.time(frame)))
    }

    pub(crate) fn poses(self) -> impl Iterator<Item = CameraPose> {
        self.samples().map(|(_, pose)| pose)
    }
}

/// The poses at `times`, with neighbouring quaternions in one hemisphere.
pub(crate) fn poses_at(
    flight: &Flight,
    times: impl Iterator<Item = f64>,
) -> impl Iterator<Item = (f64, CameraPose)> {
    let mut previous = DQuat::IDENTITY;
    times.map(move |time| {
        let pose = flight.pose(time);
        previous = if pose.rotation.dot(previous) < 0.0 { -pose.rotation } else { pose.rotation };
        (time, CameraPose { rotation: previous, ..pose })
    })
}

/// Writes numbers with a single space between them, and none at the ends.
fn write_numbers(out: &mut dyn Write, numbers: impl IntoIterator<Item = f64>) -> io::Result<()> {
    for (index, number) in numbers.into_iter().enumerate() {
        // Adding zero turns -0 into 0.
        write!(out, "{}{:?}", if index == 0 { "" } else { " " }, number + 0.0)?;
    }
    Ok(())
}
