//! The vertices of a PLY file as a cloud. A Gaussian splat is a point in its base colour.
//!
//! Splat files run to gigabytes, nearly all of it of no use here, so the body is read as a stream.

use std::io::{self, BufRead, Read};

use glam::DVec3;
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{DefaultElement, ElementDef, Encoding, Header, PropertyType, ScalarType};

use super::cloud::Cloud;
use super::error::{ReadError, Result, excerpt, quoted};
use super::source::io_error;
use crate::limits::MAX_ROW_BYTES;

/// The constant spherical harmonic, 1 / (2√π), by which a splat's colour is scaled.
const CONSTANT_HARMONIC: f64 = 0.282_094_791_773_878_14;

const COLOR_NAMES: [[&str; 3]; 3] =
    [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];

pub(super) fn is_binary(head: &[u8]) -> bool {
    head.starts_with(b"ply") && head.windows(13).any(|words| words == b"format binary")
}

/// One property of a vertex.
#[derive(Clone)]
struct Field {
    index: usize,
    /// Bytes before it in a binary row.
    offset: usize,
    kind: ScalarType,
}

fn size_of(kind: &ScalarType) -> usize {
    match kind {
        ScalarType::Char | ScalarType::UChar => 1,
        ScalarType::Short | ScalarType::UShort => 2,
        ScalarType::Int | ScalarType::UInt | ScalarType::Float => 4,
        ScalarType::Double => 8,
    }
}

impl Field {
    fn binary_value(&self, row: &[u8], encoding: Encoding) -> f64 {
        let size = size_of(&self.kind);
        let bytes = row[self.offset..][..size].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = if encoding == Encoding::BinaryBigEndian {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        };
        match self.kind {
            ScalarType::Char => f64::from(bits as i8),
            ScalarType::Short => f64::from(bits as i16),
            ScalarType::Int => f64::from(bits as i32),
            ScalarType::UChar | ScalarType::UShort | ScalarType::UInt => bits as f64,
            ScalarType::Float => f64::from(f32::from_bits(bits as u32)),
            ScalarType::Double => f64::from_bits(bits),
        }
    }

    /// The value that stands for full brightness.
    fn white(&self) -> f64 {
        match self.kind {
            ScalarType::Float | ScalarType::Double => 1.0,
            ScalarType::UShort => f64::from(u16::MAX),
            _ => f64::from(u8::MAX),
        }
    }
}

/// The rows of one element.
struct Layout<'a> {
    fields: Vec<(&'a str, Field)>,
    row_bytes: usize,
}

impl<'a> Layout<'a> {
    fn of(element: &'a ElementDef) -> Result<Self> {
        let mut layout = Self { fields: Vec::new(), row_bytes: 0 };
        for (index, (name, property)) in element.properties.iter().enumerate() {
            let PropertyType::Scalar(kind) = &property.data_type else {
                let cause = format!("the list {} comes before the end of the vertices", quoted(name));
                return Err(ReadError::new(
                    cause,
                    "export the cloud with its vertices first, and without lists",
                ));
            };
            layout.fields.push((name, Field { index, offset: layout.row_bytes, kind: kind.clone() }));
            layout.row_bytes += size_of(kind);
        }
        Ok(layout)
    }

    fn find(&self, names: [&str; 3]) -> Option<[Field; 3]> {
        let field =
            |name| Some(self.fields.iter().find(|(own, _)| own.eq_ignore_ascii_case(name))?.1.clone());
        Some([field(names[0])?, field(names[1])?, field(names[2])?])
    }
}

struct Body<R> {
    source: R,
    encoding: Encoding,
    row: Vec<u8>,
    /// The number of the latest line of a text file.
    line: usize,
}

impl<R: BufRead> Body<R> {
    fn next_row(&mut self, layout: &Layout) -> io::Result<()> {
        if self.encoding != Encoding::Ascii {
            self.row.resize(layout.row_bytes, 0);
            return self.source.read_exact(&mut self.row);
        }
        loop {
            self.row.clear();
            self.line += 1;
            if self.source.read_until(b'\n', &mut self.row)? == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if !self.row.trim_ascii().is_empty() {
                return Ok(());
            }
        }
    }

