//! `transforms.json`: the training views of nerfstudio, Instant NGP and the Blender NeRF scenes.

use glam::{DAffine3, DVec3};
use serde::Deserialize;

use super::capture;
use super::contents::{Contents, Recording, SceneryFile};
use super::dataparser::{self, PoseSpace};
use super::error::{Notice, Result};
use super::json::{self, Transform};
use super::lens::{LensModel, PhotoLens, Projection};
use super::options::Request;
use super::photos::{FoundPhoto, Photos, sort_by_name};
use super::track::Track;
use crate::formats::pose::fov_from_focal_length;

#[derive(Deserialize)]
struct TransformsFile {
    frames: Vec<TransformsFrame>,
    ply_file_path: Option<String>,
    applied_transform: Option<Transform>,
    applied_scale: Option<f64>,
    #[serde(flatten)]
    intrinsics: Intrinsics,
}

#[derive(Deserialize)]
struct TransformsFrame {
    #[serde(default)]
    file_path: String,
    transform_matrix: Transform,
    #[serde(flatten)]
    intrinsics: Intrinsics,
}

/// They stand on a frame, or at the top of the file for the frames that do not say.
#[derive(Deserialize)]
struct Intrinsics {
    w: Option<f64>,
    h: Option<f64>,
    fl_x: Option<f64>,
    fl_y: Option<f64>,
    camera_angle_x: Option<f64>,
    camera_angle_y: Option<f64>,
    camera_model: Option<String>,
    k1: Option<f64>,
    k2: Option<f64>,
    k3: Option<f64>,
    k4: Option<f64>,
}

impl Intrinsics {
    /// Without a size the picture is taken to be square, as those of the Blender scenes are.
    fn lens(&self, shared: &Self) -> PhotoLens {
        let either = |field: fn(&Self) -> Option<f64>| field(self).or(field(shared));
        let (height, model) =
            (either(|own| own.h), self.camera_model.as_ref().or(shared.camera_model.as_ref()));
        let aspect = either(|own| own.w).zip(height).map(|(width, height)| width / height);
        let projection = model
            .and_then(|name| LensModel::named(name))
            .map_or(Projection::Perspective, |model| model.projection);
        let distortion =
            [either(|own| own.k1), either(|own| own.k2), either(|own| own.k3), either(|own| own.k4)];
        let from_width =
            |angle: f64| fov_from_focal_length(0.5 * aspect.unwrap_or(1.0) / (0.5 * angle).tan(), 1.0);
        let fov = match either(|own| own.fl_y.or(own.fl_x)).zip(height) {
            Some((focal_length, height)) => {
                projection.fov(0.5 * height / focal_length, &distortion.map(Option::unwrap_or_default))
            }
            None => either(|own| own.camera_angle_y)
                .map(f64::to_degrees)
                .or(either(|own| own.camera_angle_x).map(from_width)),
        };
        PhotoLens { fov, aspect, projection }
    }
}

impl TransformsFile {
    fn space(&self, request: Request) -> Result<PoseSpace> {
        let has_model = |name| request.files.is_file(&request.beside("colmap/sparse/0").join(name));
        let applied = match &self.applied_transform {
            Some(transform) => dataparser::rigid(transform, "applied_transform")?,
            None if has_model("cameras.bin") || has_model("cameras.txt") => PoseSpace::UNNOTED,
            None => DAffine3::IDENTITY,
        };
        Ok(PoseSpace::Transforms { applied, scale: dataparser::scale(self.applied_scale, "applied_scale")? })
    }
}

pub(super) fn read(text: &str, request: Request) -> Result<Contents> {
    let mut file: TransformsFile = json::parse(text)?;
    let mut notices = vec![Notice::note("read as NeRF transforms, in the order of their file names")];
    let space = file.space(request)?;
    let cloud = file.ply_file_path.as_deref().map(|name| request.beside(name));
    let cloud =
        cloud.into_iter().chain([request.beside("sparse_pc.ply")]).find(|path| request.files.is_file(path));
    let splat = capture::nerfstudio_splat(request, space, &mut notices);
    let scenery = splat.into_iter().chain(cloud.map(SceneryFile::at)).collect();
    let view = |frame: &TransformsFrame| {
        let lens = frame.intrinsics.lens(&file.intrinsics);
        Some(FoundPhoto {
            name: frame.file_path.clone(),
            pose: frame.transform_matrix.pose()?,
            lens,
            sensor: None,
        })
    };
    if let Some(views) = file.frames.iter().map(view).collect() {
        return Photos { scenery, ..Photos::new(views, space, request.path, notices)? }
            .into_contents(request.options);
    }
    // Without rotations they are no photographs to look through, but their positions are still a path.
    sort_by_name(&mut file.frames, |frame| &frame.file_path);
    let track = Track {
        fovs: file.frames.iter().map(|frame| frame.intrinsics.lens(&file.intrinsics).fov).collect(),
        ..json::track_of(file.frames.iter().map(|frame| &frame.transform_matrix), &mut notices)
    };
    Ok(Recording { scenery, ..Recording::new([track], DVec3::Z).noting(notices) }.into())
}
