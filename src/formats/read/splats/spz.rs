//! Niantic's SPZ: six arrays of quantised values. Versions 2 and 3 are one gzip stream; version 4
//! has a plain header, and a zstd frame for each array.

use std::f32::consts::FRAC_1_SQRT_2;
use std::io::{self, Read};

use flate2::read::GzDecoder;
use glam::{DVec3, Quat, Vec3};
use ruzstd::decoding::StreamingDecoder;

use super::harmonics::{base_color, coefficients};
use super::{Gaussian, Splats, SplatsBuilder, axes, smallest_three};
use crate::formats::read::error::{ReadError, Result};
use crate::limits::MAX_FILE_BYTES;

const MAGIC: &[u8] = b"NGSP";
const HEADER_BYTES: usize = 16;
const ANTIALIASED: u8 = 1;

/// The factor by which the constant harmonic is made to fit a byte.
const COLOR_SCALE: f32 = 0.15;

pub(in crate::formats::read) fn matches(head: &[u8]) -> bool {
    let mut magic = [0; 4];
    head.starts_with(MAGIC) || (GzDecoder::new(head).read_exact(&mut magic).is_ok() && magic == MAGIC)
}

struct SpzHeader {
    version: u32,
    count: usize,
    degree: usize,
    fraction_bits: u8,
    flags: u8,
}

impl SpzHeader {
    fn read(source: &mut impl Read, versions: &[u32]) -> Result<Self> {
        let mut bytes = [0; HEADER_BYTES];
        source.read_exact(&mut bytes).map_err(unpacking_error)?;
        let [version, count] = [1, 2].map(|word| u32::from_le_bytes(bytes.as_chunks().0[word]));
        let [.., degree, fraction_bits, flags, _] = bytes;
        if !bytes.starts_with(MAGIC) {
            return Err(ReadError::damaged("it does not start as SPZ does"));
        }
        if !versions.contains(&version) {
            let cause = format!("it is SPZ of version {version}, which cannot be read");
            return Err(ReadError::new(cause, "export it as SPZ 2, 3 or 4, or as PLY"));
        }
        if degree > 4 || fraction_bits > 24 {
            let cause =
                format!("its header claims harmonics of degree {degree} and {fraction_bits} fraction bits");
            return Err(ReadError::damaged(cause));
        }
        SplatsBuilder::check_count(count as usize)?;
        Ok(Self { version, count: count as usize, degree: degree.into(), fraction_bits, flags })
    }

    /// Of the centres, opacities, colours, scales, rotations and harmonics.
    fn array_sizes(&self) -> [usize; 6] {
        let rotation = if self.version == 2 { 3 } else { 4 };
        [9, 1, 3, 3, rotation, 3 * coefficients(self.degree)].map(|bytes| bytes * self.count)
    }
}

pub(in crate::formats::read) fn read(bytes: &[u8]) -> Result<Splats> {
    let (header, arrays) = if bytes.starts_with(MAGIC) { unpack_zstd(bytes)? } else { unpack_gzip(bytes)? };
    let [centers, opacities, colors, scales, rotations, harmonics] = &arrays;
    let mut builder = SplatsBuilder::new(header.count, header.degree)?;
    (builder.up, builder.is_antialiased) = (Some(DVec3::Y), header.flags & ANTIALIASED != 0);
    let triple = |array: &[u8], index: usize| Vec3::from(array.as_chunks::<3>().0[index].map(f32::from));
    let unit = f64::from(1_u32 << header.fraction_bits).recip();
    builder.extend(header.count, |index, own| {
        for (k, color) in own.iter_mut().enumerate() {
            *color = (triple(harmonics, index * coefficients(header.degree) + k) / 128.0 - 1.0).into();
        }
        let coordinate = |axis| {
            let [low, middle, high] = centers.as_chunks().0[3 * index + axis];
            f64::from(i32::from_le_bytes([0, low, middle, high]) >> 8) * unit
        };
        let rotation = match header.version {
            2 => smallest_three(3, triple(rotations, index) / 127.5 - 1.0),
            _ => rotation(u32::from_le_bytes(rotations.as_chunks().0[index])),
        };
        Gaussian {
            center: [0, 1, 2].map(coordinate).into(),
            axes: axes(Quat::from_array(rotation), (triple(scales, index) / 16.0 - 10.0).exp()),
            opacity: f32::from(opacities[index]) / 255.0,
            color: base_color((triple(colors, index) / 255.0 - 0.5) / COLOR_SCALE),
        }
    });
    builder.finish()
}

