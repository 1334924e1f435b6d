//! Editing in the window. Everything here changes the workspace's document and nothing else: the
//! scene, the stage and the plots follow from that.

mod commands;
mod compare;
mod edits;
mod gizmo;
mod hints;
mod inspector;
mod marks;
mod photos;
mod picking;
mod point_tools;
mod pointer;
mod remedies;
mod section_plane;
mod shots;

pub(crate) use edits::{Editor, Tools};
pub(crate) use remedies::Mend;

pub(super) fn plugin(app: &mut bevy::app::App) {
    app.add_plugins((edits::plugin, commands::plugin, shots::plugin, pointer::plugin, compare::plugin))
        .add_plugins((
            hints::plugin,
            point_tools::plugin,
            section_plane::plugin,
            photos::plugin,
            remedies::plugin,
            inspector::plugin,
        ));
}
