//! A scene's description, with where it came from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::LastRead;
use super::description::Description;
use super::text::parse::parse;
use super::{Diagnostic, SceneError};
use crate::formats::read::Files;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    /// What messages call the file.
    pub name: String,
    /// The file that was read, unless the scene came from memory.
    pub path: Option<PathBuf>,
    /// The folder to which the description's paths are relative.
    pub folder: PathBuf,
    /// The scene text, in which messages point at places. An imported file has none.
    pub text: Option<Arc<str>>,
    pub description: Arc<Description>,
    /// What reading the file had to say, such as which columns it used.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the files that the description names come from.
    pub files: Files,
    pub last_read: LastRead,
}

impl Source {
    pub(crate) fn from_text(name: &str, folder: &Path, text: &str) -> Result<Self, SceneError> {
        Ok(Self {
            name: name.to_owned(),
            path: None,
            folder: folder.to_owned(),
            description: Arc::new(parse(text).map_err(|fault| fault.in_file(name))?),
            text: Some(text.into()),
            diagnostics: Vec::new(),
            files: Files::default(),
            last_read: LastRead::default(),
        })
    }
}
