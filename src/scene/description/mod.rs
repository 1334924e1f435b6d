//! What a scene file says, field for field. It is the only editable state: geometry follows it.

pub(crate) mod camera;
pub(crate) mod curve;
mod file;
mod items;
pub(crate) mod planar;
mod point;
pub(crate) mod rounded;
pub(crate) mod surface;

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::{Deserialize, Serialize};

pub(crate) use camera::CameraItem;
pub(crate) use curve::CurveItem;
pub(crate) use file::{BackdropItem, FileItem};
pub(crate) use items::{ItemId, ItemKind, Items, check_name};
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
    pub surfaces: Items<SurfaceItem>,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub cameras: Items<CameraItem>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub backdrop: Vec<BackdropItem>,
}

impl Description {
    /// Curves, then surfaces, then cameras.
    pub(crate) fn items(&self) -> impl Iterator<Item = (ItemKind, &str)> {
        let curves = self.curves.keys().map(|name| (ItemKind::Curve, name.as_str()));
        let surfaces = self.surfaces.keys().map(|name| (ItemKind::Surface, name.as_str()));
        curves.chain(surfaces).chain(self.cameras.keys().map(|name| (ItemKind::Camera, name.as_str())))
    }

    /// Every field that names a file.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let files = self.curves.values().filter_map(|curve| match curve {
            CurveItem::File(file) => Some(file.path.as_path()),
            _ => None,
        });
        files.chain(self.backdrop.iter().map(|backdrop| backdrop.path.as_path()))
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let files = self.curves.values_mut().filter_map(|curve| match curve {
            CurveItem::File(file) => Some(&mut file.path),
            _ => None,
        });
        files.chain(self.backdrop.iter_mut().map(|backdrop| &mut backdrop.path))
    }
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
    /// As in KITTI and most reconstructions, which take their axes from a camera.
    MinusY,
}

impl Up {
    pub(crate) const ALL: [Self; 3] = [Self::Y, Self::Z, Self::MinusY];

    pub(crate) fn nearest(direction: DVec3) -> Self {
        let nearer = |best: Self, up: Self| {
            if up.vector().dot(direction) > best.vector().dot(direction) { up } else { best }
        };
        Self::ALL.into_iter().fold(Self::Y, nearer)
    }

    /// As the command line names it.
    pub(crate) fn flag_value(self) -> &'static str {
        match self {
            Self::Y => "y",
            Self::Z => "z",
            Self::MinusY => "-y",
        }
    }

    pub(crate) fn vector(self) -> DVec3 {
        match self {
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
            Self::MinusY => DVec3::NEG_Y,
        }
    }
}

/// A field that has its default is left out of written scenes.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
