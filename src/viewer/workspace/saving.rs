//! Saving, and the questions that keep work from being lost.

use std::path::{Path, PathBuf};

use bevy::prelude::*;

use super::actions::Action;
use super::{Origin, ReadDocument, Workspace};
use crate::scene::build::FileStamp;
use crate::scene::edit::{Document, Orphan};
use crate::scene::import::ImportOptions;
use crate::scene::source::Source;
use crate::viewer::platform::FrameStep;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, save_when_asked.in_set(FrameStep::Act));
}

/// What happens once the edits are saved or given up.
pub(crate) enum Next {
    Stay,
    Admit(Box<ReadDocument>),
    Quit,
}

pub(crate) enum Question {
    /// Save the edits first?
    Unsaved(Next),
    /// Under which name?
    Where(Next),
    /// Replace what something else has written to the file?
    Overwrite(Next),
    /// The file changed under unsaved edits: take it?
    ChangedOnDisk,
    /// Take up what a crash left behind?
    Recover(Box<Orphan>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Save,
    SaveAs,
    SaveTo(PathBuf),
    /// Replace the file, or take up the recovery copy.
    Proceed,
    Discard,
    Cancel,
}

impl Workspace {
    /// Goes on at once if no edits would be lost, and otherwise asks.
    pub(super) fn go_on_safely(&mut self, next: Next) {
        if self.document.is_dirty() {
            self.question = Some(Question::Unsaved(next));
        } else {
            self.go_on(next);
        }
    }

    pub(crate) fn answer(&mut self, answer: Answer) {
        let Some(question) = self.question.take() else { return };
        match (question, answer) {
            (Question::Unsaved(next), Answer::Save) => self.save(next),
            (Question::Unsaved(next), Answer::Discard) => self.go_on(next),
            (Question::Where(next), Answer::SaveTo(path)) => self.save_to(&path, next),
            (Question::Overwrite(next), Answer::SaveAs) => self.question = Some(Question::Where(next)),
            (Question::Overwrite(next), Answer::Proceed) => self.overwrite(next),
            (Question::ChangedOnDisk, Answer::SaveAs) => self.question = Some(Question::Where(Next::Stay)),
            (Question::ChangedOnDisk, Answer::Discard) => self.revert(),
            (Question::Recover(orphan), Answer::Discard) => orphan.discard(),
            (Question::Recover(orphan), Answer::Proceed) => match self.restore(&orphan) {
                // This window writes a copy of its own from here on.
                Ok(()) => orphan.discard(),
                Err(error) => self.read_error = Some(error),
            },
            _ => {}
        }
    }

    fn go_on(&mut self, next: Next) {
        match next {
            Next::Stay => {}
            Next::Admit(arrival) => self.admit(*arrival),
            Next::Quit => self.is_quitting = true,
        }
    }

    fn save(&mut self, next: Next) {
        match self.document.path() {
            None => self.question = Some(Question::Where(next)),
            Some(_) if self.document.is_changed_on_disk() => self.question = Some(Question::Overwrite(next)),
            Some(_) => self.overwrite(next),
        }
    }

    fn overwrite(&mut self, next: Next) {
        if let Some(path) = self.document.path().map(Path::to_owned) {
            self.save_to(&path, next);
        }
    }

    fn save_to(&mut self, path: &Path, next: Next) {
        if let Err(error) = self.document.save_as(path) {
            self.read_error = Some(error.into());
            return;
        }
        (self.origin, self.stamp) = (Origin::File(path.to_owned()), Some(FileStamp::of(path)));
        (self.reading, self.read_error, self.followed) = (ImportOptions::default(), None, None);
        // What was read from this very file before the save is out of date now.
        let is_outdated = matches!(&next, Next::Admit(arrival) if arrival.stamp.as_ref().is_some_and(|stamp| !stamp.is_current()));
        match next {
            Next::Admit(arrival) if is_outdated => self.read(arrival.origin),
            next => self.go_on(next),
        }
    }

    /// Gives up the edits for what the file says now.
    fn revert(&mut self) {
        let Some(path) = self.file().map(Path::to_owned) else { return };
        let stamp = Some(FileStamp::of(&path));
        match Source::open(&path, &self.reading) {
            Ok(source) => self.admit(ReadDocument {
                origin: Origin::File(path),
                document: Document::new(source),
                stamp,
            }),
            Err(error) => self.read_error = Some(error),
        }
    }
}

fn save_when_asked(mut workspace: ResMut<Workspace>, mut actions: MessageReader<Action>) {
    for action in actions.read() {
        match action {
            Action::Save => workspace.save(Next::Stay),
            Action::SaveAs => workspace.question = Some(Question::Where(Next::Stay)),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::scene::description::{Description, Up};
    use crate::viewer::workspace::Exporting;

    const SCENE: &str = "Scene(up: Y) // ours";

    /// A workspace on a file in a folder of its own, with an unsaved edit.
    fn edited() -> (tempfile::TempDir, PathBuf, Workspace) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.ron");
        fs::write(&path, SCENE).unwrap();
        let mut workspace = Workspace::starting_with(Source::open(&path, &default()).ok(), default());
        let turn = |scene: &mut Description| Ok(std::mem::replace(&mut scene.up, Up::Z));
        workspace.document.edit("turn", turn).unwrap();
        (folder, path, workspace)
    }

    #[test]
    fn quitting_waits_until_the_edits_are_saved() {
        let (folder, path, mut workspace) = edited();
        workspace.go_on_safely(Next::Quit);
        workspace.answer(Answer::Cancel);
        assert!(!workspace.is_quitting && workspace.question.is_none());

        workspace.question = Some(Question::Where(Next::Quit));
        workspace.answer(Answer::SaveTo(folder.path().join("absent/scene.ron")));
        assert!(!workspace.is_quitting && workspace.read_error.is_some());

        workspace.go_on_safely(Next::Quit);
        workspace.answer(Answer::Save);
        assert!(workspace.is_quitting);
        assert_eq!(fs::read_to_string(path).unwrap(), SCENE.replace('Y', "Z"));
    }

    #[test]
    fn quitting_waits_for_an_export_and_is_called_off_if_that_fails() {
        for has_succeeded in [false, true] {
            let mut workspace = Workspace::starting_with(None, default());
            workspace.exporting = Exporting::Yes;
            workspace.quit();
            assert!(!workspace.is_quitting);
            workspace.end_export(has_succeeded);
            assert_eq!(workspace.is_quitting, has_succeeded);
        }
    }

    #[test]
    fn a_file_changed_meanwhile_is_replaced_only_on_request() {
        let (_folder, path, mut workspace) = edited();
        fs::write(&path, "Scene() // theirs").unwrap();
        workspace.save(Next::Stay);
        assert!(matches!(workspace.question, Some(Question::Overwrite(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "Scene() // theirs");
        workspace.answer(Answer::Proceed);
        assert_eq!(fs::read_to_string(&path).unwrap(), SCENE.replace('Y', "Z"));
    }

    #[test]
    fn a_broken_file_does_not_take_the_place_of_edits() {
        let (_folder, path, mut workspace) = edited();
        fs::write(&path, "Scene(").unwrap();
        workspace.question = Some(Question::ChangedOnDisk);
        workspace.answer(Answer::Discard);
        assert!(workspace.document.is_dirty() && workspace.read_error.is_some());
    }
}
