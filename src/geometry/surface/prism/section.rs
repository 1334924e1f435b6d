//! The cross-section of a prism's edges and wall, from the lower side rail outward and up.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use crate::geometry::curve::CurveParts;
use crate::geometry::segment::Segment;
use crate::geometry::segment::cubic::Cubic;
use crate::geometry::segment::spiral::{Spiral, mean_heading};
use crate::geometry::{Curve, CurveError};

/// The handle, in radii, whose cubic is nearest a quarter circle: within 2e-4 of the radius.
const HANDLE: f64 = 0.551_915;

/// The radians that each spiral of an edge turns, at which the edge is most like a corner's bulge.
const RAMP_TURN: f64 = 0.36;

/// The lower edge, the `wall` of that height, and unless it `is_open` the upper edge. An edge
/// reaches `radius` into its face and up the wall.
pub(super) fn section(radius: f64, wall: f64, is_open: bool, is_spiral: bool) -> Result<Curve, CurveError> {
    let edge = |start: DVec2, heading: DVec2| match (radius > 0.0, is_spiral) {
        (false, _) => Vec::new(),
        (true, false) => vec![cubic_edge(start, heading, radius)],
        (true, true) => spiral_edge(start, heading, radius),
    };
    let mut segments = edge(DVec2::splat(-radius), DVec2::X);
    segments.extend((wall > 0.0).then_some(Segment::Line { start: DVec3::ZERO, end: DVec3::Y * wall }));
    if !is_open {
        segments.extend(edge(DVec2::Y * wall, DVec2::Y));
    }
    Curve::assemble(CurveParts { segments, ..CurveParts::default() })
}

fn cubic_edge(start: DVec2, heading: DVec2, radius: f64) -> Segment {
    let controls = [[0.0, 0.0], [HANDLE, 0.0], [1.0, 1.0 - HANDLE], [1.0, 1.0]];
    Segment::Cubic(Cubic(controls.map(|at| (start + heading.rotate(at.into()) * radius).extend(0.0))))
}

/// An Euler spiral, an arc and an Euler spiral.
fn spiral_edge(start: DVec2, heading: DVec2, radius: f64) -> Vec<Segment> {
    // For an arc of radius 1: the curvatures at the ends of each piece, and its length.
    let pieces = [
        ([0.0, 1.0], 2.0 * RAMP_TURN),
        ([1.0, 1.0], FRAC_PI_2 - 2.0 * RAMP_TURN),
        ([1.0, 0.0], 2.0 * RAMP_TURN),
    ];
    let (mut at, mut tangent) = (DVec2::ZERO, heading);
    let starts = pieces.map(|([from, to], length)| {
        let (start, linear, quadratic) = ((at, tangent), from * length, 0.5 * (to - from) * length);
        at += tangent.rotate(mean_heading(linear, quadratic)) * length;
        tangent = DVec2::from_angle(linear + quadratic).rotate(tangent);
        start
    });
    let scale = radius / at.dot(heading);
    let segment = |((curvatures, length), (at, tangent)): (([f64; 2], f64), (DVec2, DVec2))| {
        Segment::Spiral(Spiral {
            start: (start + at * scale).extend(0.0),
            tangent: tangent.extend(0.0),
            normal: tangent.perp().extend(0.0),
            curvatures: curvatures.map(|curvature| curvature / scale),
            length: length * scale,
        })
    };
    pieces.into_iter().zip(starts).map(segment).collect()
}
