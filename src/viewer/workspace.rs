//! What is open: the description, where it came from, and opening something else.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::window::PrimaryWindow;

use super::Step;
use super::actions::{Action, asked};
use super::gallery::{Example, GALLERY};
use super::job::Worker;
use super::pacing::Watch;
use super::stage::Shown;
use crate::scene::SceneError;
use crate::scene::build::FileStamp;
use crate::scene::import::ReadOptions;
use crate::scene::source::Source;

pub(super) fn plugin(app: &mut App) {
    let systems = (open_dropped, reload_changed, start_reading, finish_reading, title_window);
    app.add_message::<Open>().add_systems(Update, systems.chain().in_set(Step::Act));
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    File(PathBuf),
    Gallery(&'static Example),
}

/// Asks for something to be opened in place of what is open.
#[derive(Message, Clone, Debug)]
pub(crate) struct Open(pub Origin);

#[derive(Resource)]
pub(crate) struct Workspace {
    /// The scene is built again whenever this gets another description.
    pub source: Source,
    pub origin: Origin,
    /// Counts the things opened, so that the view can tell a new scene from a changed one.
    pub opening: u64,
    /// Why the last attempt to open or reload failed. What was open before still is.
    pub read_error: Option<SceneError>,
    /// The choices made on the command line for the file named there.
    reading: ReadOptions,
    /// The open file as it was when last read.
    stamp: Option<FileStamp>,
    reader: Worker<Reading>,
}

struct Reading {
    origin: Origin,
    outcome: Result<Source, SceneError>,
    stamp: Option<FileStamp>,
}

impl Workspace {
    pub(super) fn starting_with(source: Option<Source>, reading: ReadOptions) -> Self {
        let path = source.as_ref().and_then(|source| source.path.clone());
        Self {
            source: source.or_else(|| GALLERY[0].source().ok()).unwrap_or_default(),
            stamp: path.as_deref().map(FileStamp::of),
            origin: path.map_or(Origin::Gallery(&GALLERY[0]), Origin::File),
            opening: 1,
            read_error: None,
            reading,
            reader: Worker::default(),
        }
    }

    pub(crate) fn is_reading(&self) -> bool {
        self.reader.busy_for().is_some()
    }

    pub(crate) fn title(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            Origin::Gallery(example) => example.title().to_owned(),
        }
    }

    fn read(&mut self, origin: Origin) {
        let options = if origin == self.origin { self.reading.clone() } else { ReadOptions::default() };
        self.reader.start(move || match &origin {
            Origin::File(path) => {
                let stamp = Some(FileStamp::of(path));
                Reading { outcome: Source::open(path, &options), origin, stamp }
            }
            Origin::Gallery(example) => Reading { outcome: example.source(), origin, stamp: None },
        });
    }
}

fn open_dropped(mut drops: MessageReader<FileDragAndDrop>, mut opens: MessageWriter<Open>) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            opens.write(Open(Origin::File(path_buf.clone())));
        }
    }
}

/// Reads the scene again on request, and when it or a file that it names has changed.
fn reload_changed(
    mut workspace: ResMut<Workspace>,
    shown: Res<Shown>,
    watch: Res<Watch>,
    mut actions: MessageReader<Action>,
) {
    let is_asked = asked(&mut actions, Action::Reload);
    if watch.take_change() || is_asked {
        let origin = workspace.origin.clone();
        workspace.read(origin);
    } else if !workspace.is_reading() && (workspace.is_changed() || shown.is_changed()) {
        watch.set(workspace.stamp.iter().chain(shown.scene.files()).cloned().collect());
    }
}

fn start_reading(mut workspace: ResMut<Workspace>, mut opens: MessageReader<Open>) {
    if let Some(Open(origin)) = opens.read().last() {
        workspace.read(origin.clone());
    }
}

fn finish_reading(mut workspace: ResMut<Workspace>) {
    let Some(Reading { origin, outcome, stamp }) = workspace.bypass_change_detection().reader.poll() else {
        return;
    };
    let is_reload = origin == workspace.origin;
    if is_reload || outcome.is_ok() {
        workspace.stamp = stamp;
    }
    workspace.read_error = outcome.as_ref().err().cloned();
    if let Ok(source) = outcome {
        workspace.source = source;
        if !is_reload {
            (workspace.origin, workspace.reading) = (origin, ReadOptions::default());
            workspace.opening += 1;
        }
    }
}

fn title_window(workspace: Res<Workspace>, mut window: Single<&mut Window, With<PrimaryWindow>>) {
    let title = format!("{} - arcrail", workspace.title());
    if window.title != title {
        window.title = title;
    }
}
