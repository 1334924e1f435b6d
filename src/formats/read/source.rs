//! The one place where text is decoded.

use std::io;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{ReadError, Result};
use super::files::Files;
use crate::limits::MAX_RECODED_BYTES;

/// How much of a file's start is enough to tell its encoding and its kind.
pub(super) const HEAD_BYTES: usize = 4096;

pub(super) fn io_error(error: io::Error) -> ReadError {
    match error.kind() {
        io::ErrorKind::NotFound => ReadError::new("there is no such file", "check the path"),
        _ => ReadError::new(format!("it cannot be read: {error}"), "check its path and permissions"),
    }
}

pub(super) fn larger_than(limit: usize) -> String {
    format!("it is larger than the limit of {} MiB", limit >> 20)
}

/// The text of a file on disk of at most `limit` bytes, as [`decode`] gives it.
pub(crate) fn read_text(path: &Path, limit: usize) -> Result<String> {
    Files::default().text(path, limit)
}

/// Text without its byte-order mark, whose lines end in LF or CRLF.
///
/// What is neither UTF-8 nor UTF-16 is read in the code page that an XML declaration names, or else
/// as Windows-1252. Digits and separators are the same in every code page, so only names can suffer.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<String> {
    if bytes.starts_with(b"\xEF\xBB\xBF") {
        bytes.drain(..3);
    }
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let text = match utf16_kind(head) {
        Some(encoding) => recode(&bytes, encoding)?,
        None if head.contains(&0) => return Err(not_text(head)),
        None => {
            let declared = declared_encoding(head).unwrap_or(WINDOWS_1252);
            String::from_utf8(bytes).or_else(|error| recode(error.as_bytes(), declared))?
        }
    };
    if text.chars().take(HEAD_BYTES).any(|c| c == '\0') {
        return Err(not_text(&[]));
    }
    Ok(mend_line_ends(text))
}

fn utf16_kind(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn declared_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?);
    let (_, rest) = head.split_once("?>")?.0.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn recode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    if bytes.len() > MAX_RECODED_BYTES {
        return Err(ReadError::new(
            larger_than(MAX_RECODED_BYTES),
            "save it as UTF-8, for which the limit is higher",
        ));
    }
    Ok(encoding.decode_with_bom_removal(bytes).0.into_owned())
}

pub(super) fn not_text(head: &[u8]) -> ReadError {
    match head {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            ReadError::new("it is a workbook or an archive", "save the sheet as CSV, or unpack it")
        }
        [0x1F, 0x8B, ..] => ReadError::new("it is compressed", "unpack it first"),
        _ => ReadError::new(
            "it holds NUL bytes, but is in no binary format that can be read",
            "export it as GLB, PLY or CSV",
        ),
    }
}

/// Turns each CR that ends a line by itself into LF, so that no offset changes.
fn mend_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut before_line_feed = false;
    for byte in bytes.iter_mut().rev() {
        match *byte {
            b'\r' if before_line_feed => {}
            b'\r' => *byte = b'\n',
            other => before_line_feed = other == b'\n',
        }
    }
    String::from_utf8(bytes).expect("one ASCII byte replaced another")
}

/// The lines that are neither blank nor `#` comments, trimmed, with their numbers.
pub(super) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// How often `byte` occurs. Counting is far quicker than parsing, so limits are checked with it.
pub(crate) fn count_byte(text: &[u8], byte: u8) -> usize {
    // A count that fits in a byte lets the compiler compare a whole vector at a time.
    let count_run =
        |run: &[u8]| run.iter().fold(0_u8, |count, &other| count.wrapping_add(u8::from(other == byte)));
    text.chunks(usize::from(u8::MAX)).map(|run| usize::from(count_run(run))).sum()
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};

    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "x;Höhe\n1;2\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let saved = [
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"x;H\xF6he\r1;2\r".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(bytes).unwrap(), text);
        }
    }

    #[test]
    fn a_declared_code_page_is_used() {
        let bytes = b"<?xml version='1.0' encoding='windows-1251'?>\xC4\xE0";
        assert!(decode(bytes.to_vec()).unwrap().ends_with("Да"));
    }

    #[test]
    fn only_lone_carriage_returns_change() {
        assert_eq!(mend_line_ends("a\r\nb\r\rc\r\r\n".into()), "a\r\nb\n\nc\r\r\n");
    }

    #[test]
    fn what_is_no_text_file_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let cause = |path: &Path| read_text(path, 1 << 20).unwrap_err().cause;
        assert_eq!(cause(folder.path()), "it is a folder");
        let path = folder.path().join("a.csv");
        assert_eq!(cause(&path), "there is no such file");
        fs::write(&path, b"PK\x03\x04\0\0").unwrap();
        assert_eq!(cause(&path), "it is a workbook or an archive");
        File::create(&path).unwrap().set_len(2 << 20).unwrap();
        assert_eq!(cause(&path), "it is larger than the limit of 1 MiB");
        #[cfg(unix)]
        assert_eq!(cause(Path::new("/dev/null")), "it is a pipe or a device, not a file");
    }
}
