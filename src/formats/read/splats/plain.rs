//! `.splat` files: records of 32 bytes, with no header and no harmonics.

use glam::{Quat, Vec3};

use super::{Gaussian, Splats, SplatsBuilder, axes};
use crate::formats::read::error::{ReadError, Result};

const RECORD_BYTES: usize = 32;

pub(in crate::formats::read) fn read(bytes: &[u8]) -> Result<Splats> {
    let (records, []) = bytes.as_chunks::<RECORD_BYTES>() else {
        return Err(ReadError::cut_off(format!(
            "it is not a whole number of splats of {RECORD_BYTES} bytes"
        )));
    };
    // Nothing marks the format, but other bytes give negative sizes half of the time.
    if let Some(index) = records.iter().position(|record| vector(record, 1).min_element() < 0.0) {
        let cause = format!("splat {index} has a negative size, so it is damaged or no .splat file");
        return Err(ReadError::new(cause, "export it again, as PLY or SPZ if you can"));
    }
    let mut builder = SplatsBuilder::new(records.len(), 0)?;
    builder.extend(records.len(), |index, _| {
        let record = &records[index];
        let [.., red, green, blue, opacity, w, x, y, z] = *record;
        let rotation = Quat::from_array([x, y, z, w].map(|byte| f32::from(byte) - 128.0));
        Gaussian {
            center: vector(record, 0).into(),
            axes: axes(rotation, vector(record, 1)),
            opacity: f32::from(opacity) / 255.0,
            color: Vec3::from([red, green, blue].map(f32::from)) / 255.0,
        }
    });
    builder.finish()
}

/// The centre is vector 0, and the scales are vector 1.
fn vector(record: &[u8; RECORD_BYTES], which: usize) -> Vec3 {
    [0, 1, 2].map(|axis| f32::from_le_bytes(record.as_chunks().0[3 * which + axis])).into()
}
