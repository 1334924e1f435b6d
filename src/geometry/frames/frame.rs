//! The frames of a curve, and one of them.

use glam::{DMat3, DQuat, DVec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::stations::{Guide, Station};
use super::{limit, placement, roll};
use crate::geometry::curve::{Curve, Location, SEGMENTS_PER_TASK};
use crate::geometry::segment::CurvePoint;

/// Which way is up while travelling along a curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum FrameMode {
    /// Up is the binormal, with the sign that keeps it continuous and starts it nearest world up.
    /// A straight takes up the roll between the bends at its ends.
    #[default]
    Frenet,
    /// No roll about the tangent, except the little that closes the frame round a loop.
    RotationMinimizing,
    /// The horizon stays level. Through the vertical, the frame rolls over smoothly.
    Level,
    /// Up is away from the centre of the curve's sphere, or from the origin if it has none.
    Radial,
}

impl FrameMode {
    /// The default of surfaces.
    pub(crate) fn least_roll() -> Self {
        Self::RotationMinimizing
    }

    pub(crate) fn is_least_roll(&self) -> bool {
        *self == Self::least_roll()
    }
}

/// A position with three orthonormal directions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The point of the curve.
    pub position: DVec3,
    /// The direction of travel.
    pub tangent: DVec3,
    /// Up; in a Frenet frame, the binormal or its opposite.
    pub up: DVec3,
}

impl Frame {
    /// To the right of travel.
    pub fn right(&self) -> DVec3 {
        self.tangent.cross(self.up)
    }

    /// The rotation of a camera that looks along its -Z with +Y up.
    pub fn rotation(&self) -> DQuat {
        DQuat::from_mat3(&DMat3::from_cols(self.right(), self.up, -self.tangent)).normalize()
    }
}

/// The frames of one curve in one mode: continuous wherever the tangent is, and round a loop.
#[derive(Clone, Debug)]
pub struct Frames {
    pub(super) curve: Curve,
    guide: Guide,
    /// At least two. A joint that is not G2 has one on each side.
    stations: Vec<Station>,
}

impl Frames {
    /// The frames of `curve` in a world whose up is `world_up`, or +Y if that has no direction.
    pub fn new(curve: &Curve, mode: FrameMode, world_up: DVec3) -> Self {
        let guide = Guide::new(curve, mode, world_up);
        let mut stations = placement::place(curve, &guide);
        roll::settle(&mut stations, curve.is_closed(), &guide);
        Self { curve: curve.clone(), guide, stations }
    }

    /// Spreads out any roll faster than `radians_per_unit` of length, evenly before and after it.
    ///
    /// Round a loop the frame still closes, even if that alone takes a faster roll. A limit that
    /// is not positive is no limit.
    pub fn limit_roll(self, radians_per_unit: f64) -> Self {
        /// Times any length, a limit between these neither underflows nor overflows.
        const EXTREMES: [f64; 2] = [1e-100, 1e100];
        let is_limit = radians_per_unit > 0.0 && radians_per_unit.is_finite();
        let limit = radians_per_unit.clamp(EXTREMES[0], EXTREMES[1]);
        if is_limit { self.limit_roll_by(|_| limit) } else { self }
    }

    /// Like [`Self::limit_roll`], with a positive limit of its own for each span of distances.
    pub(crate) fn limit_roll_by(mut self, radians_per_unit: impl Fn([f64; 2]) -> f64) -> Self {
        if self.curve.length() > 0.0 {
            limit::apply(&mut self.stations, radians_per_unit, self.curve.is_closed());
        }
        self
    }

    /// The frame at `distance` along the curve.
    pub fn frame(&self, distance: f64) -> Frame {
        self.frame_at(self.curve.locate(distance))
    }

    /// `count` frames at equal steps along the curve, both ends included, worked out on all threads.
    ///
    /// # Panics
    /// As a `Vec` does, if `count` frames cannot be held in memory.
    pub fn sample(&self, count: usize) -> Vec<Frame> {
        let (step, length) = (self.curve.even_step(count), self.curve.length());
        let frame = |index: usize| self.frame((index as f64 * step).min(length));
        (0..count).into_par_iter().with_min_len(SEGMENTS_PER_TASK).map(frame).collect()
    }

    pub(crate) fn curve(&self) -> &Curve {
        &self.curve
    }

    pub(crate) fn frame_at(&self, location: Location) -> Frame {
        self.frame_through(location, &self.curve.bend_at(location))
    }

    /// Radians of roll per unit of length, in a mode where that is the same everywhere.
    pub(crate) fn steady_roll_rate(&self) -> Option<f64> {
        (self.guide.mode == FrameMode::RotationMinimizing).then(|| self.stations[0].slopes[0])
    }

    /// The frame at `location`, where the curve is known to have `point`.
    pub(crate) fn frame_through(&self, location: Location, point: &CurvePoint) -> Frame {
        let inner = &self.stations[1..self.stations.len() - 1];
        let index = inner.partition_point(|station| station.location <= location);
        let wish = |carried| self.guide.wish(point, carried, location, &self.curve);
        let cell = [&self.stations[index], &self.stations[index + 1]];
        self.guide.frame_between(cell, point, self.curve.distance_at(location), wish)
    }
}

impl Guide {
    /// The frame at a point between two stations. `wish` gives the roll asked of a carried up there.
    pub(super) fn frame_between(
        &self,
        [from, to]: [&Station; 2],
        point: &CurvePoint,
        distance: f64,
        wish: impl FnOnce(DVec3) -> Option<f64>,
    ) -> Frame {
        let carried = from.carry(point, distance);
        let mut roll = roll::between(from, to, distance);
        if from.follows_guide
            && let Some(wish) = wish(carried)
        {
            roll += roll::wrap(wish - roll, self.period());
        }
        let (sin, cos) = roll.sin_cos();
        Frame {
            position: point.position,
            tangent: point.tangent,
            up: carried * cos + point.tangent.cross(carried) * sin,
        }
    }
}
