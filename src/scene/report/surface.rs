//! Measurements of a surface's mesh.

use serde::Serialize;

use super::Figure;
use crate::geometry::Surface;
use crate::geometry::surface::SurfaceFlaw;
use crate::number::Brief;
use crate::scene::Diagnostic;

/// Measurements of a surface's mesh.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SurfaceReport {
    /// The number of triangles.
    pub triangles: usize,
    /// Whether it bounds a solid.
    pub watertight: bool,
    /// The area.
    pub area: f64,
    /// Only a watertight mesh has one.
    pub volume: Option<f64>,
    /// Degrees, across the patch borders that are not deliberate creases.
    pub max_normal_jump: f64,
    /// Of normal curvature, in any direction, across those borders; per unit of length.
    pub max_curvature_jump: f64,
    /// The number of triangles that are pinched flat.
    pub zero_area_triangles: usize,
    /// The distances along the rail from which and to which it folds.
    pub folds: Vec<[f64; 2]>,
    #[serde(skip)]
    flaws: Vec<SurfaceFlaw>,
}

impl SurfaceReport {
    /// For one of so many `surfaces`, which share the effort of looking for flaws.
    pub(crate) fn of(surface: &Surface, surfaces: usize) -> Self {
        let mesh = surface.mesh().bare();
        let leak = mesh.leak();
        let watertight = leak.is_none();
        Self {
            triangles: mesh.triangles().len(),
            watertight,
            area: mesh.area(),
            volume: watertight.then(|| mesh.volume()),
            max_normal_jump: surface.max_normal_jump().to_degrees(),
            max_curvature_jump: surface.max_curvature_jump(),
            flaws: surface.flaws(&mesh, leak, surfaces),
            zero_area_triangles: mesh.degenerate_triangles(),
            folds: surface.folds().map(|span| [span.start, span.end]).collect(),
        }
    }

    /// What only the finished mesh shows to be wrong.
    pub(super) fn review(&self) -> impl Iterator<Item = Diagnostic> {
        let pinched = (self.zero_area_triangles > 0 && self.folds.is_empty()).then(|| {
            Diagnostic::warning(format!(
                "{} of its triangles have no area, where it is pinched flat or too fine for its extent; widen it there",
                self.zero_area_triangles
            ))
        });
        self.flaws.iter().map(Diagnostic::from).chain(pinched)
    }

    pub(crate) fn figures(&self) -> Vec<Figure> {
        /// Fewer degrees than this are rounding noise.
        const NOISE: f64 = 1e-5;
        /// And so is a jump of less than this over the surface's size.
        const CURVATURE_NOISE: f64 = 1e-3;
        let jump = if self.max_normal_jump > NOISE { self.max_normal_jump } else { 0.0 };
        let mut figures = vec![
            Figure::text("triangles", self.triangles),
            Figure::flag("watertight", self.watertight),
            Figure::number("area", self.area),
        ];
        figures.extend(self.volume.map(|volume| Figure::number("volume", volume)));
        figures.push(Figure::text("normal jump", format_args!("{}°", Brief(jump))));
        let is_noise = self.max_curvature_jump * self.area.sqrt() < CURVATURE_NOISE;
        figures.push(Figure::number("curvature jump", if is_noise { 0.0 } else { self.max_curvature_jump }));
        figures.extend((!self.folds.is_empty()).then(|| Figure::text("folds", self.folds.len())));
        figures
    }
}
