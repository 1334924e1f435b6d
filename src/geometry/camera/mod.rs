//! A camera's flight along a curve.
//!
//! A [`Shot`] keeps timing apart from shape. [`schedule`] turns its keys into distance as a
//! function of time, at an even speed or at the [`pace`] of the picture. [`aim`] gives the direction
//! of view: along the path, at a target, through keyed [`views`], or in a [`chase`]. Whatever is
//! keyed is a [`channel`] through the keys that set it. A smooth shot joins those by [`ramps`], and
//! averages what is not keyed in a [`trace`].

mod aim;
mod build;
mod channel;
mod chase;
pub(crate) mod clearance;
mod corners;
mod course;
mod cubics;
mod error;
mod flight;
mod following;
mod horizon;
mod key;
mod keyed;
mod local_fit;
pub(crate) mod motion;
mod pace;
mod progress;
mod ramps;
pub(crate) mod review;
mod rotation;
mod schedule;
mod shot;
mod sighting;
pub(crate) mod steady;
mod steady_aim;
#[cfg(test)]
mod tests;
mod trace;
mod upright;
mod views;

pub use aim::LookAt;
pub use chase::Chase;
pub use error::CameraError;
pub(crate) use flight::Steering;
pub use flight::{CameraPose, Flight};
pub use key::Key;
pub use pace::Pace;
pub use shot::Shot;
