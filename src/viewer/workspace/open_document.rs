//! What is open: the document, where it came from, and opening something else.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;
use bevy::window::{PrimaryWindow, WindowCloseRequested};

use super::actions::Action;
use super::gallery::{Example, GALLERY};
use super::{Next, Question};
use crate::scene::build::FileStamp;
use crate::scene::description::Description;
use crate::scene::edit::{Document, Orphan};
use crate::scene::import::ImportOptions;
use crate::scene::source::Source;
use crate::scene::{Scene, SceneError};
use crate::viewer::platform::FrameStep;
use crate::viewer::platform::watch::Watch;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::Shown;

pub(super) fn plugin(app: &mut App) {
    let reading = (take_requests, reload_changed, finish_reading).chain().in_set(FrameStep::Act);
    let following = (follow_document, title_window).after(FrameStep::Act).before(FrameStep::Build);
    app.add_message::<Open>().add_systems(Update, (reading, following));
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    File(PathBuf),
    Gallery(&'static Example),
    New,
}

/// Whether a file is being exported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Exporting {
    No,
    Yes,
    /// And the user has asked to quit meanwhile.
    ThenQuit,
}

/// Asks for something to be opened in place of what is open.
#[derive(Message, Clone, Debug)]
pub(crate) struct Open(pub Origin);

#[derive(Resource)]
pub(crate) struct Workspace {
    pub document: Document,
    /// What the document last said. The scene is built again whenever this gets another description.
    pub source: Source,
    pub origin: Origin,
    /// Counts the things opened, so that the view can tell a new scene from a changed one.
    pub opening: u64,
    /// Why the last attempt to open or reload failed. What was open before still is.
    pub read_error: Option<SceneError>,
    /// What the user has to answer before anything else happens.
    pub question: Option<Question>,
    pub exporting: Exporting,
    /// The document's description that `source` was made from, unless it is to be made again.
    pub(super) followed: Option<Arc<Description>>,
    /// The choices made on the command line for the file named there.
    pub(super) reading: ImportOptions,
    /// The open file as it was when last looked at.
    pub(super) stamp: Option<FileStamp>,
    reader: Worker<ReadOutcome>,
    pub(super) is_quitting: bool,
}

struct ReadOutcome {
    origin: Origin,
    outcome: Result<Document, SceneError>,
    stamp: Option<FileStamp>,
}

/// A document that has been read, and waits to take the place of the open one.
pub(crate) struct ReadDocument {
    pub(super) origin: Origin,
    pub(super) document: Document,
    pub(super) stamp: Option<FileStamp>,
}

impl Workspace {
    pub(crate) fn starting_with(source: Option<Source>, reading: ImportOptions) -> Self {
        let path = source.as_ref().and_then(|source| source.path.clone());
        let source = source.or_else(|| GALLERY[0].source().ok()).unwrap_or_default();
        Self {
            document: Document::new(source.clone()),
            followed: Some(source.description.clone()),
            source,
            stamp: path.as_deref().map(FileStamp::of),
            origin: path.map_or(Origin::Gallery(&GALLERY[0]), Origin::File),
            opening: 1,
            read_error: None,
            question: None,
            exporting: Exporting::No,
            reading,
            reader: Worker::default(),
            is_quitting: false,
        }
    }

    /// Quits, unless that would cut an export short or lose edits.
    pub(super) fn quit(&mut self) {
        match self.exporting {
            Exporting::No => self.go_on_safely(Next::Quit),
            _ => self.exporting = Exporting::ThenQuit,
        }
    }

    /// A failure must be seen, so it calls off any quitting.
    pub(crate) fn end_export(&mut self, has_succeeded: bool) {
        if std::mem::replace(&mut self.exporting, Exporting::No) == Exporting::ThenQuit && has_succeeded {
            self.quit();
        }
    }

    /// Whether the scene is a backdrop as it was opened, with a camera that nobody has asked for: an
    /// orbit, or a flight through a capture's photographs.
    pub(crate) fn shows_stand_in(&self, built: &Scene) -> bool {
        let scene = self.document.description();
        self.document.is_fresh_import()
            && !scene.backdrop.is_empty()
            && (built.photos().next().is_some()
                || scene.cameras.values().all(|camera| camera.look_at.is_some()))
    }

    pub(crate) fn is_reading(&self) -> bool {
        self.reader.busy_for().is_some()
    }

    pub(crate) fn title(&self) -> String {
        match &self.origin {
            Origin::File(path) => path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            Origin::Gallery(example) => example.title().to_owned(),
            Origin::New => "Untitled".to_owned(),
        }
    }

