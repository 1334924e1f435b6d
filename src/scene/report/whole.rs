//! The report on a whole scene.

use std::fmt;
use std::io::{self, Write};

use indexmap::IndexMap;
use serde::Serialize;

use super::{CameraReport, CurveReport, Figure, RegionReport, SurfaceReport};
use crate::scene::description::ItemKind;
use crate::scene::diagnostic::printable;
use crate::scene::{Diagnostic, Scene, Severity};

/// Measurements of every item of a scene. It displays as `arcrail check` prints it.
///
/// ```
/// use arcrail::scene::Scene;
///
/// let scene = Scene::parse(r#"Scene(curves: {"leg": Spline(points: [(0, 0), (3, 4)])})"#, ".")?;
/// let report = scene.report();
/// assert_eq!(report.curve("leg").map(|leg| leg.length), Some(5.0));
/// assert!(report.diagnostics().is_empty());
/// # Ok::<(), arcrail::scene::SceneError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub(crate) curves: IndexMap<String, CurveReport>,
    pub(crate) regions: IndexMap<String, RegionReport>,
    pub(crate) surfaces: IndexMap<String, SurfaceReport>,
    pub(crate) cameras: IndexMap<String, CameraReport>,
    /// The build's warnings and those that only measuring finds, each on one line.
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// What `warnings` and `notes` were made from.
    #[serde(skip)]
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Scene {
    /// Measures every item, and looks for what only measuring finds, such as a view that whips round.
    pub fn report(&self) -> Report {
        Report::of(self)
    }
}

impl Report {
    /// The measurements of the curve with this name.
    pub fn curve(&self, name: &str) -> Option<&CurveReport> {
        self.curves.get(name)
    }

    /// The measurements of the region with this name.
    pub fn region(&self, name: &str) -> Option<&RegionReport> {
        self.regions.get(name)
    }

    /// The measurements of the surface with this name.
    pub fn surface(&self, name: &str) -> Option<&SurfaceReport> {
        self.surfaces.get(name)
    }

    /// The measurements of the camera with this name.
    pub fn camera(&self, name: &str) -> Option<&CameraReport> {
        self.cameras.get(name)
    }

    /// The scene's notes and warnings, then those that measuring found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Writes what `arcrail check --json` prints.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut out, self)?;
        writeln!(out)
    }

    pub(crate) fn of(scene: &Scene) -> Self {
        let curves =
            scene.curves.built().map(|(name, built)| (name.to_owned(), CurveReport::of(built))).collect();
        let count = scene.surfaces().count();
        let surfaces: IndexMap<_, _> = scene
            .surfaces()
            .map(|(name, surface)| (name.to_owned(), SurfaceReport::of(surface, count)))
            .collect();
        let of_surfaces = surfaces
            .iter()
            .flat_map(|(name, report)| report.review().map(|said| said.about(ItemKind::Surface.named(name))));
        let (mut cameras, mut of_cameras) = (IndexMap::new(), Vec::new());
        for (name, flight) in scene.cameras() {
            let (report, said) = CameraReport::of(scene, name, flight);
            cameras.insert(name.to_owned(), report);
            of_cameras.extend(said.into_iter().map(|said| said.about(ItemKind::Camera.named(name))));
        }
        let diagnostics = [scene.diagnostics(), &scene.place(of_surfaces.chain(of_cameras))].concat();
        let lines = |severity| {
            diagnostics.iter().filter(|said| said.severity() == severity).map(Diagnostic::to_string).collect()
        };
        Self {
            curves,
            regions: scene
                .regions()
                .map(|(name, region)| (name.to_owned(), RegionReport::of(region)))
                .collect(),
            surfaces,
            cameras,
            warnings: lines(Severity::Warning),
            notes: lines(Severity::Note),
            diagnostics,
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let curves = self.curves.iter().map(|(name, curve)| (ItemKind::Curve.named(name), curve.figures()));
        let regions =
            self.regions.iter().map(|(name, region)| (ItemKind::Region.named(name), region.figures()));
        let surfaces =
            self.surfaces.iter().map(|(name, surface)| (ItemKind::Surface.named(name), surface.figures()));
        let cameras =
            self.cameras.iter().map(|(name, camera)| (ItemKind::Camera.named(name), camera.figures()));
        for (item, figures) in curves.chain(regions).chain(surfaces).chain(cameras) {
            writeln!(f, "{}", printable(&item.to_string()))?;
            figures.iter().try_for_each(|Figure { label, value }| writeln!(f, "  {label:<22}{value}"))?;
        }
        Ok(())
    }
}
