//! The settings of an arc-spline, and its build.

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::frame::{ArcPoint, Framing};
use super::rounding::{RoundedFrame, Rounding};
use crate::geometry::curve::points::{Distinct, check_indices, check_points, same_point_distance};
use crate::geometry::curve::{Curve, CurveError, CurveParts, Location};
use crate::geometry::planar::{Piece, Plane};
use crate::geometry::written::{self, is_default};

/// A loop whose first point is within this share of an arc of its end starts at that end.
const NEAR_JOINT: f64 = 1e-3;

/// How an [`ArcSpline`] reads its points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum ArcMethod {
    /// The points lie anywhere along the curve, which should turn by less than 90° at each.
    #[default]
    Easy,
    /// The points are in turn the end of an arc or a line, and any point inside the next one.
    Expert,
}

/// A planar curve of tangent arcs and lines, which a machine can cut as it is.
///
/// # Interpolation
/// It passes through its ends and its sharp points, and through or near the others.
///
/// # Continuity
/// G1, except at sharp points.
///
/// ```
/// use arcrail::geometry::ArcSpline;
///
/// let square = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
/// let circle = ArcSpline::new(square).closed(true).build()?;
/// assert!((circle.length() - std::f64::consts::TAU).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::CurveError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ArcSpline {
    /// The points, in one plane.
    #[serde(with = "written")]
    pub points: Vec<DVec3>,
    /// Whether the last point joins the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    /// What the points stand for.
    #[serde(default, skip_serializing_if = "is_default")]
    pub method: ArcMethod,
    /// The indices of the corners.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sharp: Vec<usize>,
    /// Whether arcs replace the straight pieces.
    #[serde(default, skip_serializing_if = "is_default")]
    pub arcs_only: bool,
}

impl ArcSpline {
    /// An open arc-spline along `points`, which lie in one plane, by the easy method.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self { points: points.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Joins the last point to the first.
    pub fn closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Chooses the method.
    pub fn method(self, method: ArcMethod) -> Self {
        Self { method, ..self }
    }

    /// Makes corners at the points with these indices.
    pub fn sharp(self, indices: impl IntoIterator<Item = usize>) -> Self {
        Self { sharp: indices.into_iter().collect(), ..self }
    }

    /// Replaces each straight piece beside a bend with tangent arcs.
    pub fn arcs_only(self, arcs_only: bool) -> Self {
        Self { arcs_only, ..self }
    }

    /// The points, to be changed before the next build.
    pub fn points_mut(&mut self) -> &mut Vec<DVec3> {
        &mut self.points
    }

    /// Builds the curve.
    pub fn build(&self) -> Result<Curve, CurveError> {
        self.build_with_frame().map(|(curve, _)| curve)
    }

    /// Builds the curve, and gives the corners of its frame.
    pub(crate) fn build_with_frame(&self) -> Result<(Curve, Vec<DVec3>), CurveError> {
        let (points, closed) = (&self.points, self.closed);
        let bounds = check_points(points, 2)?;
        check_indices("sharp", self.sharp.iter().copied(), points.len())?;
        let distinct = Distinct::among(points, closed, bounds);
        let needed = 2 + usize::from(closed) + usize::from(closed && self.method == ArcMethod::Expert);
        if distinct.kept.len() < needed {
            return Err(CurveError::TooFewPoints { needed, found: distinct.kept.len() });
        }
        let plane = Plane::through(points.iter().copied(), bounds)?.centered_on(bounds.center());
        let resolution = bounds.resolution();
        let mut framing = Framing { knots: self.knots(&distinct, &plane), closed, resolution };
        let mut notices: Vec<_> =
            distinct.notice.iter().cloned().chain(framing.sharpen_reversals()).collect();
        let mut corners = match self.method {
            ArcMethod::Easy => framing.easy(&mut notices),
            ArcMethod::Expert => framing.expert(&mut notices)?,
        };
        corners.dedup_by(|later, earlier| {
            let is_same = later.position.distance(earlier.position) <= same_point_distance(bounds);
            if is_same {
                earlier.wish = earlier.wish.min(later.wish);
            }
            is_same
        });
        // Two arcs of less than half a turn each cannot make a smooth loop.
        if closed && corners.len() < 3 {
            return Err(CurveError::TooFewPoints { needed: 6, found: distinct.kept.len() });
        }

        let outline = Rounding { corners: &corners, closed, resolution }.outline(self.arcs_only);
        let (pieces, places) = anchored(outline, &framing.knots, closed).ok_or(CurveError::Degenerate)?;
        let end = Location::end_of(pieces.len() - 1);
        let curve = Curve::assemble(CurveParts {
            segments: pieces.iter().map(|piece| plane.segment(piece)).collect(),
            closed,
            points: points.clone(),
            anchors: distinct.rank.iter().map(|&rank| places.get(rank).copied().unwrap_or(end)).collect(),
            notices,
            ..CurveParts::default()
        })?;
        Ok((curve, corners.iter().map(|corner| plane.lift(corner.position)).collect()))
    }

