//! What an item's build can see, and a record of what it used.

use std::path::Path;
use std::sync::Arc;

use super::{BuildOptions, LazyObstacles};
use crate::formats::read::{Contents, FileStamp, ReadOptions};
use crate::geometry::{Curve, Obstacles, Region};
use crate::scene::description::{Description, ItemKind, Items, Up};
use crate::scene::diagnostic::suggest;
use crate::scene::{Diagnostic, Scene};

pub(crate) struct Context<'a> {
    /// The scene so far.
    scene: &'a Scene,
    /// The curve of the item's name in the previous build, from which a new one may be made quickly.
    pub(super) earlier: Option<Curve>,
    inputs: Inputs,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Context<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        Self { scene, earlier: None, inputs: Inputs::default(), diagnostics: Vec::new() }
    }

    pub(super) fn finish(self) -> (Inputs, Vec<Diagnostic>) {
        (self.inputs, self.diagnostics)
    }

    pub(crate) fn up(&self) -> Up {
        self.scene.source.description.up
    }

    pub(super) fn description(&self) -> &'a Description {
        &self.scene.source.description
    }

    pub(crate) fn options(&self) -> BuildOptions {
        self.scene.options
    }

    /// The curve that the item's `field` names.
    pub(crate) fn curve(&mut self, field: &'static str, name: &str) -> Result<Curve, Diagnostic> {
        if let Some(curve) = self.scene.curve(name) {
            self.inputs.curves.push((name.to_owned(), curve.clone()));
            return Ok(curve.clone());
        }
        Err(lacking(ItemKind::Curve, name, &self.scene.source.description.curves).at_field(field))
    }

    /// The region that the item's `field` names.
    pub(crate) fn region(&mut self, field: &'static str, name: &str) -> Result<Region, Diagnostic> {
        if let Some(region) = self.scene.region(name) {
            self.inputs.regions.push((name.to_owned(), region.clone()));
            return Ok(region.clone());
        }
        Err(lacking(ItemKind::Region, name, &self.scene.source.description.regions).at_field(field))
    }

    /// The whole backdrop, which the item's `clearance` is measured from.
    pub(crate) fn obstacles(&mut self) -> Result<&'a Obstacles, Diagnostic> {
        self.inputs.obstacles = Some(self.scene.obstacles.clone());
        let found = if self.scene.backdrop.iter().any(|entry| entry.built.is_none()) {
            Err("its `clearance` needs the backdrop, which has an error; correct that first")
        } else if self.scene.backdrop.is_empty() {
            Err(
                "it has a `clearance` but nothing to keep clear of; list a model, cloud or splat in `backdrop`",
            )
        } else {
            self.scene.obstacles().ok_or(
                "it has a `clearance`, but the backdrop has nothing solid, or more triangles than the limit; use a model with faces, a lighter one, or denser splats",
            )
        };
        found.map_err(|message| Diagnostic::error(message).at_field("clearance"))
    }

    /// What a file that the item names holds. The item is built again when that file changes, or
    /// any other that was looked for to read it.
    pub(crate) fn read(
        &mut self,
        relative: &Path,
        options: &ReadOptions,
    ) -> Result<Arc<Contents>, Diagnostic> {
        let source = &self.scene.source;
        let options = &ReadOptions { units: self.scene.options.units, ..options.clone() };
        let reading = source.last_read.read(&source.files, &source.folder.join(relative), options);
        self.inputs.files.extend(reading.stamps);
        reading.outcome.map_err(Diagnostic::error)
    }

    /// Like [`Self::say`], unless opening the scene has said it, as it has of a drawing with many parts.
    pub(crate) fn say_unless_known(&mut self, diagnostic: Diagnostic) {
        if !self.scene.source.diagnostics.iter().any(|said| said.message() == diagnostic.message()) {
            self.say(diagnostic);
        }
    }

    /// Adds a note or a warning about the item.
    pub(crate) fn say(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}

fn lacking<T>(kind: ItemKind, name: &str, described: &Items<T>) -> Diagnostic {
    Diagnostic::error(if described.contains_key(name) {
        format!("it needs the {kind} \"{name}\", which has an error; correct that first")
    } else {
        format!("there is no {kind} \"{name}\"; {}", suggest(name, described.keys().map(String::as_str)))
    })
}

/// Everything outside its own description that an item was built from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    curves: Vec<(String, Curve)>,
    regions: Vec<(String, Region)>,
    obstacles: Option<LazyObstacles>,
    pub(super) files: Vec<FileStamp>,
}

impl Inputs {
    pub(super) fn are_current(&self, scene: &Scene) -> bool {
        self.curves.iter().all(|(name, used)| scene.curve(name).is_some_and(|curve| curve.is_same(used)))
            && self.regions.iter().all(|(name, used)| scene.region(name).is_some_and(|own| own.is_same(used)))
            && self.obstacles.as_ref().is_none_or(|used| used.is_same(&scene.obstacles))
            && self.files.iter().all(|file| scene.source.files.has_unchanged(file))
    }
}
