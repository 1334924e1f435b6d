//! From a description to geometry.
//!
//! Each item is built on its own, so one that fails leaves the others whole. An item whose
//! description and inputs are the same as in the previous build is taken over from it.

pub(crate) mod backdrop;
mod camera;
mod context;
mod curve;
mod entries;
mod file;
pub(crate) mod fit;
pub(crate) mod level;
mod obstacles;
mod order;
mod progress;
mod region;
mod revision;
mod surface;

pub(crate) use crate::formats::read::FileStamp;
pub(crate) use crate::geometry::surface::DEFAULT_TOLERANCE;
pub(crate) use context::{Context, Inputs};
pub(crate) use curve::BuiltCurve;
pub(crate) use entries::{BuildOptions, Entries, Entry, Item};
pub(crate) use file::LastRead;
pub(crate) use obstacles::LazyObstacles;
pub(crate) use progress::Progress;
pub(crate) use revision::Revision;