    fn knots(&self, distinct: &Distinct, plane: &Plane) -> Vec<ArcPoint> {
        let knot =
            |&point: &usize| ArcPoint { position: plane.point(self.points[point]), point, sharp: false };
        let mut knots: Vec<_> = distinct.kept.iter().map(knot).collect();
        let ends = [0, self.points.len() - 1].into_iter().filter(|_| !self.closed);
        for point in self.sharp.iter().copied().chain(ends) {
            knots[distinct.rank[point] % distinct.kept.len()].sharp = true;
        }
        knots
    }
}

/// The pieces, of a loop starting at its first knot, with the place nearest to each knot.
fn anchored(outline: RoundedFrame, knots: &[ArcPoint], closed: bool) -> Option<(Vec<Piece>, Vec<Location>)> {
    let mut places = nearest_places(&outline, knots, closed)?;
    let (mut arcs, first) = (outline.arcs, places[0]);
    let count = arcs.len();
    let (start, cut) = match first.u {
        _ if !closed => (count, 0.0),
        u if u > 1.0 - NEAR_JOINT => (first.segment + 1, 0.0),
        u => (first.segment, if u < NEAR_JOINT { 0.0 } else { u }),
    };
    arcs.rotate_left(start % count);
    if cut > 0.0 {
        arcs.push(arcs[0].between(0.0, cut));
        arcs[0] = arcs[0].between(cut, 1.0);
    }
    let end = Location::end_of(arcs.len() - 1);
    let mut passed = Location::default();
    for place in &mut places[1..] {
        let moved = match place.segment.checked_sub(start) {
            None => passed,
            Some(0) => Location { segment: 0, u: (place.u - cut) / (1.0 - cut) },
            Some(segment) if segment == count && cut > 0.0 => Location { segment, u: place.u / cut },
            Some(segment) => Location { segment, ..*place },
        };
        if moved > passed {
            passed = if moved < end { moved } else { end };
        }
        *place = passed;
    }
    places[0] = Location::default();
    Some((arcs.into_iter().map(Piece::Arc).collect(), places))
}

/// For each knot the nearest place between the corners before and after it. Pieces are counted
/// from one lap before the start, so that the count runs on round a loop.
fn nearest_places(
    RoundedFrame { arcs, corners }: &RoundedFrame,
    knots: &[ArcPoint],
    closed: bool,
) -> Option<Vec<Location>> {
    let (count, lap) = (arcs.len(), corners.len());
    if count == 0 {
        return None;
    }
    let first_piece = |corner: usize| {
        let piece = corners[corner % lap].1 + corner / lap * count;
        if closed { piece } else { piece.clamp(count, 2 * count) }
    };
    let nearest = |(index, knot): (usize, &ArcPoint)| {
        let before = lap + corners.partition_point(|&(origin, _)| origin < 2 * index) - 1;
        let after = lap + corners.partition_point(|&(origin, _)| origin <= 2 * index);
        let measured = (first_piece(before)..first_piece(after + 1)).map(|segment| {
            let arc = &arcs[segment % count];
            let u = arc.nearest(knot.position);
            (Location { segment, u }, arc.position(u).distance(knot.position))
        });
        measured.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(place, _)| place)
    };
    knots.iter().enumerate().map(nearest).collect()
}
