//! What a scene file says, field for field. It is the only editable state: geometry follows it.

pub(crate) mod camera;
pub(crate) mod curve;
mod items;
mod point;
pub(crate) mod rounded;
pub(crate) mod surface;

use glam::DVec3;
use serde::{Deserialize, Serialize};

pub(crate) use camera::CameraItem;
pub(crate) use curve::CurveItem;
pub(crate) use items::{ItemId, ItemKind, Items};
pub(crate) use point::Point;
pub(crate) use surface::SurfaceItem;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Scene", default, deny_unknown_fields)]
pub(crate) struct Description {
    pub version: Version,
    #[serde(skip_serializing_if = "is_default")]
    pub up: Up,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub curves: Items<CurveItem>,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub cameras: Items<CameraItem>,
}

/// The version of the scene format. Only one exists, and a scene that names none has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub(crate) struct Version;

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            0 => Err("there is no scene version 0; write `version: 1`".to_owned()),
            1 => Ok(Self),
            _ => Err(format!(
                "the scene has version {version}, but this arcrail reads up to version 1; upgrade arcrail"
            )),
        }
    }
}

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        1
    }
}

/// The world's up. It steers cameras and the view; coordinates are never rewritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Up {
    #[default]
    Y,
    Z,
}

impl Up {
    pub(crate) fn vector(self) -> DVec3 {
        match self {
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
        }
    }
}

/// A field that has its default is left out of written scenes.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
