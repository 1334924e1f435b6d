//! Copies of unsaved work, to be offered after a crash.
//!
//! Each window keeps its copy beside a file that it holds locked. The system drops the lock when
//! the process ends, so a copy whose lock is free has been left behind.

use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::history::Snapshot;
use super::save::{SceneFile, print_checked};
use super::splice::splice;
use super::{Document, Edited};
use crate::formats::atomic::write_atomically;
use crate::scene::Diagnostic;
use crate::scene::source::Source;
use crate::scene::text::parse::parse;

const COPY: &str = "json";
const LOCK: &str = "lock";

#[derive(Debug, Default, Serialize, Deserialize)]
struct RecoveryRecord {
    title: String,
    /// What the paths in `text` are relative to.
    folder: PathBuf,
    /// The scene file, and the digest of what it held.
    file: Option<(PathBuf, u64)>,
    text: String,
}

/// Where one window keeps its copy. Dropping it leaves the copy, as a crash does.
#[derive(Debug)]
pub(crate) struct Recovery {
    lock: NamedTempFile,
}

impl Recovery {
    pub(crate) fn start_in(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let lock =
            tempfile::Builder::new().prefix("scene-").suffix(&format!(".{LOCK}")).tempfile_in(folder)?;
        lock.as_file().lock()?;
        Ok(Self { lock })
    }

    /// The work of writing a copy, which may be done on another thread.
    pub(crate) fn copy(&self, document: &Document, title: &str) -> impl FnOnce() -> Edited + Send + use<> {
        let whole =
            |path: &Path| path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
        let file = document.file.as_ref().map(|file| (whole(&file.path), file.digest));
        let record = RecoveryRecord {
            title: title.to_owned(),
            folder: whole(document.folder()),
            file,
            text: String::new(),
        };
        let (opened, Snapshot { description, origins }) =
            (document.opened.text.clone(), document.history.present.clone());
        let path = self.lock.path().with_extension(COPY);
        move || {
            let spliced = opened.and_then(|text| splice(&text, &description, &origins).ok());
            let record =
                RecoveryRecord { text: spliced.map_or_else(|| print_checked(&description), Ok)?, ..record };
            write_atomically(&path, |out| serde_json::to_writer(out, &record).map_err(io::Error::from))
                .map_err(|error| Diagnostic::write_failed(&path, &error))
        }
    }

    /// Removes the copy, once the work is saved or given up.
    pub(crate) fn clear(&self) {
        // There may be none.
        let _ = fs::remove_file(self.lock.path().with_extension(COPY));
    }
}

/// A copy that a window left behind. While this exists, no other window is offered it.
#[derive(Debug)]
pub(crate) struct Orphan {
    record: RecoveryRecord,
    path: PathBuf,
    pub written: SystemTime,
    lock: File,
}

impl Orphan {
    /// The newest in `folder`.
    pub(crate) fn find_in(folder: &Path) -> Option<Self> {
        let paths = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
        let copies = paths.filter(|path| path.extension().is_some_and(|extension| extension == COPY));
        copies.filter_map(Self::claim).max_by_key(|orphan| orphan.written)
    }

    fn claim(path: PathBuf) -> Option<Self> {
        let lock = File::options().append(true).create(true).open(path.with_extension(LOCK)).ok()?;
        lock.try_lock().ok()?;
        let record = serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
        Some(Self { record, written: fs::metadata(&path).ok()?.modified().ok()?, path, lock })
    }

    pub(crate) fn title(&self) -> &str {
        &self.record.title
    }

    /// The scene as it was, with its edits still unsaved.
    pub(crate) fn restore(&self) -> Edited<Document> {
        let RecoveryRecord { title, folder, file, text } = &self.record;
        let description = Arc::new(parse(text).map_err(|error| error.in_file(title))?);
        let (name, folder, text) = (title.clone(), folder.clone(), Some(text.as_str().into()));
        let mut document = Document::new(Source { name, folder, text, description, ..Source::default() });
        document.file =
            file.as_ref().map(|(path, digest)| SceneFile { digest: *digest, ..SceneFile::at(path) });
        document.saved = None;
        document.note_change();
        Ok(document)
    }

    pub(crate) fn discard(self) {
        // A copy that cannot be removed is only offered again.
        let _ = fs::remove_file(&self.path);
        drop(self.lock);
        let _ = fs::remove_file(self.path.with_extension(LOCK));
    }
}
