//! The window.
//!
//! [`workspace`] holds the description, [`editor`] changes it, [`rebuild`] turns it into a scene
//! off the main thread, [`stage`] draws that, and [`panels`] show and steer it all.

mod actions;
mod editor;
mod gallery;
pub(crate) mod graphics;
mod input;
mod job;
pub(crate) mod offscreen;
mod orbit;
mod pacing;
mod panels;
mod playhead;
mod probe;
mod rebuild;
mod rig;
mod selection;
pub(crate) mod stage;
mod stopwatch;
mod views;
mod workspace;

use bevy::prelude::*;
use bevy::window::WindowResizeConstraints;

use crate::scene::import::ImportOptions;
use crate::scene::source::Source;
use graphics::GraphicsError;

/// The steps of a frame in `Update`, in their order. The panels run after them.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Step {
    /// Carries out what the user asked for.
    Act,
    /// Brings the scene up to date with the description.
    Build,
    /// Moves the playhead and what follows it.
    Play,
}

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
    .configure_sets(Update, (Step::Act, Step::Build, Step::Play, stage::StageSystems).chain())
    .insert_resource(workspace::Workspace::starting_with(source, reading))
    .add_plugins((stage::plugin, panels::plugin, actions::plugin, workspace::plugin, rebuild::plugin))
    .add_plugins((
        selection::plugin,
        playhead::plugin,
        views::plugin,
        orbit::plugin,
        rig::plugin,
        probe::plugin,
        pacing::plugin,
        input::plugin,
        editor::plugin,
    ));
    if std::env::var_os("ARCRAIL_FRAME_TIMES").is_some() {
        app.add_plugins(stopwatch::plugin);
    }
    Ok(app.run())
}
