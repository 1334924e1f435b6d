//! Save and Save As.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::encoding::Encoding;
use super::splice::splice;
use super::{Document, Edited};
use crate::formats::atomic::{is_same_file, would_spoil, write_atomically};
use crate::formats::read::source::read_text;
use crate::limits::MAX_SCENE_BYTES;
use crate::scene::Diagnostic;
use crate::scene::description::Description;
use crate::scene::import::text::relative_path;
use crate::scene::text::parse::parse;
use crate::scene::text::print::print;

/// A scene file, as this document last read or wrote it.
#[derive(Clone, Debug)]
pub(super) struct SceneFile {
    pub path: PathBuf,
    pub digest: u64,
    pub encoding: Encoding,
}

impl SceneFile {
    pub(super) fn holding(path: &Path, text: &str) -> Self {
        let encoding = fs::read(path).map(|bytes| Encoding::of(text, &bytes)).unwrap_or_default();
        Self { path: path.to_owned(), digest: digest(text), encoding }
    }

    pub(super) fn at(path: &Path) -> Self {
        Self::holding(path, &read_text(path, MAX_SCENE_BYTES).unwrap_or_default())
    }

    fn is_intact(&self) -> bool {
        read_text(&self.path, MAX_SCENE_BYTES).is_ok_and(|text| digest(&text) == self.digest)
    }
}

fn digest(text: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}

impl Document {
    /// Whether saving would overwrite what something else has written to the scene file.
    pub(crate) fn is_changed_on_disk(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.path.exists() && !file.is_intact())
    }

    /// Writes the scene to `path`, which is its file from then on.
    pub(crate) fn save_as(&mut self, path: &Path) -> Edited {
        self.settle();
        let in_file = |error: Diagnostic| error.in_file(&path.display().to_string());
        let own = self.file.as_ref().filter(|file| file.path == path || is_same_file(&file.path, path));
        if own.is_some_and(|file| !self.is_dirty() && file.is_intact()) {
            return Ok(());
        }
        self.check_target(path).map_err(in_file)?;

        let (from, to) = (self.folder().to_owned(), path.parent().unwrap_or(Path::new("")));
        let moved = |description: &mut Arc<Description>| move_paths(description, &from, to);
        let mut description = self.description().clone();
        moved(&mut description);
        let text = match self.text_of(&description) {
            Err(_) if own.is_none() => print_checked(&description),
            outcome => outcome,
        };
        let text = text.map_err(in_file)?;
        let encoding = self.file.as_ref().map(|file| file.encoding).unwrap_or_default();
        write_atomically(path, |out| out.write_all(&encoding.encode(&text)))
            .map_err(|error| Diagnostic::write_failed(path, &error))?;

        self.history.states_mut().for_each(|state| moved(&mut state.description));
        (self.opened.folder, self.opened.name) = (to.to_owned(), path.display().to_string());
        self.file = Some(SceneFile { path: path.to_owned(), digest: digest(&text), encoding });
        self.saved = Some(self.description().clone());
        self.note_change();
        Ok(())
    }

    /// The opened text with the edits in it.
    fn text_of(&self, description: &Description) -> Edited<String> {
        match &self.opened.text {
            Some(text) => splice(text, description, &self.history.present.origins),
            None => print_checked(description),
        }
    }

    /// Refuses the files that the scene is made from.
    fn check_target(&self, path: &Path) -> Edited {
        let imported = self.opened.path.iter().filter(|_| self.opened.text.is_none()).cloned();
        let named = self.description().paths().map(|named| self.folder().join(named));
        if imported.chain(named).any(|input| would_spoil(path, &input)) {
            return Err(Diagnostic::error("the scene is made from this file; save it under another name"));
        }
        Ok(())
    }
}

pub(super) fn print_checked(description: &Description) -> Edited<String> {
    let text = print(description)?;
    if parse(&text)? == *description {
        Ok(text)
    } else {
        Err(Diagnostic::error(
            "the scene would not read back as it is; replace any NaN in it, or undo the last edit",
        ))
    }
}

/// Makes paths that are relative to `from` name the same files from `to`.
fn move_paths(description: &mut Arc<Description>, from: &Path, to: &Path) {
    let here = Path::new(".");
    if is_same_file(&here.join(from), &here.join(to)) || !description.paths().any(Path::is_relative) {
        return;
    }
    for path in Arc::make_mut(description).paths_mut().filter(|path| path.is_relative()) {
        *path = relative_path(&from.join(&path), to);
    }
}
