//! A model that the renderer would refuse, as a GLB file that it takes.
//!
//! The renderer's parser drops a whole file for an extension that it is told it needs, or for an
//! animated field of view. So compressed and quantised vertices become plain ones, and what a
//! backdrop can do without is left out.

use std::collections::BTreeSet;

use glam::DVec4;
use serde_json::{Map, Value, json};

use super::buffers::{Buffers, fetch, neighbour, too_large};
use super::document::{GltfDocument, Primitive, item};
use super::draco::DracoMesh;
use super::numbers::{ComponentType, Numbers};
use crate::formats::glb::write_container;
use crate::formats::read::error::{Notice, ReadError, Result, quoted};
use crate::formats::read::json;
use crate::formats::read::options::Request;
use crate::limits::MAX_MODEL_BYTES;

const DRACO: &str = "KHR_draco_mesh_compression";
const QUANTIZATION: &str = "KHR_mesh_quantization";

/// Extensions that the renderer knows, or that a model at rest does not need.
const HARMLESS: [&str; 9] = [
    "KHR_animation_pointer",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_texture_transform",
    DRACO,
    QUANTIZATION,
];

/// Extensions for images that the renderer cannot decode.
const IMAGE_FORMATS: [&str; 3] = ["KHR_texture_basisu", "EXT_texture_webp", "EXT_texture_avif"];

type JsonObject = Map<String, Value>;

pub(super) fn is_needed(document: &GltfDocument) -> bool {
    let mut channels = document.animations.iter().flat_map(|animation| &animation.channels);
    let mut primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    !document.extensions_required.is_empty()
        || channels.any(|channel| channel.target.node.is_none() || channel.target.path == "pointer")
        || primitives.any(|primitive| primitive.extensions.draco.is_some())
}

pub(super) fn repair(
    text: &str,
    buffers: &Buffers,
    request: Request,
    notices: &mut Vec<Notice>,
) -> Result<Vec<u8>> {
    let document = buffers.document;
    let mut root: JsonObject = json::parse(text)?;
    let mut list = |key: &str| match root.remove(key) {
        Some(Value::Array(items)) => items,
        _ => Vec::new(),
    };
    let (views, accessors) = (list("bufferViews"), list("accessors"));
    let mut data = Repacked { bytes: Vec::new(), views: Vec::new(), accessors, rewritten: BTreeSet::new() };
    for (index, view) in views.iter().enumerate() {
        data.add_view(buffers.view(index)?)?;
        if let Some(stride) = view.get("byteStride") {
            data.views[index]["byteStride"] = stride.clone();
        }
    }
    let is_quantized = document.extensions_required.iter().any(|name| name == QUANTIZATION);
    let written = objects(&mut root, "meshes").flat_map(|mesh| objects(mesh, "primitives"));
    for (primitive, written) in document.meshes.iter().flat_map(|mesh| &mesh.primitives).zip(written) {
        data.unpack_draco(primitive, written, buffers)?;
        if is_quantized {
            data.widen(primitive, buffers)?;
        }
    }
    for name in document.extensions_required.iter().filter(|name| !HARMLESS.contains(&name.as_str())).take(9)
    {
        let loss = if IMAGE_FORMATS.contains(&name.as_str()) {
            remove_textures(&mut root);
            "is shown without textures; export them as PNG or JPEG"
        } else {
            "may not look as it should; export it without that"
        };
        let text = format!("the model needs {}, which is not supported, so it {loss}", quoted(name));
        notices.push(Notice::warning(text));
    }
    objects(&mut root, "images").try_for_each(|image| data.embed(image, request))?;

    root.retain(|key, _| key != "animations" && key != "extensionsRequired");
    root.insert("buffers".into(), json!([{"byteLength": data.bytes.len()}]));
    root.insert("bufferViews".into(), data.views.into());
    root.insert("accessors".into(), data.accessors.into());
    let mut glb = Vec::new();
    let json = Value::Object(root).to_string().into_bytes();
    write_container(&mut glb, json, data.bytes.len(), |out| out.write_all(&data.bytes))
        .map_err(|_| too_large())?;
    Ok(glb)
}

fn objects<'a>(parent: &'a mut JsonObject, key: &str) -> impl Iterator<Item = &'a mut JsonObject> + use<'a> {
    parent.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_object_mut)
}

fn remove_textures(root: &mut JsonObject) {
    fn strip(object: &mut JsonObject) {
        object.retain(|key, _| !key.ends_with("Texture"));
        object.values_mut().filter_map(Value::as_object_mut).for_each(strip);
    }
    root.retain(|key, _| key != "textures" && key != "images");
    objects(root, "materials").for_each(strip);
}

