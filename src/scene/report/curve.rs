//! Measurements of a curve.

use serde::Serialize;

use super::Figure;
use crate::scene::build::BuiltCurve;

/// Measurements of a curve.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CurveReport {
    /// The arc length.
    pub length: f64,
    /// Whether it is a loop.
    pub closed: bool,
    /// The number of control points.
    pub points: usize,
    /// The number of pieces that it is made of.
    pub segments: usize,
    /// The greatest curvature, leaving out corners.
    pub max_curvature: f64,
    /// The greatest jump of the curvature at a joint that is no corner.
    pub max_curvature_jump: f64,
    /// The greatest distance from the polyline through its control points.
    pub max_stray: f64,
    /// Of a rounded polyline: one a point, 0 where it is not rounded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radii: Option<Vec<f64>>,
    /// Of an arc-spline: the greatest distance by which it misses a control point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_point_distance: Option<f64>,
}

impl CurveReport {
    pub(crate) fn of(BuiltCurve { curve, facts }: &BuiltCurve) -> Self {
        Self {
            length: curve.length(),
            closed: curve.is_closed(),
            points: curve.control_points().len(),
            segments: curve.segments().len(),
            max_curvature: curve.max_curvature(),
            max_curvature_jump: curve.max_curvature_jump(),
            max_stray: curve.max_stray(),
            radii: facts.radii.clone(),
            max_point_distance: facts.max_point_distance,
        }
    }

    pub(crate) fn figures(&self) -> Vec<Figure> {
        let mut figures = vec![
            Figure::number("length", self.length),
            Figure::flag("closed", self.closed),
            Figure::text("points", self.points),
            Figure::number("peak curvature", self.max_curvature),
            Figure::number("curvature jump", jump_above_noise(self.max_curvature_jump, self.max_curvature)),
            Figure::number("stray from polyline", self.max_stray),
        ];
        figures.extend(self.max_point_distance.map(|miss| Figure::number("distance from points", miss)));
        figures
    }
}

/// A jump of curvature, or 0 if beside the `peak` it is only rounding.
pub(crate) fn jump_above_noise(jump: f64, peak: f64) -> f64 {
    const NOISE: f64 = 1e-9;
    if jump > NOISE * peak { jump } else { 0.0 }
}
