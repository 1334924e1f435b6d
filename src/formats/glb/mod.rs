//! Binary glTF: meshes, polylines and animated cameras.
//!
//! glTF's world is Y-up and its numbers are f32. So a Z-up scene is turned upright, and an item
//! far from the origin is written relative to a node that stands in its middle.

mod buffer;

use std::f64::consts::FRAC_PI_2;
use std::io::{self, Write};

use glam::{DQuat, DVec3};
use serde_json::{Value, json};

use super::cameras::{Footage, poses_at};
use crate::geometry::{Bounds, SurfaceMesh};
use buffer::Buffer;

/// An item this many times its size from the origin would lose two of an f32's seven digits.
const FAR: f64 = 100.0;

/// A camera's near and far planes, as multiples of the scene's size.
const NEAR_PLANE: f64 = 1e-3;
const FAR_PLANE: f64 = 1e3;

const LINE_STRIP: u32 = 3;

const ANIMATION_POINTER: &str = "KHR_animation_pointer";

/// A GLB file in the making.
#[derive(Default)]
pub(crate) struct Glb {
    is_z_up: bool,
    scene_size: f64,
    buffer: Buffer,
    roots: Vec<usize>,
    nodes: Vec<Value>,
    meshes: Vec<Value>,
    cameras: Vec<Value>,
    channels: Vec<Value>,
    samplers: Vec<Value>,
    has_surface: bool,
    has_zoom: bool,
}

impl Glb {
    pub(crate) fn new(world_up: DVec3, scene_bounds: Option<Bounds>) -> Self {
        let scene_size = scene_bounds.map(|bounds| bounds.size()).filter(|&size| size > 0.0).unwrap_or(1.0);
        Self { is_z_up: world_up == DVec3::Z, scene_size, ..Self::default() }
    }

    /// Whether a camera's field of view is animated, which takes an extension.
    pub(crate) fn has_zoom(&self) -> bool {
        self.has_zoom
    }

    /// Adds a mesh of one triangle or more, with its node at the mesh's own origin.
    pub(crate) fn add_mesh(&mut self, name: &str, mesh: SurfaceMesh) {
        let upright = self.upright();
        let turned = |vector: [f32; 3]| narrow(upright(vector.map(f64::from).into()));
        let attributes = json!({
            "POSITION": self.buffer.vertices(mesh.positions.into_iter().map(turned)),
            "NORMAL": self.buffer.vertices(mesh.normals.into_iter().map(turned)),
            "TEXCOORD_0": self.buffer.vertices(mesh.uvs),
        });
        let indices = self.buffer.indices(mesh.indices);
        self.add_primitive(
            name,
            json!({"attributes": attributes, "indices": indices, "material": 0}),
            mesh.origin,
        );
        self.has_surface = true;
    }

    /// Adds a polyline of two points or more, which lie about `bounds`.
    pub(crate) fn add_line(&mut self, name: &str, points: impl Iterator<Item = DVec3>, bounds: Bounds) {
        let (origin, upright) = (self.local_origin(bounds), self.upright());
        let positions = self.buffer.vertices(points.map(|point| narrow(upright(point - origin))));
        self.add_primitive(name, json!({"mode": LINE_STRIP, "attributes": {"POSITION": positions}}), origin);
    }

    /// Adds a camera with a key on each frame. All cameras are in one animation, and play together.
    pub(crate) fn add_camera(&mut self, name: &str, footage: Footage) {
        let flight = footage.flight;
        let (origin, upright) = (self.local_origin(flight.path().bounds()), self.upright());
        let turn = if self.is_z_up { DQuat::from_rotation_x(-FRAC_PI_2) } else { DQuat::IDENTITY };
        // A loop gets the frame that closes it, or a player would restart a frame early.
        let closing = flight.path().is_closed().then_some(flight.seconds());
        let mut times: Vec<_> = (0..footage.frames).map(|frame| footage.time(frame)).chain(closing).collect();
        times.dedup_by_key(|time| footage.played(*time) as f32);
        let (translations, (rotations, fovs)): (Vec<_>, (Vec<_>, Vec<_>)) =
            poses_at(flight, times.iter().copied())
                .map(|(_, pose)| {
                    let rotation = (turn * pose.rotation).as_quat().to_array();
                    (narrow(upright(pose.position - origin)), (rotation, [pose.fov.to_radians() as f32]))
                })
                .unzip();

        let size = self.scene_size;
        let lens = json!({
            "yfov": fovs[0][0], "aspectRatio": flight.aspect(), "znear": NEAR_PLANE * size, "zfar": FAR_PLANE * size,
        });
        let camera =
            append(&mut self.cameras, json!({"name": name, "type": "perspective", "perspective": lens}));
        let node =
            json!({"name": name, "camera": camera, "translation": translations[0], "rotation": rotations[0]});
        let node = append(&mut self.nodes, node);
        if origin == DVec3::ZERO {
            self.roots.push(node);
        } else {
            self.add_root(json!({"name": format!("{name} origin"), "children": [node]}), origin);
        }

        let input = self.buffer.samples(times.iter().map(|&time| [footage.played(time) as f32]));
        self.animate(json!({"node": node, "path": "translation"}), input, translations);
        self.animate(json!({"node": node, "path": "rotation"}), input, rotations);
        if fovs.iter().any(|fov| *fov != fovs[0]) {
            let pointer = json!({"pointer": format!("/cameras/{camera}/perspective/yfov")});
            self.animate(json!({"path": "pointer", "extensions": {ANIMATION_POINTER: pointer}}), input, fovs);
            self.has_zoom = true;
        }
    }

