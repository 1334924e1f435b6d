//! The scene that a file stands for.
//!
//! The points of an imported file are written into the description, so that they can be edited at
//! once and the scene no longer needs the file.

mod flight;
mod orbit;
mod paths;
mod scenery;
mod steady;
pub(crate) mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::LastRead;
use super::build::backdrop::Scenery;
use super::description::{CurveItem, Description, FileItem, Up};
use super::source::Source;
use super::{Diagnostic, SceneError};
use crate::formats::pose::RotationOrder;
use crate::formats::read::{
    Contents, Files, InputFormat, Purpose, ReadError, ReadOptions, has_extension, source,
};
use crate::limits::MAX_SCENE_BYTES;
use scenery::Surroundings;

/// The names of an imported scene's first curve, its region and its camera.
const PATH: &str = "path";
const REGION: &str = "region";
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
    pub fair: bool,
    /// Seconds over which a recording is steadied, or a camera made smooth; 0 is not at all.
    pub smooth: Option<f64>,
    /// Whether the camera follows a subject on the path.
    pub chase: bool,
    pub up: Option<Up>,
    /// The duration of the flight, to which recorded times are scaled.
    pub seconds: Option<f64>,
    /// The rate of poses that have frame numbers or no times.
    pub fps: Option<f64>,
    pub rotation_order: Option<RotationOrder>,
    /// nerfstudio's `dataparser_transforms.json`, which places its splats among its photographs.
    pub dataparser: Option<PathBuf>,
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
        || Files::default().head(path).is_some_and(|head| head.lines().map(str::trim).any(opens_scene))
}

/// In a scene, `simplify`, `corridor` and `fair` replace those of its `File` curves, and `smooth`
/// that of its cameras.
fn with_choices(mut source: Source, options: &ImportOptions) -> Source {
    // An export has a use for `dataparser`.
    let mut unused = ImportOptions { dataparser: None, ..options.clone() };
    if options.fair || options.simplify.or(options.corridor).is_some() {
        for curve in Arc::make_mut(&mut source.description).curves.values_mut() {
            if let CurveItem::File(file) = curve {
                (file.simplify, file.corridor) =
                    (options.simplify.or(file.simplify), options.corridor.or(file.corridor));
                file.fair |= options.fair;
                (unused.simplify, unused.corridor, unused.fair) = (None, None, false);
            }
        }
    }
    if let Some(seconds) = options.smooth {
        for camera in Arc::make_mut(&mut source.description).cameras.values_mut() {
            (camera.smooth, unused.smooth) = (Some(seconds).filter(|&seconds| seconds > 0.0), None);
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
    let surroundings = Surroundings { folder, options, last_read };
    let ImportOptions { format, closed, simplify, corridor, fair, fps, rotation_order, .. } = *options;
    let file = FileItem {
        path: surroundings.relative(path),
        part: 0,
        closed,
        simplify,
        corridor,
        fair,
        clearance: None,
        columns: options.columns.clone(),
        format,
    };
    let dataparser = options.dataparser.clone();
    let reading =
        ReadOptions { purpose: Purpose::Scene, fps, rotation_order, dataparser, ..file.read_options() };
    let contents = last_read.read(&Files::default(), path, &reading).outcome?;
    let Contents::Paths(recording) = &*contents else {
        return Ok(surroundings.describe(path, &Scenery::of(&contents).expect("what is no path is scenery")));
    };
    let mut draft = paths::describe(recording, &file, options)?;
    surroundings.add_best(&mut draft, &recording.scenery);
    recording.photos.iter().for_each(|photos| surroundings.add_photos_of(&mut draft, photos));
    Ok(draft)
}
