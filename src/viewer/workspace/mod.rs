//! The open document, its rebuild, the selection and the playhead.
//!
//! Nothing replaces unsaved edits without a [`Question`].

pub(crate) mod actions;
pub(crate) mod gallery;
mod notices;
mod open_document;
pub(crate) mod playhead;
pub(crate) mod rebuild;
mod recovery;
mod saving;
pub(crate) mod selection;

pub(crate) use notices::Notices;
pub(crate) use open_document::{Exporting, Open, Origin, ReadDocument, Workspace};
pub(crate) use saving::{Answer, Next, Question};

pub(super) fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((
        actions::plugin,
        notices::plugin,
        open_document::plugin,
        saving::plugin,
        recovery::plugin,
    ))
    .add_plugins((rebuild::plugin, selection::plugin, playhead::plugin));
}
