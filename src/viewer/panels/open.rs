//! The dialogs that pick a file to open, or to add as a backdrop.

use bevy::prelude::*;
use bevy_egui::{EguiPrimaryContextPass, egui};
use egui_file_dialog::FileDialog;

use crate::scene::description::BackdropItem;
use crate::scene::import::text::relative_path;
use crate::viewer::editor::Editor;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::{Open, Origin, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (pick_file, pick_backdrop).in_set(PanelOrder::Floating));
}

/// A file dialog that starts in the scene's folder.
pub(crate) fn file_dialog(title: &str, workspace: &Workspace) -> FileDialog {
    let folder = std::path::absolute(workspace.source.folder.join(".")).unwrap_or_default();
    FileDialog::new()
        .title(title)
        .initial_directory(folder)
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size([680.0, 400.0])
}

fn pick_file(
    mut screen: Screen,
    workspace: Res<Workspace>,
    (mut actions, mut opens): (MessageReader<Action>, MessageWriter<Open>),
    mut dialog: Local<Option<FileDialog>>,
) {
    for action in actions.read() {
        match action {
            Action::Open => {
                dialog.insert(file_dialog("Open a scene, a path or a model", &workspace)).pick_file()
            }
            Action::OpenFolder => {
                dialog.insert(file_dialog("Open a capture folder", &workspace)).pick_directory()
            }
            _ => {}
        }
    }
    if let Some(dialog) = &mut *dialog {
        dialog.update(&screen.context());
        opens.write_batch(dialog.take_picked().map(|path| Open(Origin::File(path))));
    }
}

fn pick_backdrop(
    mut screen: Screen,
    mut editor: Editor,
    mut actions: MessageReader<Action>,
    mut dialog: Local<Option<FileDialog>>,
) {
    if asked(&mut actions, Action::AddBackdrop) {
        dialog.insert(file_dialog("Add a model, a cloud or a splat", &editor.workspace)).pick_file();
    }
    let Some(dialog) = &mut *dialog else { return };
    dialog.update(&screen.context());
    if let Some(path) = dialog.take_picked() {
        let backdrop = BackdropItem::at(relative_path(&path, editor.workspace.document.folder()));
        editor.edit("add backdrop", |scene| {
            scene.backdrop.push(backdrop);
            Ok(())
        });
    }
}
