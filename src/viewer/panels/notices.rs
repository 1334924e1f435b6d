//! What floats over the top of the view: errors, progress, and the outcome of a command.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Align2, RichText, Ui};

use crate::scene::{Diagnostic, Severity};
use crate::viewer::stage::{Backdrops, Drawn, Shown};
use crate::viewer::viewport::main_view::MainView;
use crate::viewer::widgets::layout::{PanelOrder, Screen};
use crate::viewer::widgets::theme;
use crate::viewer::workspace::rebuild::{Opened, Rebuilder};
use crate::viewer::workspace::{Notices, Workspace};

/// Work that ends sooner than this shows no progress, which would only flicker.
const SHOW_PROGRESS_AFTER: Duration = Duration::from_millis(300);

const MOST_SHOWN: usize = 3;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, (show_notices, show_progress).in_set(PanelOrder::Floating));
}

fn show_notices(
    mut screen: Screen,
    (main, shown, backdrops): (Res<MainView>, Res<Shown>, Res<Backdrops>),
    (mut workspace, mut notices): (ResMut<Workspace>, ResMut<Notices>),
    mut opened: MessageReader<Opened>,
) {
    if opened.read().count() > 0 {
        notices.0.clear();
    }
    let Some(main) = &main.0 else { return };
    let unread = workspace.read_error.as_ref().map_or(&[][..], |error| error.diagnostics());
    let unbuilt = shown
        .scene
        .diagnostics()
        .iter()
        .filter(|said| said.severity() == Severity::Error)
        .chain(backdrops.errors());
    let all: Vec<_> = unread.iter().chain(&notices.0).chain(unbuilt).collect();
    if all.is_empty() {
        return;
    }
    let can_dismiss = !unread.is_empty() || !notices.0.is_empty();
    let is_dismissed = theme::float(&screen.context(), "notices", main.room, Align2::CENTER_TOP, |ui| {
        ui.set_max_width((main.room.width() - 70.0).min(680.0));
        all.iter().take(MOST_SHOWN).for_each(|message| show_message(ui, message));
        if all.len() > MOST_SHOWN {
            ui.weak(format!("and {} more", all.len() - MOST_SHOWN));
        }
        can_dismiss && ui.small_button("Dismiss").clicked()
    });
    if is_dismissed {
        workspace.read_error = None;
        notices.0.clear();
    }
}

fn show_message(ui: &mut Ui, message: &Diagnostic) {
    let color = if message.severity() == Severity::Note {
        theme::TEXT
    } else {
        theme::severity_color(message.severity())
    };
    ui.add(egui::Label::new(RichText::new(message.to_string()).color(color)).wrap().selectable(true));
    let rendered = message.render(false);
    for line in rendered.lines().skip(2) {
        ui.add(egui::Label::new(RichText::new(line).monospace()).truncate());
    }
}

fn show_progress(
    mut screen: Screen,
    (main, workspace, builder): (Res<MainView>, Res<Workspace>, Res<Rebuilder>),
    (drawn, backdrops): (Res<Drawn>, Res<Backdrops>),
    mut busy_since: Local<Option<Instant>>,
) {
    let doing = match builder.progress() {
        _ if workspace.is_reading() => Some("Reading the file…".to_owned()),
        Some(progress) => Some(format!("Building {progress}…")),
        None if !drawn.is_settled() => Some("Drawing…".to_owned()),
        None => (!backdrops.is_settled()).then(|| "Loading the backdrop…".to_owned()),
    };
    *busy_since = doing.as_ref().map(|_| busy_since.unwrap_or_else(Instant::now));
    if let (Some(main), Some(doing)) =
        (&main.0, doing.filter(|_| busy_since.is_some_and(|since| since.elapsed() > SHOW_PROGRESS_AFTER)))
    {
        theme::float(&screen.context(), "progress", main.room, Align2::RIGHT_TOP, |ui| {
            ui.horizontal(|ui| (ui.spinner(), ui.add(egui::Label::new(doing).extend())));
        });
    }
}