/// Two bits name the missing component. Each of the others is a sign and nine bits of size.
fn rotation(bits: u32) -> [f32; 4] {
    let component = |shift: u32| {
        let size = (bits >> shift & 511) as f32 / 511.0 * FRAC_1_SQRT_2;
        if bits >> shift & 512 == 0 { size } else { -size }
    };
    smallest_three((bits >> 30) as usize, [20, 10, 0].map(component).into())
}

fn unpack_gzip(bytes: &[u8]) -> Result<(SpzHeader, [Vec<u8>; 6])> {
    let mut stream = GzDecoder::new(bytes);
    let header = SpzHeader::read(&mut stream, &[2, 3])?;
    let mut arrays = <[Vec<u8>; 6]>::default();
    for (array, size) in arrays.iter_mut().zip(header.array_sizes()) {
        *array = unpack(&mut stream, size)?;
    }
    // The checksum comes last, after any extensions.
    io::copy(&mut stream.take(MAX_FILE_BYTES as u64), &mut io::sink()).map_err(unpacking_error)?;
    Ok((header, arrays))
}

fn unpack_zstd(bytes: &[u8]) -> Result<(SpzHeader, [Vec<u8>; 6])> {
    let cut_off = || unpacking_error(io::ErrorKind::UnexpectedEof.into());
    let mut rest = bytes;
    let header = SpzHeader::read(&mut rest, &[4])?;
    let offset = u32::from_le_bytes(*rest.first_chunk().ok_or_else(cut_off)?) as usize;
    let sizes = header.array_sizes();
    let streams = sizes.iter().filter(|&&size| size > 0).count();
    let table = bytes.get(offset..).and_then(|rest| rest.split_at_checked(16 * streams));
    let (table, mut frames) = table.ok_or_else(cut_off)?;
    let mut arrays = <[Vec<u8>; 6]>::default();
    for ((array, size), entry) in arrays.iter_mut().zip(sizes).zip(table.as_chunks::<16>().0) {
        let [packed, unpacked] = [0, 1].map(|word| u64::from_le_bytes(entry.as_chunks().0[word]));
        if unpacked != size as u64 {
            return Err(ReadError::damaged(format!("its arrays are not those of {} splats", header.count)));
        }
        let frame = usize::try_from(packed).ok().and_then(|packed| frames.split_off(..packed));
        let mut stream = StreamingDecoder::new(frame.ok_or_else(cut_off)?)
            .map_err(|error| unpacking_error(io::Error::other(error)))?;
        *array = unpack(&mut stream, size)?;
        let stated = stream.decoder.get_checksum_from_data();
        if stated.is_some() && stated != stream.decoder.get_calculated_checksum() {
            return Err(ReadError::damaged("an array does not match its checksum"));
        }
    }
    Ok((header, arrays))
}

/// Memory grows with what is really unpacked, not with what the header claims.
fn unpack(stream: &mut impl Read, size: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(size as u64).read_to_end(&mut bytes).map_err(unpacking_error)?;
    if bytes.len() < size { Err(unpacking_error(io::ErrorKind::UnexpectedEof.into())) } else { Ok(bytes) }
}

fn unpacking_error(error: io::Error) -> ReadError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => ReadError::cut_off("it ends before its last splat"),
        _ => ReadError::damaged(format!("its splats cannot be unpacked: {error}")),
    }
}
