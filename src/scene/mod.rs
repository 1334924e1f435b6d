//! Scenes: named curves, regions, surfaces and cameras, from a scene file or from a point or pose file.
//!
//! ```
//! use arcrail::scene::Scene;
//!
//! let scene = Scene::parse(r#"Scene(curves: {"leg": Spline(points: [(0, 0), (3, 4)])})"#, ".")?;
//! assert_eq!(scene.curve("leg").map(|leg| leg.length()), Some(5.0));
//! # Ok::<(), arcrail::scene::SceneError>(())
//! ```

pub(crate) mod build;
#[cfg(test)]
mod degenerate_tests;
pub(crate) mod description;
pub(crate) mod diagnostic;
pub(crate) mod edit;
pub mod export;
pub(crate) mod import;
pub(crate) mod report;
pub(crate) mod source;
pub(crate) mod splat_order;
pub(crate) mod text;

use std::path::Path;

use glam::DVec3;

use crate::formats::atomic::would_spoil;
use crate::geometry::{Bounds, Curve, Flight, Region, Surface};
use build::{BuildOptions, BuiltCurve, Entries};
pub use diagnostic::{Diagnostic, SceneError, Severity};
use import::ImportOptions;
pub use report::{CameraReport, CurveReport, RegionReport, Report, SurfaceReport};
use source::Source;

/// A built scene. The window, the report and every export show this same build.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) source: Source,
    pub(crate) options: BuildOptions,
    pub(crate) curves: Entries<BuiltCurve>,
    pub(crate) regions: Entries<Region>,
    pub(crate) surfaces: Entries<Surface>,
    pub(crate) cameras: Entries<Flight>,
    backdrop: Vec<build::Entry<build::backdrop::Backdrop>>,
    obstacles: build::LazyObstacles,
    diagnostics: Vec<Diagnostic>,
}

impl Scene {
    /// Reads and builds a scene file, or any point or pose file that the tool reads. Such a file
    /// stands for a scene with a curve `path` and a camera `camera`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or any item cannot be built. Every item that failed is listed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SceneError> {
        Self::build_whole(Source::open(path.as_ref(), &ImportOptions::default())?, BuildOptions::default())
    }

    /// Builds a scene from its text. The files that it names are read, relative to `folder`.
    ///
    /// # Errors
    ///
    /// If the text is no scene, or any item cannot be built. Every item that failed is listed.
    pub fn parse(text: &str, folder: impl AsRef<Path>) -> Result<Self, SceneError> {
        // `fs::read_to_string` and `include_str!` keep a byte-order mark.
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        Self::build_whole(Source::from_text("scene", folder.as_ref(), text)?, BuildOptions::default())
    }

    /// The world's up, as a unit vector.
    pub fn up(&self) -> DVec3 {
        self.source.description.up.vector()
    }

    /// The curve with this name.
    pub fn curve(&self, name: &str) -> Option<&Curve> {
        self.curves.get(name).map(|built| &built.curve)
    }

    /// The curves with their names, in the file's order.
    pub fn curves(&self) -> impl Iterator<Item = (&str, &Curve)> {
        self.curves.built().map(|(name, built)| (name, &built.curve))
    }

    /// The region with this name.
    pub fn region(&self, name: &str) -> Option<&Region> {
        self.regions.get(name)
    }

    /// The regions with their names, in the file's order.
    pub fn regions(&self) -> impl Iterator<Item = (&str, &Region)> {
        self.regions.built()
    }

    /// The surface with this name.
    pub fn surface(&self, name: &str) -> Option<&Surface> {
        self.surfaces.get(name)
    }

    /// The surfaces with their names, in the file's order.
    pub fn surfaces(&self) -> impl Iterator<Item = (&str, &Surface)> {
        self.surfaces.built()
    }

    /// The camera with this name.
    pub fn camera(&self, name: &str) -> Option<&Flight> {
        self.cameras.get(name)
    }

    /// The cameras with their names, in the file's order.
    pub fn cameras(&self) -> impl Iterator<Item = (&str, &Flight)> {
        self.cameras.built()
    }

    /// The notes and warnings from reading and building the scene.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The box round the curves, regions and surfaces, if there are any.
    pub fn bounds(&self) -> Option<Bounds> {
        let of_regions = self.regions().filter_map(|(_, region)| region.bounds());
        let of_surfaces = self.surfaces().map(|(_, surface)| surface.bounds());
        self.curves()
            .map(|(_, curve)| curve.bounds())
            .chain(of_regions)
            .chain(of_surfaces)
            .reduce(Bounds::union)
    }

    /// Builds a scene, and refuses it if any item cannot be built.
    pub(crate) fn build_whole(source: Source, options: BuildOptions) -> Result<Self, SceneError> {
        let scene = Self::build(source, options, None);
        scene.error().map_or(Ok(scene), Err)
    }

    /// Whether writing to `path` would destroy a file that the scene is made from.
    pub(crate) fn is_read_from(&self, path: &Path) -> bool {
        let mut inputs = self.source.path.iter().chain(self.files().map(|file| &file.path));
        path.is_file() && inputs.any(|input| would_spoil(path, input))
    }

    /// The items that could not be built, if there are any.
    pub(crate) fn error(&self) -> Option<SceneError> {
        let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
        SceneError::of(self.diagnostics.iter().filter(is_error).cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_may_start_with_a_byte_order_mark() {
        assert_eq!(Scene::parse("\u{FEFF}Scene(up: Z)", ".").unwrap().up(), DVec3::Z);
    }

    #[test]
    fn choices_that_a_drawing_ignores_are_a_warning() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.svg"), r#"<svg><path d="M0 0h3v4"/></svg>"#).unwrap();
        for (choice, expected) in
            [("closed: false", 0), ("simplify: 0", 0), ("closed: true", 1), ("simplify: 1", 1)]
        {
            let text = format!(r#"Scene(curves: {{"a": File(path: "a.svg", {choice})}})"#);
            let scene = Scene::parse(&text, folder.path()).unwrap();
            let warnings = scene.diagnostics().iter().filter(|said| said.severity() == Severity::Warning);
            assert_eq!(warnings.count(), expected, "{choice}");
        }
    }
}
