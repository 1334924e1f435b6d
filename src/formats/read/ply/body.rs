//! The rows of a PLY file as numbers, whatever their encoding.

use std::io::{self, BufRead, Read};

use ply_rs_bw::ply::{Encoding, ScalarType};
use rayon::prelude::*;

use super::header::{PlyElement, PlyHeader, PlyProperty, size_of};
use crate::formats::read::cloud::Cloud;
use crate::formats::read::error::{ReadError, Result, quoted};
use crate::formats::read::source::io_error;
use crate::limits::MAX_ROW_BYTES;

/// About so many bytes of rows are decoded at a time, which keeps them in the processor's cache.
const BLOCK_BYTES: usize = 1 << 20;

pub(super) struct Body<'a> {
    source: &'a mut dyn BufRead,
    pub header: &'a PlyHeader,
    file_size: u64,
    /// The elements before this one have been read.
    next_element: usize,
    bytes: Vec<u8>,
    /// The number of the latest line of a text file.
    line: usize,
}

impl<'a> Body<'a> {
    pub(super) fn new(source: &'a mut dyn BufRead, header: &'a PlyHeader, file_size: u64) -> Self {
        Self { source, header, file_size, next_element: 0, bytes: Vec::new(), line: header.lines }
    }

    /// Refuses an element that the file is too short for, before room is made for it.
    pub(super) fn check_count(&self, element: &PlyElement) -> Result<()> {
        let row_bytes = if self.is_text() { 2 * element.properties.len() } else { element.least_row_bytes() };
        if (element.count as u64).saturating_mul(row_bytes.max(1) as u64) > self.file_size {
            return Err(cut_off(element));
        }
        Ok(())
    }

    /// Hands over the `wanted` values of each row, one row after another, some rows at a time.
    pub(super) fn read_blocks(
        &mut self,
        element: &PlyElement,
        wanted: &[&PlyProperty],
        mut take: impl FnMut(&[f64]),
    ) -> Result<()> {
        if let Some(list) = element.properties.iter().find(|property| property.length.is_some()) {
            let cause = format!("its {} has the list {}", quoted(&element.name), quoted(&list.name));
            return Err(ReadError::new(cause, "export it without lists there"));
        }
        self.go_to(element)?;
        Cloud::check_size(element.count)?;
        let (row_bytes, mut values) = (element.least_row_bytes(), Vec::new());
        let block_rows = BLOCK_BYTES.div_ceil(row_bytes);
        // As in nearly every large file.
        let are_floats = self.header.encoding == Encoding::BinaryLittleEndian
            && element.properties.iter().all(|property| property.kind == ScalarType::Float);
        for start in (0..element.count).step_by(block_rows) {
            let rows = block_rows.min(element.count - start);
            values.resize(rows * wanted.len(), 0.0);
            if self.is_text() {
                values
                    .chunks_mut(wanted.len())
                    .try_for_each(|row| self.read_text_row(element, wanted, row))?;
            } else {
                self.read_bytes(element, rows * row_bytes)?;
                let encoding = self.header.encoding;
                let rows = values.par_chunks_mut(wanted.len()).zip(self.bytes.par_chunks(row_bytes));
                rows.with_min_len(block_rows / 4).for_each(|(values, row)| {
                    if are_floats {
                        let floats = row.as_chunks().0;
                        for (value, property) in values.iter_mut().zip(wanted) {
                            *value = f32::from_le_bytes(floats[property.index]).into();
                        }
                        return;
                    }
                    for (value, property) in values.iter_mut().zip(wanted) {
                        *value = binary_value(&row[property.offset..], &property.kind, encoding);
                    }
                });
            }
            take(&values);
        }
        Ok(())
    }

    /// Hands over the `wanted` list of each row.
    pub(super) fn read_lists(
        &mut self,
        element: &PlyElement,
        wanted: &PlyProperty,
        take: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        self.go_to(element)?;
        self.walk(element, Some(wanted.index), take)
    }

    pub(super) fn is_text(&self) -> bool {
        self.header.encoding == Encoding::Ascii
    }

    /// Passes over the elements before `element`.
    fn go_to(&mut self, element: &PlyElement) -> Result<()> {
        let header = self.header;
        for next in &header.elements[self.next_element..] {
            self.next_element += 1;
            self.check_count(next)?;
            if next.name == element.name {
                return Ok(());
            }
            if !next.properties.is_empty() {
                self.walk(next, None, |_| Ok(()))?;
            }
        }
        let cause = format!("its {} comes before what it refers to", quoted(&element.name));
        Err(ReadError::new(cause, "export it with its elements in the usual order"))
    }

