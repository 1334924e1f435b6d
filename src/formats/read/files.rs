//! Where files come from: the disk, or bytes that were handed over.
//!
//! An asset loader can only fetch files asynchronously, and does not know beforehand which ones a
//! scene needs. So it builds, supplies what was [wanted](Files::wanted), and builds again.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::error::{ReadError, Result};
use super::source::{HEAD_BYTES, decode, io_error, larger_than};
use super::stamp::FileStamp;

/// The way to every file that is read. The default is the disk. Clones share what is in memory.
#[derive(Clone, Default)]
pub(crate) struct Files {
    memory: Option<Arc<Mutex<Memory>>>,
    /// The files that have been asked for, while someone is [`Self::noting`] them.
    asked: Option<Arc<Mutex<BTreeMap<PathBuf, FileStamp>>>>,
}

#[derive(Default)]
struct Memory {
    /// `None` is a file that is known not to exist.
    supplied: BTreeMap<PathBuf, Option<Held>>,
    wanted: BTreeSet<PathBuf>,
}

#[derive(Clone)]
struct Held {
    bytes: Arc<[u8]>,
    digest: u64,
}

/// A file that is open for reading.
pub(super) struct Stream {
    pub reader: Box<dyn BufRead>,
    pub size: u64,
}

impl Files {
    /// Files that never touch the disk. At first there are none.
    pub(crate) fn in_memory() -> Self {
        Self { memory: Some(Arc::default()), asked: None }
    }

    /// The files that were asked for and have not been supplied, without `.` or `..` inside their
    /// paths. Until there are none, a build has treated them as missing.
    pub(crate) fn wanted(&self) -> Vec<PathBuf> {
        self.memory.iter().flat_map(|memory| locked(memory).wanted.clone()).collect()
    }

    /// Hands over a file, or with `None` says that there is none. It does nothing to the disk.
    pub(crate) fn supply(&self, path: impl AsRef<Path>, bytes: Option<Vec<u8>>) {
        let Some(memory) = &self.memory else { return };
        let held = bytes.map(|bytes| {
            let mut hasher = DefaultHasher::new();
            hasher.write(&bytes);
            Held { digest: hasher.finish(), bytes: bytes.into() }
        });
        let (path, mut memory) = (direct(path.as_ref()), locked(memory));
        memory.wanted.remove(&path);
        memory.supplied.insert(path, held);
    }

    /// The state of a file now.
    pub(crate) fn stamp(&self, path: &Path) -> FileStamp {
        match self.memory {
            Some(_) => FileStamp::in_memory(path, self.held(path).map(|held| held.digest)),
            None => FileStamp::of(path),
        }
    }

    /// Whether a file is still as it was.
    pub(crate) fn has_unchanged(&self, stamp: &FileStamp) -> bool {
        self.stamp(&stamp.path) == *stamp
    }

    /// The outcome of `work`, and every file that it asked for, present or not.
    pub(crate) fn noting<T>(&self, work: impl FnOnce(&Self) -> T) -> (T, Vec<FileStamp>) {
        let asked = Arc::default();
        let outcome = work(&Self { memory: self.memory.clone(), asked: Some(Arc::clone(&asked)) });
        (outcome, locked(&asked).values().cloned().collect())
    }

