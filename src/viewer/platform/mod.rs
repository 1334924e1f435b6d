//! What the window stands on: graphics start-up, input, pacing and work on other threads.

pub(crate) mod graphics;
pub(crate) mod input;
pub(crate) mod pacing;
mod step;
pub(crate) mod watch;
pub(crate) mod worker;

pub(crate) use step::FrameStep;
