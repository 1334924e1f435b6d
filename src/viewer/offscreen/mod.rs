//! Rendering with no display.
//!
//! A [`Studio`] takes pictures of the window's own stage, and a [`FrameFolder`] or a [`Video`]
//! keeps them. A picture depends on nothing but its time, so frames can be made in any order.

mod film;
mod filming;
mod fingerprint;
mod folder;
mod frame_range;
mod readback;
mod studio;
mod video;

pub(crate) use film::{film, write_png};
pub(crate) use filming::{DEFAULT_SIDE, FilmOutput, Filming, FrameWatch, KeptFrames, check_size};
pub(crate) use folder::{FrameFolder, Recipe};
pub(crate) use frame_range::FrameRange;
pub(crate) use studio::Studio;
pub(crate) use video::Video;
