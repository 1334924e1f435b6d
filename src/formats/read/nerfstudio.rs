//! nerfstudio's `camera_path.json`, from its old viewer and its new one.

use std::path::Path;

use glam::DVec3;
use serde::Deserialize;

use super::contents::Recording;
use super::error::{Notice, Result};
use super::files::Files;
use super::json::{self, Transform};
use super::track::{PointKind, Track};

#[derive(Deserialize)]
struct CameraPathFile {
    #[serde(default)]
    camera_path: Vec<PathView>,
    #[serde(default)]
    keyframes: Vec<PathView>,
    seconds: Option<f64>,
    fps: Option<f64>,
    is_cycle: Option<bool>,
    render_width: Option<f64>,
    render_height: Option<f64>,
    default_fov: Option<f64>,
    camera_type: Option<String>,
}

#[derive(Deserialize)]
struct PathView {
    #[serde(alias = "matrix")]
    camera_to_world: Transform,
    fov: Option<f64>,
}

impl CameraPathFile {
    /// The renderer spreads the frames over `seconds`, and ignores `fps`. Where the two agree to
    /// within a frame, `fps` is the more exact.
    fn frame_interval(&self) -> Option<f64> {
        let frames = self.camera_path.len() as f64;
        let agrees = |fps: &f64| self.seconds.is_none_or(|seconds| (seconds * fps - frames).abs() < 1.5);
        self.fps.filter(agrees).map(f64::recip).or(self.seconds.map(|seconds| seconds / frames))
    }

    fn keyframe_interval(&self) -> Option<f64> {
        let legs = self.keyframes.len() as f64 - if self.is_cycle == Some(true) { 0.0 } else { 1.0 };
        self.seconds.map(|seconds| seconds / legs)
    }
}

/// Whether a file starts as one of nerfstudio's camera paths does.
pub(crate) fn is_camera_path(files: &Files, path: &Path) -> bool {
    let keys = ["\"camera_path\"", "\"keyframes\"", "\"camera_to_world\""];
    files
        .head(path)
        .is_some_and(|head| head.trim_start().starts_with('{') && keys.iter().any(|key| head.contains(key)))
}

pub(super) fn read(text: &str) -> Result<Recording> {
    let file: CameraPathFile = json::parse(text)?;
    let (views, interval, what) = if file.camera_path.is_empty() {
        (&file.keyframes, file.keyframe_interval(), "keyframes, evenly timed")
    } else {
        (&file.camera_path, file.frame_interval(), "frames")
    };
    let mut notices = vec![Notice::note(format!("read as a nerfstudio camera path, from its {what}"))];
    let camera = file.camera_type.as_deref().map(str::to_lowercase).filter(|kind| kind != "perspective");
    notices.extend(camera.as_deref().map(Notice::not_perspective));
    // A panorama has a field of view in its file all the same.
    let has_fov = camera.is_none_or(|kind| kind == "fisheye");
    let track = Track {
        kind: PointKind::Designed,
        times: interval.map(|interval| (0..views.len()).map(|view| view as f64 * interval).collect()),
        fovs: views.iter().map(|view| view.fov.or(file.default_fov).filter(|_| has_fov)).collect(),
        closed: file.is_cycle,
        ..json::track_of(views.iter().map(|view| &view.camera_to_world), &mut notices)
    };
    let aspect =
        file.render_width.zip(file.render_height).filter(|_| has_fov).map(|(width, height)| width / height);
    Ok(Recording { aspect, ..Recording::new([track], DVec3::Z).noting(notices) })
}
