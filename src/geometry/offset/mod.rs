//! Offsets of planar curves (Sakai and Suenaga).
//!
//! [`trace`] is the true offset of a segment, [`system`] the cubic that matches its curvature at
//! two places, and [`march`] a chain of those within a tolerance, each of the [`step_size`] that suits.
//! [`raw`] puts the segments' offsets together, and [`slices`] cuts them where they meet.
//!
//! What is nearer to the source than the distance is its [`zone`], and the offset is the zone's
//! [`border`]. The [`gauge`] measures each result before it is returned. Only a source that runs
//! [`through`] itself has an offset that enters the zone.

mod border;
mod builder;
mod cubic;
mod gauge;
mod march;
mod raw;
mod slices;
mod step_size;
mod system;
#[cfg(test)]
mod tests;
mod through;
mod tolerances;
mod trace;
mod zone;

pub use builder::Offset;
pub use cubic::{CubicOffset, OffsetConditions};
