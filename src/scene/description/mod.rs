//! What a scene file says, field for field. It is the only editable state: geometry follows it.
//!
//! An item is the builder from [`geometry`](crate::geometry) itself, [`linked`] to curves by name.

pub(crate) mod camera;
pub(crate) mod curve;
mod file;
mod items;
mod linked;
pub(crate) mod region;
mod scene_file;
pub(crate) mod surface;
mod up;

pub(crate) use crate::geometry::written::Point;
pub(crate) use camera::CameraItem;
pub(crate) use curve::{CurveItem, CurveKind};
pub(crate) use file::{BackdropItem, FileItem};
pub(crate) use items::{ItemId, ItemKind, Items, check_name};
pub(crate) use region::RegionItem;
pub(crate) use scene_file::{Description, Version};
pub(crate) use surface::SurfaceItem;
pub(crate) use up::Up;
