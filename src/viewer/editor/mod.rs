//! Editing in the window. Everything here changes the workspace's document and nothing else: the
//! scene, the stage and the plots follow from that.

mod commands;
mod compare;
mod gizmo;
mod hints;
mod inspector;
mod marks;
mod picking;
mod pointer;
mod shots;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::panels::notices::Notices;
use super::panels::{Place, Screen};
use super::selection::Selection;
use super::workspace::Workspace;
use crate::scene::description::Description;
use crate::scene::edit::Edited;

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Tools { shows_inspector: true, snaps: false, snap_step: 1.0, compares: false })
        .add_plugins((commands::plugin, shots::plugin, pointer::plugin, compare::plugin, hints::plugin))
        .add_plugins(inspector::plugin)
        .add_systems(EguiPrimaryContextPass, end_step.after(Place::Floating));
}

/// The editor's own settings. None of them is part of the scene.
#[derive(Resource, Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tools {
    pub shows_inspector: bool,
    pub snaps: bool,
    /// In scene units.
    pub snap_step: f64,
    pub compares: bool,
}

/// The document and the selection, for a system that edits.
#[derive(SystemParam)]
pub(crate) struct Editor<'w> {
    pub workspace: ResMut<'w, Workspace>,
    pub selection: ResMut<'w, Selection>,
    notices: ResMut<'w, Notices>,
}

impl Editor<'_> {
    pub(crate) fn description(&self) -> &Description {
        self.workspace.document.description()
    }

    /// Makes one step, or shows why it cannot be made.
    pub(crate) fn edit<T>(
        &mut self,
        label: &'static str,
        change: impl FnOnce(&mut Description) -> Edited<T>,
    ) -> Option<T> {
        let outcome = self.workspace.document.edit(label, change);
        self.report(outcome)
    }

    /// Makes part of a step that ends when the pointer is released.
    pub(crate) fn adjust<T>(
        &mut self,
        label: &'static str,
        change: impl FnOnce(&mut Description) -> Edited<T>,
    ) -> Option<T> {
        let outcome = self.workspace.document.adjust(label, change);
        self.report(outcome)
    }

    fn report<T>(&mut self, outcome: Edited<T>) -> Option<T> {
        self.notices.0 = outcome.as_ref().err().into_iter().cloned().collect();
        outcome.ok()
    }
}

fn end_step(mut screen: Screen, mut workspace: ResMut<Workspace>) {
    if workspace.document.is_adjusting() && !screen.context().input(|input| input.pointer.any_down()) {
        workspace.document.settle();
    }
}
