//! What the header of a PLY file says.

use std::io::{BufRead, Read};

use glam::DVec3;
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{DefaultElement, ElementDef, Encoding, PropertyType, ScalarType};

use crate::formats::read::error::{ReadError, Result, excerpt, quoted};
use crate::formats::read::source::io_error;
use crate::limits::MAX_ROW_BYTES;

pub(in crate::formats::read) fn is_binary(head: &[u8]) -> bool {
    head.starts_with(b"ply") && head.windows(13).any(|words| words == b"format binary")
}

pub(super) struct PlyHeader {
    pub encoding: Encoding,
    pub elements: Vec<PlyElement>,
    /// In lower case.
    comments: Vec<String>,
    pub lines: usize,
}

/// One table of the file.
pub(super) struct PlyElement {
    pub name: String,
    pub count: usize,
    pub properties: Vec<PlyProperty>,
}

#[derive(Clone)]
pub(super) struct PlyProperty {
    pub name: String,
    pub index: usize,
    /// Bytes before it in a binary row without lists.
    pub offset: usize,
    pub kind: ScalarType,
    /// For a list, the kind of its length.
    pub length: Option<ScalarType>,
}

pub(super) fn size_of(kind: &ScalarType) -> usize {
    match kind {
        ScalarType::Char | ScalarType::UChar => 1,
        ScalarType::Short | ScalarType::UShort => 2,
        ScalarType::Int | ScalarType::UInt | ScalarType::Float => 4,
        ScalarType::Double => 8,
    }
}

impl PlyHeader {
    pub(super) fn read(source: &mut impl BufRead) -> Result<Self> {
        let (mut source, mut text) = (source.take(MAX_ROW_BYTES as u64), String::new());
        let (mut comments, mut lines) = (Vec::new(), 0);
        while !text.ends_with("end_header\n") {
            let mut line = Vec::new();
            if source.read_until(b'\n', &mut line).map_err(io_error)? == 0 {
                return Err(ReadError::damaged("its header has no `end_header`"));
            }
            lines += 1;
            // The parser accepts neither blank lines nor comments in other encodings.
            let line = String::from_utf8_lossy(line.trim_ascii());
            comments.extend(line.strip_prefix("comment").map(|comment| comment.trim().to_lowercase()));
            text += if line.is_empty() || line.starts_with("comment") { "comment" } else { &line };
            text.push('\n');
        }
        let parsed = Parser::<DefaultElement>::new().read_header(&mut Reader::new(text.as_bytes()));
        let header = parsed.map_err(|error| {
            let line = error.line().and_then(|line| text.lines().nth(line.checked_sub(1)?));
            let found = line.map_or_else(|| excerpt(&error.to_string(), 80), quoted);
            let cause = format!("its header is not valid PLY: {found}");
            ReadError { line: error.line(), ..ReadError::damaged(cause) }
        })?;
        let elements = header.elements.values().map(PlyElement::new).collect();
        Ok(Self { encoding: header.encoding, elements, comments, lines })
    }

    pub(super) fn element(&self, name: &str) -> Option<&PlyElement> {
        self.elements.iter().find(|element| element.name == name)
    }

    /// What follows `key` in a comment.
    pub(super) fn remark(&self, key: &str) -> Option<&str> {
        self.comments.iter().find_map(|comment| comment.strip_prefix(key)).map(str::trim)
    }

    /// nerfstudio says which way is up.
    pub(super) fn stated_up(&self) -> Option<DVec3> {
        let axis = self.remark("vertical axis:")?;
        ["x", "y", "z"].iter().position(|&name| name == axis).map(|axis| DVec3::AXES[axis])
    }
}

impl PlyElement {
    fn new(definition: &ElementDef) -> Self {
        let (mut properties, mut offset) = (Vec::new(), 0);
        for (index, (name, property)) in definition.properties.iter().enumerate() {
            let (length, kind) = match property.data_type.clone() {
                PropertyType::Scalar(kind) => (None, kind),
                PropertyType::List(length, kind) => (Some(length), kind),
            };
            let size = size_of(length.as_ref().unwrap_or(&kind));
            properties.push(PlyProperty { name: name.clone(), index, offset, kind, length });
            offset += size;
        }
        Self { name: definition.name.clone(), count: definition.count, properties }
    }

    /// The size of a binary row whose lists are empty.
    pub(super) fn least_row_bytes(&self) -> usize {
        self.properties
            .last()
            .map_or(0, |last| last.offset + size_of(last.length.as_ref().unwrap_or(&last.kind)))
    }

    pub(super) fn property(&self, name: &str) -> Option<&PlyProperty> {
        self.properties.iter().find(|property| property.name.eq_ignore_ascii_case(name))
    }

    /// The properties whose names are the words of `names`, if it has them all.
    pub(super) fn all(&self, names: &str) -> Option<Vec<&PlyProperty>> {
        names.split(' ').map(|name| self.property(name)).collect()
    }
}