    pub(super) fn read(&mut self, origin: Origin) {
        let options = if origin == self.origin { self.reading.clone() } else { ImportOptions::default() };
        self.reader.start(move || {
            let (stamp, source) = match &origin {
                Origin::File(path) => (Some(FileStamp::of(path)), Source::open(path, &options)),
                Origin::Gallery(example) => (None, example.source()),
                Origin::New => (None, Ok(Source { name: "untitled".to_owned(), ..default() })),
            };
            ReadOutcome { outcome: source.map(Document::new), origin, stamp }
        });
    }

    pub(super) fn admit(&mut self, ReadDocument { origin, document, stamp }: ReadDocument) {
        if origin != self.origin || origin == Origin::New {
            (self.origin, self.reading) = (origin, ImportOptions::default());
            self.opening += 1;
        }
        (self.document, self.stamp, self.read_error) = (document, stamp, None);
    }

    pub(super) fn restore(&mut self, orphan: &Orphan) -> Result<(), SceneError> {
        let document = orphan.restore()?;
        let origin = document.path().map_or(Origin::New, |path| Origin::File(path.to_owned()));
        self.admit(ReadDocument { stamp: document.path().map(FileStamp::of), origin, document });
        Ok(())
    }

    pub(super) fn file(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }
}

fn take_requests(
    mut workspace: ResMut<Workspace>,
    (mut actions, mut opens): (MessageReader<Action>, MessageReader<Open>),
    (mut drops, mut closings): (MessageReader<FileDragAndDrop>, MessageReader<WindowCloseRequested>),
) {
    let mut origin = opens.read().last().map(|Open(origin)| origin.clone());
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            origin = Some(Origin::File(path_buf.clone()));
        }
    }
    for action in actions.read().chain(closings.read().map(|_| &Action::Quit)) {
        match action {
            Action::New => origin = Some(Origin::New),
            Action::Reload => origin = Some(workspace.origin.clone()),
            Action::Quit => workspace.quit(),
            _ => {}
        }
    }
    if let Some(origin) = origin {
        workspace.read(origin);
    }
}

/// Builds again when a file that the scene names has changed, and reads it again when it has.
fn reload_changed(mut workspace: ResMut<Workspace>, shown: Res<Shown>, watch: Res<Watch>) {
    if !watch.take_change() {
        let is_built = Arc::ptr_eq(&shown.scene.source.description, &workspace.source.description);
        if is_built && !workspace.is_reading() && (workspace.is_changed() || shown.is_changed()) {
            watch.set(workspace.stamp.iter().chain(shown.scene.files()).cloned().collect());
        }
        return;
    }
    workspace.followed = None;
    if workspace.stamp.as_ref().is_none_or(FileStamp::is_current) {
        return;
    }
    workspace.stamp = workspace.file().map(FileStamp::of);
    let Workspace { document, origin, question, .. } = &mut *workspace;
    if document.is_dirty() {
        if document.is_changed_on_disk() {
            question.get_or_insert(Question::ChangedOnDisk);
        }
    } else if document.path().is_none() || document.is_changed_on_disk() {
        let origin = origin.clone();
        workspace.read(origin);
    } else {
        workspace.read_error = None;
    }
}

fn finish_reading(mut workspace: ResMut<Workspace>) {
    let Some(ReadOutcome { origin, outcome, stamp }) = workspace.bypass_change_detection().reader.poll()
    else {
        return;
    };
    match outcome {
        Ok(document) => {
            workspace.go_on_safely(Next::Admit(Box::new(ReadDocument { origin, document, stamp })))
        }
        Err(error) => workspace.read_error = Some(error),
    }
}

fn follow_document(mut workspace: ResMut<Workspace>) {
    let description = workspace.document.description();
    if !workspace.followed.as_ref().is_some_and(|followed| Arc::ptr_eq(followed, description)) {
        let is_forced = workspace.followed.is_none();
        workspace.followed = Some(description.clone());
        workspace.source = workspace.document.source();
        if is_forced {
            workspace.source.description = Arc::new(Description::clone(&workspace.source.description));
        }
    }
}

fn title_window(workspace: Res<Workspace>, mut window: Single<&mut Window, With<PrimaryWindow>>) {
    let mark = if workspace.document.is_dirty() { "*" } else { "" };
    let title = format!("{}{mark} - arcrail", workspace.title());
    if window.title != title {
        window.title = title;
    }
}
