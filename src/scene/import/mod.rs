//! The scene that a file stands for.
//!
//! The points of an imported file are written into the description, so that they can be edited at
//! once and the scene no longer needs the file.

mod flight;
mod orbit;
mod paths;
pub(crate) mod text;

use std::path::Path;
use std::sync::Arc;

use super::build::{LastRead, backdrop};
use super::description::{BackdropItem, CurveItem, Description, FileItem, Up};
use super::source::Source;
use super::{Diagnostic, SceneError};
use crate::formats::pose::RotationOrder;
use crate::formats::read::{self, Contents, InputFormat, ReadError, Recording, has_extension, source};
use crate::limits::MAX_SCENE_BYTES;

/// The names of an imported scene's first curve and its camera.
const PATH: &str = "path";
const CAMERA: &str = "camera";

/// The user's choices for a file that leaves them open. Most are the fields of a `File` curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ImportOptions {
    pub format: Option<InputFormat>,
    pub columns: Option<String>,
    /// The only part to take.
    pub part: Option<usize>,
    pub closed: Option<bool>,
    pub simplify: Option<f64>,
    pub corridor: Option<f64>,
    pub up: Option<Up>,
    /// The duration of the flight, to which recorded times are scaled.
    pub seconds: Option<f64>,
    /// The rate of poses that have frame numbers or no times.
    pub fps: Option<f64>,
    pub rotation_order: Option<RotationOrder>,
}

/// A description, and what there is to say about how it was made.
struct Draft {
    description: Description,
    diagnostics: Vec<Diagnostic>,
}

impl Draft {
    fn new(up: Up) -> Self {
        Self { description: Description { up, ..Description::default() }, diagnostics: Vec::new() }
    }
}

impl From<ReadError> for Diagnostic {
    /// For a fault in the file that was opened.
    fn from(error: ReadError) -> Self {
        let line = error.line.map(|line| format!(":{line}")).unwrap_or_default();
        let file = error.path.iter().map(|path| format!("{}{line}", path.display()));
        file.fold(Self::error(format!("{}; {}", error.cause, error.remedy)), |said, file| said.in_file(&file))
    }
}

impl Source {
    /// Reads a scene file, or describes the scene that another kind of file stands for.
    pub(crate) fn open(path: &Path, options: &ImportOptions) -> Result<Self, SceneError> {
        open(path, options)
    }
}

fn open(path: &Path, options: &ImportOptions) -> Result<Source, SceneError> {
    let name = path.display().to_string();
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut source = if options.format.is_none() && is_scene(path) {
        let text = source::read_text(path, MAX_SCENE_BYTES).map_err(Diagnostic::from)?;
        with_choices(Source::from_text(&name, folder, &text)?, options)
    } else {
        let last_read = LastRead::default();
        let draft = describe(path, folder, options, &last_read).map_err(|error| error.in_file(&name))?;
        let Draft { description, diagnostics } = draft;
        let (name, folder) = (name.clone(), folder.to_owned());
        Source {
            name,
            folder,
            description: Arc::new(description),
            diagnostics,
            last_read,
            ..Source::default()
        }
    };
    source.diagnostics = source.diagnostics.into_iter().map(|said| said.in_file(&name)).collect();
    Ok(Source { path: Some(path.to_owned()), ..source })
}

fn is_scene(path: &Path) -> bool {
    let opens_scene =
        |line: &str| line.strip_prefix("Scene").is_some_and(|rest| rest.trim_start().starts_with('('));
    has_extension(path, &["ron"])
        || source::read_head(path).is_some_and(|head| head.lines().map(str::trim).any(opens_scene))
}

/// In a scene, `simplify` and `corridor` replace those of its `File` curves.
fn with_choices(mut source: Source, options: &ImportOptions) -> Source {
    let mut unused = options.clone();
    if options.simplify.or(options.corridor).is_some() {
        for curve in Arc::make_mut(&mut source.description).curves.values_mut() {
            if let CurveItem::File(file) = curve {
                (file.simplify, file.corridor) =
                    (options.simplify.or(file.simplify), options.corridor.or(file.corridor));
                (unused.simplify, unused.corridor) = (None, None);
            }
        }
    }
    if unused != ImportOptions::default() {
        let message =
            "a flag for point and pose files does nothing for this scene; set the field in the scene";
        source.diagnostics.push(Diagnostic::warning(message));
    }
    source
}

fn describe(
    path: &Path,
    folder: &Path,
    options: &ImportOptions,
    last_read: &LastRead,
) -> Result<Draft, Diagnostic> {
    let relative = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
    let ImportOptions { format, closed, simplify, corridor, fps, rotation_order, .. } = *options;
    let file = FileItem {
        path: relative(path),
        part: 0,
        closed,
        simplify,
        corridor,
        columns: options.columns.clone(),
        format,
    };
    let contents = last_read.read(path, &read::ReadOptions { fps, rotation_order, ..file.read_options() })?;
    match &*contents {
        Contents::Model(model) => {
            let up = options.up.unwrap_or(Up::Y);
            Ok(orbit::describe(&file.path, model.bounds.transformed(backdrop::upright(up)), up, options))
        }
        Contents::Cloud(cloud) => {
            let up = options.up.unwrap_or_else(|| Up::nearest(cloud.guessed_up()));
            let mut draft = orbit::describe(&file.path, cloud.core(), up, options);
            let (count, axis) = (cloud.positions.len(), up.flag_value());
            draft
                .diagnostics
                .push(Diagnostic::note(format!("read a cloud of {count} points, with {axis} up (`--up`)")));
            Ok(draft)
        }
        Contents::Paths(recording) => {
            let mut draft = paths::describe(recording, &file, options)?;
            let scenery = usable_scenery(recording, draft.description.up, last_read);
            draft.description.backdrop.extend(scenery.map(|path| BackdropItem::at(relative(path))));
            Ok(draft)
        }
    }
}

/// What the recorded camera saw, if that can be shown. A recording is of use without it.
fn usable_scenery<'a>(recording: &'a Recording, up: Up, last_read: &LastRead) -> Option<&'a Path> {
    recording.scenery.as_deref().filter(|path| {
        match last_read.read(path, &backdrop::read_options()).as_deref() {
            Ok(Contents::Cloud(_)) => true,
            // With Z up a model is turned upright, away from its camera.
            Ok(Contents::Model(_)) => up != Up::Z,
            _ => false,
        }
    })
}
