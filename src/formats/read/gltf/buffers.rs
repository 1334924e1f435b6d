//! A glTF file's binary data, with every range checked against what is really there.

use std::borrow::Cow;

use base64::Engine;
use glam::DVec4;

use super::document::{Accessor, GltfDocument, Sparse, item};
use super::numbers::{ComponentType, Numbers};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::options::Request;
use crate::limits::{MAX_FILE_BYTES, MAX_MODEL_BYTES, MAX_POINTS};

pub(super) struct Buffers<'a> {
    pub document: &'a GltfDocument,
    data: Vec<Cow<'a, [u8]>>,
}

impl<'a> Buffers<'a> {
    /// `blob` is the binary chunk of a GLB file.
    pub(super) fn new(document: &'a GltfDocument, blob: Option<&'a [u8]>, request: Request) -> Result<Self> {
        let uris = document.buffers.iter().filter_map(|buffer| buffer.uri.as_deref());
        let sizes = uris.filter_map(|uri| request.files.size(&neighbour(uri, request)?));
        if sizes.fold(0, u64::saturating_add) > MAX_MODEL_BYTES as u64 {
            return Err(too_large());
        }
        let data = document.buffers.iter().map(|buffer| match &buffer.uri {
            Some(uri) => fetch(uri, request).map(Cow::Owned),
            None => Ok(blob.unwrap_or_default().into()),
        });
        let buffers = Self { document, data: data.collect::<Result<_>>()? };
        for (index, view) in document.buffer_views.iter().enumerate() {
            if view.byte_offset.saturating_add(view.byte_length)
                > item(&buffers.data, view.buffer, "buffer")?.len()
            {
                return Err(overrun("buffer view", index));
            }
        }
        for (index, accessor) in document.accessors.iter().enumerate() {
            // An accessor without a view stands for zeros, which a loader would have to allocate.
            let room = accessor
                .buffer_view
                .map_or(Ok(MAX_FILE_BYTES), |view| buffers.view(view).map(<[u8]>::len))?;
            let last = accessor.count.saturating_sub(1).saturating_mul(buffers.stride(accessor));
            if last.saturating_add(element_size(accessor)).saturating_add(accessor.byte_offset) > room {
                return Err(overrun("accessor", index));
            }
        }
        Ok(buffers)
    }

    pub(super) fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        Ok(&self.data[view.buffer][view.byte_offset..][..view.byte_length])
    }

    /// The scalars or vectors of an accessor.
    pub(super) fn numbers(&self, index: usize) -> Result<Numbers<'_>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let kind = ComponentType::of_code(accessor.component_type).filter(|_| components(accessor) <= 4);
        let kind =
            kind.ok_or_else(|| ReadError::damaged(format!("accessor {index} holds no scalars or vectors")))?;
        let (count, stride) = (accessor.count, self.stride(accessor));
        let bytes = match accessor.buffer_view {
            Some(view) => self.view(view)?[accessor.byte_offset..].into(),
            None if accessor.sparse.is_some() => vec![0; count * stride].into(),
            None => return Err(ReadError::damaged(format!("accessor {index} has no data"))),
        };
        let (width, is_normalized) = (components(accessor), accessor.normalized);
        let mut numbers = Numbers { bytes, count, stride, width, kind, is_normalized };
        if let Some(sparse) = &accessor.sparse {
            self.substitute(sparse, &mut numbers).ok_or_else(|| overrun("the sparse accessor", index))?;
        }
        Ok(numbers)
    }

    /// The elements of an animation's accessor, in which integers are fractions of their greatest value.
    pub(super) fn values(&self, index: usize) -> Result<Vec<DVec4>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        if accessor.count > MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
        if accessor.sparse.is_some() {
            let cause = format!("the animation's accessor {index} is sparse, which cannot be read");
            return Err(ReadError::new(cause, "export it without sparse accessors"));
        }
        let numbers = Numbers { is_normalized: true, ..self.numbers(index)? };
        let values: Vec<DVec4> = numbers.iter().collect();
        if numbers.kind == ComponentType::UnsignedInt || !values.iter().all(|value| value.is_finite()) {
            let cause = format!("accessor {index} holds no finite numbers that can be animated");
            return Err(ReadError::damaged(cause));
        }
        Ok(values)
    }

    fn stride(&self, accessor: &Accessor) -> usize {
        let view = accessor.buffer_view.and_then(|view| self.document.buffer_views.get(view));
        view.and_then(|view| view.byte_stride).unwrap_or(0).max(element_size(accessor))
    }

    fn substitute(&self, sparse: &Sparse, numbers: &mut Numbers) -> Option<()> {
        let Sparse { count, indices, values } = sparse;
        let kind = ComponentType::of_code(indices.component_type)?;
        let size = numbers.width * numbers.kind.size();
        let [index_bytes, value_bytes] = [(indices, kind.size()), (values, size)].map(|(part, size)| {
            self.view(part.buffer_view).ok()?.get(part.byte_offset..)?.get(..count.checked_mul(size)?)
        });
        let bytes = index_bytes?.into();
        let indices =
            Numbers { bytes, count: *count, stride: kind.size(), width: 1, kind, is_normalized: false };
        for (index, value) in indices.iter().zip(value_bytes?.chunks(size)) {
            let index = Some(index.x as usize).filter(|&index| index < numbers.count)?;
            numbers.bytes.to_mut()[index * numbers.stride..][..size].copy_from_slice(value);
        }
        Some(())
    }
}

pub(super) fn too_large() -> ReadError {
    let cause = format!("its buffers are larger than the limit of {} MiB", MAX_MODEL_BYTES >> 20);
    ReadError::new(cause, "export a lighter model")
}

fn overrun(what: &str, index: usize) -> ReadError {
    ReadError::cut_off(format!("{what} {index} claims more data than the file holds"))
}

/// The file that a URI names, unless it holds the data itself.
pub(super) fn neighbour(uri: &str, request: Request) -> Option<std::path::PathBuf> {
    let name = || percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    (!uri.starts_with("data:")).then(|| request.beside(&*name()))
}

/// The bytes of a buffer or an image.
pub(super) fn fetch(uri: &str, request: Request) -> Result<Vec<u8>> {
    let Some(path) = neighbour(uri, request) else {
        let encoded = uri.split_once(";base64,").map(|(_, encoded)| encoded);
        let bytes =
            encoded.and_then(|encoded| base64::engine::general_purpose::STANDARD.decode(encoded).ok());
        return bytes.ok_or_else(|| ReadError::damaged("an embedded buffer is not base64"));
    };
    request.files.bytes(&path, MAX_MODEL_BYTES).map_err(|error| ReadError {
        remedy: format!("keep it beside {}, which needs it", request.path.display()),
        ..error
    })
}

pub(super) fn components(accessor: &Accessor) -> usize {
    match accessor.kind.as_str() {
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" | "MAT2" => 4,
        "MAT3" => 9,
        "MAT4" => 16,
        _ => 1,
    }
}

fn element_size(accessor: &Accessor) -> usize {
    components(accessor) * ComponentType::of_code(accessor.component_type).map_or(4, ComponentType::size)
}
