//! Writing a file without losing one: a failure, or a kill, leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::cameras::colmap;

/// Replaces the file at `path` with what `write` produces, or else leaves it as it was.
pub(crate) fn write_atomically<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    // Renaming over a device or a pipe would replace it instead of feeding it.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return buffered(&File::options().write(true).open(path)?, write);
    }
    Ok(PendingFile::holding(path, write)?.commit()?)
}

fn buffered<E: From<io::Error>>(
    file: &File,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Whether two paths lead to one existing file or folder.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The files that an input may stand for: itself, or those of the COLMAP model in that folder.
pub(crate) fn files_of(input: &Path) -> impl Iterator<Item = PathBuf> {
    [input.to_owned()].into_iter().chain(colmap::FILES.map(|name| input.join(name)))
}

/// Whether writing `output` would replace a file that `input` stands for.
pub(crate) fn would_spoil(output: &Path, input: &Path) -> bool {
    files_of(input).any(|file| is_same_file(&file, output))
}

/// A hidden draft that takes a file's place when committed, and vanishes otherwise.
pub(crate) struct PendingFile {
    draft: NamedTempFile,
    target: PathBuf,
}

impl PendingFile {
    pub(crate) fn beside(path: &Path) -> io::Result<Self> {
        // Follow a symbolic link, so that it still is one afterwards.
        let dangling = |_| fs::read_link(path).map(|linked| path.with_file_name("").join(linked));
        let target = fs::canonicalize(path).or_else(dangling).unwrap_or_else(|_| path.to_owned());
        let mut builder = tempfile::Builder::new();
        builder.prefix(".arcrail-").suffix(".part");
        let folder = target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        // Unlike a plain temporary file, this gets the permissions of any new file.
        let draft = builder.make_in(folder, |path| File::create_new(path))?;
        if let Ok(existing) = fs::metadata(&target) {
            if existing.permissions().readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
            }
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self { draft, target })
    }

    /// A draft of what `write` produces.
    pub(crate) fn holding<E: From<io::Error>>(
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    ) -> Result<Self, E> {
        let pending = Self::beside(path)?;
        buffered(pending.draft.as_file(), write)?;
        Ok(pending)
    }

    /// Where another program can write the draft.
    pub(crate) fn path(&self) -> &Path {
        self.draft.path()
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        self.draft.as_file().sync_all()?;
        self.draft.persist(&self.target)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_atomically(&path, |out| out.write_all(b"old")).unwrap();
        let failed = write_atomically(&path, |out| {
            out.write_all(&[0; 200_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull))
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link() {
        let folder = tempfile::tempdir().unwrap();
        let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("real", &link).unwrap();
        for content in [b"new", b"old"] {
            write_atomically(&link, |out| out.write_all(content)).unwrap();
            assert!(link.is_symlink());
            assert_eq!(fs::read(&real).unwrap(), content);
        }
    }
}
