//! Shooting frames in order, and writing one.

use std::path::Path;
use std::sync::mpsc;
use std::{io, panic, thread};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ImageError, RgbImage};

use super::Studio;
use crate::formats::atomic::write_atomically;
use crate::formats::cameras::Footage;
use crate::scene::Diagnostic;

/// Shoots `frames` in order. Each is kept on another thread while the next is drawn, and no more
/// than that wait, so memory does not grow.
pub(crate) fn film(
    studio: &mut Studio,
    footage: Footage,
    frames: impl Iterator<Item = usize>,
    mut keep: impl FnMut(usize, RgbImage) -> Result<(), Diagnostic> + Send,
) -> Result<(), Diagnostic> {
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::scope(|scope| {
        let keeper =
            scope.spawn(move || receiver.into_iter().try_for_each(|(frame, picture)| keep(frame, picture)));
        let shoot_all = move || {
            for frame in frames {
                let picture = studio.shoot(footage.time(frame))?;
                if sender.send((frame, picture)).is_err() {
                    // The keeper has failed, and says why.
                    break;
                }
            }
            drop(sender);
            Ok(())
        };
        let shot = shoot_all();
        shot.and(keeper.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
    })
}

pub(crate) fn write_png(path: &Path, picture: &RgbImage) -> Result<(), Diagnostic> {
    write_atomically(path, |out| {
        let encoder = PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Adaptive);
        picture.write_with_encoder(encoder).map_err(|error| match error {
            ImageError::IoError(error) => error,
            other => io::Error::other(other),
        })
    })
    .map_err(|error| Diagnostic::write_failed(path, &error))
}
