//! Making an edit, and the editor's own settings.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use crate::scene::description::Description;
use crate::scene::edit::Edited;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::workspace::selection::Selection;
use crate::viewer::workspace::{Notices, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.insert_resource(Tools {
        shows_inspector: true,
        snaps: false,
        snap_step: 1.0,
        compares: false,
        shows_photos: true,
        picked: None,
    })
    .add_systems(EguiPrimaryContextPass, end_step.after(PanelOrder::Floating));
}

/// The editor's own settings. None of them is part of the scene.
#[derive(Resource, Clone, Debug, PartialEq)]
pub(crate) struct Tools {
    pub shows_inspector: bool,
    pub snaps: bool,
    /// In scene units.
    pub snap_step: f64,
    pub compares: bool,
    pub shows_photos: bool,
    /// While this is set, a click picks a point and selects nothing.
    pub picked: Option<PickedPoints>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PickedPoints {
    pub purpose: PickedFor,
    pub points: Vec<DVec3>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PickedFor {
    /// Three points on the floor.
    Levelling,
    /// Two points, and then two more.
    Measuring,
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

    pub(super) fn report<T>(&mut self, outcome: Edited<T>) -> Option<T> {
        self.notices.0 = outcome.as_ref().err().into_iter().cloned().collect();
        outcome.ok()
    }
}

fn end_step(mut screen: Screen, mut workspace: ResMut<Workspace>) {
    if workspace.document.is_adjusting() && !screen.context().input(|input| input.pointer.any_down()) {
        workspace.document.settle();
    }
}
