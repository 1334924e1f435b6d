//! Why a file cannot be read, and what is worth knowing about one that can.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::limits::MAX_POINTS;

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

/// Why a file cannot be read: where, the cause and the way out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ReadError {
    pub path: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

impl ReadError {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { path: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// A file that contradicts its own format.
    pub(crate) fn damaged(cause: impl Into<String>) -> Self {
        Self::new(cause, "correct it, or export the file again")
    }

    /// A file that holds less than it claims.
    pub(crate) fn cut_off(cause: impl Into<String>) -> Self {
        Self::new(cause, "it is probably cut off, so copy or export it again")
    }

    /// A file that is past a limit.
    pub(crate) fn excessive(cause: impl Into<String>) -> Self {
        Self::new(cause, "thin it out, or split it into several files")
    }

    pub(crate) fn too_many_points() -> Self {
        Self::excessive(format!("it has more than the limit of {MAX_POINTS} points"))
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the file, unless the fault is already known to lie in one that it refers to.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: self.path.or_else(|| Some(path.to_owned())), ..self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}, line {line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for ReadError {}

/// A choice that a reader made, or a flaw that it worked round.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    pub text: String,
    /// Whether the result may not be what was meant.
    pub is_warning: bool,
}

impl Notice {
    pub(crate) fn note(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: false }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_warning: true }
    }

    pub(super) fn not_perspective(kind: &str) -> Self {
        let kind = excerpt(kind, 40);
        Self::warning(format!(
            "its camera is {kind}, but is flown as a plain perspective one; set the `fov` that suits"
        ))
    }

    pub(super) fn bad_fov() -> Self {
        Self::warning("a field of view is not between 0 and 180°, so none is used")
    }
}

/// A file's own words for a message: in backquotes, short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 40))
}

/// The start of `text`, safe to print.
pub(crate) fn excerpt(text: &str, most_characters: usize) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut start: String = characters.by_ref().take(most_characters).collect();
    start.extend(characters.next().map(|_| '…'));
    start
}

/// A count and its noun, which takes an `s` in the plural.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
