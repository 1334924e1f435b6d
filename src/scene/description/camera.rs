//! The cameras of a scene.

use serde::{Deserialize, Serialize};

use super::linked::linked;
use crate::geometry::Shot;
use crate::geometry::written::Point;

linked! {
    struct CameraItem as "Camera" {
        path: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        look_at: Option<LookAtItem>,
        ..Shot
    }
}

impl CameraItem {
    pub(crate) fn new(path: impl Into<String>, settings: Shot) -> Self {
        Self { path: path.into(), look_at: None, settings }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum LookAtItem {
    /// The array keeps the point's own brackets, as in `Point((x, y, z))`.
    Point([Point; 1]),
    Curve(String),
}
