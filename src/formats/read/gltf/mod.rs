//! glTF and GLB: the flights of animated cameras, and the extent of a model.

mod animation;
mod buffers;
mod document;
#[cfg(test)]
mod tests;

use std::path::Path;

use glam::{DAffine3, DMat4, DVec3};

use super::contents::{Contents, Model, Recording};
use super::error::{Notice, ReadError, Result, excerpt, quoted};
use super::{Purpose, json};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use buffers::Buffers;
use document::{Document, Hierarchy, Mesh, item};

/// Extensions that store meshes or textures in a form that the renderer cannot decode.
const COMPRESSIONS: [&str; 5] = ["draco", "meshopt", "quantization", "basisu", "webp"];

pub(super) fn read_binary(bytes: &[u8], path: &Path, purpose: Purpose) -> Result<Contents> {
    /// The magic, the version and the length, which the `gltf` crate subtracts unchecked.
    const HEADER_BYTES: u32 = 12;
    let length = bytes.get(8..).and_then(<[u8]>::first_chunk).map(|&length| u32::from_le_bytes(length));
    let length = length.filter(|&length| length >= HEADER_BYTES).map(|length| length as usize);
    let bytes = length
        .and_then(|length| bytes.get(..length))
        .ok_or_else(|| ReadError::cut_off("its header claims another length than the file has"))?;
    let glb = gltf::Glb::from_slice(bytes)
        .map_err(|error| ReadError::damaged(format!("it is not valid GLB 2: {error}")))?;
    let text = str::from_utf8(&glb.json).map_err(|_| ReadError::damaged("its JSON is not UTF-8"))?;
    read(text.trim_end_matches('\0'), glb.bin.as_deref(), path, purpose)
}

/// The camera animation if there is one and a path is wanted, or else the model.
pub(super) fn read(text: &str, blob: Option<&[u8]>, path: &Path, purpose: Purpose) -> Result<Contents> {
    let document: Document = json::parse(text)?;
    let hierarchy = Hierarchy::of(&document.nodes)?;
    let buffers = || Buffers::new(&document, blob, path);
    if purpose == Purpose::Path && !document.cameras.is_empty() {
        let mut flights = animation::camera_flights(&document, &hierarchy, &buffers()?)?;
        flights.retain(|(_, part)| !part.is_still());
        if let Some(&(camera, _)) = flights.first() {
            let mut recording = Recording::new(flights.into_iter().map(|(_, part)| part), DVec3::Y);
            recording.aspect = document.cameras[camera].perspective.and_then(|lens| lens.aspect_ratio);
            recording.scenery = Some(path.to_owned());
            recording.notices.push(Notice::note("read as a glTF camera animation"));
            if recording.tracks().any(|track| track.rotations.is_none()) {
                let text = "a camera's scale or rotation is zero at some time, so its rotations are not used";
                recording.notices.push(Notice::warning(text));
            }
            return Ok(Contents::Paths(recording));
        }
    }
    let is_compression = |name: &&String| COMPRESSIONS.iter().any(|word| name.contains(word));
    if let Some(name) = document.extensions_required.iter().find(is_compression) {
        let cause = format!("it needs the extension {}, which cannot be shown", quoted(name));
        return Err(ReadError::new(cause, "export it without compression"));
    }
    buffers()?;
    let bounds = scene_bounds(&document, &hierarchy)?;
    // The renderer loads it with this crate, and would show nothing if that fails.
    gltf::Gltf::from_slice(text.as_bytes()).map_err(|error| {
        ReadError::damaged(format!("it cannot be shown as a model: {}", excerpt(&error.to_string(), 160)))
    })?;
    Ok(Contents::Model(Model { bounds }))
}

/// The box round the boxes of the default scene's meshes, at rest.
fn scene_bounds(document: &Document, hierarchy: &Hierarchy) -> Result<Bounds> {
    let mesh_bounds: Vec<_> =
        document.meshes.iter().map(|mesh| mesh_bounds(document, mesh)).collect::<Result<_>>()?;
    let mut pending = Vec::new();
    if !document.scenes.is_empty() {
        let mut is_listed = vec![false; document.nodes.len()];
        for &root in &item(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes {
            if *item(&is_listed, root, "node")? || hierarchy.lineage(root).count() > 1 {
                return Err(ReadError::damaged(format!("node {root} is in its scene twice")));
            }
            is_listed[root] = true;
            pending.push((root, DMat4::IDENTITY));
        }
    }
    let mut corners = Vec::new();
    while let Some((index, parent)) = pending.pop() {
        let node = &document.nodes[index];
        let transform = parent * node.transform(None, None, None);
        pending.extend(node.children.iter().map(|&child| (child, transform)));
        if let Some(Some(bounds)) = node.mesh.map(|mesh| item(&mesh_bounds, mesh, "mesh")).transpose()? {
            let Bounds { min, max } = bounds.transformed(DAffine3::from_mat4(transform));
            corners.extend([min, max]);
        }
    }
    if !corners.iter().all(|&corner| is_in_range(corner)) {
        return Err(ReadError::damaged("a mesh has no finite position"));
    }
    Bounds::around(corners).ok_or_else(|| {
        ReadError::new(
            "its scene has no mesh to show and no moving camera to follow",
            "export it with one or the other",
        )
    })
}

fn mesh_bounds(document: &Document, mesh: &Mesh) -> Result<Option<Bounds>> {
    let mut corners = Vec::new();
    for index in mesh.primitives.iter().filter_map(|primitive| primitive.attributes.position) {
        let accessor = item(&document.accessors, index, "accessor")?;
        for corner in [&accessor.min, &accessor.max] {
            let lacking =
                |_| ReadError::damaged(format!("the positions in accessor {index} lack `min` and `max`"));
            corners.push(DVec3::from_array(corner[..].try_into().map_err(lacking)?));
        }
    }
    Ok(Bounds::around(corners))
}
