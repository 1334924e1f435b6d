//! A scene that is being edited.

use std::path::Path;
use std::sync::Arc;

use super::Edited;
use super::history::{History, Snapshot};
use super::save::SceneFile;
use crate::scene::description::{Description, ItemId};
use crate::scene::source::Source;

#[derive(Debug)]
pub(crate) struct Document {
    /// The scene as it was opened. Every save starts from its text, so that undoing a deletion
    /// brings the comments back even after a save. Its name and folder follow Save As.
    pub(super) opened: Source,
    pub(super) history: History,
    /// Where Save writes. A new or imported scene has no such file yet.
    pub(super) file: Option<SceneFile>,
    /// What would be safe if the program ended now. Nothing of a recovered scene is.
    pub(super) saved: Option<Arc<Description>>,
    is_dirty: bool,
}

impl Document {
    pub(crate) fn new(opened: Source) -> Self {
        let file = opened.path.as_deref().zip(opened.text.as_deref());
        Self {
            file: file.map(|(path, text)| SceneFile::holding(path, text)),
            history: History::starting_at(opened.description.clone()),
            saved: Some(opened.description.clone()),
            is_dirty: false,
            opened,
        }
    }

    /// It is another `Arc` after each change.
    pub(crate) fn description(&self) -> &Arc<Description> {
        &self.history.present.description
    }

    /// What to build. After an edit, messages no longer point into the text.
    pub(crate) fn source(&self) -> Source {
        let text = self.opened.text.clone().filter(|_| self.is_as_opened());
        Source { description: self.description().clone(), text, ..self.opened.clone() }
    }

    /// The folder to which the description's paths are relative.
    pub(crate) fn folder(&self) -> &Path {
        &self.opened.folder
    }

    /// The scene file that Save writes.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// Whether it is the untouched scene that a model, point or pose file stands for.
    pub(crate) fn is_fresh_import(&self) -> bool {
        self.opened.path.is_some() && self.opened.text.is_none() && self.is_as_opened()
    }

    /// Whether there are edits that are in no file.
    pub(crate) fn is_dirty(&self) -> bool {
        self.is_dirty
    }

    /// Makes one step.
    pub(crate) fn edit<T>(
        &mut self,
        label: &'static str,
        change: impl FnOnce(&mut Description) -> Edited<T>,
    ) -> Edited<T> {
        self.settle();
        let outcome = self.adjust(label, change);
        self.settle();
        outcome
    }

    /// Makes part of a step, which goes on until [`Self::settle`] or a change with another label.
    pub(crate) fn adjust<T>(
        &mut self,
        label: &'static str,
        change: impl FnOnce(&mut Description) -> Edited<T>,
    ) -> Edited<T> {
        self.advance(label, |state| change(Arc::make_mut(&mut state.description)))
    }

    /// Renames an item, and every reference to it.
    pub(crate) fn rename(&mut self, item: &ItemId, name: &str) -> Edited {
        self.settle();
        self.advance("rename", |state| {
            state.origins.rename(item, name);
            Arc::make_mut(&mut state.description).rename(item, name)
        })?;
        self.settle();
        Ok(())
    }

    /// Whether a step is still being made.
    pub(crate) fn is_adjusting(&self) -> bool {
        self.history.is_open()
    }

    pub(crate) fn settle(&mut self) {
        self.history.settle();
    }

    /// Takes back the step that is still being made.
    pub(crate) fn cancel(&mut self) {
        self.history.cancel();
        self.note_change();
    }

    pub(crate) fn undo(&mut self) {
        self.history.undo();
        self.note_change();
    }

    pub(crate) fn redo(&mut self) {
        self.history.redo();
        self.note_change();
    }

    pub(crate) fn undo_label(&self) -> Option<&'static str> {
        self.history.undo_label()
    }

    pub(crate) fn redo_label(&self) -> Option<&'static str> {
        self.history.redo_label()
    }

    pub(super) fn note_change(&mut self) {
        self.is_dirty = self.saved.as_ref() != Some(self.description());
    }

    fn is_as_opened(&self) -> bool {
        Arc::ptr_eq(self.description(), &self.opened.description)
    }

    fn advance<T>(
        &mut self,
        label: &'static str,
        change: impl FnOnce(&mut Snapshot) -> Edited<T>,
    ) -> Edited<T> {
        let mut next = self.history.present.clone();
        let outcome = change(&mut next)?;
        if next.description != *self.description() {
            next.origins.forget_deleted(&next.description);
            self.history.advance(label, next);
            self.note_change();
        }
        Ok(outcome)
    }
}
