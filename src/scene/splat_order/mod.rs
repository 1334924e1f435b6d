//! Which splats a camera sees, and the order in which they are drawn.

mod radix;
mod sight;

pub(crate) use sight::{PlacedSplats, Sight};
