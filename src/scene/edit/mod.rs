//! Editing a scene: operations on its description, undo, and saving without harming its text.
//!
//! Nothing here needs a window. An operation that is refused says why, and changes nothing.

mod chain;
mod document;
mod duration;
mod encoding;
mod handles;
mod history;
mod items;
mod keys;
mod points;
mod recovery;
mod remedy;
mod routes;
mod save;
mod splice;
mod targets;
mod templates;
#[cfg(test)]
mod tests;

pub(crate) use super::description::CurveKind;
pub(crate) use document::Document;
pub(crate) use handles::{Constraint, Handles, Layout};
pub(crate) use keys::Viewpoint;
pub(crate) use recovery::{Orphan, Recovery};
pub(crate) use remedy::Remedy;
pub(crate) use templates::{Site, SurfaceKind};

/// The outcome of an operation.
pub(crate) type Edited<T = ()> = Result<T, super::Diagnostic>;
