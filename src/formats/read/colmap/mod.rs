//! COLMAP's models, as text or binary: poses in `images`, lenses in `cameras`, a cloud in
//! `points3D`, and in `rigs` the cameras that were mounted together.

mod binary;
mod model;
mod text;

pub(super) use model::{is_binary, read_binary, read_images};
pub(super) use text::{is_cameras, is_images, is_points, read_points};
