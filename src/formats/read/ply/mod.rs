//! PLY files: clouds, meshes and Gaussian splats, as text or binary.
//!
//! Splat files run to gigabytes, so the body is read as a stream.

mod body;
mod compressed;
mod header;
mod splats;
mod vertices;

pub(super) use header::is_binary;
pub(super) use vertices::read;
