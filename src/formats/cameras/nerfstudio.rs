//! nerfstudio's `camera_path.json`: every frame for its renderer, and keyframes for its viewer.

use std::io::{self, Write};

use glam::DAffine3;
use serde::{Serialize, Serializer};

use super::Footage;
use crate::formats::picture::PictureSize;
use crate::formats::pose::row_major;
use crate::geometry::CameraPose;

/// The viewer draws its own spline through the keyframes. They are this many seconds apart,
const KEYFRAME_SECONDS: f64 = 0.5;
/// or further in a long shot, since each is a widget there.
const MAX_KEYFRAMES: usize = 200;

/// It has no `default_fov`: the viewer would give each key with that field of view its slider's.
#[derive(Serialize)]
struct WrittenPath<'a> {
    camera_type: &'static str,
    render_width: u32,
    render_height: u32,
    fps: f64,
    seconds: f64,
    is_cycle: bool,
    smoothness_value: f64,
    default_transition_sec: f64,
    keyframes: Vec<Keyframe>,
    camera_path: WrittenViews<'a>,
}

#[derive(Serialize)]
struct Keyframe {
    matrix: [f64; 16],
    fov: f64,
    aspect: f64,
    override_transition_enabled: bool,
    /// The time of the leg that arrives here.
    override_transition_sec: f64,
}

/// The frames, which are written as they are computed.
struct WrittenViews<'a> {
    footage: Footage<'a>,
    aspect: f64,
    space: DAffine3,
}

impl Serialize for WrittenViews<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct WrittenView {
            camera_to_world: [f64; 16],
            fov: f64,
            aspect: f64,
        }
        serializer.collect_seq(self.footage.poses().map(|pose| WrittenView {
            camera_to_world: matrix(pose, self.space),
            fov: pose.fov,
            aspect: self.aspect,
        }))
    }
}

fn matrix(pose: CameraPose, space: DAffine3) -> [f64; 16] {
    let (_, turn, _) = space.to_scale_rotation_translation();
    row_major(turn * pose.rotation, space.transform_point3(pose.position))
}

/// `space` takes the scene's coordinates to the file's: a uniform scale, a rotation and a translation.
pub(crate) fn write(
    out: &mut dyn Write,
    footage: Footage,
    size: PictureSize,
    space: DAffine3,
) -> io::Result<()> {
    let (flight, aspect) = (footage.flight, size.aspect());
    let is_cycle = flight.path().is_closed();
    let legs = ((flight.seconds() / KEYFRAME_SECONDS).ceil() as usize).clamp(3, MAX_KEYFRAMES);
    let leg_seconds = flight.seconds() / legs as f64;
    let keyframe = |index: usize| {
        let pose = flight.pose(index as f64 * leg_seconds);
        Keyframe {
            matrix: matrix(pose, space),
            fov: pose.fov,
            aspect,
            override_transition_enabled: true,
            override_transition_sec: footage.played(leg_seconds),
        }
    };
    let file = WrittenPath {
        camera_type: "perspective",
        render_width: size.width,
        render_height: size.height,
        fps: footage.fps,
        // The renderer takes its frame rate from the frames over this, not from `fps`.
        seconds: footage.timestamp(footage.frames),
        is_cycle,
        smoothness_value: 0.0,
        default_transition_sec: footage.played(leg_seconds),
        keyframes: (0..legs + usize::from(!is_cycle)).map(keyframe).collect(),
        camera_path: WrittenViews { footage, aspect, space },
    };
    serde_json::to_writer(&mut *out, &file)?;
    writeln!(out)
}
