//! Frames along a curve.
//!
//! Every mode is the rotation-minimising frame plus a roll about the tangent. [`placement`] carries
//! that frame along the curve and notes at [`stations`] the roll that the mode asks for, if any;
//! [`roll`] makes one continuous function of those wishes; [`limit`] bounds its slope. A frame is
//! therefore a function of arc length alone.

pub(crate) mod aimed;
mod frame;
mod limit;
mod placement;
pub(crate) mod roll;
mod stations;
#[cfg(test)]
mod tests;

pub use frame::{Frame, FrameMode, Frames};
