//! The dialog that exports the scene.

use std::path::{Path, PathBuf};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui};
use egui_file_dialog::FileDialog;

use super::open::file_dialog;
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::export::{Destination, Export, ExportOptions, Format, FormatInfo};
use crate::scene::{Diagnostic, Scene, Severity};
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::Shown;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::actions::{Action, asked};
use crate::viewer::workspace::rebuild::Rebuilder;
use crate::viewer::workspace::{Exporting, Notices, Workspace};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Exporter>().add_systems(
        EguiPrimaryContextPass,
        (choose_options, write_file).chain().in_set(PanelOrder::Floating),
    );
}

#[derive(Resource)]
struct Exporter {
    is_choosing: bool,
    choice: &'static FormatInfo,
    only: Option<ItemId>,
    fps: f64,
    dialog: Option<FileDialog>,
    /// Where to write, once the scene has caught up with the last edit.
    picked: Option<PathBuf>,
    worker: Worker<Vec<Diagnostic>>,
}

impl Default for Exporter {
    fn default() -> Self {
        let choice = Format::ALL.iter().find(|info| info.format == Format::Glb).unwrap_or(&Format::ALL[0]);
        Self {
            is_choosing: false,
            choice,
            only: None,
            fps: ExportOptions::DEFAULT_FPS,
            dialog: None,
            picked: None,
            worker: Worker::default(),
        }
    }
}

impl Exporter {
    fn writes_camera(&self) -> bool {
        self.only.as_ref().map_or(self.choice.format.holds().contains(&ItemKind::Camera), |item| {
            item.kind == ItemKind::Camera
        })
    }

    fn options(&self) -> ExportOptions {
        let only = self.only.as_ref().map(|item| item.name.clone());
        ExportOptions { only, fps: self.writes_camera().then_some(self.fps), ..default() }
    }

    fn show_options(&mut self, ui: &mut Ui, scene: &Scene) {
        let is_held = |info: &FormatInfo| scene.items().any(|item| info.format.holds().contains(&item.kind));
        ui.label("Format");
        egui::ComboBox::from_id_salt("format")
            .width(330.0)
            .height(400.0)
            .selected_text(self.choice.summary)
            .show_ui(ui, |ui| {
                for info in Format::ALL {
                    if ui
                        .add_enabled(
                            is_held(info),
                            egui::Button::selectable(info.format == self.choice.format, info.summary),
                        )
                        .clicked()
                    {
                        self.choice = info;
                    }
                }
            });
        ui.end_row();

        let items: Vec<_> =
            scene.items().filter(|item| self.choice.format.holds().contains(&item.kind)).collect();
        self.only.take_if(|only| !items.contains(only));
        if self.only.is_none() && !self.choice.format.holds_many() {
            self.only = items.last().cloned();
        }
        let describe = |only: &Option<ItemId>| {
            only.as_ref().map_or("everything that it can hold".to_owned(), ItemId::to_string)
        };
        ui.label("Item");
        egui::ComboBox::from_id_salt("item").width(330.0).selected_text(describe(&self.only)).show_ui(
            ui,
            |ui| {
                for only in self
                    .choice
                    .format
                    .holds_many()
                    .then_some(None)
                    .into_iter()
                    .chain(items.into_iter().map(Some))
                {
                    let text = describe(&only);
                    ui.selectable_value(&mut self.only, only, text);
                }
            },
        );
        ui.end_row();

        ui.label("Frame rate");
        ui.add_enabled(
            self.writes_camera(),
            egui::DragValue::new(&mut self.fps).range(1.0..=1000.0).suffix(" fps"),
        );
        ui.end_row();
    }
}

fn choose_options(
    mut screen: Screen,
    mut exporter: ResMut<Exporter>,
    (shown, workspace): (Res<Shown>, Res<Workspace>),
    mut actions: MessageReader<Action>,
) {
    exporter.is_choosing |= asked(&mut actions, Action::Export);
    if !exporter.is_choosing {
        return;
    }
    let modal = theme::modal("export").show(&screen.context(), |ui| {
        ui.heading("Export");
        ui.add_space(6.0);
        egui::Grid::new("export options")
            .spacing([12.0, 8.0])
            .show(ui, |ui| exporter.show_options(ui, &shown.scene));
        ui.add_space(10.0);
        ui.horizontal(|ui| {
            if ui.add(egui::Button::new("Choose a file…").selected(true)).clicked()
                || ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter))
            {
                let stem = Path::new(&workspace.source.name)
                    .file_stem()
                    .map_or("scene".into(), |stem| stem.to_string_lossy());
                let name = match exporter.choice.extensions.first() {
                    Some(extension) => format!("{stem}-export.{extension}"),
                    None => format!("{stem}-{}", exporter.choice.name),
                };
                exporter
                    .dialog
                    .insert(file_dialog("Export", &workspace).default_file_name(&name))
                    .save_file();
                ui.close();
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    exporter.is_choosing = !modal.should_close();
}

fn write_file(
    mut screen: Screen,
    mut exporter: ResMut<Exporter>,
    (shown, builder): (Res<Shown>, Res<Rebuilder>),
    (mut notices, mut workspace): (ResMut<Notices>, ResMut<Workspace>),
    mut redraws: ResMut<Redraws>,
) {
    let picked = exporter.dialog.as_mut().and_then(|dialog| {
        dialog.update(&screen.context());
        dialog.take_picked()
    });
    if let Some(path) = picked {
        notices.0 = vec![Diagnostic::note(format!("Writing {}…", path.display()))];
        (exporter.picked, workspace.exporting) = (Some(path), Exporting::Yes);
    }
    let is_ready = builder.progress().is_none() && exporter.worker.busy_for().is_none();
    if let Some(path) = exporter.picked.take_if(|_| is_ready) {
        let (scene, format, options) = (shown.scene.clone(), exporter.choice.format, exporter.options());
        exporter.worker.start(move || {
            if let Some(error) = scene.error() {
                return [
                    &[Diagnostic::error("nothing was written: correct the scene's errors first")],
                    error.diagnostics(),
                ]
                .concat();
            }
            let (done, destination) =
                (Diagnostic::note(format!("Wrote {}", path.display())), Destination::File(path));
            match Export::run(&scene, format, &options, &destination) {
                Ok(said) => [vec![done], said].concat(),
                Err(error) => vec![error.explain(&scene, &destination)],
            }
        });
    }
    if exporter.worker.busy_for().is_some() {
        redraws.stay_awake();
    }
    if let Some(outcome) = exporter.worker.poll() {
        workspace.end_export(outcome.iter().all(|said| said.severity() < Severity::Error));
        notices.0 = outcome;
    } else if exporter.picked.is_none()
        && exporter.worker.busy_for().is_none()
        && workspace.exporting != Exporting::No
    {
        // The worker has crashed, which is a notice of its own.
        workspace.end_export(false);
    }
}
