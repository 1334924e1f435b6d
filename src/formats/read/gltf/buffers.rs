//! A glTF file's binary data, with every range checked against what is really there.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use base64::Engine;
use glam::DVec4;

use super::document::{Accessor, Document, item};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::source::{open, read_bytes};
use crate::limits::{MAX_FILE_BYTES, MAX_POINTS};

const BYTE: u32 = 5120;
const UNSIGNED_BYTE: u32 = 5121;
const SHORT: u32 = 5122;
const UNSIGNED_SHORT: u32 = 5123;
const FLOAT: u32 = 5126;

enum Data<'a> {
    Held(Cow<'a, [u8]>),
    /// Read only if an animation needs it.
    File {
        path: PathBuf,
        size: usize,
        bytes: OnceCell<Vec<u8>>,
    },
}

impl Data<'_> {
    fn size(&self) -> usize {
        match self {
            Self::Held(bytes) => bytes.len(),
            Self::File { size, .. } => *size,
        }
    }

    fn bytes(&self) -> Result<&[u8]> {
        match self {
            Self::Held(bytes) => Ok(bytes),
            Self::File { path, bytes, .. } => match bytes.get() {
                Some(bytes) => Ok(bytes),
                None => read_bytes(path).map(|read| bytes.get_or_init(|| read).as_slice()),
            },
        }
    }
}

pub(super) struct Buffers<'a> {
    document: &'a Document,
    data: Vec<Data<'a>>,
}

impl<'a> Buffers<'a> {
    /// `blob` is the binary chunk of a GLB file, and `path` the file itself.
    pub(super) fn new(document: &'a Document, blob: Option<&'a [u8]>, path: &Path) -> Result<Self> {
        let data = document.buffers.iter().map(|buffer| match &buffer.uri {
            Some(uri) => locate(uri, path),
            None => Ok(Data::Held(blob.unwrap_or_default().into())),
        });
        let buffers = Self { document, data: data.collect::<Result<_>>()? };
        if buffers.data.iter().map(Data::size).fold(0, usize::saturating_add) > 2 * MAX_FILE_BYTES {
            let cause =
                format!("its buffers are larger than the limit of {} MiB", (2 * MAX_FILE_BYTES) >> 20);
            return Err(ReadError::new(cause, "export a lighter model"));
        }
        for (index, view) in document.buffer_views.iter().enumerate() {
            if view.byte_offset.saturating_add(view.byte_length)
                > item(&buffers.data, view.buffer, "buffer")?.size()
            {
                return Err(overrun("buffer view", index));
            }
        }
        for (index, accessor) in document.accessors.iter().enumerate() {
            let room = accessor
                .buffer_view
                .map(|view| item(&document.buffer_views, view, "buffer view"))
                .transpose()?;
            let stride = room.and_then(|view| view.byte_stride).unwrap_or(0).max(element_size(accessor));
            let end = accessor
                .count
                .saturating_sub(1)
                .saturating_mul(stride)
                .saturating_add(element_size(accessor));
            // An accessor without a view stands for zeros, which a loader would have to allocate.
            if end.saturating_add(accessor.byte_offset) > room.map_or(MAX_FILE_BYTES, |view| view.byte_length)
            {
                return Err(overrun("accessor", index));
            }
        }
        Ok(buffers)
    }

    /// The scalars or vectors of an animation's accessor, padded with zeros.
    pub(super) fn values(&self, index: usize) -> Result<Vec<DVec4>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        if accessor.count > MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
        if accessor.sparse.is_some() {
            let cause = format!("the animation's accessor {index} is sparse, which cannot be read");
            return Err(ReadError::new(cause, "export it without sparse accessors"));
        }
        let unusable =
            || ReadError::damaged(format!("accessor {index} holds no finite numbers that can be animated"));
        let view = &self.document.buffer_views[accessor.buffer_view.ok_or_else(unusable)?];
        let bytes = self.data[view.buffer].bytes()?;
        let size = element_size(accessor);
        let element = |at: usize| {
            let start =
                view.byte_offset + accessor.byte_offset + at * view.byte_stride.unwrap_or(0).max(size);
            let components = bytes.get(start..start + size)?.chunks(component_size(accessor));
            let mut value = [0.0; 4];
            for (slot, component) in value.iter_mut().zip(components) {
                *slot = component_value(accessor.component_type, component)?;
            }
            Some(DVec4::from(value)).filter(|value| value.is_finite())
        };
        (0..accessor.count).map(element).collect::<Option<_>>().ok_or_else(unusable)
    }
}

fn overrun(what: &str, index: usize) -> ReadError {
    ReadError::cut_off(format!("{what} {index} claims more data than the file holds"))
}

fn locate(uri: &str, beside: &Path) -> Result<Data<'static>> {
    if let Some(data) = uri.strip_prefix("data:") {
        let encoded = data.split_once(";base64,").map(|(_, encoded)| encoded);
        let bytes =
            encoded.and_then(|encoded| base64::engine::general_purpose::STANDARD.decode(encoded).ok());
        return bytes
            .map(|bytes| Data::Held(bytes.into()))
            .ok_or_else(|| ReadError::damaged("an embedded buffer is not base64"));
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    let path = beside.parent().unwrap_or(beside).join(&*name);
    let (_, size) = open(&path).map_err(|error| ReadError {
        remedy: format!("keep it beside {}, which needs it", beside.display()),
        ..error.in_file(&path)
    })?;
    Ok(Data::File { path, size: size.try_into().unwrap_or(usize::MAX), bytes: OnceCell::new() })
}

fn component_size(accessor: &Accessor) -> usize {
    match accessor.component_type {
        BYTE | UNSIGNED_BYTE => 1,
        SHORT | UNSIGNED_SHORT => 2,
        _ => 4,
    }
}

fn element_size(accessor: &Accessor) -> usize {
    let components = match accessor.kind.as_str() {
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" | "MAT2" => 4,
        "MAT3" => 9,
        "MAT4" => 16,
        _ => 1,
    };
    components * component_size(accessor)
}

/// Integers in an animation are fractions of their greatest value.
fn component_value(component_type: u32, bytes: &[u8]) -> Option<f64> {
    Some(match (component_type, bytes) {
        (FLOAT, &[a, b, c, d]) => f64::from(f32::from_le_bytes([a, b, c, d])),
        (SHORT, &[a, b]) => f64::from(i16::from_le_bytes([a, b])) / f64::from(i16::MAX),
        (UNSIGNED_SHORT, &[a, b]) => f64::from(u16::from_le_bytes([a, b])) / f64::from(u16::MAX),
        (BYTE, &[a]) => f64::from(a as i8) / f64::from(i8::MAX),
        (UNSIGNED_BYTE, &[a]) => f64::from(a) / f64::from(u8::MAX),
        _ => return None,
    })
}
