//! Stations along a curve, and what a frame mode asks of the roll at each.
//!
//! The rotation-minimising frame goes from one to the next by double reflection (Wang, Jüttler,
//! Zheng and Liu). The chord that the method needs is estimated from tangents and curvatures, to
//! the same order, because the difference of two positions is noise on a short step far from
//! the origin.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::FrameMode;
use super::roll::wrap;
use crate::geometry::curve::{Curve, Location};
use crate::geometry::segment::CurvePoint;

/// Radians that the tangent may turn between stations.
pub(super) const MAX_TURN: f64 = 0.1;

/// Radians that the wished roll may change between stations.
const MAX_ROLL: f64 = 0.1;

/// Radians by which the wished roll may depart from a linear change between stations.
const MAX_ROLL_BOW: f64 = 0.002;

/// A binormal that comes back reversed to within this many radians has passed an inflection.
const INFLECTION: f64 = 0.02;

pub(super) const MAX_DEPTH: u32 = 24;

/// Bounds the work where rounding noise makes the wished roll erratic.
pub(super) const MAX_STATIONS_PER_SEGMENT: usize = 2048;

/// A bend whose radius is more than this many times the curve's size is a straight.
const STRAIGHT_RADIUS: f64 = 1e7;

/// Within this sine of the vertical, "level" says too little about roll to be followed.
const VERTICAL: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub location: Location,
    pub distance: f64,
    pub tangent: DVec3,
    pub curvature_vector: DVec3,
    /// The rotation-minimising up.
    pub carried: DVec3,
    /// Radians from `carried` to up, clockwise as seen along the tangent.
    pub roll: f64,
    /// Whether the mode asks for `roll` here, up to its period.
    pub is_guided: bool,
    /// Whether the roll is the mode's own all the way to the next station.
    pub follows_guide: bool,
    /// The roll's slope by length just after this station and just before the next.
    pub slopes: [f64; 2],
}

/// What a frame mode asks of the roll.
#[derive(Clone, Copy, Debug)]
pub(super) struct Guide {
    pub mode: FrameMode,
    world_up: DVec3,
    center: DVec3,
}

impl Guide {
    pub(super) fn new(curve: &Curve, mode: FrameMode, world_up: DVec3) -> Self {
        let center = curve.sphere().map_or(DVec3::ZERO, |sphere| sphere.center);
        Self { mode, world_up: world_up.normalize_or(DVec3::Y), center }
    }

    /// Rolls that differ by this are equally good: a binormal's sign is free.
    pub(super) fn period(&self) -> f64 {
        if self.mode == FrameMode::Frenet { PI } else { TAU }
    }

    /// The roll from `carried` that the mode asks for, where it is defined.
    pub(super) fn wish(
        &self,
        point: &CurvePoint,
        carried: DVec3,
        at: Location,
        curve: &Curve,
    ) -> Option<f64> {
        let is_off_tangent = |up: &DVec3| up.cross(point.tangent).length_squared() > VERTICAL * VERTICAL;
        let up = match self.mode {
            FrameMode::RotationMinimizing => None,
            FrameMode::Level => Some(self.world_up).filter(is_off_tangent),
            FrameMode::Radial => (point.position - self.center).try_normalize().filter(is_off_tangent),
            FrameMode::Frenet => (point.curvature() > least_curvature(curve, at.segment))
                .then(|| point.tangent.cross(point.curvature_vector)),
        }?;
        Some(roll_to(up, carried, point.tangent))
    }

    /// The direction across `tangent` nearest world up.
    pub(super) fn upright(&self, tangent: DVec3) -> DVec3 {
        [self.world_up, DVec3::Z, DVec3::Y]
            .map(|up| up.reject_from_normalized(tangent))
            .into_iter()
            .find(|across| across.length() > 1e-6)
            .map_or(DVec3::X, DVec3::normalize)
    }
}

/// Radians from `from` to `to` about `tangent`, across which `from` lies.
pub(super) fn roll_to(to: DVec3, from: DVec3, tangent: DVec3) -> f64 {
    to.dot(tangent.cross(from)).atan2(to.dot(from))
}

