//! Gaussian splats, from every format into one type.

pub(crate) mod harmonics;
pub(super) mod plain;
mod set;
pub(super) mod sog;
pub(super) mod spz;
#[cfg(test)]
pub(super) mod tests;

pub(super) use set::{Gaussian, SplatsBuilder, axes, smallest_three};
pub(crate) use set::{Splat, Splats};
