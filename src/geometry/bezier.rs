//! Chains of cubic Bézier curves.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::geometry::curve::points::{check_points, joint_location, same_point_distance};
use crate::geometry::curve::{Curve, CurveError, CurveParts, Location};
use crate::geometry::segment::Segment;
use crate::geometry::segment::cubic::Cubic;
use crate::geometry::written;

/// A chain of cubic Bézier curves.
///
/// # Interpolation
/// It passes through every third control point, from the first to the last. A chain that ends
/// where it starts is closed.
///
/// # Continuity
/// Whatever the handles give: it has a corner where they are not in line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bezier {
    /// The 3n+1 control points.
    #[serde(with = "written")]
    pub points: Vec<DVec3>,
}

impl Bezier {
    /// A chain of n cubics from 3n+1 control points.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self { points: points.into_iter().map(Into::into).collect() }
    }

    /// Builds the curve.
    pub fn build(&self) -> Result<Curve, CurveError> {
        let points = &self.points;
        if points.len() < 4 || points.len() % 3 != 1 {
            return Err(CurveError::BezierPointCount { found: points.len() });
        }
        let same_within = same_point_distance(check_points(points, 4)?);
        let is_same = |a: DVec3, b: DVec3| a.distance(b) <= same_within;
        let mut segments = Vec::new();
        let mut anchors = Vec::with_capacity(points.len());
        for &controls in points.array_windows::<4>().step_by(3) {
            let segment = segments.len();
            if controls.iter().all(|&control| is_same(control, controls[0])) {
                anchors.extend([Location::start_of(segment); 3]);
            } else {
                anchors.extend([0.0, 1.0 / 3.0, 2.0 / 3.0].map(|u| Location { segment, u }));
                segments.push(Segment::Cubic(Cubic(controls)));
            }
        }
        if segments.is_empty() {
            return Err(CurveError::TooFewPoints { needed: 2, found: 1 });
        }
        let end = joint_location(segments.len(), segments.len());
        anchors.push(end);
        anchors.iter_mut().filter(|anchor| **anchor > end).for_each(|anchor| *anchor = end);
        Curve::assemble(CurveParts {
            segments,
            closed: is_same(points[0], points[points.len() - 1]),
            points: points.clone(),
            anchors,
            ..CurveParts::default()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::assert_near;

    #[test]
    fn a_parabola_has_its_closed_form_length_and_curvature() {
        // y = x² from 0 to 1, raised to a cubic.
        let controls = [[0.0, 0.0], [1.0 / 3.0, 0.0], [2.0 / 3.0, 1.0 / 3.0], [1.0, 1.0]];
        let curve = Bezier::new(controls.map(|[x, y]| [x, y, 0.0])).build().unwrap();
        assert_near(curve.length(), 5.0_f64.sqrt() / 2.0 + 2.0_f64.asinh() / 4.0, 1e-12);
        assert_near(curve.point(0.0).curvature(), 2.0, 1e-12);
    }

    #[test]
    fn the_twisted_cubic_has_torsion_three_at_the_origin() {
        let controls = [[0.0; 3], [1.0 / 3.0, 0.0, 0.0], [2.0 / 3.0, 1.0 / 3.0, 0.0], [1.0; 3]];
        assert_near(Bezier::new(controls).build().unwrap().point(0.0).torsion, 3.0, 1e-12);
    }

    #[test]
    fn cusps_and_collapsed_handles_keep_length_and_direction() {
        let cusp = [[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0]];
        assert_near(Bezier::new(cusp).build().unwrap().length(), 8.0_f64.sqrt() - 1.0, 1e-12);

        let line = Bezier::new([DVec3::ZERO, DVec3::ZERO, DVec3::X, DVec3::X]).build().unwrap();
        for distance in [0.0, 1e-9, 0.3, 1.0] {
            assert_near(line.position(distance).x, distance, 1e-12);
            assert_near(line.point(distance).tangent.x, 1.0, 1e-15);
        }
    }

    #[test]
    fn a_count_that_is_no_chain_is_refused() {
        let error = Bezier::new([DVec3::X; 5]).build().unwrap_err();
        assert_eq!(error, CurveError::BezierPointCount { found: 5 });
    }
}
