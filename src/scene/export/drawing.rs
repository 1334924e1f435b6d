//! Planar curves and regions as SVG, DXF or G-code.

use glam::DVec3;

use super::drawn::OFFSET_SHARE;
use super::{Export, ExportError};
use crate::formats::drawing::{Stroke, StrokeRole, dxf, gcode, svg};
use crate::geometry::planar::Cubics;
use crate::geometry::{Bounds, Curve};
use crate::limits::MAX_SAMPLES;
use crate::number::{Brief, round_to_digits};
use crate::scene::Diagnostic;

/// The share of the tolerance that is left for rounding the numbers.
const SLACK: f64 = 0.1;

impl<'a> Export<'a> {
    pub(super) fn svg(&mut self) -> Result<(), ExportError> {
        let strokes = self.strokes(Cubics::Keep, 0.0)?;
        self.write(|out| svg::write(out, &strokes, self.options.units))
    }

    pub(super) fn dxf(&mut self) -> Result<(), ExportError> {
        let strokes = self.strokes(Cubics::Fit, 0.0)?;
        self.write(|out| dxf::write(out, &strokes, self.options.units))
    }

    pub(super) fn gcode(&mut self) -> Result<(), ExportError> {
        let units = self.options.units.unwrap_or_default();
        let strokes = self.strokes(Cubics::Fit, gcode::least_slack(units) / SLACK)?;
        let count = Stroke::by_item(&strokes).count();
        if count > 1 {
            let has_regions = strokes.iter().any(|stroke| stroke.role != StrokeRole::Curve);
            let items = if has_regions { "items" } else { "curves" };
            self.said
                .push(Diagnostic::note(format!("the program cuts {count} {items}; `--only NAME` cuts one")));
        }
        self.write(|out| gcode::write(out, &strokes, units, &self.options.machining))
    }

    /// What is drawn, for a format that can keep a tolerance of `finest`.
    fn strokes(&mut self, cubics: Cubics, finest: f64) -> Result<Vec<Stroke<'a>>, Diagnostic> {
        let (items, mut planned, mut arcs) = (self.drawn()?, Vec::new(), 0.0);
        for item in &items {
            let about = |said: Diagnostic| said.about(item.kind.named(item.name));
            if item.plane.normal() != DVec3::Z {
                let [x, y, z] = item.plane.normal().to_array().map(Brief);
                self.said.push(about(Diagnostic::note(format!(
                    "it is drawn as seen from the direction ({x}, {y}, {z})"
                ))));
            }
            for (role, curve) in &item.curves {
                let tolerance = self.drawing_tolerance(curve.bounds(), finest).map_err(about)?;
                // The whole drawing is held in memory, so the limit is on all its curves together.
                arcs += expected_arcs(curve, tolerance).map_err(about)?;
                if arcs > MAX_SAMPLES as f64 {
                    return Err(about(Diagnostic::error(format!(
                        "that makes more than the limit of {MAX_SAMPLES} arcs; raise the tolerance"
                    ))));
                }
                planned.push((item, *role, curve, tolerance));
            }
        }
        let spent = if self.options.offset.is_some() { OFFSET_SHARE } else { 0.0 };
        let strokes = planned.into_iter().map(|(item, role, curve, tolerance)| {
            let pieces = curve.flat_pieces(&item.plane, (1.0 - SLACK - spent) * tolerance, cubics);
            Stroke { name: item.name, role, pieces, closed: curve.is_closed(), slack: SLACK * tolerance }
        });
        Ok(strokes.collect())
    }

    fn drawing_tolerance(&self, bounds: Bounds, finest: f64) -> Result<f64, Diagnostic> {
        let finest = round_to_digits(finest, 2);
        let tolerance = self.options.tolerance.unwrap_or(finest.max(self.default_tolerance(bounds)));
        if tolerance < finest {
            return Err(Diagnostic::error(format!(
                "the tolerance {} is finer than this format's numbers; give a `--tolerance` of {} or more",
                Brief(tolerance),
                Brief(finest)
            )));
        }
        Ok(tolerance)
    }
}

/// Where lines grow with the square root of 1/tolerance, arcs grow with its cube root.
fn expected_arcs(curve: &Curve, tolerance: f64) -> Result<f64, Diagnostic> {
    let segments = curve.segments().len() as f64;
    Ok(segments * (curve.flat_count(tolerance)? as f64 / segments).powf(2.0 / 3.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;
    use crate::scene::export::{Destination, ExportOptions, Format};

    #[test]
    fn the_limit_on_arcs_is_for_the_whole_drawing() {
        const TOLERANCE: f64 = 1e-10;
        let scene = |count: usize| {
            let curve = |k| format!(r#""{k}": Bezier(points: [(0, 0), (1, 3), (2, -3), (3, 0)]),"#);
            let curves: String = (0..count).map(curve).collect();
            Scene::parse(&format!("Scene(curves: {{{curves}}})"), ".").unwrap()
        };
        let each = expected_arcs(scene(1).curve("0").unwrap(), TOLERANCE).unwrap();
        let scene = scene((MAX_SAMPLES as f64 / each) as usize + 1);
        let options = ExportOptions { tolerance: Some(TOLERANCE), ..ExportOptions::default() };
        let folder = tempfile::tempdir().unwrap();
        let destination = Destination::File(folder.path().join("a.svg"));
        let refusal = Export::run(&scene, Format::Svg, &options, &destination).unwrap_err();
        assert!(refusal.to_string().contains("limit of 20000000 arcs"), "{refusal}");
    }
}
