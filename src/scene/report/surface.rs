//! Measurements of a surface's mesh.

use serde::Serialize;

use super::Figure;
use crate::geometry::Surface;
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
    /// The number of triangles that are pinched flat.
    pub zero_area_triangles: usize,
    /// The distances along the rail from which and to which it folds.
    pub folds: Vec<[f64; 2]>,
}

impl SurfaceReport {
    pub(crate) fn of(surface: &Surface) -> Self {
        let mesh = surface.mesh().bare();
        let watertight = mesh.is_watertight();
        Self {
            triangles: mesh.triangles().len(),
            watertight,
            area: mesh.area(),
            volume: watertight.then(|| mesh.volume()),
            max_normal_jump: surface.max_normal_jump().to_degrees(),
            zero_area_triangles: mesh.degenerate_triangles(),
            folds: surface.folds().map(|span| [span.start, span.end]).collect(),
        }
    }

    /// What only the finished mesh shows to be wrong.
    pub(super) fn review(&self) -> Option<Diagnostic> {
        (self.zero_area_triangles > 0 && self.folds.is_empty()).then(|| {
            Diagnostic::warning(format!(
                "{} of its triangles have no area, where it is pinched flat or too fine for its extent; widen it there",
                self.zero_area_triangles
            ))
        })
    }

    pub(crate) fn figures(&self) -> Vec<Figure> {
        /// Fewer degrees than this are rounding noise.
        const NOISE: f64 = 1e-5;
        let jump = if self.max_normal_jump > NOISE { self.max_normal_jump } else { 0.0 };
        let mut figures = vec![
            Figure::text("triangles", self.triangles),
            Figure::flag("watertight", self.watertight),
            Figure::number("area", self.area),
        ];
        figures.extend(self.volume.map(|volume| Figure::number("volume", volume)));
        figures.push(Figure::text("normal jump", format_args!("{}°", Brief(jump))));
        figures.extend((!self.folds.is_empty()).then(|| Figure::text("folds", self.folds.len())));
        figures
    }
}
