//! The settings of a spline, and its build.

use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::knots::{Knot, Knots};
use crate::geometry::curve::points::{Distinct, check_indices, check_points, check_positive, joint_location};
use crate::geometry::curve::{Curve, CurveError, CurveNotice, CurveParts, Location, Sphere};
use crate::geometry::segment::Segment;
use crate::geometry::written::{self, is_default};

/// How a segment passes from the circle at its start to the circle at its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Blend {
    /// Turns one arc into the other. G2, without hairpins, and it stays on a sphere.
    #[default]
    Angle,
    /// Mixes the arcs' positions with cos² and sin². G2, but it can make a hairpin.
    Position,
    /// Mixes the arcs' positions linearly. G1.
    Linear,
}

/// What stands in for the missing circle at an open end, and on each side of a sharp point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Ends {
    /// The neighbouring circle, so that three points give an exact arc.
    #[default]
    Circular,
    /// The chord, so that the curve ends without curvature. On a sphere, the great circle.
    Natural,
}

/// A circle spline through points.
///
/// # Interpolation
/// It passes through every point, and gives exact lines and circles where the points lie on one.
/// A segment depends on four points only, and stays on the sphere through them.
///
/// # Continuity
/// G2, and C2 by arc length; torsion jumps at the points. [`Blend::Linear`] is G1.
/// A [`fair`](Self::fair()) spline is G3.
///
/// ```
/// use arcrail::geometry::Spline;
///
/// let square = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
/// let circle = Spline::new(square).closed(true).build()?;
/// assert!((circle.length() - std::f64::consts::TAU).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::CurveError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Spline {
    /// The points to pass through.
    #[serde(default, skip_serializing_if = "is_default", with = "written")]
    pub points: Vec<DVec3>,
    /// Whether the last point joins the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    /// Whether it is the G3 curve of least curvature variation, in place of blended circles.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fair: bool,
    /// How one circle passes into the next.
    #[serde(default, skip_serializing_if = "is_default")]
    pub blend: Blend,
    /// The shape at open ends and beside sharp points.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ends: Ends,
    /// The indices of the corners.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sharp: Vec<usize>,
    /// The greatest distance from the polyline.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corridor: Option<f64>,
    /// The least distance from obstacles, which in a scene are its backdrop.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clearance: Option<f64>,
    /// The sphere to stay on.
    #[serde(skip)]
    pub sphere: Option<Sphere>,
}

impl Spline {
    /// An open, angle-blended spline through `points`.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self { points: points.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Joins the last point to the first.
    pub fn closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Makes it the G3 curve whose curvature varies least. Lines and circles are still exact, and no
    /// leg strays by more than half its length. In return a point shapes all legs, less with each.
    pub fn fair(self, fair: bool) -> Self {
        Self { fair, ..self }
    }

    /// Chooses the blend.
    pub fn blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Chooses the end condition.
    pub fn ends(self, ends: Ends) -> Self {
        Self { ends, ..self }
    }

    /// Makes corners at the points with these indices.
    pub fn sharp(self, indices: impl IntoIterator<Item = usize>) -> Self {
        Self { sharp: indices.into_iter().collect(), ..self }
    }

    /// Keeps the curve within `distance` of its polyline, by adding points on the legs.
    pub fn corridor(self, distance: impl Into<Option<f64>>) -> Self {
        Self { corridor: distance.into(), ..self }
    }

    /// Keeps the curve `distance` from obstacles. It must then be built by [`Self::build_clear_of`].
    pub fn clearance(self, distance: impl Into<Option<f64>>) -> Self {
        Self { clearance: distance.into(), ..self }
    }

    /// Projects the points onto `sphere`, and keeps the curve on it.
    pub fn on_sphere(self, sphere: Sphere) -> Self {
        Self { sphere: Some(sphere), ..self }
    }

    /// The points, to be changed before the next build.
    pub fn points_mut(&mut self) -> &mut Vec<DVec3> {
        &mut self.points
    }

    /// Builds the curve. One with a `clearance` is refused, since it needs [`Self::build_clear_of`].
    pub fn build(&self) -> Result<Curve, CurveError> {
        if self.checked_clearance()?.is_some() {
            return Err(CurveError::NoObstacles);
        }
        let points = self.placed_points()?;
        check_indices("sharp", self.sharp.iter().copied(), points.len())?;
        let corridor = self.corridor.map(|width| check_positive("corridor", width)).transpose()?;
        let distinct = Distinct::among(&points, self.closed, check_points(&points, 2)?);
        let mut parts = CurveParts { closed: self.closed, sphere: self.sphere, ..CurveParts::default() };
        parts.recipe = Some(Arc::new(self.style()));
        parts.notices.extend(distinct.notice.clone());

        if distinct.kept.len() == 1 {
            parts.segments = vec![Segment::Line { start: points[0], end: points[0] }];
            parts.anchors = vec![Location::default(); points.len()];
            return Curve::assemble(CurveParts { points, ..parts });
        }
        if self.closed && distinct.kept.len() < 3 {
            return Err(CurveError::TooFewPoints { needed: 3, found: distinct.kept.len() });
        }

        let mut knots = self.knots(&points, &distinct);
        parts.notices.extend(knots.sharpen_reversals());
        knots.check_routes()?;
        if self.fair {
            parts.segments = knots.confined_fair_segments(corridor)?;
        } else if let Some(corridor) = corridor {
            knots.confine(corridor)?;
            parts.segments = knots.segments();
        } else {
            parts.segments = knots.segments();
            parts.notices.extend(knots.strays(&parts.segments));
        }
        if self.blend != Blend::Angle && self.fair {
            parts.notices.push(CurveNotice::BlendUnused);
        } else if self.blend != Blend::Angle && self.sphere.is_some() {
            parts.notices.push(CurveNotice::LeavesSphere);
        }

        let count = parts.segments.len();
        let joints = knots.joints_of_points();
        let joint_of = |&rank: &usize| joints.get(rank).copied().unwrap_or(count);
        parts.anchors = distinct.rank.iter().map(|rank| joint_location(joint_of(rank), count)).collect();
        drop((knots, joints, distinct));
        Curve::assemble(CurveParts { points, ..parts })
    }

    pub(crate) fn checked_clearance(&self) -> Result<Option<f64>, CurveError> {
        if self.clearance.is_some() && self.sphere.is_some() {
            return Err(CurveError::ClearanceOnSphere);
        }
        self.clearance.map(|distance| check_positive("clearance", distance)).transpose()
    }

    /// The points, projected if there is a sphere.
    pub(super) fn placed_points(&self) -> Result<Vec<DVec3>, CurveError> {
        let Some(sphere) = self.sphere else { return Ok(self.points.clone()) };
        sphere.check()?;
        check_points(&self.points, 2)?;
        let project = |(point, &at)| sphere.project(at).ok_or(CurveError::PointAtCenter { point });
        self.points.iter().enumerate().map(project).collect()
    }

    fn knots(&self, points: &[DVec3], distinct: &Distinct) -> Knots<'_> {
        let knot = |&point: &usize| Knot { position: points[point], point, sharp: false };
        let mut list: Vec<_> = distinct.kept.iter().map(knot).collect();
        for &index in &self.sharp {
            list[distinct.rank[index] % distinct.kept.len()].sharp = true;
        }
        Knots { list, spline: self }
    }
}
