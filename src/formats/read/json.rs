//! What the JSON formats share. They are parsed straight into their own types, since a tree of
//! values would take many times the file's size.

use std::fmt;

use glam::{DMat3, DVec3};
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::error::{Notice, ReadError, Result, excerpt};
use super::source::count_byte;
use super::track::Track;
use crate::formats::pose::{Pose, rotation_from_matrix, split_rows};
use crate::limits::{MAX_JSON_OBJECTS, MAX_JSON_VALUES};

/// Refuses a document that would be huge once parsed.
fn check_size(text: &str) -> Result<()> {
    let count = |byte| count_byte(text.as_bytes(), byte);
    if count(b'{') > MAX_JSON_OBJECTS || count(b',') > MAX_JSON_VALUES {
        let cause =
            format!("it has more than the limit of {MAX_JSON_OBJECTS} objects or {MAX_JSON_VALUES} values");
        return Err(ReadError::excessive(cause));
    }
    Ok(())
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    check_size(text)?;
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let message = excerpt(message.rsplit_once(" at line ").map_or(&message, |(start, _)| start), 160);
        let column = error.column();
        match error.classify() {
            serde_json::error::Category::Eof => ReadError::damaged("the JSON is cut off"),
            serde_json::error::Category::Syntax => ReadError::new(
                format!("the JSON is not valid at column {column}: {message}"),
                "correct it (JSON allows no comments, trailing commas or NaN)",
            ),
            _ => ReadError::damaged(format!("{message}, at column {column}")),
        }
        .at_line(error.line())
    })
}

/// A camera-to-world transform of 3 or 4 rows: nested, flat and row-major, or as the old
/// nerfstudio viewer wrote it, in a string and mostly column-major.
pub(super) struct Transform {
    pub linear: DMat3,
    pub position: DVec3,
}

impl Transform {
    pub(super) fn pose(&self) -> Option<Pose> {
        Some(Pose { position: self.position, rotation: rotation_from_matrix(self.linear)? })
    }
}

impl<'de> Deserialize<'de> for Transform {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut numbers = Vec::with_capacity(16);
        Flatten(&mut numbers).deserialize(deserializer)?;
        let rows = numbers.first_chunk().filter(|_| matches!(numbers.len(), 12 | 16));
        let rows =
            rows.ok_or_else(|| de::Error::invalid_length(numbers.len(), &"a matrix of 12 or 16 numbers"))?;
        let (linear, position) = split_rows(rows);
        Ok(Self { linear, position })
    }
}

/// Appends the numbers of nested lists. The parser limits their depth.
struct Flatten<'a>(&'a mut Vec<f64>);

impl<'de> DeserializeSeed<'de> for Flatten<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Flatten<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the numbers of a matrix")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<(), E> {
        self.0.push(value);
        if self.0.len() > 16 { Err(E::custom("a matrix has more than 16 numbers")) } else { Ok(()) }
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<(), E> {
        let numbers: [f64; 16] =
            serde_json::from_str(text).map_err(|_| E::invalid_type(de::Unexpected::Str(text), &self))?;
        // The last row is 0 0 0 1. At the origin the last column is too, and the habit decides.
        let is_row_major = [3, 7, 11].iter().any(|&index| numbers[index] != 0.0);
        let columns = glam::DMat4::from_cols_array(&numbers);
        *self.0 = if is_row_major { columns } else { columns.transpose() }.to_cols_array().to_vec();
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        while items.next_element_seed(Flatten(self.0))?.is_some() {}
        Ok(())
    }
}

/// The track of some transforms. If one is no rotation, only the positions are used.
pub(super) fn track_of<'a>(
    transforms: impl Iterator<Item = &'a Transform> + Clone,
    notices: &mut Vec<Notice>,
) -> Track {
    let rotation =
        |(index, transform): (usize, &Transform)| rotation_from_matrix(transform.linear).ok_or(index);
    let rotations = transforms.clone().enumerate().map(rotation).collect::<std::result::Result<_, _>>();
    let warn = |index| {
        notices.push(Notice::warning(format!("matrix {index} is no rotation, so no rotations are used")))
    };
    Track {
        points: transforms.map(|transform| transform.position).collect(),
        rotations: rotations.map_err(warn).ok(),
        ..Track::default()
    }
}
