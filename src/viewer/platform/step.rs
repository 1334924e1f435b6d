//! The order of work within a frame.

use bevy::prelude::*;

/// The steps of a frame in `Update`, in their order. The panels run after them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FrameStep {
    /// Carries out what the user asked for.
    Act,
    /// Brings the scene up to date with the description.
    Build,
    /// Moves the playhead and what follows it.
    Play,
}
