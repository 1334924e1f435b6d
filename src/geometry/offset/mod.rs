//! Offsets of planar curves (Sakai and Suenaga).
//!
//! [`trace`] is the true offset of a segment, [`system`] the cubic that matches its curvature at
//! two places, and [`march`] a chain of those within a tolerance, each of the [`step_size`] that suits.
//! [`raw`] puts the segments' offsets together, and [`trim`] removes what comes too near the source.

mod builder;
mod cubic;
mod march;
mod raw;
mod step_size;
mod system;
#[cfg(test)]
mod tests;
mod trace;
mod trim;

pub use builder::Offset;
use builder::Tolerances;
pub use cubic::{CubicOffset, OffsetConditions};
