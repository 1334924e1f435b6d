//! PlayCanvas's SOG: a `meta.json` and lossless WebP images with a pixel a splat, in a folder or a
//! ZIP archive.

use std::f32::consts::SQRT_2;
use std::io::{Cursor, Read};
use std::path::Path;

use glam::{DVec3, Quat, Vec3};
use image_webp::WebPDecoder;
use serde::Deserialize;
use zip::ZipArchive;

use super::harmonics::{base_color, coefficients};
use super::{Gaussian, Splats, SplatsBuilder, axes, smallest_three};
use crate::formats::read::error::{ReadError, Result, quoted};
use crate::formats::read::files::Files;
use crate::formats::read::json;
use crate::formats::read::source::{decode, larger_than};
use crate::limits::{MAX_FILE_BYTES, MAX_RECODED_BYTES};

pub(in crate::formats::read) const META: &str = "meta.json";

/// Sets of harmonics in one row of their image.
const SETS_A_ROW: usize = 64;

/// A label has two bytes.
const MOST_SETS: usize = 1 << 16;

/// The alpha of a rotation that lacks its first component.
const FIRST_MISSING: u8 = 252;

#[derive(Deserialize)]
struct Meta {
    count: usize,
    means: Means,
    scales: Coded<[String; 1]>,
    quats: Quats,
    sh0: Coded<[String; 1]>,
    #[serde(rename = "shN")]
    harmonics: Option<Coded<[String; 2]>>,
    #[serde(default)]
    antialias: bool,
    model: Option<String>,
}

#[derive(Deserialize)]
struct Means {
    mins: DVec3,
    maxs: DVec3,
    files: [String; 2],
}

#[derive(Deserialize)]
struct Quats {
    files: [String; 1],
}

/// Images whose bytes are indices into a list of numbers.
#[derive(Deserialize)]
struct Coded<Names> {
    /// An unused entry may be `null`.
    codebook: Vec<Option<f32>>,
    files: Names,
    #[serde(default)]
    bands: usize,
}

impl<Names> Coded<Names> {
    fn values(&self, [red, green, blue, _]: [u8; 4]) -> Vec3 {
        let value = |code: u8| self.codebook.get(usize::from(code)).copied().flatten().unwrap_or(f32::NAN);
        Vec3::new(value(red), value(green), value(blue))
    }
}

/// The pixels of an image, row by row.
struct Pixels {
    bytes: Vec<u8>,
    channels: usize,
    width: usize,
}

impl Pixels {
    /// Decodes an image that has from `least` to about `most` pixels.
    fn decode(file: &[u8], name: &str, least: usize, most: usize) -> Result<Self> {
        /// Writers round an image's sides up, some to a power of two.
        const SPARE_PIXELS: usize = 1 << 16;
        let invalid = |error| ReadError::damaged(format!("{} is no WebP image: {error}", quoted(name)));
        let mut decoder = WebPDecoder::new(Cursor::new(file)).map_err(invalid)?;
        let [width, height] = <[u32; 2]>::from(decoder.dimensions()).map(|side| side as usize);
        if !(least..=4 * most + SPARE_PIXELS).contains(&width.saturating_mul(height)) {
            let cause = format!("{} has {width} × {height} pixels, which does not suit {META}", quoted(name));
            return Err(ReadError::damaged(cause));
        }
        if decoder.is_lossy() || decoder.is_animated() {
            let cause = format!("{} is a lossy or animated image, which scrambles splats", quoted(name));
            return Err(ReadError::new(cause, "use the images as they were exported"));
        }
        let channels = if decoder.has_alpha() { 4 } else { 3 };
        let mut bytes = vec![0; width * height * channels];
        decoder.read_image(&mut bytes).map_err(invalid)?;
        Ok(Self { bytes, channels, width })
    }

    fn len(&self) -> usize {
        self.bytes.len() / self.channels
    }

    fn at(&self, index: usize) -> [u8; 4] {
        let pixel = &self.bytes[index * self.channels..][..self.channels];
        [pixel[0], pixel[1], pixel[2], pixel.get(3).copied().unwrap_or(u8::MAX)]
    }
}

/// Reads the splats whose `meta.json` is at `path` and holds `text`.
pub(in crate::formats::read) fn read_folder(text: &str, path: &Path, files: &Files) -> Result<Splats> {
    let meta = parse(text)?;
    // Files in memory are fetched in one go, if they are asked for together.
    let harmonics = meta.harmonics.iter().flat_map(|harmonics| &harmonics.files);
    let names = [&meta.means.files[..], &meta.scales.files, &meta.quats.files, &meta.sh0.files];
    for name in names.into_iter().flatten().chain(harmonics) {
        files.size(&path.with_file_name(name));
    }
    unpack(&meta, |name| files.bytes(&path.with_file_name(name), MAX_FILE_BYTES))
}

