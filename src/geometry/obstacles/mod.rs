//! What a path must keep clear of: triangles, points and splats, indexed for distances and rays.

mod density;
mod layer;
mod queries;
mod shapes;
#[cfg(test)]
mod tests;

pub(crate) use density::Speck;
pub use queries::Obstacles;
pub(crate) use shapes::Facet;
