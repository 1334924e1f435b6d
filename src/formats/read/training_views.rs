//! Bare lists of the views that a model was trained on: the `cameras.json` of a splat trainer's
//! output folder, and what `ns-export cameras` writes.

use glam::{DMat3, DVec3};
use serde::Deserialize;

use super::capture;
use super::contents::Contents;
use super::dataparser::PoseSpace;
use super::error::{Notice, ReadError, Result};
use super::json::{self, Transform};
use super::lens::PhotoLens;
use super::options::Request;
use super::photos::{FoundPhoto, Photos};
use crate::formats::pose::{Pose, fov_from_focal_length, rotation_from_matrix, swap_vision_axes};

#[derive(Deserialize)]
struct TrainingView {
    #[serde(default, alias = "img_name")]
    file_path: String,
    /// nerfstudio's, in our convention.
    transform: Option<Transform>,
    position: Option<DVec3>,
    /// The rows of a trainer's, looking along +Z.
    rotation: Option<[[f64; 3]; 3]>,
    width: Option<f64>,
    height: Option<f64>,
    fy: Option<f64>,
}

impl TrainingView {
    fn pose(&self) -> Option<Pose> {
        if let Some(transform) = &self.transform {
            return transform.pose();
        }
        let rotation = rotation_from_matrix(DMat3::from_cols_array_2d(&self.rotation?).transpose())?;
        Some(Pose { position: self.position?, rotation: swap_vision_axes(rotation) })
    }

    fn lens(&self) -> PhotoLens {
        PhotoLens {
            fov: self
                .fy
                .zip(self.height)
                .map(|(focal_length, height)| fov_from_focal_length(focal_length, height)),
            aspect: self.width.zip(self.height).map(|(width, height)| width / height),
            ..PhotoLens::UNKNOWN
        }
    }
}

pub(super) fn read(text: &str, request: Request) -> Result<Contents> {
    let entries: Vec<TrainingView> = json::parse(text)?;
    let is_nerfstudio = entries.iter().any(|entry| entry.transform.is_some());
    let view = |(index, entry): (usize, TrainingView)| {
        let pose = entry.pose().ok_or_else(|| {
            let cause = format!("it is a JSON list, but entry {index} has no camera's `transform`, or `position` and `rotation`");
            ReadError::new(cause, "export it for nerfstudio, or as glTF, GeoJSON or CSV")
        })?;
        Ok(FoundPhoto { pose, lens: entry.lens(), name: entry.file_path, sensor: None })
    };
    let views = entries.into_iter().enumerate().map(view).collect::<Result<_>>()?;
    let what =
        if is_nerfstudio { "nerfstudio's cameras in training space" } else { "a splat trainer's cameras" };
    let notices = vec![Notice::note(format!("read as {what}, in the order of their names"))];
    let space = if is_nerfstudio { PoseSpace::Trained } else { PoseSpace::Colmap };
    let mut photos = Photos::new(views, space, request.path, notices)?;
    photos.scenery = match is_nerfstudio {
        true => Vec::from_iter(capture::nerfstudio_splat(request, space, &mut photos.notices)),
        false => capture::trainer_scenery(request),
    };
    photos.into_contents(request.options)
}
