//! SuperSplat's compressed PLY: four words a splat, within ranges that 256 splats share.

use std::f32::consts::SQRT_2;

use glam::{DVec3, Quat, Vec3};

use super::body::Body;
use super::header::PlyElement;
use super::splats::{builder, harmonics_of, required};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::splats::{Gaussian, Splats, SplatsBuilder, axes, smallest_three};

const SPLATS_A_CHUNK: usize = 256;

const PLACE_AND_SIZE: &str = "min_x min_y min_z max_x max_y max_z \
    min_scale_x min_scale_y min_scale_z max_scale_x max_scale_y max_scale_z";
const COLOR: &str = "min_r min_g min_b max_r max_g max_b";
const WORDS: &str = "packed_position packed_rotation packed_scale packed_color";

/// The values that a packed vector can take.
#[derive(Clone, Copy)]
struct PackedRange {
    min: DVec3,
    max: DVec3,
}

impl PackedRange {
    fn at(self, shares: Vec3) -> DVec3 {
        self.min + shares.as_dvec3() * (self.max - self.min)
    }
}

pub(super) fn read(body: &mut Body, vertices: &PlyElement) -> Result<Splats> {
    let (header, count) = (body.header, vertices.count);
    SplatsBuilder::check_count(count)?;
    let chunks = header.element("chunk").filter(|chunks| chunks.count == count.div_ceil(SPLATS_A_CHUNK));
    let chunks = chunks.ok_or_else(|| {
        ReadError::damaged(format!("it does not have one `chunk` for every {SPLATS_A_CHUNK} splats"))
    })?;
    let ranges = read_ranges(body, chunks)?;
    let mut words: Vec<u32> = Vec::with_capacity(4 * count);
    body.read_blocks(vertices, &required(vertices, WORDS)?, |values| {
        words.extend(values.iter().map(|&word| word as u32));
    })?;
    let decode = |index: usize| unpack(words.as_chunks().0[index], ranges[index / SPLATS_A_CHUNK]);

    let Some(element) = header.element("sh").filter(|element| !element.properties.is_empty()) else {
        let mut builder = builder(header, count, 0)?;
        builder.extend(count, |index, _| decode(index));
        return builder.finish();
    };
    let (degree, wanted) = harmonics_of(element)?;
    if element.count != count || degree == 0 {
        return Err(ReadError::damaged("its `sh` does not have harmonics for each splat"));
    }
    body.check_count(element)?;
    let (mut builder, mut done) = (builder(header, count, degree)?, 0);
    body.read_blocks(element, &wanted, |values| {
        let rows = values.len() / wanted.len();
        builder.extend(rows, |index, harmonics| {
            for (value, &byte) in harmonics.as_flattened_mut().iter_mut().zip(&values[index * wanted.len()..])
            {
                *value = harmonic(byte as u8);
            }
            decode(done + index)
        });
        done += rows;
    })?;
    builder.finish()
}

/// The ranges of centre, scale and colour in each chunk. Old files leave colours from 0 to 1.
fn read_ranges(body: &mut Body, chunks: &PlyElement) -> Result<Vec<[PackedRange; 3]>> {
    let wanted = [required(chunks, PLACE_AND_SIZE)?, chunks.all(COLOR).unwrap_or_default()].concat();
    let mut ranges = Vec::new();
    body.read_blocks(chunks, &wanted, |values| {
        ranges.extend(values.chunks(wanted.len()).map(|row| {
            [0, 1, 2].map(|which| match row.as_chunks::<6>().0.get(which) {
                Some(ends) => {
                    PackedRange { min: DVec3::from_slice(ends), max: DVec3::from_slice(&ends[3..]) }
                }
                None => PackedRange { min: DVec3::ZERO, max: DVec3::ONE },
            })
        }));
    })?;
    Ok(ranges)
}

fn unpack(
    [center, rotation, scale, color]: [u32; 4],
    [centers, scales, colors]: [PackedRange; 3],
) -> Gaussian {
    let vector = |word| Vec3::new(share(word, 21, 11), share(word, 11, 10), share(word, 0, 11));
    let others = Vec3::from([20, 10, 0].map(|shift| share(rotation, shift, 10)));
    let [w, x, y, z] = smallest_three((rotation >> 30) as usize, (others - 0.5) * SQRT_2);
    Gaussian {
        center: centers.at(vector(center)),
        axes: axes(Quat::from_xyzw(x, y, z, w), scales.at(vector(scale)).as_vec3().exp()),
        opacity: share(color, 0, 8),
        color: colors.at([24, 16, 8].map(|shift| share(color, shift, 8)).into()).as_vec3(),
    }
}

/// Some bits of a word, as a share of their greatest value.
fn share(word: u32, shift: u32, bits: u32) -> f32 {
    let most = (1 << bits) - 1;
    (word >> shift & most) as f32 / most as f32
}

fn harmonic(byte: u8) -> f32 {
    match byte {
        0 => -4.0,
        u8::MAX => 4.0,
        _ => (f32::from(byte) + 0.5) / 32.0 - 4.0,
    }
}
