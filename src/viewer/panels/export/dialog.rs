//! Asks what to export, and where to.

use std::path::Path;

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use egui_file_dialog::FileDialog;

use super::choices::ExportChoices;
use super::running::Exports;
use crate::scene::Diagnostic;
use crate::viewer::panels::open::file_dialog;
use crate::viewer::stage::{Look, STAGE_SIZE, Shown};
use crate::viewer::widgets::form::Form;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::{Exporting, Notices, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, ask.in_set(PanelOrder::Floating));
}

#[derive(Default)]
struct ExportDialog {
    is_open: bool,
    choices: ExportChoices,
    files: Option<FileDialog>,
}

fn ask(
    mut screen: Screen,
    (shown, look): (Res<Shown>, Res<Look>),
    (mut workspace, mut exports, mut notices): (ResMut<Workspace>, ResMut<Exports>, ResMut<Notices>),
    mut actions: MessageReader<Action>,
    mut dialog: Local<ExportDialog>,
) {
    let ExportDialog { is_open, choices, files } = &mut *dialog;
    if asked(&mut actions, Action::Export) {
        *is_open = workspace.exporting == Exporting::No;
        let busy = Diagnostic::note("an export is still running; wait for it, or cancel it");
        notices.0 = Vec::from_iter((!*is_open).then_some(busy));
    }
    if let Some(files) = files {
        files.update(&screen.context());
        if let Some(path) = files.take_picked() {
            exports.request(choices.clone(), path);
            workspace.exporting = Exporting::Yes;
        }
    }
    if !*is_open {
        return;
    }
    let modal = theme::modal("export").show(&screen.context(), |ui| {
        ui.set_width(430.0);
        ui.heading("Export");
        ui.add_space(6.0);
        let size = STAGE_SIZE / shown.space.scale;
        let mut form = Form { ui, size, curves: &[], changed: false, actions: Vec::new() };
        let was_typing = form.ui.memory(|memory| memory.focused().is_some());
        choices.show(&mut form, &shown.scene, shown.ridden(&look).map(|(name, _)| name));
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            let is_entered = !was_typing
                && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
            if ui.add(theme::main_button("Choose a file…")).clicked() || is_entered {
                let stem = Path::new(&workspace.source.name)
                    .file_stem()
                    .map_or("scene".into(), |stem| stem.to_string_lossy());
                let name = choices.product.file_name(&stem);
                files.insert(file_dialog("Export", &workspace).default_file_name(&name)).save_file();
                ui.close();
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    *is_open = !modal.should_close();
}
