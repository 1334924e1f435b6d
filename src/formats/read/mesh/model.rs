//! A model as plain data.

use std::path::PathBuf;

use glam::DVec3;

use crate::formats::read::error::Notice;
use crate::geometry::Bounds;

/// A model that has passed its checks, in its file's coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Model {
    pub bounds: Bounds,
    /// With every node's transform applied. A glTF scene of lines or points has none.
    pub triangles: Triangles,
    pub appearance: Appearance,
    /// As its format says, or as is that format's habit.
    pub up: DVec3,
    pub notices: Vec<Notice>,
}

/// Every position is finite, and every index is that of a position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Triangles {
    pub positions: Vec<DVec3>,
    pub indices: Vec<[u32; 3]>,
    /// Whether each is drawn from its front only. It is empty for a format that cannot say so.
    pub one_sided: Vec<bool>,
}

impl Triangles {
    pub(crate) fn corners(&self, indices: [u32; 3]) -> [DVec3; 3] {
        indices.map(|index| self.positions[index as usize])
    }
}

/// How a model is shown.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Appearance {
    /// The renderer loads it, with its materials.
    Gltf {
        path: PathBuf,
        /// A GLB file that needs no other, to load in place of one that the renderer would refuse.
        repaired: Option<Vec<u8>>,
    },
    /// The renderer draws [`Model::shaded`].
    Plain {
        /// The sRGB colours of each triangle's corners.
        colors: Option<Vec<[[u8; 3]; 3]>>,
    },
}

impl Model {
    pub(crate) fn is_gltf(&self) -> bool {
        matches!(self.appearance, Appearance::Gltf { .. })
    }
}
