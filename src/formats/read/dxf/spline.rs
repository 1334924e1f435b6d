//! A drawing's splines as cubics.
//!
//! Each span of a NURBS becomes the cubic with its ends and their derivatives. That is exact up to degree 3
//! without weights; any other span is halved until its cubics fit.

use dxf::entities::Spline as DxfSpline;
use glam::{DVec2, DVec3};

use crate::formats::read::error::{ReadError, Result};
use crate::geometry::planar::{FlatArc, Piece};

/// As a share of the length of a span's control polygon.
const TOLERANCE: f64 = 2e-7;

/// Each halving divides the error by 16, so only absurd weights need more.
const MAX_DEPTH: u32 = 10;

/// AutoCAD's own limit is 11.
const MAX_DEGREE: usize = 15;

/// `controls` are the spline's, in the scene. More than `most` pieces are refused.
pub(super) fn of_controls(spline: &DxfSpline, controls: &[DVec2], most: usize) -> Result<Vec<Piece>> {
    let (degree, knots, weights) =
        (spline.degree_of_curve as usize, &spline.knot_values, &spline.weight_values);
    if !(1..=MAX_DEGREE).contains(&degree)
        || controls.len() <= degree
        || knots.len() != controls.len() + degree + 1
    {
        return Err(ReadError::damaged(format!(
            "a spline of degree {} cannot have {} control points and {} knots",
            spline.degree_of_curve,
            controls.len(),
            knots.len()
        )));
    }
    if !knots.is_sorted() || weights.iter().any(|&weight| weight <= 0.0) {
        return Err(ReadError::damaged("a spline's knots fall, or a weight is not positive"));
    }
    let mut pieces = Vec::new();
    for last in (degree..controls.len()).filter(|&last| knots[last] < knots[last + 1]) {
        let (first, origin) = (last - degree, controls[last]);
        let weighted =
            |index: usize| (controls[index] - origin).extend(1.0) * weights.get(index).unwrap_or(&1.0);
        let span = KnotSpan {
            origin,
            controls: (first..=last).map(weighted).collect(),
            knots: &knots[first + 1..=last + degree],
        };
        if degree == 1 {
            pieces.push(Piece::Arc(FlatArc::line(controls[first], origin)));
        } else {
            let length: f64 = controls[first..=last].array_windows().map(|[a, b]| a.distance(*b)).sum();
            let tolerance = (TOLERANCE * length).max(64.0 * f64::EPSILON * origin.length());
            span.fit([knots[last], knots[last + 1]], tolerance, 0, &mut pieces);
        }
        if pieces.len() > most {
            return Err(ReadError::too_many_points());
        }
    }
    Ok(pieces)
}

/// What one polynomial piece of a spline depends on.
struct KnotSpan<'a> {
    origin: DVec2,
    /// From the origin, multiplied by their weights, with the weight as z.
    controls: Vec<DVec3>,
    /// Twice as many as the degree.
    knots: &'a [f64],
}

impl KnotSpan<'_> {
    /// The position and its derivative, by de Boor's scheme.
    fn at(&self, t: f64) -> [DVec2; 2] {
        let (degree, mut points, mut slope) = (self.controls.len() - 1, self.controls.clone(), DVec3::ZERO);
        for level in 0..degree {
            for index in 0..degree - level {
                let (from, to) = (self.knots[index + level], self.knots[index + degree]);
                slope = (points[index + 1] - points[index]) / (to - from);
                points[index] += slope * (t - from);
            }
        }
        let (position, slope) = (points[0].truncate() / points[0].z, slope * degree as f64);
        [self.origin + position, (slope.truncate() - position * slope.z) / points[0].z]
    }

    fn fit(&self, [from, to]: [f64; 2], tolerance: f64, depth: u32, pieces: &mut Vec<Piece>) {
        let cubic = hermite(self.at(from), self.at(to), to - from);
        let strays = |u: f64| cubic.position(u).distance(self.at(from + (to - from) * u)[0]) > tolerance;
        if depth < MAX_DEPTH && [0.25, 0.5, 0.75].into_iter().any(strays) {
            let middle = from.midpoint(to);
            self.fit([from, middle], tolerance, depth + 1, pieces);
            self.fit([middle, to], tolerance, depth + 1, pieces);
        } else {
            pieces.push(cubic);
        }
    }
}

fn hermite([start, leaving]: [DVec2; 2], [end, arriving]: [DVec2; 2], span: f64) -> Piece {
    Piece::Cubic([start, start + leaving * (span / 3.0), end - arriving * (span / 3.0), end])
}

/// The C2 cubic spline through points, by chord length, as CAD programs draw one that has no control
/// points. An end without a tangent does not bend.
pub(super) fn through(mut points: Vec<DVec2>, tangents: [Option<DVec2>; 2], closed: bool) -> Vec<Piece> {
    /// Each sweep at least halves the error.
    const SWEEPS: usize = 50;
    points.extend(points.first().copied().filter(|_| closed));
    points.dedup();
    let legs: Vec<_> = points.array_windows().map(|[a, b]| (b - a).normalize_and_length()).collect();
    let Some(last) = legs.len().checked_sub(1) else { return Vec::new() };
    let mut slopes = vec![DVec2::ZERO; points.len()];
    for index in (0..SWEEPS).flat_map(|_| 0..points.len()) {
        let before = index.checked_sub(1).or(closed.then_some(last)).map(|leg| (legs[leg], slopes[leg]));
        let after = if index <= last { Some(index) } else { closed.then_some(0) }
            .map(|leg| (legs[leg], slopes[leg + 1]));
        let (mut pull, mut weight) = (DVec2::ZERO, 0.0);
        for ((direction, length), slope) in before.into_iter().chain(after) {
            pull += (3.0 * direction - slope) / length;
            weight += 2.0 / length;
        }
        let given = tangents[0].filter(|_| before.is_none()).or(tangents[1].filter(|_| after.is_none()));
        slopes[index] = given.unwrap_or(pull / weight);
    }
    (0..=last)
        .map(|leg| hermite([points[leg], slopes[leg]], [points[leg + 1], slopes[leg + 1]], legs[leg].1))
        .collect()
}
