//! Polylines with rounded corners.
//!
//! [`corner`] finds the corners and the arms between them, [`radii`] shares the arms out by
//! Kramer's rules, and [`outline`] lays the lines, arcs and transitions.

mod corner;
mod outline;
mod radii;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::points::{Distinct, check_indices, check_points, check_positive};
use super::{Curve, CurveError, CurveParts};
use crate::limits::MAX_COORDINATE;
use corner::{Easing, Polygon};

/// How a corner gets its radius.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, PartialEq)]
pub struct Rounded {
    points: Vec<DVec3>,
    closed: bool,
    radius: Corner,
    corners: BTreeMap<usize, Corner>,
    rounding: f64,
    easing: Easing,
}

/// The rounding of one corner of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bend {
    /// The control point at the corner.
    pub point: usize,
    pub radius: f64,
    /// The joints at which it starts and ends, which are one joint if the corner is sharp.
    pub joints: [usize; 2],
}

impl Rounded {
    /// An open polyline through `points`, with every corner rounded as far as is fair.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Self {
        Self {
            points: points.into_iter().map(Into::into).collect(),
            closed: false,
            radius: Corner::Auto,
            corners: BTreeMap::new(),
            rounding: 100.0,
            easing: Easing::default(),
        }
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
        Self { rounding: percent, ..self }
    }

    /// Chooses the transition.
    pub fn transition(self, transition: Transition) -> Self {
        Self { easing: Easing { transition, ..self.easing }, ..self }
    }

    /// Sets half the length of a transition, which is otherwise a tenth of the radius.
    pub fn ease(self, length: impl Into<Option<f64>>) -> Self {
        Self { easing: Easing { ease: length.into(), ..self.easing }, ..self }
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
        radii::assign(&mut polygon, self.rounding / 100.0)?;
        let parts = outline::lay(&polygon, &self.points, &distinct);
        let notices = distinct.notice.into_iter().chain(unrounded).collect();
        Curve::assemble(CurveParts { points: self.points.clone(), notices, ..parts })
    }

    fn check_fields(&self) -> Result<(), CurveError> {
        check_indices("corners", self.corners.keys().copied(), self.points.len())?;
        self.easing.ease.map(|ease| check_positive("ease", ease)).transpose()?;
        if !(0.0..=100.0).contains(&self.rounding) {
            return Err(CurveError::RoundingOutOfRange { value: self.rounding });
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

impl Curve {
    /// The corners of a [`Rounded`] curve, in order. Other curves have none.
    pub(crate) fn bends(&self) -> &[Bend] {
        &self.0.parts.bends
    }

    /// The radius with which each control point is rounded, or 0.
    pub(crate) fn radii(&self) -> Vec<f64> {
        let mut radii = vec![0.0; self.control_points().len()];
        for bend in self.bends() {
            radii[bend.point] = bend.radius;
        }
        radii
    }
}
