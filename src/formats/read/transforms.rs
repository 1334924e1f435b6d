//! `transforms.json`: the training views of nerfstudio, Instant NGP and the Blender NeRF scenes.

use std::path::Path;

use glam::DVec3;
use serde::Deserialize;

use super::contents::{Recording, Track};
use super::error::{Notice, Result};
use super::json::{self, Transform};
use super::views::sort_by_name;
use crate::formats::pose::fov_from_focal_length;

#[derive(Deserialize)]
struct File {
    frames: Vec<Frame>,
    ply_file_path: Option<String>,
}

#[derive(Deserialize)]
struct Frame {
    #[serde(default)]
    file_path: String,
    transform_matrix: Transform,
    w: Option<f64>,
    h: Option<f64>,
    fl_x: Option<f64>,
    fl_y: Option<f64>,
}

/// What stands at the top of the file, for the frames that do not say.
#[derive(Deserialize)]
struct Lens {
    w: Option<f64>,
    h: Option<f64>,
    fl_x: Option<f64>,
    fl_y: Option<f64>,
    camera_angle_x: Option<f64>,
    camera_angle_y: Option<f64>,
}

impl Lens {
    fn aspect(&self, frame: &Frame) -> Option<f64> {
        Some(frame.w.or(self.w)? / frame.h.or(self.h)?)
    }

    /// Without a size the picture is taken to be square, as those of the Blender scenes are.
    fn fov(&self, frame: &Frame) -> Option<f64> {
        let focal_length = frame.fl_y.or(frame.fl_x).or(self.fl_y).or(self.fl_x);
        let from_pixels = focal_length.zip(frame.h.or(self.h));
        let from_width = |angle: f64| {
            fov_from_focal_length(0.5 * self.aspect(frame).unwrap_or(1.0) / (0.5 * angle).tan(), 1.0)
        };
        from_pixels
            .map(|(focal_length, height)| fov_from_focal_length(focal_length, height))
            .or(self.camera_angle_y.map(f64::to_degrees))
            .or(self.camera_angle_x.map(from_width))
    }
}

pub(super) fn read(text: &str, path: &Path) -> Result<Recording> {
    let (File { mut frames, ply_file_path }, lens): (File, Lens) = (json::parse(text)?, json::parse(text)?);
    sort_by_name(&mut frames, |frame| &frame.file_path);
    let mut notices = vec![Notice::note("read as NeRF transforms, in the order of their file names")];
    let track = Track {
        fovs: frames.iter().map(|frame| lens.fov(frame)).collect(),
        ..json::track_of(frames.iter().map(|frame| &frame.transform_matrix), &mut notices)
    };
    Ok(Recording {
        aspect: frames.first().and_then(|frame| lens.aspect(frame)),
        scenery: ply_file_path.zip(path.parent()).map(|(cloud, folder)| folder.join(cloud)),
        ..Recording::new([track], DVec3::Z).noting(notices)
    })
}
