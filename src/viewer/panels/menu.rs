//! The menu bar, with the tools and the choices of view beside it.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui};
use bevy_panorbit_camera::PanOrbitCamera;

use super::views;
use crate::number::Brief;
use crate::scene::edit::{CurveKind, Document, SurfaceKind};
use crate::viewer::editor::Tools;
use crate::viewer::stage::{Look, Shown};
use crate::viewer::viewport::panes::Views;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, Side};
use crate::viewer::workspace::gallery::GALLERY;
use crate::viewer::workspace::selection::Selection;
use crate::viewer::workspace::{Open, Origin, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show_menu.in_set(PanelOrder::Top));
}

/// Menu entries, and the actions that were chosen from them.
pub(super) struct MenuEntries<'a> {
    pub document: &'a Document,
    pub selection: &'a Selection,
    pub chosen: Vec<Action>,
}

impl MenuEntries<'_> {
    /// Groups of entries, with a line between them.
    pub(super) fn show(&mut self, ui: &mut Ui, groups: &[&[Action]]) {
        ui.set_min_width(190.0);
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            for &action in *group {
                let keys = action.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut));
                let button = egui::Button::new(self.label(action)).shortcut_text(keys.unwrap_or_default());
                let mut entry = ui.add_enabled(self.applies(action), button);
                if !action.explanation().is_empty() {
                    entry = entry.on_hover_text(action.explanation());
                }
                self.chosen.extend(entry.clicked().then_some(action));
            }
        }
    }

    pub(super) fn show_additions(&mut self, ui: &mut Ui) {
        let curves = CurveKind::ALL.map(Action::AddCurve);
        let surfaces =
            [SurfaceKind::Sweep, SurfaceKind::TwoRail, SurfaceKind::RoundedPrism].map(Action::AddSurface);
        self.show(
            ui,
            &[
                &curves,
                &[Action::AddRegion],
                &surfaces,
                &[Action::AddCamera, Action::NewShot],
                &[Action::AddBackdrop],
            ],
        );
    }

    fn step(&self, action: Action) -> Option<&'static str> {
        match action {
            Action::Undo => self.document.undo_label(),
            Action::Redo => self.document.redo_label(),
            _ => None,
        }
    }

    fn label(&self, action: Action) -> String {
        self.step(action).map_or(action.label().to_owned(), |step| format!("{} {step}", action.label()))
    }

    fn applies(&self, action: Action) -> bool {
        use Action::*;
        match action {
            Undo | Redo => self.step(action).is_some(),
            InsertPoint | ToggleClosed | Rename | Duplicate | Hide | Delete | Deselect => {
                self.selection.item.is_some()
            }
            SetKey | LookThroughKey => self.selection.key.is_some(),
            _ => true,
        }
    }
}

fn show_menu(
    mut screen: Screen,
    (mut actions, mut opens): (MessageWriter<Action>, MessageWriter<Open>),
    (shown, workspace, selection): (Res<Shown>, Res<Workspace>, Res<Selection>),
    (mut look, mut views, mut tools): (ResMut<Look>, ResMut<Views>, ResMut<Tools>),
    mut projection: Single<&mut Projection, With<PanOrbitCamera>>,
) {
    let mut entries =
        MenuEntries { document: &workspace.document, selection: &selection, chosen: Vec::new() };
    let bar = |ui: &mut Ui| {
        use Action::*;
        ui.menu_button("File", |ui| {
            entries.show(ui, &[&[New, Open, OpenFolder, Reload], &[Save, SaveAs, Export], &[Quit]])
        });
        ui.menu_button("Edit", |ui| {
            entries.show(
                ui,
                &[
                    &[Undo, Redo],
                    &[InsertPoint, ToggleClosed],
                    &[Rename, Duplicate, Hide, Delete],
                    &[LevelByCameras, LevelByPoints],
                    &[Deselect],
                ],
            );
        });
        ui.menu_button("Add", |ui| entries.show_additions(ui));
        ui.menu_button("Camera", |ui| {
            entries.show(ui, &[&[AddKey, NewShot, Chase], &[LookThroughKey, SetKey], &[PreviousKey, NextKey]])
        });
        ui.menu_button("View", |ui| {
            entries.show(
                ui,
                &[
                    &[Frame, FrameAll, SwapViews],
                    &[Side::Top, Side::Front, Side::Right].map(LookFrom),
                    &[ToggleSection, Measure],
                    &[ToggleCompare, TogglePlots, ToggleInspector],
                ],
            );
            ui.checkbox(&mut views.shows_inset, "Inset");
            ui.add_enabled(
                shown.scene.photos().next().is_some(),
                egui::Checkbox::new(&mut tools.shows_photos, "Photographs"),
            );
        });
        ui.menu_button("Gallery", |ui| {
            opens.write_batch(list_gallery(ui, &workspace.origin));
        });
        ui.menu_button("Help", |ui| entries.show(ui, &[&[Shortcuts]]));
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let mut chosen = look.clone();
            views::choose_view(ui, &shown, &mut chosen, &mut views);
            look.set_if_neq(chosen);
            ui.separator();
            choose_snapping(ui, &mut tools);
            choose_lens(ui, &mut projection);
        });
    };
    screen.lay_out("menu", |ui| {
        egui::Panel::top("menu panel")
            .frame(theme::panel())
            .show_inside(ui, |ui| egui::MenuBar::new().ui(ui, bar));
    });
    actions.write_batch(entries.chosen);
}

/// Returns the example that was clicked.
pub(super) fn list_gallery(ui: &mut Ui, open: &Origin) -> Option<Open> {
    let clicked = GALLERY.iter().filter(|&example| {
        let entry = ui.selectable_label(*open == Origin::Gallery(example), example.title());
        entry.on_hover_ui(|ui| drop(ui.label(example.description()))).clicked()
    });
    clicked.map(|example| Open(Origin::Gallery(example))).reduce(|first, _| first)
}

fn choose_lens(ui: &mut Ui, projection: &mut Mut<Projection>) {
    let Projection::Perspective(lens) = &**projection else { return };
    let mut degrees = lens.fov.to_degrees().round();
    let field = egui::DragValue::new(&mut degrees).range(5.0..=140.0).speed(0.25).max_decimals(0);
    let field = ui.add(field.prefix("Lens ").suffix("°").update_while_editing(false));
    if field.on_hover_text("The orbit view's vertical field of view, which a key records").changed()
        && let Projection::Perspective(lens) = &mut **projection
    {
        lens.fov = degrees.to_radians();
    }
}

/// From right to left.
fn choose_snapping(ui: &mut Ui, tools: &mut Tools) {
    if tools.snaps {
        let speed = tools.snap_step / 50.0;
        let step = egui::DragValue::new(&mut tools.snap_step)
            .range(1e-15..=1e15)
            .speed(speed)
            .update_while_editing(false);
        ui.add(step.custom_formatter(|step, _| Brief(step).to_string()))
            .on_hover_text("The grid's step, in scene units");
    }
    ui.toggle_value(&mut tools.snaps, "Snap").on_hover_text(Action::ToggleSnap.tooltip(ui.ctx()));
}
