//! Runs an export off the main thread, and shows how far it is.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2};

use super::choices::{ExportChoices, Product};
use crate::scene::export::{Destination, Export, ExportOptions};
use crate::scene::{Diagnostic, Severity};
use crate::viewer::offscreen::{FilmOutput, Filming, FrameRange};
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::{Look, Shown};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::rebuild::Rebuilder;
use crate::viewer::workspace::{Exporting, Notices, Workspace};

/// The window wakes this seldom meanwhile, to leave the graphics driver to the export.
const LOOK_INTERVAL: Duration = Duration::from_millis(500);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Exports>()
        .add_systems(EguiPrimaryContextPass, (run, show_progress).chain().in_set(PanelOrder::Floating));
}

#[derive(Resource, Default)]
pub(super) struct Exports {
    /// It starts once the scene has caught up with the last edit.
    requested: Option<(ExportChoices, PathBuf)>,
    name: String,
    frames: Arc<FrameCount>,
    worker: Worker<Vec<Diagnostic>>,
}

/// How far a rendering is. A plain file has no frames.
#[derive(Default)]
struct FrameCount {
    done: AtomicUsize,
    total: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Exports {
    pub(super) fn request(&mut self, choices: ExportChoices, path: PathBuf) {
        self.name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        (self.requested, self.frames) = (Some((choices, path)), Arc::default());
    }
}

fn run(
    mut exports: ResMut<Exports>,
    (shown, builder): (Res<Shown>, Res<Rebuilder>),
    (mut notices, mut workspace): (ResMut<Notices>, ResMut<Workspace>),
) {
    if let Some((choices, path)) = exports.requested.take_if(|_| builder.progress().is_none()) {
        let (shown, frames) = (shown.clone(), exports.frames.clone());
        exports.worker.start(move || {
            if let Some(error) = shown.scene.error() {
                let refusal = Diagnostic::error("nothing was written: correct the scene's errors first");
                return [&[refusal], error.diagnostics()].concat();
            }
            match write(&shown, &choices, &path, &frames) {
                Ok(said) => [vec![Diagnostic::note(format!("Wrote {}", path.display()))], said].concat(),
                Err(error) => vec![error],
            }
        });
    }
    let outcome = exports.worker.poll();
    if workspace.exporting != Exporting::No
        && exports.requested.is_none()
        && exports.worker.busy_for().is_none()
    {
        // A worker that has crashed gives no outcome, but a notice of its own.
        workspace.end_export(
            outcome.as_ref().is_some_and(|said| said.iter().all(|said| said.severity() < Severity::Error)),
        );
        notices.0.extend(outcome.into_iter().flatten());
    }
}

fn write(
    shown: &Shown,
    choices: &ExportChoices,
    path: &Path,
    frames: &FrameCount,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let output = match choices.product {
        Product::File(format) => {
            let destination = Destination::File(path.to_owned());
            let written = Export::run(&shown.scene, format, &choices.file_options(), &destination);
            return written.map_err(|error| error.explain(&shown.scene, &destination));
        }
        Product::Video => FilmOutput::Video,
        Product::Frames => FilmOutput::Frames { overwrite: choices.overwrite },
    };
    let camera = choices.only.as_ref().map(|item| item.name.clone());
    let filming = Filming {
        shown,
        look: Look {
            shading: choices.shading,
            camera,
            background: choices.background.map(Srgba::from_u8_array_no_alpha),
            ..default()
        },
        size: choices.options.size,
        fps: choices.options.fps.unwrap_or(ExportOptions::DEFAULT_FPS),
        frames: choices.frames.map_or_else(FrameRange::default, FrameRange::including),
        kept_frames: None,
    };
    let mut said = Vec::new();
    filming.run(output, path, &mut |note| said.push(note), &|done, total| {
        frames.done.store(done, Ordering::Relaxed);
        frames.total.store(total, Ordering::Relaxed);
        if !frames.is_cancelled.load(Ordering::Relaxed) {
            return Ok(());
        }
        Err(Diagnostic::note(match output {
            FilmOutput::Frames { .. } => "Cancelled. Export to the same folder to go on from here",
            _ => "Cancelled. Any old file is unchanged",
        }))
    })?;
    Ok(said)
}

fn show_progress(mut screen: Screen, exports: Res<Exports>, main: Res<MainView>, workspace: Res<Workspace>) {
    let Some(main) = main.0.as_ref().filter(|_| workspace.exporting != Exporting::No) else { return };
    let (context, frames) = (screen.context(), &exports.frames);
    context.request_repaint_after(LOOK_INTERVAL);
    let [done, total] = [&frames.done, &frames.total].map(|count| count.load(Ordering::Relaxed));
    theme::float(&context, "exporting", main.room, Align2::LEFT_TOP, |ui| {
        ui.set_width(280.0);
        let then = if workspace.exporting == Exporting::ThenQuit { ", then quitting" } else { "" };
        ui.add(egui::Label::new(format!("Writing {}{then}…", exports.name)).truncate());
        if total == 0 {
            return;
        }
        let share = done as f32 / total as f32;
        ui.add(egui::ProgressBar::new(share).desired_height(6.0).fill(theme::ACCENT));
        let elapsed = exports.worker.busy_for().unwrap_or_default().as_secs_f32();
        let left = match elapsed * (1.0 - share) / share {
            left @ 0.0..90.0 => format!(", about {left:.0} s left"),
            left if left.is_finite() => format!(", about {:.0} min left", left / 60.0),
            _ => String::new(),
        };
        let cancel = |ui: &mut egui::Ui| {
            ui.add_enabled(!frames.is_cancelled.load(Ordering::Relaxed), egui::Button::new("Cancel"))
        };
        let (_, button) =
            egui::Sides::new().show(ui, |ui| ui.weak(format!("{done} of {total} frames{left}")), cancel);
        frames.is_cancelled.fetch_or(button.clicked(), Ordering::Relaxed);
    });
}
