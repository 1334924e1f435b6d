//! The plain quintic spline, against which fair splines are measured.

use glam::DVec3;

use super::energy::{Boundary, ElasticLeg, relax};
use crate::geometry::curve::points::{Distinct, check_points, joint_location};
use crate::geometry::curve::{Curve, CurveError, CurveParts};
use crate::geometry::segment::arc::CircularArc;
use crate::geometry::segment::arc_length::ArcLength;
use crate::geometry::spline::Spline;

/// On even points, each round gains about a digit of the legs' lengths.
const ROUNDS: usize = 5;

/// The most chords that a leg's span may be. On uneven points the lengths would run away.
const LONGEST_SPAN: f64 = std::f64::consts::FRAC_PI_2;

/// The C4 quintic spline through `points`, in which each leg takes its own arc length of the
/// parameter. It is here for comparisons, and is no part of the stable interface.
pub fn quintic_spline(points: &[DVec3], closed: bool) -> Result<Curve, CurveError> {
    let distinct = Distinct::among(points, closed, check_points(points, 2)?);
    let knots: Vec<_> = distinct.kept.iter().map(|&point| points[point]).collect();
    if knots.len() < 3 {
        return Spline::new(points.iter().copied()).closed(closed).build();
    }
    let leg = |index: usize| {
        let (start, end) = (knots[index], knots[(index + 1) % knots.len()]);
        let arc = CircularArc::line(start, end - start);
        ElasticLeg { arc, end, span: arc.length, tension: 0.0, stiffness: 1.0 }
    };
    let mut legs: Vec<_> = (0..knots.len() - usize::from(!closed)).map(leg).collect();
    let boundary = if closed { Boundary::Joined } else { Boundary::Free };
    // With no turn and no tension the least energy is that of ∫ |x‴|², which the quintic has.
    let mut segments = relax(&legs, boundary, None);
    for _ in 0..ROUNDS {
        for (leg, segment) in legs.iter_mut().zip(&segments) {
            leg.span = ArcLength::of(segment).total().min(LONGEST_SPAN * leg.arc.length);
        }
        segments = relax(&legs, boundary, None);
    }
    let anchors = distinct.rank.iter().map(|&rank| joint_location(rank, legs.len())).collect();
    Curve::assemble(CurveParts {
        segments,
        closed,
        points: points.to_vec(),
        anchors,
        ..CurveParts::default()
    })
}