/// The one buffer of the new file. Views and accessors keep their indices.
struct Repacked {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    /// The accessors that are plain by now.
    rewritten: BTreeSet<usize>,
}

impl Repacked {
    fn add_view(&mut self, bytes: &[u8]) -> Result<usize> {
        if self.bytes.len() + bytes.len() > MAX_MODEL_BYTES {
            return Err(too_large());
        }
        self.views.push(json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()}));
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        Ok(self.views.len() - 1)
    }

    fn unpack_draco(
        &mut self,
        primitive: &Primitive,
        written: &mut JsonObject,
        buffers: &Buffers,
    ) -> Result<()> {
        let Some(draco) = &primitive.extensions.draco else { return Ok(()) };
        let mesh = DracoMesh::unpack(buffers.view(draco.buffer_view)?)?;
        for (name, &id) in &draco.attributes {
            let Some(&index) = primitive.attributes.get(name) else { continue };
            let is_normalized = item(&buffers.document.accessors, index, "accessor")?.normalized;
            self.rewrite(index, name, &mesh.attribute(id, is_normalized)?)?;
        }
        let corners: Vec<u8> = mesh.corners().flat_map(u32::to_le_bytes).collect();
        let accessor = json!({
            "bufferView": self.add_view(&corners)?, "componentType": ComponentType::UnsignedInt as u32,
            "type": "SCALAR", "count": corners.len() / 4,
        });
        match primitive.indices.and_then(|index| self.accessors.get_mut(index)) {
            Some(own) => *own = accessor,
            None => {
                written.insert("indices".into(), self.accessors.len().into());
                self.accessors.push(accessor);
            }
        }
        // Unpacked, a strip is a list of triangles too.
        written.remove("mode");
        if let Some(Value::Object(extensions)) = written.get_mut("extensions") {
            extensions.remove(DRACO);
        }
        Ok(())
    }

    /// Turns vertices that are stored as integers into floats.
    fn widen(&mut self, primitive: &Primitive, buffers: &Buffers) -> Result<()> {
        for (name, &index) in primitive.targets.iter().chain([&primitive.attributes]).flatten() {
            let is_float = item(&buffers.document.accessors, index, "accessor")?.component_type
                == ComponentType::Float as u32;
            if !is_float && !self.rewritten.contains(&index) {
                self.rewrite(index, name, &buffers.numbers(index)?)?;
            }
        }
        Ok(())
    }

    /// Gives the accessor of the attribute `name` these values.
    fn rewrite(&mut self, index: usize, name: &str, numbers: &Numbers) -> Result<()> {
        let kind =
            if name.starts_with("JOINTS") { ComponentType::UnsignedShort } else { ComponentType::Float };
        if numbers.count * numbers.width * kind.size() > MAX_MODEL_BYTES {
            return Err(too_large());
        }
        let (mut bytes, mut min, mut max) = (Vec::new(), DVec4::INFINITY, DVec4::NEG_INFINITY);
        for value in numbers.iter() {
            (min, max) = (min.min(value), max.max(value));
            for &component in &value.to_array()[..numbers.width] {
                match kind {
                    ComponentType::Float => bytes.extend((component as f32).to_le_bytes()),
                    _ => bytes.extend((component as u16).to_le_bytes()),
                }
            }
        }
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"][numbers.width - 1];
        let [min, max] = [min, max].map(|corner| corner.as_vec4().to_array()[..numbers.width].to_vec());
        self.accessors[index] = json!({
            "bufferView": self.add_view(&bytes)?, "componentType": kind as u32,
            "type": shape, "count": numbers.count, "min": min, "max": max,
        });
        self.rewritten.insert(index);
        Ok(())
    }

    /// Takes in an image that is a file of its own.
    fn embed(&mut self, image: &mut JsonObject, request: Request) -> Result<()> {
        let uri = image.get("uri").and_then(Value::as_str);
        let Some((uri, path)) = uri.and_then(|uri| Some((uri, neighbour(uri, request)?))) else {
            return Ok(());
        };
        let bytes = fetch(uri, request)?;
        let kind = match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => "image/png",
            [0xFF, 0xD8, ..] => "image/jpeg",
            _ => {
                return Err(
                    ReadError::new("it is neither PNG nor JPEG", "save the texture as one").in_file(&path)
                );
            }
        };
        image.remove("uri");
        image.insert("mimeType".into(), kind.into());
        image.insert("bufferView".into(), self.add_view(&bytes)?.into());
        Ok(())
    }
}
