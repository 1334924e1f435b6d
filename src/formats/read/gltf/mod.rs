//! glTF and GLB: the flights of animated cameras, models, and Gaussian splats.

mod animation;
mod buffers;
mod document;
mod draco;
mod file;
mod model;
mod numbers;
mod repair;
mod splats;
#[cfg(test)]
mod tests;

pub(super) use file::{read, read_binary};
