//! The offset of a single cubic, as the paper treats it.

use std::ops::Range;

use glam::DVec2;

use super::Offset;
use super::march::March;
use super::trace::PowerCubic;
use crate::geometry::curve::CurveError;
use crate::geometry::curve::points::{check_points, same_point_distance};
use crate::geometry::planar::angle_between;

/// One cubic Bézier curve in the plane, and a distance to the right of it.
///
/// This is the step from which an [`Offset`] is made. Nothing is trimmed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CubicOffset {
    controls: [DVec2; 4],
    distance: f64,
}

/// Sakai and Suenaga's sufficient conditions for a single cubic to match an offset's curvature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OffsetConditions {
    /// The shape parameter p of their equation (1.7).
    pub p: f64,
    /// The shape parameter q of their equation (1.7).
    pub q: f64,
    /// The distances round zero that meet their conditions (2.1), if zero does. A solution may
    /// exist at other distances too.
    pub distances: Option<Range<f64>>,
}

impl CubicOffset {
    /// The cubic with these control points, and a distance that is negative to its left.
    pub fn new(controls: [impl Into<DVec2>; 4], distance: f64) -> Self {
        Self { controls: controls.map(Into::into), distance }
    }

    /// Appends the control points of cubics that follow the true offset within `tolerance`, through
    /// its cusps and loops. They join with G2 continuity except at cusps.
    ///
    /// On an error, `cubics` is left as it was.
    pub fn approximate(&self, tolerance: f64, cubics: &mut Vec<[DVec2; 4]>) -> Result<(), CurveError> {
        let bounds = check_points(&self.controls.map(|control| control.extend(0.0)), 4)?;
        if bounds.size() <= same_point_distance(bounds) {
            return Err(CurveError::TooFewPoints { needed: 2, found: 1 });
        }
        Offset::new(self.distance).tolerance(tolerance).tolerances(bounds)?;
        let given = cubics.len();
        self.append(tolerance, cubics).inspect_err(|_| cubics.truncate(given))
    }

    fn append(&self, tolerance: f64, cubics: &mut Vec<[DVec2; 4]>) -> Result<(), CurveError> {
        let source = PowerCubic::of(self.controls);
        let march = March { source: &source, distance: self.distance, tolerance };
        let mut reached: Option<DVec2> = None;
        for ends in march.stretches() {
            if let Some(from) = reached.replace(ends[1].position).filter(|_| self.distance != 0.0) {
                self.round_cusp(from, ends[0].position, tolerance, cubics)?;
            }
            march.run(ends, |step| cubics.push(step.controls))?;
        }
        Ok(())
    }

    /// The half circle on which the offset swings round a cusp of the source.
    fn round_cusp(
        &self,
        from: DVec2,
        to: DVec2,
        tolerance: f64,
        cubics: &mut Vec<[DVec2; 4]>,
    ) -> Result<(), CurveError> {
        let (center, turn) = (from.midpoint(to), std::f64::consts::PI.copysign(self.distance));
        let circle = |t: f64| {
            let radius = DVec2::from_angle(turn * t).rotate(from - center);
            [center + radius, radius.perp() * turn, radius * -turn.powi(2), radius.perp() * -turn.powi(3)]
        };
        let march = March { source: &circle, distance: 0.0, tolerance };
        Ok(march.stretches().try_for_each(|ends| march.run(ends, |step| cubics.push(step.controls)))?)
    }

    /// The factors c₀ and c₁ on the two handles that give one cubic the offset's curvature at both
    /// ends. Of several positive solutions, it is the one nearest to the true offset.
    pub fn handle_factors(&self) -> Option<[f64; 2]> {
        let source = PowerCubic::of(self.controls);
        let march = March { source: &source, distance: self.distance, tolerance: f64::INFINITY };
        let handles = march.best_handles(march.stretches().next().filter(|[_, end]| end.t == 1.0)?)?;
        let [p0, p1, p2, p3] = self.controls;
        Some(handles / DVec2::new(p0.distance(p1), p2.distance(p3))).filter(|c| c.is_finite()).map(Into::into)
    }

    /// The paper's conditions on the cubic. They are undefined where an end has no curvature or
    /// no handle, or its tangent runs along the chord.
    pub fn conditions(&self) -> Option<OffsetConditions> {
        let [p0, p1, p2, p3] = self.controls;
        // The paper's chord is 2 long, and its tangents make the angles θ and ψ with it.
        let unit = 0.5 * p0.distance(p3);
        let angles = [angle_between(p1 - p0, p3 - p0), angle_between(p3 - p0, p3 - p2)];
        let speeds = [p0.distance(p1), p2.distance(p3)].map(|handle| 3.0 * handle / unit);
        let (sines, turn) = (angles.map(f64::sin), angles[0] + angles[1]);
        let shares = [0, 1].map(|end| speeds[end] * turn.sin() / (6.0 * sines[1 - end]));
        let [p, q] = [0, 1].map(|end| shares[end].powi(2) / (1.0 - shares[1 - end]));

        // In the distance d, w = 2d + radius and b = 6w(sine + haversine·d).
        let radii = [0, 1].map(|end| speeds[end].powi(2) / (6.0 * (1.0 - shares[1 - end]) * sines[end]));
        if ![p, q, radii[0], radii[1]].iter().all(|value| value.is_finite()) || speeds.contains(&0.0) {
            return None;
        }
        let haversine = (0.5 * turn).sin().powi(2);
        let limits = [[0, 1], [1, 0]].into_iter().flat_map(|[end, other]| {
            // Where b₀² - b₁a₀², or its counterpart, changes sign.
            let weight = turn.sin().powi(2);
            let a = haversine * (6.0 * haversine - 2.0 * weight);
            let b = 12.0 * haversine * sines[end] - weight * (2.0 * sines[other] + haversine * radii[other]);
            let c = 6.0 * sines[end].powi(2) - weight * radii[other] * sines[other];
            let sum = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
            [sum / a, c / sum, -0.5 * radii[end], -sines[end] / haversine]
        });
        let (low, high) = limits.fold((f64::NEG_INFINITY, f64::INFINITY), |(low, high), limit| {
            if limit < 0.0 { (low.max(limit), high) } else { (low, high.min(limit)) }
        });
        let holds_at_zero = p > 0.0 && q > 0.0 && (p - 1.0) * (q - 1.0) > 0.0;
        Some(OffsetConditions { p, q, distances: holds_at_zero.then_some(low * unit..high * unit) })
    }
}
