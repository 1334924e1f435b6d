//! The binary chunk of a GLB file, and the accessors into it.

use std::io::{self, Write};

use serde_json::{Value, json};

/// Codes that glTF takes from OpenGL.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Each list that is appended is not empty, and is answered with the index of its accessor.
#[derive(Default)]
pub(super) struct Buffer {
    /// The lists stay apart, in their own allocations, so that a huge mesh is never held twice.
    lists: Vec<Vec<u32>>,
    pub byte_length: usize,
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

    pub(super) fn indices(&mut self, indices: Vec<u32>) -> usize {
        let accessor = json!({"componentType": UNSIGNED_INT, "type": "SCALAR", "count": indices.len()});
        self.append(indices, Some(ELEMENT_ARRAY_BUFFER), accessor)
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        const WORDS_PER_WRITE: usize = 4096;
        for words in self.lists.iter().flat_map(|list| list.chunks(WORDS_PER_WRITE)) {
            out.write_all(words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
        }
        Ok(())
    }

    fn floats<const N: usize>(
        &mut self,
        values: impl IntoIterator<Item = [f32; N]>,
        target: Option<u32>,
    ) -> usize {
        let (mut min, mut max) = ([f32::INFINITY; N], [f32::NEG_INFINITY; N]);
        let to_words = |value: [f32; N]| {
            for (axis, part) in value.into_iter().enumerate() {
                (min[axis], max[axis]) = (min[axis].min(part), max[axis].max(part));
            }
            value.map(f32::to_bits)
        };
        let words: Vec<_> = values.into_iter().map(to_words).collect();
        let count = words.len();
        let kind = ["SCALAR", "VEC2", "VEC3", "VEC4"][N - 1];
        let accessor =
            json!({"componentType": FLOAT, "type": kind, "count": count, "min": min[..], "max": max[..]});
        self.append(words.into_flattened(), target, accessor)
    }

    fn append(&mut self, words: Vec<u32>, target: Option<u32>, mut accessor: Value) -> usize {
        let length = size_of_val(&words[..]);
        let mut view = json!({"buffer": 0, "byteOffset": self.byte_length, "byteLength": length});
        self.byte_length += length;
        self.lists.push(words);
        if let Some(target) = target {
            view["target"] = target.into();
        }
        accessor["bufferView"] = super::append(&mut self.views, view).into();
        super::append(&mut self.accessors, accessor)
    }
}
