//! A whole scene file.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{BackdropItem, CameraItem, CurveItem, ItemKind, Items, RegionItem, SurfaceItem, Up};
use crate::geometry::written::is_default;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Scene", default, deny_unknown_fields)]
pub(crate) struct Description {
    pub version: Version,
    #[serde(skip_serializing_if = "is_default")]
    pub up: Up,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub curves: Items<CurveItem>,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub regions: Items<RegionItem>,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub surfaces: Items<SurfaceItem>,
    #[serde(skip_serializing_if = "Items::is_empty")]
    pub cameras: Items<CameraItem>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub backdrop: Vec<BackdropItem>,
}

impl Description {
    /// Curves, regions, surfaces, then cameras.
    pub(crate) fn items(&self) -> impl Iterator<Item = (ItemKind, &str)> {
        let curves = self.curves.keys().map(|name| (ItemKind::Curve, name.as_str()));
        let regions = self.regions.keys().map(|name| (ItemKind::Region, name.as_str()));
        let surfaces = self.surfaces.keys().map(|name| (ItemKind::Surface, name.as_str()));
        curves
            .chain(regions)
            .chain(surfaces)
            .chain(self.cameras.keys().map(|name| (ItemKind::Camera, name.as_str())))
    }

    /// Every field that names a file.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let files = self.curves.values().filter_map(|curve| match curve {
            CurveItem::File(file) => Some(file.path.as_path()),
            _ => None,
        });
        let drawings = self.regions.values().filter_map(|region| match region {
            RegionItem::File(file) => Some(file.path.as_path()),
            _ => None,
        });
        files.chain(drawings).chain(self.backdrop.iter().map(|backdrop| backdrop.path.as_path()))
    }

    pub(crate) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let files = self.curves.values_mut().filter_map(|curve| match curve {
            CurveItem::File(file) => Some(&mut file.path),
            _ => None,
        });
        let drawings = self.regions.values_mut().filter_map(|region| match region {
            RegionItem::File(file) => Some(&mut file.path),
            _ => None,
        });
        files.chain(drawings).chain(self.backdrop.iter_mut().map(|backdrop| &mut backdrop.path))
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
