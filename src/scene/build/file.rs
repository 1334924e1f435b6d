//! The curve that a `File` item describes.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::fit::{Fit, Keep};
use super::{Context, FileStamp};
use crate::formats::read::{self, Contents, Notice, Part, ReadError, ReadOptions, Recording, Shape};
use crate::geometry::Curve;
use crate::scene::Diagnostic;
use crate::scene::description::FileItem;

/// The file that was read last. It saves reading one again for each of its parts, or for the
/// backdrop of the scene that was made from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LastRead(Arc<Mutex<Option<FileReading>>>);

#[derive(Debug)]
struct FileReading {
    file: FileStamp,
    options: ReadOptions,
    outcome: Result<Arc<Contents>, ReadError>,
}

impl LastRead {
    pub(crate) fn read(&self, path: &Path, options: &ReadOptions) -> Result<Arc<Contents>, ReadError> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let file = FileStamp::of(path);
        // No option changes a cloud.
        let is_cloud = |last: &FileReading| matches!(last.outcome.as_deref(), Ok(Contents::Cloud(_)));
        last.take_if(|last| last.file != file || (last.options != *options && !is_cloud(last)));
        let read = || FileReading {
            file,
            options: options.clone(),
            outcome: read::read(path, options).map(Arc::new),
        };
        last.get_or_insert_with(read).outcome.clone()
    }

    pub(super) fn forget(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

impl From<&Notice> for Diagnostic {
    fn from(notice: &Notice) -> Self {
        if notice.is_warning { Self::warning(&notice.text) } else { Self::note(&notice.text) }
    }
}

impl FileItem {
    pub(crate) fn read_options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            columns: self.columns.clone(),
            allow_scattered: self.simplify.is_some(),
            ..ReadOptions::default()
        }
    }

    /// A warning if these choices would change a curve that its file gives exactly.
    pub(crate) fn unused_by(&self, curve: &Curve) -> Option<Diagnostic> {
        let is_unused = self.closed.is_some_and(|closed| closed != curve.is_closed())
            || self.simplify.into_iter().chain(self.corridor).any(|distance| distance != 0.0);
        let message =
            "a drawing's curves are taken as they are, so `closed`, `simplify` and `corridor` do nothing";
        is_unused.then(|| Diagnostic::warning(message))
    }

    pub(crate) fn part_of<'a>(&self, recording: &'a Recording) -> Result<&'a Part, Diagnostic> {
        recording.parts.get(self.part).ok_or_else(|| {
            let (part, last) = (self.part, recording.parts.len() - 1);
            Diagnostic::error(format!("the file has no part {part}; choose one from 0 to {last}"))
                .at_field("part")
        })
    }
}

pub(super) fn build(item: &FileItem, context: &mut Context) -> Result<Curve, Diagnostic> {
    let contents = context.read(&item.path, &item.read_options()).map_err(|error| error.at_field("path"))?;
    let Contents::Paths(recording) = &*contents else {
        let message = "the file is a model or a point cloud, not a path; list it in `backdrop`";
        return Err(Diagnostic::error(message).at_field("path"));
    };
    let part = item.part_of(recording)?;
    recording.notices.iter().for_each(|notice| context.say_unless_known(notice.into()));
    match &part.shape {
        Shape::Curve(curve) => {
            item.unused_by(curve).into_iter().for_each(|warning| context.say_unless_known(warning));
            Ok(curve.clone())
        }
        Shape::Track(track) => {
            let fit = Fit::new(track, recording.sphere, item, Keep::Shape)?;
            let curve = fit.spline().build()?;
            fit.notes.into_iter().for_each(|note| context.say(note));
            Ok(curve)
        }
    }
}
