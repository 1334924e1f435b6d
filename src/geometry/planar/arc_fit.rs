//! Tangent arcs within a tolerance of a planar curve.
//!
//! Lines and arcs are kept. Along everything else it marches with pairs of arcs that share the
//! curve's ends and end tangents. Their error grows with the cube of the step, which predicts the
//! longest step that fits. A step may span many segments, so dense points give few arcs.

use std::f64::consts::FRAC_PI_2;

use glam::DVec2;
use rayon::prelude::*;

use super::{FlatArc, Piece, Plane, angle_between};
use crate::geometry::curve::{Curve, is_corner};
use crate::geometry::segment::Segment;

/// Segments that one thread fits. No arc spans two such runs.
const RUN: usize = 2048;

/// The error of a step is measured at so many places, and so many more for each segment in it.
const PROBES: [f64; 2] = [11.0, 4.0];

/// The share of the greatest error that the probes are sure to see.
const PROBE_MARGIN: f64 = 0.85;

/// The share of the tolerance that a predicted step aims for.
const AIM: f64 = 0.75;

/// A step this short, in segments, is taken whatever its error.
const SHORTEST_STEP: f64 = 1e-10;

/// Angles that differ by fewer radians than this are equal.
const SAME_ANGLE: f64 = 1e-10;

/// What a format can hold besides lines and arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cubics {
    Keep,
    Fit,
}

impl Curve {
    /// The curve in the coordinates of its `plane`, each piece starting where the one before ends.
    pub(crate) fn flat_pieces(&self, plane: &Plane, tolerance: f64, cubics: Cubics) -> Vec<Piece> {
        let is_kept = |segment: &Segment| match segment {
            Segment::Cubic(_) => cubics == Cubics::Keep,
            other => plane.arcs(other).is_some(),
        };
        let is_one_stretch = |a: &Segment, b: &Segment| {
            !is_kept(a) && !is_kept(b) && !is_corner(a.point(1.0).tangent, b.point(0.0).tangent)
        };
        let pieces_of = |run: &[Segment]| {
            let mut pieces = Vec::new();
            for segments in run.chunk_by(is_one_stretch) {
                match (&segments[0], plane.arcs(&segments[0])) {
                    (_, Some(arcs)) => pieces.extend(arcs.map(|(arc, _)| Piece::Arc(arc))),
                    (Segment::Cubic(cubic), _) if cubics == Cubics::Keep => {
                        pieces.push(Piece::Cubic(cubic.0.map(|control| plane.point(control))));
                    }
                    _ => Stretch { segments, plane, tolerance }.fit(&mut pieces),
                }
            }
            pieces
        };
        let mut pieces: Vec<_> = self.segments().par_chunks(RUN).flat_map_iter(pieces_of).collect();
        let mut end = if self.is_closed() { pieces[pieces.len() - 1].end() } else { pieces[0].start() };
        for piece in &mut pieces {
            (*piece, end) = (piece.starting_at(end), piece.end());
        }
        pieces
    }
}

/// Segments without a corner between them, over a parameter that counts segments.
struct Stretch<'a> {
    segments: &'a [Segment],
    plane: &'a Plane,
    tolerance: f64,
}

#[derive(Clone, Copy)]
struct FitPoint {
    at: f64,
    position: DVec2,
    tangent: DVec2,
}

