//! The settings of a rounded polyline, and its build.

use std::collections::BTreeMap;
use std::fmt;

use glam::DVec3;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::corner::Polygon;
use super::{outline, radii};
use crate::geometry::curve::points::{Distinct, check_indices, check_points, check_positive};
use crate::geometry::curve::{Curve, CurveError, CurveParts};
use crate::geometry::written::{self, is_default};
use crate::limits::MAX_COORDINATE;

/// How a corner gets its radius.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Corner {
    /// This radius. Zero keeps the corner sharp.
    Radius(f64),
    /// The corner takes its fair share of its arms.
    #[default]
    Auto,
    /// The bend starts where the one before it ends.
    JoinBack,
    /// The bend ends where the one after it starts.
    JoinAhead,
}

/// How a line passes into an arc.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Transition {
    /// Blended circles, after Szilvási-Nagy and Vendel. G2, but the curvature overshoots by 39%.
    #[default]
    Blended,
    /// Euler spirals. G2, and the curvature is monotone.
    Spiral,
    /// Plain lines and arcs. G1.
    Exact,
}

/// A polyline in space whose corners are rounded with arcs.
///
/// # Interpolation
/// It follows the polyline's legs, and passes through its ends and its sharp corners. A closed
/// curve starts where the bend at its first point starts.
///
/// # Continuity
/// G2, or G1 with [`Transition::Exact`], except at corners of radius zero.
///
/// ```
/// use arcrail::geometry::{Corner, Rounded, Transition};
///
/// let elbow = Rounded::new([[0.0, 0.0, 0.0], [5.0, 0.0, 0.0], [5.0, 5.0, 0.0]])
///     .radius(Corner::Radius(2.0))
///     .transition(Transition::Exact)
///     .build()?;
/// assert!((elbow.length() - (6.0 + std::f64::consts::PI)).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::CurveError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rounded {
    /// The corners of the polyline.
    #[serde(with = "written")]
    pub points: Vec<DVec3>,
    /// Whether the last point joins the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: bool,
    /// The rule for each corner that is not in `corners`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub radius: Corner,
    /// Rules by the index of a point.
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "each_once")]
    pub corners: BTreeMap<usize, Corner>,
    /// The percentage of their share that `Auto` corners take; 100 if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rounding: Option<f64>,
    /// How a line passes into an arc.
    #[serde(default, skip_serializing_if = "is_default")]
    pub transition: Transition,
    /// Half the length of a transition; a tenth of the radius if absent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ease: Option<f64>,
}

impl Rounded {
    /// An open polyline through `points`, with every corner rounded as far as is fair.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self { points: points.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Joins the last point to the first.
    pub fn closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// Sets the rule for every corner that has none of its own.
    pub fn radius(self, radius: Corner) -> Self {
        Self { radius, ..self }
    }

    /// Gives the corners at these indices rules of their own.
    pub fn corners(self, corners: impl IntoIterator<Item = (usize, Corner)>) -> Self {
        Self { corners: corners.into_iter().collect(), ..self }
    }

    /// Lets [`Corner::Auto`] corners take only this percentage of their share.
    pub fn rounding(self, percent: f64) -> Self {
        Self { rounding: Some(percent), ..self }
    }

    /// Chooses the transition.
    pub fn transition(self, transition: Transition) -> Self {
        Self { transition, ..self }
    }

    /// Sets half the length of a transition, which is otherwise a tenth of the radius.
    pub fn ease(self, length: impl Into<Option<f64>>) -> Self {
        Self { ease: length.into(), ..self }
    }

    /// The points, to be changed before the next build.
    pub fn points_mut(&mut self) -> &mut Vec<DVec3> {
        &mut self.points
    }

    /// Builds the curve.
    pub fn build(&self) -> Result<Curve, CurveError> {
        let bounds = check_points(&self.points, 2)?;
        self.check_fields()?;
        let distinct = Distinct::among(&self.points, self.closed, bounds);
        let needed = if self.closed { 3 } else { 2 };
        if distinct.kept.len() < needed {
            return Err(CurveError::TooFewPoints { needed, found: distinct.kept.len() });
        }
        let (mut polygon, unrounded) = Polygon::of(self, &distinct, bounds)?;
        radii::assign(&mut polygon, self.rounding.unwrap_or(100.0) / 100.0)?;
        let parts = outline::lay(&polygon, &self.points, &distinct);
        let notices = distinct.notice.into_iter().chain(unrounded).collect();
        Curve::assemble(CurveParts { points: self.points.clone(), notices, ..parts })
    }

    fn check_fields(&self) -> Result<(), CurveError> {
        check_indices("corners", self.corners.keys().copied(), self.points.len())?;
        self.ease.map(|ease| check_positive("ease", ease)).transpose()?;
        if let Some(value) = self.rounding.filter(|percent| !(0.0..=100.0).contains(percent)) {
            return Err(CurveError::RoundingOutOfRange { value });
        }
        let own = self.corners.values().map(|rule| ("corners", rule));
        own.chain([("radius", &self.radius)]).try_for_each(|(field, rule)| match *rule {
            Corner::Radius(value) if !(0.0..=MAX_COORDINATE).contains(&value) => {
                Err(CurveError::RadiusOutOfRange { field, value })
            }
            _ => Ok(()),
        })
    }
}

/// A plain map would let the second rule for a point replace the first unnoticed.
fn each_once<'de, D: Deserializer<'de>>(deserializer: D) -> Result<BTreeMap<usize, Corner>, D::Error> {
    deserializer.deserialize_map(CornersVisitor)
}

struct CornersVisitor;

impl<'de> Visitor<'de> for CornersVisitor {
    type Value = BTreeMap<usize, Corner>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("rules by the index of a point, as in {1: Radius(2)}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut corners = BTreeMap::new();
        while let Some((point, rule)) = entries.next_entry()? {
            if corners.insert(point, rule).is_some() {
                return Err(de::Error::custom(format!("point {point} has two rules; remove one")));
            }
        }
        Ok(corners)
    }
}
