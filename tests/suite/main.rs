//! Tests that use the binary and the public API. They are one binary, since each links Bevy anew.

#[cfg(feature = "viewer")]
mod backdrops;
mod cameras;
mod captures;
mod commands;
mod drawings;
mod exporting;
mod fair_and_clear;
mod frozen;
mod importing;
mod manual;
mod offsets;
mod oversized;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "plugin")]
mod plugin_in_a_game;
mod real_files;
mod regions;
#[cfg(feature = "viewer")]
mod render;
mod rooms;
mod scene_errors;
mod shots;
mod support;
mod surfaces;
mod threads;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
