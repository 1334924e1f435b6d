//! The curve that a `File` item describes.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::fit::{Fit, Keep};
use super::{Context, FileStamp, curve};
use crate::formats::read::{
    self, Contents, Files, Notice, Part, Purpose, ReadError, ReadOptions, Recording, Shape, counted,
};
use crate::geometry::Curve;
use crate::scene::Diagnostic;
use crate::scene::description::{Description, FileItem};

/// The scenery that has been read for one build, and the latest other file. It saves reading a file
/// again for each of its parts, or for the backdrop of the scene that was made from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LastRead(Arc<Mutex<Vec<FileReading>>>);

#[derive(Clone, Debug)]
pub(crate) struct FileReading {
    path: PathBuf,
    options: ReadOptions,
    /// Every file that was looked for, as it was then.
    pub stamps: Vec<FileStamp>,
    pub outcome: Result<Arc<Contents>, ReadError>,
}

impl FileReading {
    fn is_scenery(&self) -> bool {
        self.outcome.as_deref().is_ok_and(|contents| !matches!(contents, Contents::Paths(_)))
    }

    /// Scenery is the same whatever it was read for. A folder stands for another file for each purpose.
    fn answers(&self, files: &Files, path: &Path, options: &ReadOptions) -> bool {
        let is_wanted_scenery =
            || options.purpose == Purpose::Backdrop && self.is_scenery() && files.is_file(path);
        self.path == path
            && (self.options == *options || is_wanted_scenery())
            && self.stamps.iter().all(|stamp| files.has_unchanged(stamp))
    }
}

impl LastRead {
    pub(crate) fn read(&self, files: &Files, path: &Path, options: &ReadOptions) -> FileReading {
        let mut readings = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = readings.iter().find(|reading| reading.answers(files, path, options)) {
            return known.clone();
        }
        readings.retain(FileReading::is_scenery);
        let (outcome, stamps) = files.noting(|files| read::read(files, path, options).map(Arc::new));
        let reading = FileReading { path: path.to_owned(), options: options.clone(), stamps, outcome };
        readings.push(reading.clone());
        reading
    }

    pub(super) fn forget(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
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
            || self.fair
            || self.clearance.is_some()
            || self.simplify.into_iter().chain(self.corridor).any(|distance| distance != 0.0);
        let message = "a drawing's curves are taken as they are, so `closed`, `simplify`, `corridor`, `fair` and `clearance` do nothing";
        is_unused.then(|| Diagnostic::warning(message))
    }

    /// A note if the scene takes only this curve of a drawing that has other loops, such as its holes.
    fn loops_left_out(&self, recording: &Recording, scene: &Description) -> Option<Diagnostic> {
        if scene.paths().filter(|&path| path == self.path).nth(1).is_some() {
            return None;
        }
        let is_other_loop = |(index, part): &(usize, &Part)| {
            *index != self.part && matches!(&part.shape, Shape::Curve(curve) if curve.is_closed())
        };
        let count = recording.parts.iter().enumerate().filter(is_other_loop).count();
        (count > 0).then(|| {
            Diagnostic::note(format!(
                "it is part {} of the drawing, which leaves out {}; a `File` in `regions` keeps holes and all",
                self.part,
                counted(count, "other loop")
            ))
        })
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
            item.loops_left_out(recording, context.description())
                .into_iter()
                .for_each(|note| context.say(note));
            Ok(curve.clone())
        }
        Shape::Track(track) => {
            let fit = Fit::new(track, recording.sphere, item, Keep::Shape)?;
            let curve = curve::spline(&fit.spline().clearance(item.clearance), context)?;
            fit.notes.into_iter().for_each(|note| context.say(note));
            Ok(curve)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::scene::Scene;
    use crate::scene::build::BuildOptions;
    use crate::scene::source::Source;

    const SCENE: &str =
        r#"Scene(curves: {"lap": File(path: "../Cargo.toml")}, backdrop: ["splats/points.gltf"])"#;

    /// Builds as an asset loader does, with `lap` as the curve's file and `buffer` as the splats'.
    fn load(lap: &str, buffer: &[u8], previous: Option<&Scene>) -> Scene {
        let files = Files::in_memory();
        loop {
            let source =
                Source { files: files.clone(), ..Source::from_text("a", "src".as_ref(), SCENE).unwrap() };
            let (scene, wanted) = (Scene::build(source, BuildOptions::default(), previous), files.wanted());
            if wanted.is_empty() {
                return scene;
            }
            for path in wanted {
                let bytes = match path.to_str().unwrap().replace('\\', "/").as_str() {
                    "Cargo.toml" => lap.into(),
                    "src/splats/points.gltf" => fixture("points.gltf"),
                    "src/splats/points.bin" => buffer.to_vec(),
                    other => panic!("{other} is not needed"),
                };
                files.supply(path, Some(bytes));
            }
        }
    }

    fn fixture(name: &str) -> Vec<u8> {
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/formats/splats").join(name))
            .unwrap()
    }

    #[test]
    fn a_build_in_memory_takes_over_an_item_only_while_its_files_are_the_same() {
        let buffer = fixture("points.bin");
        let moved = [&9_f32.to_le_bytes(), &buffer[4..]].concat();
        let first = load("0,0\n3,4", &buffer, None);
        let reach = |scene: &Scene| scene.backdrop().next().unwrap().bounds.max.x;
        assert!(first.error().is_none() && first.curve("lap").unwrap().length() == 5.0);

        let new_curve = load("0,0\n6,8", &buffer, Some(&first));
        assert_eq!((new_curve.curve("lap").unwrap().length(), reach(&new_curve)), (10.0, reach(&first)));
        assert_eq!(new_curve.backdrop[0].revision, first.backdrop[0].revision);

        let new_buffer = load("0,0\n3,4", &moved, Some(&first));
        assert!(new_buffer.curve("lap").unwrap().is_same(first.curve("lap").unwrap()));
        assert_eq!(reach(&new_buffer), 9.0);
    }
}