/// Reads a ZIP archive, unless it has no `meta.json`.
pub(in crate::formats::read) fn read_archive(bytes: &[u8]) -> Result<Option<Splats>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|error| ReadError::cut_off(format!("it is an archive that cannot be opened: {error}")))?;
    if archive.index_for_name(META).is_none() {
        return Ok(None);
    }
    let mut entry = |name: &str, limit: usize| {
        let fault = |error: &dyn std::fmt::Display| {
            ReadError::damaged(format!("its part {} cannot be unpacked: {error}", quoted(name)))
        };
        let file = archive.by_name(name).map_err(|error| fault(&error))?;
        if file.size() > limit as u64 {
            return Err(fault(&larger_than(limit)));
        }
        let mut bytes = Vec::new();
        file.take(limit as u64).read_to_end(&mut bytes).map_err(|error| fault(&error))?;
        Ok(bytes)
    };
    let meta = parse(&decode(entry(META, MAX_RECODED_BYTES)?)?)?;
    unpack(&meta, |name| entry(name, MAX_FILE_BYTES)).map(Some)
}

fn parse(text: &str) -> Result<Meta> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<u32>,
    }
    match json::parse::<Versioned>(text)?.version.unwrap_or(1) {
        2 => json::parse(text),
        version => Err(ReadError::new(
            format!("it is SOG of version {version}, which cannot be read"),
            "export it as SOG 2, SPZ or PLY",
        )),
    }
}

fn unpack(meta: &Meta, mut part: impl FnMut(&str) -> Result<Vec<u8>>) -> Result<Splats> {
    let Meta { count, means, scales, sh0, .. } = meta;
    SplatsBuilder::check_count(*count)?;
    let mut image = |name: &str, least, most| Pixels::decode(&part(name)?, name, least, most);
    let mut of_splats = |name: &str| image(name, *count, *count);
    let (low, high) = (of_splats(&means.files[0])?, of_splats(&means.files[1])?);
    let (sizes, colors) = (of_splats(&scales.files[0])?, of_splats(&sh0.files[0])?);
    let rotations = of_splats(&meta.quats.files[0])?;
    if let Some(index) = (0..*count).find(|&index| rotations.at(index)[3] < FIRST_MISSING) {
        return Err(ReadError::damaged(format!("the rotation of splat {index} names no missing component")));
    }
    let degree = meta.harmonics.as_ref().map_or(0, |harmonics| harmonics.bands);
    let mut palette = None;
    if let Some(coded) = &meta.harmonics {
        if !(1..=4).contains(&degree) {
            return Err(ReadError::damaged(format!("its harmonics claim {degree} bands")));
        }
        let labels = of_splats(&coded.files[1])?;
        let sets = image(&coded.files[0], 1, MOST_SETS * coefficients(degree))?;
        let palette = palette.insert(Palette { coded, sets, labels });
        if (0..*count).any(|index| palette.start(index) + coefficients(degree) > palette.sets.len()) {
            return Err(ReadError::damaged("a splat refers to harmonics that it lacks"));
        }
    }

    let mut builder = SplatsBuilder::new(*count, degree)?;
    builder.is_antialiased = meta.antialias || meta.model.as_deref() == Some("antialiased");
    let triple = |[red, green, blue, _]: [u8; 4]| Vec3::new(red.into(), green.into(), blue.into());
    builder.extend(*count, |index, harmonics| {
        if let Some(palette) = &palette {
            for (color, pixel) in harmonics.iter_mut().zip(palette.start(index)..) {
                *color = palette.coded.values(palette.sets.at(pixel)).into();
            }
        }
        let share = (triple(low.at(index)) + 256.0 * triple(high.at(index))).as_dvec3() / 65_535.0;
        let (rotation, color) = (rotations.at(index), colors.at(index));
        let missing = usize::from(rotation[3] - FIRST_MISSING);
        let [w, x, y, z] = smallest_three(missing, (triple(rotation) / 255.0 - 0.5) * SQRT_2);
        Gaussian {
            center: (means.mins + share * (means.maxs - means.mins))
                .map(|log| log.abs().exp_m1().copysign(log)),
            axes: axes(Quat::from_xyzw(x, y, z, w), scales.values(sizes.at(index)).exp()),
            opacity: f32::from(color[3]) / 255.0,
            color: base_color(sh0.values(color)),
        }
    });
    builder.finish()
}

/// The sets of harmonics that the splats share, and each splat's choice among them.
struct Palette<'a> {
    coded: &'a Coded<[String; 2]>,
    sets: Pixels,
    labels: Pixels,
}

impl Palette<'_> {
    /// The pixel of a splat's first coefficient.
    fn start(&self, splat: usize) -> usize {
        let [low, high, ..] = self.labels.at(splat);
        let label = usize::from(u16::from_le_bytes([low, high]));
        label / SETS_A_ROW * self.sets.width + label % SETS_A_ROW * coefficients(self.coded.bands)
    }
}