impl Stretch<'_> {
    fn fit(&self, pieces: &mut Vec<Piece>) {
        let last = self.segments.len() as f64;
        let (mut start, mut step) = (self.stop(0.0), 1.0_f64);
        while start.at < last {
            // Equal steps to the end leave no sliver there.
            let steps = ((last - start.at) / step - 0.05).ceil();
            let end = self.stop(if steps > 1.0 { start.at + (last - start.at) / steps } else { last });
            let (arcs, error) = self.arcs(&start, &end);
            let excess = error / (PROBE_MARGIN * self.tolerance);
            let growth = (AIM / excess).cbrt();
            step = end.at - start.at;
            if excess <= 1.0 || step < SHORTEST_STEP {
                pieces.extend(arcs.into_iter().flatten().map(Piece::Arc));
                (start, step) = (end, step * growth.clamp(1.0, 4.0));
            } else {
                step *= growth.max(0.3);
            }
        }
    }

    fn locate(&self, at: f64) -> (&Segment, f64) {
        let index = (at as usize).min(self.segments.len() - 1);
        (&self.segments[index], at - index as f64)
    }

    fn stop(&self, at: f64) -> FitPoint {
        let (segment, u) = self.locate(at);
        let point = segment.point(u);
        FitPoint { at, position: self.plane.point(point.position), tangent: self.plane.vector(point.tangent) }
    }

    /// The one or two arcs for a step, and their error.
    fn arcs(&self, from: &FitPoint, to: &FitPoint) -> ([Option<FlatArc>; 2], f64) {
        let (start, end, step) = (from.position, to.position, to.at - from.at);
        let count = (PROBES[0] + PROBES[1] * step) as u32;
        let greatest = |distance: &dyn Fn(DVec2) -> f64| {
            let probes =
                (1..=count).map(|k| self.locate(from.at + step * f64::from(k) / f64::from(count + 1)));
            probes.map(|(segment, u)| distance(self.plane.point(segment.position(u)))).fold(0.0, f64::max)
        };
        let angles @ [a, b] =
            [angle_between(from.tangent, end - start), angle_between(end - start, to.tangent)];
        if a.abs() + b.abs() > FRAC_PI_2 || start == end {
            // Round a cusp no arcs fit, until the step is so small that a line does.
            return ([Some(FlatArc::line(start, end)), None], greatest(&|point| point.distance(start)));
        }
        let pair = FlatArc::pair(start, end, angles, 0.5);
        let (joint, tangent) = (pair[1].start, pair[1].velocity(0.0).normalize());
        let curvatures = pair.map(|arc| arc.curvature());
        let extent = [start, end].map(|point| tangent.dot(point - joint));
        let error = greatest(&|point| {
            let (x, y) = (tangent.dot(point - joint), tangent.perp_dot(point - joint));
            // The distance from a circle, in a form that holds for a line too.
            let k = curvatures[usize::from(x > 0.0)];
            let across = (k * (x * x + y * y) - 2.0 * y) / (1.0 + DVec2::new(k * x, 1.0 - k * y).length());
            across.abs().max(extent[0] - x).max(x - extent[1])
        });
        let is_one_arc = (a - b).abs() < SAME_ANGLE;
        let turn = if (a + b).abs() < SAME_ANGLE { 0.0 } else { a + b };
        (if is_one_arc { [Some(FlatArc { start, end, turn }), None] } else { pair.map(Some) }, error)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use proptest::prelude::*;

    use super::*;
    use crate::geometry::planar::PieceTree;
    use crate::geometry::testing::seeded;
    use crate::geometry::{Bezier, Spline};

    fn fitted(curve: &Curve, tolerance: f64) -> Vec<Piece> {
        let pieces = curve.flat_pieces(&Plane::XY, tolerance, Cubics::Fit);
        let tree = PieceTree::new(&pieces);
        for k in 0..=500 {
            let distance =
                tree.distance(curve.position(curve.length() * f64::from(k) / 500.0).truncate(), 1.0);
            assert!(distance <= tolerance, "{distance} exceeds {tolerance}");
        }
        pieces
    }

    #[test]
    fn a_thousand_points_of_an_ellipse_give_a_few_tangent_arcs() {
        let points = (0..1000)
            .map(|k| (DVec2::from_angle(f64::from(k) * TAU / 1e3) * DVec2::new(2.0, 1.0)).extend(0.0));
        let pieces = fitted(&Spline::new(points).closed(true).build().unwrap(), 1e-4);
        assert!(pieces.len() < 100, "{}", pieces.len());
        assert!(
            pieces.array_windows().all(|[a, b]| angle_between(a.velocity(1.0), b.velocity(0.0)).abs() < 1e-9)
        );
    }

    #[test]
    fn cusps_and_overshoots_are_followed() {
        for controls in [
            [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]],
            [[0.0, 0.0], [3.0, 0.0], [2.0, 0.0], [1.0, 0.0]],
        ] {
            assert!(
                fitted(&Bezier::new(controls.map(|[x, y]| [x, y, 0.0])).build().unwrap(), 1e-5).len() < 120
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn any_spline_is_fitted_within_the_tolerance(points in prop::array::uniform5([0.0..1.0, 0.0..1.0]), decades in 2..6) {
            fitted(&Spline::new(points.map(|[x, y]| [x, y, 0.0])).build().unwrap(), 0.1_f64.powi(decades));
        }
    }
}
