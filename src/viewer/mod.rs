//! The window, and pictures without one.
//!
//! [`workspace`] holds the description and builds it off the main thread, [`stage`] draws the result,
//! [`viewport`] looks at it, [`editor`] changes it, and [`panels`] show and steer it all.

mod editor;
pub(crate) mod offscreen;
mod panels;
pub(crate) mod platform;
pub(crate) mod stage;
mod stopwatch;
mod viewport;
mod widgets;
mod window;
mod workspace;

pub(crate) use window::run;
