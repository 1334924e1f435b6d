//! The right panel: every field of the selected item, or of the scene.
//!
//! Fields change a draft of the description, which then goes to the document as one edit. What
//! takes more than setting a field is asked for as an action.

mod camera;
mod curve;
mod panel;
mod points;
mod profile;
mod region;
mod scene;
mod surface;

pub(crate) use panel::plugin;
use panel::{Inspected, show_messages};
