//! The parts of a glTF document that we use.
//!
//! The `gltf` crate refuses a whole file for an animation channel without a node, which is how an
//! animated field of view is stored, and trusts indices and sizes that we must not.

use std::collections::BTreeMap;

use glam::{DMat4, DQuat, DVec3};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::formats::read::error::{ReadError, Result};
use crate::limits::MAX_NODE_DEPTH;

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct GltfDocument {
    pub scene: Option<usize>,
    pub scenes: Vec<GltfScene>,
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub materials: Vec<GltfMaterial>,
    pub cameras: Vec<Camera>,
    pub animations: Vec<Animation>,
    pub accessors: Vec<Accessor>,
    pub buffer_views: Vec<BufferView>,
    pub buffers: Vec<GltfBuffer>,
    pub extensions_required: Vec<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct GltfMaterial {
    pub double_sided: bool,
}

#[derive(Deserialize)]
pub(super) struct GltfScene {
    #[serde(default)]
    pub nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Node {
    pub name: Option<String>,
    pub children: Vec<usize>,
    pub mesh: Option<usize>,
    pub camera: Option<usize>,
    pub matrix: Option<Box<DMat4>>,
    pub translation: Option<DVec3>,
    pub rotation: Option<DQuat>,
    pub scale: Option<DVec3>,
}

#[derive(Deserialize)]
pub(super) struct Mesh {
    pub primitives: Vec<Primitive>,
}

#[derive(Deserialize)]
pub(super) struct Primitive {
    /// The accessor of each attribute, by its name.
    pub attributes: BTreeMap<String, usize>,
    pub indices: Option<usize>,
    pub mode: Option<u32>,
    pub material: Option<usize>,
    #[serde(default)]
    pub targets: Vec<BTreeMap<String, usize>>,
    #[serde(default)]
    pub extensions: PrimitiveExtensions,
}

#[derive(Default, Deserialize)]
pub(super) struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<Draco>,
    #[serde(rename = "KHR_gaussian_splatting")]
    pub splatting: Option<Splatting>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Draco {
    pub buffer_view: usize,
    /// The id of each attribute in the compressed mesh, by its name.
    pub attributes: BTreeMap<String, u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Splatting {
    pub color_space: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Camera {
    pub perspective: Option<Perspective>,
    pub orthographic: Option<IgnoredAny>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Perspective {
    pub yfov: f64,
    pub aspect_ratio: Option<f64>,
}

#[derive(Deserialize)]
pub(super) struct Animation {
    pub name: Option<String>,
    pub channels: Vec<GltfChannel>,
    pub samplers: Vec<Sampler>,
}

#[derive(Deserialize)]
pub(super) struct GltfChannel {
    pub sampler: usize,
    pub target: ChannelTarget,
}

#[derive(Deserialize)]
pub(super) struct ChannelTarget {
    pub node: Option<usize>,
    pub path: String,
    pub extensions: Option<TargetExtensions>,
}

#[derive(Deserialize)]
pub(super) struct TargetExtensions {
    #[serde(rename = "KHR_animation_pointer")]
    pub animation_pointer: Option<AnimationPointer>,
}

#[derive(Deserialize)]
pub(super) struct AnimationPointer {
    pub pointer: String,
}

#[derive(Deserialize)]
pub(super) struct Sampler {
    pub input: usize,
    pub output: usize,
    #[serde(default)]
    pub interpolation: Interpolation,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum Interpolation {
    #[default]
    Linear,
    Step,
    CubicSpline,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Accessor {
    pub buffer_view: Option<usize>,
    pub byte_offset: usize,
    pub component_type: u32,
    pub count: usize,
    #[serde(rename = "type")]
    pub kind: String,
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    pub normalized: bool,
    pub sparse: Option<Sparse>,
}

/// Elements that replace some of an accessor's.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Sparse {
    pub count: usize,
    pub indices: SparsePart,
    pub values: SparsePart,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct SparsePart {
    pub buffer_view: usize,
    pub byte_offset: usize,
    pub component_type: u32,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct BufferView {
    pub buffer: usize,
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: Option<usize>,
}

#[derive(Deserialize)]
pub(super) struct GltfBuffer {
    pub uri: Option<String>,
}

/// The item at an index that the file gives.
pub(super) fn item<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    items.get(index).ok_or_else(|| ReadError::damaged(format!("it refers to {what} {index}, which it lacks")))
}

impl Primitive {
    /// The accessor of its positions.
    pub(super) fn positions(&self) -> Option<usize> {
        self.attributes.get("POSITION").copied()
    }
}

impl Node {
    /// The transform to the parent, with whatever an animation replaces.
    pub(super) fn transform(
        &self,
        translation: Option<DVec3>,
        rotation: Option<DQuat>,
        scale: Option<DVec3>,
    ) -> DMat4 {
        match &self.matrix {
            Some(matrix) if translation.is_none() && rotation.is_none() && scale.is_none() => **matrix,
            _ => DMat4::from_scale_rotation_translation(
                scale.or(self.scale).unwrap_or(DVec3::ONE),
                rotation.or(self.rotation).unwrap_or_default().normalize(),
                translation.or(self.translation).unwrap_or_default(),
            ),
        }
    }
}

/// The parent of each node, known to form trees of limited depth.
pub(super) struct NodeParents(Vec<Option<usize>>);

impl NodeParents {
    pub(super) fn of(nodes: &[Node]) -> Result<Self> {
        let mut parents = vec![None; nodes.len()];
        for (parent, node) in nodes.iter().enumerate() {
            for &child in &node.children {
                item(nodes, child, "node")?;
                if parents[child].replace(parent).is_some() {
                    return Err(ReadError::damaged(format!("node {child} has two parents")));
                }
            }
        }
        let hierarchy = Self(parents);
        match (0..nodes.len()).find(|&node| hierarchy.lineage(node).nth(MAX_NODE_DEPTH).is_some()) {
            Some(node) => Err(ReadError::damaged(format!(
                "node {node} lies in a cycle, or deeper than the limit of {MAX_NODE_DEPTH}"
            ))),
            None => Ok(hierarchy),
        }
    }

    /// The node, its parent, and so on to the root.
    pub(super) fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.0[node])
    }
}
