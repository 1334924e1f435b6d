//! The pieces of which all curves are made, with their exact derivatives and arc length.

pub(crate) mod angle_blend;
pub(crate) mod arc;
pub(crate) mod arc_length;
pub(crate) mod cubic;
pub(crate) mod flexed;
mod kinds;
mod point;
pub(crate) mod position_blend;
pub(crate) mod spiral;

pub(crate) use kinds::Segment;
pub use point::CurvePoint;
pub(crate) use point::Jet;
