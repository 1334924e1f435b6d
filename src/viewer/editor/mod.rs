//! Editing in the window. Everything here changes the workspace's document and nothing else: the
//! scene, the stage and the plots follow from that.

mod commands;
mod compare;
mod edits;
mod gizmo;
mod hints;
mod inspector;
mod marks;
mod picking;
mod pointer;
mod shots;

pub(crate) use edits::{Editor, Tools};

pub(super) fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((edits::plugin, commands::plugin, shots::plugin, pointer::plugin, compare::plugin))
        .add_plugins((hints::plugin, inspector::plugin));
}
