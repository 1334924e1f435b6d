//! Fair paths, swept surfaces and camera flights.
//!
//! - [`geometry`] holds the mathematics, and needs no Bevy.
//! - [`scene`] builds all the items of a scene file, or of a point or pose file.
//! - `plugin`, behind the feature of that name, puts both into a Bevy app.

// Smaller feature sets leave out the callers of some internals; the full build judges dead code.
#![cfg_attr(not(all(feature = "cli", feature = "viewer")), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod formats;
pub mod geometry;
mod limits;
mod number;
#[cfg(feature = "plugin")]
pub mod plugin;
pub mod scene;
#[cfg(feature = "viewer")]
mod viewer;

pub use glam;

/// Makes doctests of the Rust in the manual.
#[cfg(all(doctest, feature = "plugin"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/plugin.md")]
    struct Plugin;
    #[doc = include_str!("../docs/arc-splines-and-offsets.md")]
    struct Offsets;
}