    fn values(&self, fields: &[Field; 3]) -> Result<DVec3> {
        let value = |field: &Field| {
            if self.encoding != Encoding::Ascii {
                return Ok(field.binary_value(&self.row, self.encoding));
            }
            let word =
                self.row.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).nth(field.index);
            let number = word.and_then(|word| str::from_utf8(word).ok()?.parse().ok());
            let cause = || format!("value {} of the vertex is missing or is no number", field.index + 1);
            number.ok_or_else(|| ReadError::damaged(cause()).at_line(self.line))
        };
        Ok(DVec3::new(value(&fields[0])?, value(&fields[1])?, value(&fields[2])?))
    }
}

/// The header, and the number of lines in it.
fn read_header(source: &mut impl BufRead) -> Result<(Header, usize)> {
    let (mut source, mut text, mut lines) = (source.take(MAX_ROW_BYTES as u64), String::new(), 0);
    while !text.ends_with("end_header\n") {
        let mut line = Vec::new();
        if source.read_until(b'\n', &mut line).map_err(io_error)? == 0 {
            return Err(ReadError::damaged("its header has no `end_header`"));
        }
        lines += 1;
        // The parser accepts neither blank lines nor comments in other encodings.
        let line = String::from_utf8_lossy(line.trim_ascii());
        text += if line.is_empty() || line.starts_with("comment") { "comment" } else { &line };
        text.push('\n');
    }
    let header =
        Parser::<DefaultElement>::new().read_header(&mut Reader::new(text.as_bytes())).map_err(|error| {
            let line = error.line().and_then(|line| text.lines().nth(line.checked_sub(1)?));
            let found = line.map_or_else(|| excerpt(&error.to_string(), 80), quoted);
            ReadError {
                line: error.line(),
                ..ReadError::damaged(format!("its header is not valid PLY: {found}"))
            }
        })?;
    Ok((header, lines))
}

/// Reads a file of `size` bytes.
pub(super) fn read(mut source: impl BufRead, size: u64) -> Result<Cloud> {
    let (header, line) = read_header(&mut source)?;
    let mut body = Body { source, encoding: header.encoding, row: Vec::new(), line };
    for (name, element) in &header.elements {
        let layout = Layout::of(element)?;
        let cut_off = || {
            let cause = format!(
                "its header claims {} of {}, which is more than the file holds",
                element.count,
                quoted(name)
            );
            ReadError::cut_off(cause)
        };
        let least_row_bytes =
            if body.encoding == Encoding::Ascii { 2 * layout.fields.len() } else { layout.row_bytes };
        if (element.count as u64).saturating_mul(least_row_bytes.max(1) as u64) > size {
            return Err(cut_off());
        }
        Cloud::check_size(element.count)?;
        let advance = |body: &mut Body<_>| {
            let explain = |error: io::Error| {
                if error.kind() == io::ErrorKind::UnexpectedEof { cut_off() } else { io_error(error) }
            };
            body.next_row(&layout).map_err(explain)
        };
        if name == "vertex" {
            return read_vertices(&mut body, &layout, element.count, advance);
        }
        if !layout.fields.is_empty() {
            (0..element.count).try_for_each(|_| advance(&mut body))?;
        }
    }
    Err(ReadError::damaged("it has no `vertex` element"))
}

fn read_vertices<R: BufRead>(
    body: &mut Body<R>,
    layout: &Layout,
    count: usize,
    advance: impl Fn(&mut Body<R>) -> Result<()>,
) -> Result<Cloud> {
    let position = layout.find(["x", "y", "z"]).ok_or_else(|| {
        ReadError::new("its vertices have no x, y and z", "export it as a plain PLY, not a compressed one")
    })?;
    let plain = COLOR_NAMES.into_iter().find_map(|names| layout.find(names));
    let splat = layout.find(["f_dc_0", "f_dc_1", "f_dc_2"]);
    let (mut positions, mut colors) = (Vec::with_capacity(count), Vec::new());
    for _ in 0..count {
        advance(body)?;
        positions.push(body.values(&position)?);
        let color = match (&plain, &splat) {
            (Some(fields), _) => body.values(fields)? / fields[0].white(),
            (None, Some(fields)) => 0.5 + CONSTANT_HARMONIC * body.values(fields)?,
            (None, None) => continue,
        };
        colors.push(color.to_array().map(|channel| (channel * 255.0).round() as u8));
    }
    let colors = (!colors.is_empty()).then_some(colors);
    Cloud { positions, colors, is_reconstruction: splat.is_some(), notices: Vec::new() }.checked()
}
