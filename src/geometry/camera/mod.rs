//! A camera's flight along a curve.
//!
//! A [`Shot`] keeps timing apart from shape. [`schedule`] turns its keys into distance as a
//! function of time, [`aim`] gives the direction of view, and roll, field of view and keyed
//! rotation are each a [`channel`] through the keys that set them.

mod aim;
mod channel;
mod corners;
mod error;
mod flight;
mod key;
pub(crate) mod motion;
pub(crate) mod review;
mod rotation;
mod schedule;
mod shot;
#[cfg(test)]
mod tests;

pub use aim::LookAt;
pub use error::CameraError;
pub(crate) use flight::Steering;
pub use flight::{CameraPose, Flight};
pub use key::Key;
pub use shot::Shot;
