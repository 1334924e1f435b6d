//! Tests that use the binary and the public API. They are one binary, since each links Bevy anew.

mod cameras;
mod commands;
mod importing;
mod scene_errors;
mod support;
