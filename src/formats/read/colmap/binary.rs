//! COLMAP's binary files: a count, then that many little-endian records.
//!
//! Most of a large model is the features that each image and point matched, so it is read as a stream.

use std::io::{self, BufRead, Read};

use glam::DVec3;

use super::model::{Image, Lenses, Mounted, pose};
use crate::formats::read::cloud::Cloud;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::files::Stream;
use crate::formats::read::lens::LENS_MODELS;
use crate::formats::read::source::io_error;
use crate::limits::{MAX_CLOUD_POINTS, MAX_IMAGES};

/// No file system has longer paths.
const MOST_NAME_BYTES: u64 = 4096;

/// The type of a rig's sensor that is a camera.
const CAMERA: u32 = 0;

struct Records {
    source: io::Take<Box<dyn BufRead>>,
}

impl Records {
    /// Reads each of at most `limit` records, which are called `what`, with `record`.
    fn each(
        stream: Stream,
        what: &str,
        limit: usize,
        mut record: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut records = Self { source: stream.reader.take(stream.size) };
        let count = records.u64()?;
        if count > stream.size {
            return Err(ReadError::cut_off(format!("it claims {count} {what}, which is more than it holds")));
        }
        if count > limit as u64 {
            return Err(ReadError::excessive(format!("it has more than the limit of {limit} {what}")));
        }
        for number in 1..=count {
            let locate =
                |error: ReadError| ReadError { cause: format!("record {number}: {}", error.cause), ..error };
            record(&mut records).map_err(locate)?;
        }
        match records.source.limit() {
            0 => Ok(()),
            rest => Err(ReadError::damaged(format!("it goes on for {rest} bytes after its {count} {what}"))),
        }
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.source.read_exact(&mut bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => ends(),
            _ => io_error(error),
        })?;
        Ok(bytes)
    }

    fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    fn numbers<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = f64::from_le_bytes(self.bytes()?);
        }
        Ok(numbers)
    }

    fn name(&mut self) -> Result<String> {
        let mut name = Vec::new();
        self.source.by_ref().take(MOST_NAME_BYTES).read_until(0, &mut name).map_err(io_error)?;
        name.pop_if(|last| *last == 0).ok_or_else(|| ReadError::cut_off("a name does not end"))?;
        Ok(String::from_utf8_lossy(&name).into_owned())
    }

    /// Passes over a count, and that many items of this size.
    fn skip_list(&mut self, item_bytes: u64) -> Result<()> {
        let mut left = self.u64()?.saturating_mul(item_bytes);
        if left > self.source.limit() {
            return Err(ends());
        }
        while left > 0 {
            let step = left.min(self.source.fill_buf().map_err(io_error)?.len() as u64);
            self.source.consume(step as usize);
            left -= Some(step).filter(|&step| step > 0).ok_or_else(ends)?;
        }
        Ok(())
    }
}

fn ends() -> ReadError {
    ReadError::cut_off("the file ends too soon")
}

pub(super) fn images(stream: Stream) -> Result<Vec<Image>> {
    /// Two coordinates and the id of a point.
    const FEATURE_BYTES: u64 = 24;
    let mut images = Vec::new();
    Records::each(stream, "images", MAX_IMAGES, |record| {
        let _id = record.u32()?;
        images.push(Image {
            pose: pose(record.numbers()?)?,
            camera: record.u32()?.into(),
            name: record.name()?,
        });
        record.skip_list(FEATURE_BYTES)
    })?;
    Ok(images)
}

pub(super) fn lenses(stream: Stream) -> Result<Lenses> {
    let mut lenses = Lenses::new();
    Records::each(stream, "cameras", MAX_IMAGES, |record| {
        let (id, model) = (record.u32()?, record.u32()?);
        let model = LENS_MODELS.get(model as usize).ok_or_else(|| {
            ReadError::new(format!("the camera model {model} is unknown"), "undistort the model with COLMAP")
        })?;
        let size = [record.u64()?, record.u64()?].map(|pixels| pixels as f64);
        let parameters: Vec<[f64; 1]> =
            (0..model.parameters).map(|_| record.numbers()).collect::<Result<_>>()?;
        lenses.insert(id.into(), model.lens(size, parameters.as_flattened()));
        Ok(())
    })?;
    Ok(lenses)
}

pub(super) fn mounted(stream: Stream) -> Result<Mounted> {
    let mut mounted = Mounted::new();
    Records::each(stream, "rigs", MAX_IMAGES, |record| {
        let (_id, sensors) = (record.u32()?, record.u32()?);
        let mut cameras = Vec::new();
        for sensor in 0..sensors {
            let (kind, id) = (record.u32()?, record.u32()?);
            cameras.extend((kind == CAMERA).then_some(u64::from(id)));
            // All but the reference sensor may have a pose in the rig.
            if sensor > 0 && record.bytes()? != [0] {
                record.numbers::<7>()?;
            }
        }
        if cameras.len() > 1 {
            mounted.extend(cameras);
        }
        Ok(())
    })?;
    Ok(mounted)
}

pub(super) fn points(stream: Stream) -> Result<Cloud> {
    /// The id of an image and the index of a feature.
    const SIGHTING_BYTES: u64 = 8;
    let (mut positions, mut colors) = (Vec::new(), Vec::new());
    Records::each(stream, "points", MAX_CLOUD_POINTS, |record| {
        let _id = record.u64()?;
        positions.push(DVec3::from(record.numbers::<3>()?));
        colors.push(record.bytes()?);
        let [_error] = record.numbers()?;
        record.skip_list(SIGHTING_BYTES)
    })?;
    Cloud { positions, colors: Some(colors), is_reconstruction: true, ..Cloud::default() }.checked()
}
