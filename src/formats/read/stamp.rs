//! Telling that a file has changed.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::formats::atomic::files_of;

/// Enough about a file to tell later that it has changed, appeared or gone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileStamp {
    pub path: PathBuf,
    state: FileState,
}

#[derive(Clone, Debug, PartialEq)]
enum FileState {
    OnDisk { modified: Option<SystemTime>, bytes: Option<u64> },
    InMemory { digest: Option<u64> },
}

impl FileStamp {
    /// The state of a file on disk.
    pub(crate) fn of(path: &Path) -> Self {
        let files: Vec<_> = files_of(path).flat_map(fs::metadata).filter(fs::Metadata::is_file).collect();
        let modified = files.iter().filter_map(|file| file.modified().ok()).max();
        let bytes = files.iter().map(fs::Metadata::len).reduce(u64::wrapping_add);
        Self { path: path.to_owned(), state: FileState::OnDisk { modified, bytes } }
    }

    pub(super) fn in_memory(path: &Path, digest: Option<u64>) -> Self {
        Self { path: path.to_owned(), state: FileState::InMemory { digest } }
    }

    /// Whether the file on disk is still as it was.
    pub(crate) fn is_current(&self) -> bool {
        *self == Self::of(&self.path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::cameras::colmap;

    #[test]
    fn a_colmap_folder_changes_with_each_of_its_files() {
        let folder = tempfile::tempdir().unwrap();
        for content in ["old", "longer"] {
            for name in colmap::FILES {
                let stamp = FileStamp::of(folder.path());
                assert!(stamp.is_current());
                fs::write(folder.path().join(name), content).unwrap();
                assert!(!stamp.is_current(), "{name}");
            }
        }
    }
}