    /// The size of a regular file, if there is one.
    pub(crate) fn size(&self, path: &Path) -> Option<u64> {
        self.note(path);
        match self.memory {
            Some(_) => self.held(path).map(|held| held.bytes.len() as u64),
            None => fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| file.len()),
        }
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.size(path).is_some()
    }

    /// In memory, whatever is known to be no file may be a folder.
    pub(super) fn may_be_folder(&self, path: &Path) -> bool {
        match &self.memory {
            Some(memory) => matches!(locked(memory).supplied.get(&direct(path)), Some(None)),
            None => path.is_dir(),
        }
    }

    pub(super) fn is_in_memory(&self) -> bool {
        self.memory.is_some()
    }

    /// What is in a folder, in order. Files in memory cannot be listed.
    pub(super) fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = self.memory.is_none().then(|| fs::read_dir(Path::new(".").join(folder)).ok()).flatten();
        let names: BTreeSet<_> =
            entries.into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
        names.into_iter().map(|name| folder.join(name)).collect()
    }

    /// Opens a regular file. A pipe or a device could block, or never end.
    pub(super) fn open(&self, path: &Path) -> Result<Stream> {
        self.note(path);
        let opened = match self.memory {
            Some(_) => self.held(path).ok_or_else(|| io_error(io::ErrorKind::NotFound.into())).map(|held| {
                Stream { size: held.bytes.len() as u64, reader: Box::new(Cursor::new(held.bytes)) }
            }),
            None => open_on_disk(path),
        };
        opened.map_err(|error| error.in_file(path))
    }

    /// The whole of a file of at most `limit` bytes.
    pub(super) fn bytes(&self, path: &Path, limit: usize) -> Result<Vec<u8>> {
        self.open(path)?.into_bytes(limit).map_err(|error| error.in_file(path))
    }

    /// The text of a file of at most `limit` bytes, as [`decode`] gives it.
    pub(crate) fn text(&self, path: &Path, limit: usize) -> Result<String> {
        decode(self.bytes(path, limit)?).map_err(|error| error.in_file(path))
    }

    /// The start of a text file.
    pub(crate) fn head(&self, path: &Path) -> Option<String> {
        decode(self.open(path).ok()?.head().ok()?.to_vec()).ok()
    }

    fn note(&self, path: &Path) {
        if let Some(asked) = &self.asked {
            locked(asked).entry(path.to_owned()).or_insert_with(|| self.stamp(path));
        }
    }

    fn held(&self, path: &Path) -> Option<Held> {
        let (path, mut memory) = (direct(path), locked(self.memory.as_ref()?));
        let known = memory.supplied.get(&path).cloned();
        memory.wanted.extend(known.is_none().then_some(path));
        known.flatten()
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_in_memory() { "Files in memory" } else { "Files on disk" })
    }
}

impl Stream {
    /// The first bytes, which stay unread.
    pub(super) fn head(&mut self) -> Result<&[u8]> {
        let buffered = self.reader.fill_buf().map_err(io_error)?;
        Ok(&buffered[..buffered.len().min(HEAD_BYTES)])
    }

    pub(super) fn into_bytes(self, limit: usize) -> Result<Vec<u8>> {
        if self.size > limit as u64 {
            return Err(ReadError::excessive(larger_than(limit)));
        }
        let mut bytes = Vec::with_capacity(self.size as usize);
        self.reader.take(limit as u64).read_to_end(&mut bytes).map_err(io_error)?;
        Ok(bytes)
    }
}

fn open_on_disk(path: &Path) -> Result<Stream> {
    let metadata = fs::metadata(path).map_err(io_error)?;
    if metadata.is_dir() {
        return Err(ReadError::new("it is a folder", "name a file in it"));
    }
    if !metadata.is_file() {
        let remedy = "save its contents to a file and name that";
        return Err(ReadError::new("it is a pipe or a device, not a file", remedy));
    }
    let reader = BufReader::with_capacity(16 * HEAD_BYTES, File::open(path).map_err(io_error)?);
    Ok(Stream { reader: Box::new(reader), size: metadata.len() })
}

/// The path without detours, so that one file in memory has one name.
fn direct(path: &Path) -> PathBuf {
    let mut steps = Vec::new();
    for step in path.components().filter(|&step| step != Component::CurDir) {
        match (steps.last(), step) {
            (Some(Component::Normal(_)), Component::ParentDir) => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.into_iter().collect()
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_wanted_until_it_is_supplied_or_known_to_be_missing() {
        let files = Files::in_memory();
        for name in ["shots/../Cargo.toml", "./b.csv"] {
            assert!(!files.is_file(Path::new(name)), "{name}");
        }
        assert_eq!(files.wanted(), ["Cargo.toml", "b.csv"].map(PathBuf::from));
        files.supply("Cargo.toml", Some(b"text".to_vec()));
        files.supply("b.csv", None);
        assert_eq!(files.text(Path::new("shots/../Cargo.toml"), 4).unwrap(), "text");
        assert!(!files.is_file(Path::new("b.csv")) && files.wanted().is_empty());
    }

    #[test]
    fn a_stamp_in_memory_goes_by_the_bytes() {
        let holding = |bytes: &[u8]| {
            let files = Files::in_memory();
            files.supply("a", Some(bytes.to_vec()));
            files
        };
        let stamp = holding(b"old").stamp(Path::new("a"));
        assert!(holding(b"old").has_unchanged(&stamp));
        assert!(!holding(b"new").has_unchanged(&stamp) && !Files::in_memory().has_unchanged(&stamp));
    }
}
