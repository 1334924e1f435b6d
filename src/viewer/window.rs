//! Puts the window's app together.

use bevy::prelude::*;
use bevy::window::WindowResizeConstraints;
use bevy_egui::EguiPostUpdateSet;

use super::platform::graphics::{self, GraphicsError};
use super::platform::pacing::{self, Redraws};
use super::platform::{FrameStep, input, watch};
use super::stage::{self, Backdrops, Drawn, Look, Shown};
use super::workspace::rebuild::{Measurements, Rebuilder};
use super::workspace::{self, Workspace};
use super::{editor, panels, stopwatch, viewport, widgets};
use crate::plugin::{ArcrailSystems, PendingBuilds};
use crate::scene::import::ImportOptions;
use crate::scene::source::Source;

/// Opens the window on `source`, or on the gallery, and returns when it is closed.
pub(crate) fn run(source: Option<Source>, reading: ImportOptions) -> Result<AppExit, GraphicsError> {
    let _display = graphics::check_display()?;
    graphics::check_driver()?;
    let window = Window {
        title: "arcrail".to_owned(),
        name: Some("arcrail".to_owned()),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 800.0, min_height: 500.0, ..default() },
        ..default()
    };
    let mut app = App::new();
    app.add_plugins(graphics::bevy_plugins().set(WindowPlugin {
        primary_window: Some(window),
        close_when_requested: false,
        ..default()
    }))
    .configure_sets(Update, (FrameStep::Act, FrameStep::Build, FrameStep::Play, stage::StageSystems).chain())
    // Handles and labels are drawn for where the ride camera is in this frame.
    .configure_sets(PostUpdate, EguiPostUpdateSet::EndPass.after(ArcrailSystems::Fly))
    .insert_resource(Workspace::starting_with(source, reading))
    .add_plugins((pacing::plugin, watch::plugin, stage::plugin, workspace::plugin, widgets::layout::plugin))
    .add_plugins((input::plugin, viewport::plugin, editor::plugin, panels::plugin))
    .add_systems(Last, stay_awake_while_working.before(pacing::request_frames));
    if std::env::var_os("ARCRAIL_FRAME_TIMES").is_some() {
        app.add_plugins(stopwatch::plugin);
    }
    Ok(app.run())
}

fn stay_awake_while_working(
    mut redraws: ResMut<Redraws>,
    (shown, look, drawn, backdrops): (Res<Shown>, Res<Look>, Res<Drawn>, Res<Backdrops>),
    (workspace, builder, measurements): (Res<Workspace>, Res<Rebuilder>, Res<Measurements>),
    pending: Res<PendingBuilds>,
    mut input: MessageReader<bevy::window::WindowEvent>,
    moved: Query<(), (With<Camera3d>, Changed<Transform>)>,
) {
    let is_working = workspace.is_reading()
        || builder.progress().is_some()
        || measurements.is_busy()
        || !pending.is_empty();
    let is_drawing =
        shown.is_changed() || look.is_changed() || !drawn.is_settled() || !backdrops.is_settled();
    let had_input = input.read().count() > 0;
    if is_working || is_drawing || had_input || !moved.is_empty() {
        redraws.stay_awake();
    }
}
