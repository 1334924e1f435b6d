//! Measurements of every item of a scene. The field names are those of `check --json`.

mod camera;
mod curve;
mod surface;

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::description::ItemKind;
use super::{Diagnostic, Scene, Severity};
use crate::number::Brief;
pub(crate) use camera::CameraReport;
pub(crate) use curve::{CurveReport, jump_above_noise};
pub(crate) use surface::SurfaceReport;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub curves: IndexMap<String, CurveReport>,
    pub surfaces: IndexMap<String, SurfaceReport>,
    pub cameras: IndexMap<String, CameraReport>,
    /// The build's warnings and those that only measuring finds, each on one line.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// What `warnings` and `notes` were made from.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn of(scene: &Scene) -> Self {
        let curves =
            scene.curves.built().map(|(name, built)| (name.to_owned(), CurveReport::of(built))).collect();
        let surfaces: IndexMap<_, _> =
            scene.surfaces().map(|(name, surface)| (name.to_owned(), SurfaceReport::of(surface))).collect();
        let of_surfaces = surfaces
            .iter()
            .filter_map(|(name, report)| Some(report.review()?.about(ItemKind::Surface.named(name))));
        let cameras =
            scene.cameras().map(|(name, flight)| (name.to_owned(), CameraReport::of(flight))).collect();
        let size = scene.bounds().map_or(0.0, |bounds| bounds.size());
        let of_cameras = scene.cameras().flat_map(|(name, flight)| {
            camera::review(flight, size).into_iter().map(|said| said.about(ItemKind::Camera.named(name)))
        });
        let diagnostics = [scene.diagnostics(), &scene.place(of_surfaces.chain(of_cameras))].concat();
        let lines = |severity| {
            diagnostics.iter().filter(|said| said.severity() == severity).map(Diagnostic::to_string).collect()
        };
        Self {
            curves,
            surfaces,
            cameras,
            warnings: lines(Severity::Warning),
            notes: lines(Severity::Note),
            diagnostics,
        }
    }
}

/// One measurement as people read it, in the terminal and in the window.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Figure {
    pub label: &'static str,
    pub value: String,
}

impl Figure {
    fn text(label: &'static str, value: impl fmt::Display) -> Self {
        Self { label, value: value.to_string() }
    }

    fn number(label: &'static str, value: f64) -> Self {
        Self::text(label, Brief(value))
    }

    fn flag(label: &'static str, value: bool) -> Self {
        Self::text(label, if value { "yes" } else { "no" })
    }
}
