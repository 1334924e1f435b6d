//! Planar areas: islands with holes.
//!
//! Loops that may cross or overlap become an [`arrangement`], in which edges meet only at their
//! ends. [`fill`] keeps the edges that have the inside on one side only, and [`nesting`] sorts loops
//! that do not cross into outlines and holes. Lines, arcs and cubics stay what they are throughout.

mod arrangement;
mod error;
mod fill;
mod islands;
mod nesting;
mod nodes;
mod offset;
#[cfg(test)]
mod tests;
mod winding;

pub use error::RegionError;
pub(crate) use fill::{Fill, FillRule};
pub use islands::{Island, Region};
pub(crate) use nesting::signed_area;
pub(crate) use nodes::Nodes;
