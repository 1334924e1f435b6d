//! Models: triangles for every one, and what a renderer needs to show it.

mod builder;
mod model;
mod polygon;
mod shading;

pub(super) use builder::MeshBuilder;
pub(crate) use model::{Appearance, Model, Triangles};
