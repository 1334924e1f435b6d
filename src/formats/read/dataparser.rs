//! nerfstudio's training space, in which its splats and its camera paths lie.
//!
//! Training turns, centres and scales a capture, and notes how in `dataparser_transforms.json`.

use std::path::Path;

use glam::{DAffine3, DMat3, DVec3};
use serde::Deserialize;

use super::error::{ReadError, Result};
use super::files::Files;
use super::json::{self, Transform};
use crate::formats::pose::rotation_from_matrix;
use crate::limits::{MAX_COORDINATE, MAX_FILE_BYTES};

/// The coordinates that a file's poses are in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PoseSpace {
    /// Those of the reconstruction, from which training starts.
    Colmap,
    /// Those of a `transforms.json`, to which this transform and this scale had been applied.
    Transforms { applied: DAffine3, scale: f64 },
    /// Those of a trained model.
    Trained,
}

impl PoseSpace {
    /// What nerfstudio applied to a COLMAP model before it began to note it: (x, y, z) became (y, x, -z).
    pub(super) const UNNOTED: DAffine3 = DAffine3::from_cols(DVec3::Y, DVec3::X, DVec3::NEG_Z, DVec3::ZERO);
}

/// The way from a reconstruction's coordinates to training space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dataparser {
    transform: DAffine3,
    scale: f64,
}

impl Dataparser {
    pub(crate) const FILE: &str = "dataparser_transforms.json";

    pub(crate) fn read(files: &Files, path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct DataparserFile {
            transform: Transform,
            scale: Option<f64>,
        }
        let read = || {
            let file: DataparserFile = json::parse(&files.text(path, MAX_FILE_BYTES)?)?;
            Ok(Self { transform: rigid(&file.transform, "transform")?, scale: scale(file.scale, "scale")? })
        };
        read().map_err(|error: ReadError| error.in_file(path))
    }

    /// The rotation, translation and uniform scale that take `space` to training space.
    pub(crate) fn to_training(self, space: PoseSpace) -> DAffine3 {
        let scaled = |scale: f64| DAffine3::from_scale(DVec3::splat(scale)) * self.transform;
        match space {
            PoseSpace::Colmap => scaled(self.scale),
            PoseSpace::Transforms { applied, scale } => scaled(self.scale / scale) * applied.inverse(),
            PoseSpace::Trained => DAffine3::IDENTITY,
        }
    }
}

/// A transform, called `name` in its file, that must only turn and move.
pub(super) fn rigid(transform: &Transform, name: &str) -> Result<DAffine3> {
    /// Far more than single precision loses.
    const SLACK: f64 = 1e-3;
    let rotation = rotation_from_matrix(transform.linear).map(DMat3::from_quat);
    let rotation = rotation.filter(|rotation| rotation.abs_diff_eq(transform.linear, SLACK));
    let rotation = rotation.filter(|_| transform.position.abs().max_element() <= MAX_COORDINATE);
    let rotation =
        rotation.ok_or_else(|| ReadError::damaged(format!("its `{name}` is no rotation and translation")))?;
    Ok(DAffine3::from_mat3_translation(rotation, transform.position))
}

/// A scale, called `name` in its file, which is 1 if absent.
pub(super) fn scale(scale: Option<f64>, name: &str) -> Result<f64> {
    let scale =
        Some(scale.unwrap_or(1.0)).filter(|scale| (MAX_COORDINATE.recip()..=MAX_COORDINATE).contains(scale));
    scale.ok_or_else(|| {
        ReadError::damaged(format!("its `{name}` is not a positive number from 1e-15 to 1e15"))
    })
}
