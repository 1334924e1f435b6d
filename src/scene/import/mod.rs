//! The scene that a file stands for.

use std::path::Path;

use super::source::Source;
use super::{Diagnostic, SceneError};

/// The user's choices for a file that leaves them open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ReadOptions {}

pub(super) fn open(path: &Path, _options: &ReadOptions) -> Result<Source, SceneError> {
    let name = path.display().to_string();
    let text = std::fs::read_to_string(path).map_err(|error| Diagnostic::error(error).in_file(&name))?;
    let source = Source::from_text(&name, path.parent().unwrap_or(Path::new("")), &text)?;
    Ok(Source { path: Some(path.to_owned()), ..source })
}
