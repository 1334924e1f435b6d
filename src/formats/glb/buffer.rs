//! The binary chunk of a GLB file, and the accessors into it.

use serde_json::{Value, json};

/// Codes that glTF takes from OpenGL.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Each method appends a list that is not empty, and returns the index of its accessor.
#[derive(Default)]
pub(super) struct Buffer {
    pub bytes: Vec<u8>,
    pub views: Vec<Value>,
    pub accessors: Vec<Value>,
}

impl Buffer {
    pub(super) fn vertices<const N: usize>(&mut self, values: impl IntoIterator<Item = [f32; N]>) -> usize {
        self.floats(values, Some(ARRAY_BUFFER))
    }

    /// Times or values of an animation.
    pub(super) fn samples<const N: usize>(&mut self, values: impl IntoIterator<Item = [f32; N]>) -> usize {
        self.floats(values, None)
    }

    pub(super) fn indices(&mut self, indices: &[u32]) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(indices.iter().flat_map(|index| index.to_le_bytes()));
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len()});
        self.describe(start, Some(ELEMENT_ARRAY_BUFFER), accessor)
    }

    fn floats<const N: usize>(
        &mut self,
        values: impl IntoIterator<Item = [f32; N]>,
        target: Option<u32>,
    ) -> usize {
        let start = self.bytes.len();
        let (mut min, mut max, mut count) = ([f32::INFINITY; N], [f32::NEG_INFINITY; N], 0);
        for value in values {
            for (axis, part) in value.into_iter().enumerate() {
                (min[axis], max[axis]) = (min[axis].min(part), max[axis].max(part));
                self.bytes.extend(part.to_le_bytes());
            }
            count += 1;
        }
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
        let accessor =
            json!({"componentType": FLOAT, "type": kind, "count": count, "min": min[..], "max": max[..]});
        self.describe(start, target, accessor)
    }

    fn describe(&mut self, start: usize, target: Option<u32>, mut accessor: Value) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start});
        if let Some(target) = target {
            view["target"] = target.into();
        }
        accessor["bufferView"] = super::append(&mut self.views, view).into();
        super::append(&mut self.accessors, accessor)
    }
}
