//! The cameras of a scene.

use serde::{Deserialize, Deserializer, Serialize};

use super::{Point, is_default};
use crate::geometry::FrameMode;

/// An absent number has the default of [`Shot`](crate::geometry::Shot).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Camera", deny_unknown_fields)]
pub(crate) struct CameraItem {
    pub path: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub speed: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    /// The picture's width over its height.
    #[serde(default, skip_serializing_if = "is_default")]
    pub aspect: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub frame: FrameMode,
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_roll_rate: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub look_at: Option<LookAtItem>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub keys: Vec<KeyItem>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum LookAtItem {
    /// The array keeps the point's own brackets, as in `Point((x, y, z))`.
    Point([Point; 1]),
    Curve(String),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Key", deny_unknown_fields)]
pub(crate) struct KeyItem {
    /// On a closed path, the number of points stands for the return to the start.
    pub point: usize,
    /// Seconds from the start of the shot to the arrival here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub time: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub hold: f64,
    /// How much the camera slows here, from 0 (not at all) to 1 (to rest).
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "share_or_flag")]
    pub ease: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub roll: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    /// Camera to world, as `(x, y, z, w)`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotation: Option<[f64; 4]>,
}

/// Reads a number, with `true` for 1 and `false` for 0.
fn share_or_flag<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "`ease` is a number from 0 (no slowing) to 1 (to rest), or `true` for 1")]
    enum Written {
        Share(f64),
        Flag(bool),
    }
    Ok(match Written::deserialize(deserializer)? {
        Written::Share(share) => share,
        Written::Flag(flag) => f64::from(flag),
    })
}
