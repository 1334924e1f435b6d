//! Curves that lie in a plane, in that plane's own coordinates.

mod arc;
mod arc_fit;
mod chain;
pub(crate) mod crossing;
mod piece;
mod plane;
mod tree;

pub(crate) use arc::{FlatArc, angle_between};
pub(crate) use arc_fit::Cubics;
pub(crate) use piece::Piece;
pub(crate) use plane::Plane;
pub(crate) use tree::PieceTree;
