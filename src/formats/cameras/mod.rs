//! Writers of a camera's poses, frame by frame. Numbers read back to the same f64.

pub(crate) mod chan;
pub(crate) mod colmap;
pub(crate) mod kitti;
pub(crate) mod nerfstudio;
pub(crate) mod tum;

use std::io::{self, Write};

use glam::DQuat;

use crate::geometry::{CameraError, CameraPose, Flight};
use crate::number::Brief;

/// A loop is made longer or shorter by less than this share, which nobody sees.
const MOST_STRETCH: f64 = 0.01;

/// A flight at a frame rate. Exports and renders both take their frames from it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footage<'a> {
    pub flight: &'a Flight,
    pub fps: f64,
    pub frames: usize,
    /// Frames for each second of the flight. It differs from `fps` if a loop is stretched.
    rate: f64,
}

impl<'a> Footage<'a> {
    /// A loop is stretched to a whole number of frames, so that the step across its seam is like
    /// the others.
    pub(crate) fn of(flight: &'a Flight, fps: f64) -> Result<Self, CameraError> {
        /// A loop that is within this share of a frame only seems off by rounding.
        const WHOLE: f64 = 1e-6;
        let plain = Self { flight, fps, frames: flight.frame_count(fps)?, rate: fps };
        let exact = flight.seconds() * fps;
        let whole = exact.round();
        Ok(
            match flight.path().is_closed() && (WHOLE..MOST_STRETCH * exact).contains(&(whole - exact).abs())
            {
                true => Self { frames: whole as usize, rate: whole / flight.seconds(), ..plain },
                false => plain,
            },
        )
    }

    /// The moment of the flight that a frame shows.
    pub(crate) fn time(self, frame: usize) -> f64 {
        frame as f64 / self.rate
    }

    /// When a moment of the flight is played.
    pub(crate) fn played(self, time: f64) -> f64 {
        time * (self.rate / self.fps)
    }

    /// When a frame is played.
    pub(crate) fn timestamp(self, frame: usize) -> f64 {
        frame as f64 / self.fps
    }

    /// What to tell the user, if a loop is stretched.
    pub(crate) fn stretch_note(self) -> Option<String> {
        (self.rate != self.fps).then(|| {
            let [from, to] = [self.flight.seconds(), self.timestamp(self.frames)].map(Brief);
            format!(
                "the loop is played in {to} s, not {from} s, so that it takes a whole number of frames, {}",
                self.frames
            )
        })
    }

    /// The timestamp and pose of each frame.
    pub(crate) fn samples(self) -> impl Iterator<Item = (f64, CameraPose)> {
        (0..self.frames).map(move |frame| self.timestamp(frame)).zip(self.poses())
    }

    pub(crate) fn poses(self) -> impl Iterator<Item = CameraPose> {
        poses_at(self.flight, (0..self.frames).map(move |frame| self.time(frame))).map(|(_, pose)| pose)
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