/// Curvature that is negligible, or that rounding the points of a straight could have made.
fn least_curvature(curve: &Curve, segment: usize) -> f64 {
    let bounds = curve.bounds();
    let noise = 32.0 * bounds.resolution() / curve.segment_length(segment).powi(2);
    noise.max(1.0 / (STRAIGHT_RADIUS * bounds.size()))
}

impl Station {
    /// A station at which the mode asks for the roll `wish`, or for none.
    pub(super) fn new(
        location: Location,
        distance: f64,
        point: &CurvePoint,
        carried: DVec3,
        wish: Option<f64>,
    ) -> Self {
        Self {
            location,
            distance,
            tangent: point.tangent,
            curvature_vector: point.curvature_vector,
            carried,
            roll: wish.unwrap_or(0.0),
            is_guided: wish.is_some(),
            follows_guide: false,
            slopes: [0.0; 2],
        }
    }

    /// Whether the ends alone allow a [`RollCourse::Gentle`].
    pub(super) fn may_roll_gently_to(&self, end: &Self) -> bool {
        self.is_guided && end.is_guided && wrap(end.roll - self.roll, TAU).abs() <= MAX_ROLL
    }

    /// Notes what the wished roll does over the `length` to the next station.
    pub(super) fn set_course(&mut self, course: &RollCourse, length: f64) {
        if let RollCourse::Gentle { change, bow } = course
            && length > 0.0
        {
            self.follows_guide = true;
            self.slopes = [change + 4.0 * bow, change - 4.0 * bow].map(|rise| rise / length);
        }
    }

    /// The rotation-minimising up at `point`, a little further along.
    pub(super) fn carry(&self, point: &CurvePoint, distance: f64) -> DVec3 {
        let bow = (self.curvature_vector - point.curvature_vector) * ((distance - self.distance) / 6.0);
        let bow = if bow.length_squared() < MAX_TURN * MAX_TURN { bow } else { DVec3::ZERO };
        carry(self.carried, self.tangent, point.tangent, bow)
    }
}

/// Double reflection of `up` from one unit tangent to another, along the chord `from + to + bow`.
/// Without a bow it is the least rotation between the tangents.
pub(super) fn carry(up: DVec3, from: DVec3, to: DVec3, bow: DVec3) -> DVec3 {
    let chord = from + to + bow;
    // At a reversal any half turn would do; the one about `up` keeps the picture upright.
    let carried = if chord.length_squared() < 1e-12 {
        up
    } else {
        // Mirrors need no unit normals, and so no square roots.
        let mirrored = |vector: DVec3, normal: DVec3| {
            vector - normal * (2.0 * vector.dot(normal) / normal.length_squared())
        };
        mirrored(mirrored(up, chord), to - mirrored(from, chord))
    };
    carried.reject_from_normalized(to).try_normalize().unwrap_or_else(|| to.any_orthonormal_vector())
}

/// What the wished roll does between two stations.
pub(super) enum RollCourse {
    /// It changes little, and halfway is `bow` above a linear change.
    Gentle {
        change: f64,
        bow: f64,
    },
    /// It is undefined somewhere, on a straight or at an inflection, and will be bridged.
    Interrupted,
    Unresolved,
}

impl RollCourse {
    pub(super) fn through(cell @ [start, middle, end]: &[Station; 3], period: f64) -> Self {
        if cell.iter().any(|station| !station.is_guided) {
            return Self::Interrupted;
        }
        let [to_middle, change] = [middle, end].map(|station| wrap(station.roll - start.roll, TAU));
        let length = end.distance - start.distance;
        let share = if length > 0.0 { (middle.distance - start.distance) / length } else { 0.5 };
        let bow = to_middle - share * change;
        if change.abs() <= MAX_ROLL && bow.abs() <= MAX_ROLL_BOW {
            Self::Gentle { change, bow }
        } else if change.abs().max(to_middle.abs()) > MAX_ROLL && wrap(change, period).abs() < INFLECTION {
            Self::Interrupted
        } else {
            Self::Unresolved
        }
    }
}
