//! What a glTF file is read as: its camera's flights, its splats or its model.

use std::borrow::Cow;

use glam::DVec3;

use super::buffers::Buffers;
use super::document::{GltfDocument, NodeParents};
use super::{animation, model, repair, splats};
use crate::formats::read::contents::{Contents, Recording, SceneryFile};
use crate::formats::read::error::{Notice, ReadError, Result, excerpt, quoted};
use crate::formats::read::json;
use crate::formats::read::mesh::{Appearance, Model};
use crate::formats::read::options::{Purpose, Request};

/// Words in the names of extensions that pack data in a way that we cannot unpack.
const COMPRESSIONS: [&str; 2] = ["meshopt", "spz"];

/// The JSON and the binary chunk of a GLB file.
fn chunks(bytes: &[u8]) -> Result<(String, Option<Cow<'_, [u8]>>)> {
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
    Ok((text.trim_end_matches('\0').to_owned(), glb.bin))
}

pub(in crate::formats::read) fn read_binary(bytes: &[u8], request: Request) -> Result<Contents> {
    let (text, blob) = chunks(bytes)?;
    read(&text, blob.as_deref(), request)
}

/// The camera animation if there is one and a path will do, or else what there is to see.
pub(in crate::formats::read) fn read(text: &str, blob: Option<&[u8]>, request: Request) -> Result<Contents> {
    let document: GltfDocument = json::parse(text)?;
    let is_compression = |name: &&String| COMPRESSIONS.iter().any(|word| name.contains(word));
    if let Some(name) = document.extensions_required.iter().find(is_compression) {
        let cause = format!("it is compressed with {}, which cannot be read", quoted(name));
        return Err(ReadError::new(cause, "export it without compression, or with Draco"));
    }
    let hierarchy = NodeParents::of(&document.nodes)?;
    let buffers = Buffers::new(&document, blob, request)?;
    if request.options.purpose != Purpose::Backdrop
        && let Some(recording) = flights(&document, &hierarchy, &buffers, request)?
    {
        return Ok(Contents::Paths(recording));
    }
    let instances = model::instances(&document, &hierarchy)?;
    if let Some(splats) = splats::read(&instances, &buffers)? {
        return Ok(splats.into());
    }
    let mut notices = Vec::new();
    let repaired =
        repair::is_needed(&document).then(|| repair::repair(text, &buffers, request, &mut notices));
    let repaired = repaired.transpose()?;
    let mut model = match &repaired {
        Some(glb) => {
            let (text, blob) = chunks(glb)?;
            let document = json::parse(&text)?;
            checked_model(&text, &Buffers::new(&document, blob.as_deref(), request)?, request)?
        }
        None => checked_model(text, &buffers, request)?,
    };
    model.appearance = Appearance::Gltf { path: request.path.to_owned(), repaired };
    model.notices.extend(notices);
    Ok(model.into())
}

fn checked_model(text: &str, buffers: &Buffers, request: Request) -> Result<Model> {
    let model = model::read(buffers, request.path)?;
    // The renderer loads it with this crate, and would show nothing if that fails.
    gltf::Gltf::from_slice(text.as_bytes()).map_err(|error| {
        ReadError::damaged(format!("it cannot be shown as a model: {}", excerpt(&error.to_string(), 160)))
    })?;
    Ok(model)
}

fn flights(
    document: &GltfDocument,
    hierarchy: &NodeParents,
    buffers: &Buffers,
    request: Request,
) -> Result<Option<Recording>> {
    let mut flights = animation::camera_flights(document, hierarchy, buffers)?;
    flights.retain(|(_, part)| !part.is_still());
    let Some(&(camera, _)) = flights.first() else { return Ok(None) };
    let is_orthographic = flights.iter().any(|&(camera, _)| document.cameras[camera].orthographic.is_some());
    let mut recording = Recording::new(flights.into_iter().map(|(_, part)| part), DVec3::Y);
    recording.aspect = document.cameras[camera].perspective.and_then(|lens| lens.aspect_ratio);
    recording.scenery.extend((!document.meshes.is_empty()).then(|| SceneryFile::at(request.path)));
    recording.notices.push(Notice::note("read as a glTF camera animation"));
    if is_orthographic {
        recording.notices.push(Notice::not_perspective("orthographic"));
    }
    if recording.tracks().any(|track| track.rotations.is_none()) {
        let text = "a camera's scale or rotation is zero at some time, so its rotations are not used";
        recording.notices.push(Notice::warning(text));
    }
    Ok(Some(recording))
}