    /// Goes through rows of any length, and hands over the property with the index `wanted`.
    fn walk(
        &mut self,
        element: &PlyElement,
        wanted: Option<usize>,
        mut take: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let mut values = Vec::new();
        for _ in 0..element.count {
            if !self.is_text() {
                self.read_binary_list(element, wanted, &mut values)?;
                take(&values)?;
                continue;
            }
            self.read_line(element)?;
            let mut numbers = words(&self.bytes).map(number);
            let unusable = || ReadError::damaged("a list is too short, or holds what is no number");
            for property in element.properties.iter().take(wanted.map_or(0, |wanted| wanted + 1)) {
                let mut next = || numbers.next().flatten().ok_or_else(|| unusable().at_line(self.line));
                let length = if property.length.is_some() { next()? as usize } else { 1 };
                values = (0..length).map(|_| next()).collect::<Result<_>>()?;
            }
            take(&values).map_err(|error| error.at_line(self.line))?;
        }
        Ok(())
    }

    fn read_binary_list(
        &mut self,
        element: &PlyElement,
        wanted: Option<usize>,
        values: &mut Vec<f64>,
    ) -> Result<()> {
        let encoding = self.header.encoding;
        for property in &element.properties {
            let (mut length, size) = (1, size_of(&property.kind));
            if let Some(kind) = &property.length {
                self.read_bytes(element, size_of(kind))?;
                length = binary_value(&self.bytes, kind, encoding) as usize;
            }
            if length > MAX_ROW_BYTES / size {
                return Err(too_long());
            }
            self.read_bytes(element, length * size)?;
            if wanted == Some(property.index) {
                values.clear();
                values
                    .extend(self.bytes.chunks(size).map(|item| binary_value(item, &property.kind, encoding)));
            }
        }
        Ok(())
    }

    fn read_text_row(
        &mut self,
        element: &PlyElement,
        wanted: &[&PlyProperty],
        values: &mut [f64],
    ) -> Result<()> {
        self.read_line(element)?;
        let words: Vec<_> = words(&self.bytes).collect();
        for (value, property) in values.iter_mut().zip(wanted) {
            *value = words.get(property.index).copied().and_then(number).ok_or_else(|| {
                let (place, name) = (property.index + 1, &element.name);
                ReadError::damaged(format!("value {place} of the {name} is missing or is no number"))
                    .at_line(self.line)
            })?;
        }
        Ok(())
    }

    fn read_bytes(&mut self, element: &PlyElement, count: usize) -> Result<()> {
        self.bytes.resize(count, 0);
        self.source.read_exact(&mut self.bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => cut_off(element),
            _ => io_error(error),
        })
    }

    /// Reads the next line that is not blank.
    fn read_line(&mut self, element: &PlyElement) -> Result<()> {
        loop {
            self.bytes.clear();
            self.line += 1;
            let mut source = self.source.take(MAX_ROW_BYTES as u64);
            match source.read_until(b'\n', &mut self.bytes).map_err(io_error)? {
                0 => return Err(cut_off(element)),
                MAX_ROW_BYTES => return Err(too_long().at_line(self.line)),
                _ if self.bytes.trim_ascii().is_empty() => {}
                _ => return Ok(()),
            }
        }
    }
}

fn cut_off(element: &PlyElement) -> ReadError {
    let (count, name) = (element.count, quoted(&element.name));
    ReadError::cut_off(format!("its header claims {count} of {name}, which is more than the file holds"))
}

fn too_long() -> ReadError {
    ReadError::damaged(format!("a row is longer than the limit of {MAX_ROW_BYTES} bytes"))
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

fn number(word: &[u8]) -> Option<f64> {
    str::from_utf8(word).ok()?.parse().ok()
}

/// The number with which `bytes` start.
#[inline]
fn binary_value(bytes: &[u8], kind: &ScalarType, encoding: Encoding) -> f64 {
    macro_rules! read {
        ($number:ty) => {{
            let bytes = *bytes.first_chunk().expect("the row holds all of its properties");
            match encoding {
                Encoding::BinaryBigEndian => <$number>::from_be_bytes(bytes).into(),
                _ => <$number>::from_le_bytes(bytes).into(),
            }
        }};
    }
    match kind {
        ScalarType::Char => read!(i8),
        ScalarType::UChar => read!(u8),
        ScalarType::Short => read!(i16),
        ScalarType::UShort => read!(u16),
        ScalarType::Int => read!(i32),
        ScalarType::UInt => read!(u32),
        ScalarType::Float => read!(f32),
        ScalarType::Double => read!(f64),
    }
}
