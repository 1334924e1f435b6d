//! Arc-splines (Kramer): [`frame`] puts a polyline of tangents round the points, and [`rounding`]
//! rounds its corners.

mod builder;
mod frame;
mod rounding;
#[cfg(test)]
mod tests;

pub use builder::{ArcMethod, ArcSpline};
