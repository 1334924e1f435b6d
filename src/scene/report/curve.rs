//! Measurements of a curve.

use serde::Serialize;

use super::Figure;
use crate::scene::build::{BuiltCurve, CurveFacts};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CurveReport {
    pub length: f64,
    pub closed: bool,
    pub points: usize,
    pub segments: usize,
    pub max_curvature: f64,
    pub max_curvature_jump: f64,
    pub max_stray: f64,
    #[serde(flatten)]
    pub facts: CurveFacts,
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
            facts: facts.clone(),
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
        figures
            .extend(self.facts.max_point_distance.map(|miss| Figure::number("distance from points", miss)));
        figures
    }
}

/// A jump of curvature, or 0 if beside the `peak` it is only rounding.
pub(crate) fn jump_above_noise(jump: f64, peak: f64) -> f64 {
    const NOISE: f64 = 1e-9;
    if jump > NOISE * peak { jump } else { 0.0 }
}