    /// Writes the file, which must have an item and be smaller than 4 GB.
    pub(crate) fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        let mut document = json!({
            "asset": {"version": "2.0", "generator": concat!("arcrail ", env!("CARGO_PKG_VERSION"))},
            "scene": 0,
            "scenes": [{"nodes": self.roots}],
            "buffers": [{"byteLength": self.buffer.byte_length}],
        });
        let animation = (!self.channels.is_empty())
            .then(|| json!({"name": "shot", "channels": self.channels, "samplers": self.samplers}));
        // Without a material, a surface would be bare metal and invisible from behind.
        let plain =
            json!({"baseColorFactor": [0.7, 0.7, 0.7, 1], "metallicFactor": 0, "roughnessFactor": 0.5});
        let material = json!({"name": "surface", "pbrMetallicRoughness": plain, "doubleSided": true});
        // glTF allows no empty list.
        for (name, list) in [
            ("nodes", self.nodes),
            ("meshes", self.meshes),
            ("materials", Vec::from_iter(self.has_surface.then_some(material))),
            ("cameras", self.cameras),
            ("animations", Vec::from_iter(animation)),
            ("extensionsUsed", Vec::from_iter(self.has_zoom.then(|| ANIMATION_POINTER.into()))),
            ("accessors", std::mem::take(&mut self.buffer.accessors)),
            ("bufferViews", std::mem::take(&mut self.buffer.views)),
        ] {
            if !list.is_empty() {
                document[name] = list.into();
            }
        }
        write_container(out, serde_json::to_vec(&document)?, self.buffer.byte_length, |out| {
            self.buffer.write(out)
        })
    }

    /// The point to which an item's coordinates refer. It is an f32, so that a reader that keeps
    /// nodes in f32 still has the items in their right places.
    fn local_origin(&self, bounds: Bounds) -> DVec3 {
        let size = if bounds.size() > 0.0 { bounds.size() } else { self.scene_size };
        if bounds.center().length() > FAR * size { bounds.center().as_vec3().as_dvec3() } else { DVec3::ZERO }
    }

    /// Takes a vector of the scene into glTF's world, with no rounding.
    fn upright(&self) -> impl Fn(DVec3) -> DVec3 + Copy + use<> {
        let is_z_up = self.is_z_up;
        move |vector| if is_z_up { DVec3::new(vector.x, vector.z, -vector.y) } else { vector }
    }

    fn add_primitive(&mut self, name: &str, primitive: Value, origin: DVec3) {
        let mesh = append(&mut self.meshes, json!({"name": name, "primitives": [primitive]}));
        self.add_root(json!({"name": name, "mesh": mesh}), origin);
    }

    fn add_root(&mut self, mut node: Value, origin: DVec3) {
        if origin != DVec3::ZERO {
            node["translation"] = json!(self.upright()(origin).to_array());
        }
        self.roots.push(append(&mut self.nodes, node));
    }

    fn animate<const N: usize>(&mut self, target: Value, input: usize, values: Vec<[f32; N]>) {
        let sampler =
            json!({"input": input, "output": self.buffer.samples(values), "interpolation": "LINEAR"});
        let sampler = append(&mut self.samplers, sampler);
        self.channels.push(json!({"sampler": sampler, "target": target}));
    }
}

/// The header and the two chunks. The `gltf` crate's writer would need the buffer in one piece.
pub(super) fn write_container(
    out: &mut dyn Write,
    mut json: Vec<u8>,
    buffer_bytes: usize,
    write_buffer: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    const VERSION: usize = 2;
    const HEADER_BYTES: usize = 12 + 2 * 8;
    let word = |number: usize| u32::try_from(number).map(u32::to_le_bytes).map_err(io::Error::other);
    json.resize(json.len().next_multiple_of(4), b' ');
    let length = HEADER_BYTES + json.len() + buffer_bytes;
    out.write_all([*b"glTF", word(VERSION)?, word(length)?, word(json.len())?, *b"JSON"].as_flattened())?;
    out.write_all(&json)?;
    out.write_all([word(buffer_bytes)?, *b"BIN\0"].as_flattened())?;
    write_buffer(out)
}

fn narrow(vector: DVec3) -> [f32; 3] {
    vector.as_vec3().to_array()
}

/// Returns the index of the new element.
fn append(list: &mut Vec<Value>, element: Value) -> usize {
    list.push(element);
    list.len() - 1
}
