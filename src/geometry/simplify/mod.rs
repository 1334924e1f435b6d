//! Thinning a dense recording to the few points that a spline needs to follow it.
//!
//! Samples within the tolerance of the last one are passed over, so that standing still leaves one
//! point, and Douglas–Peucker thins the rest. Then the real spline is built, and wherever it misses
//! a sample by too much, that sample is put back. Samples must meet the spline in their order, so a
//! step back along the way is kept too.
//!
//! Changes of speed, rotation or zoom need more points than the shape does. These are taken from
//! the spline, not from the samples, so they add no noise; where the camera stands, they repeat.

mod noise;
#[cfg(test)]
mod tests;
mod thinning;

pub(crate) use noise::Steps;
pub(crate) use thinning::{ANGLE_TOLERANCE, Samples};
