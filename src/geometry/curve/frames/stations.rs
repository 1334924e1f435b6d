//! Stations along a curve, close enough that the frame changes little between them.
//!
//! The rotation-minimising frame goes from one to the next by double reflection (Wang, Jüttler,
//! Zheng and Liu). The chord that the method needs is estimated from tangents and curvatures, to
//! the same order, because the difference of two positions is noise on a short step far from
//! the origin.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::FrameMode;
use super::roll::wrap;
use crate::geometry::curve::{Curve, CurvePoint, Location, is_corner};

/// Radians that the tangent may turn between stations.
const MAX_TURN: f64 = 0.1;

/// The second difference of the curvature vector between stations, times their distance. The
/// error of double reflection grows with it.
const MAX_CURVATURE_BOW: f64 = 5e-4;

/// Radians that the wished roll may change between stations.
const MAX_ROLL: f64 = 0.1;

/// Radians by which the wished roll may depart from a linear change between stations.
const MAX_ROLL_BOW: f64 = 0.002;

/// A binormal that comes back reversed to within this many radians has passed an inflection.
const INFLECTION: f64 = 0.02;

/// A segment longer than this share of the curve gets stations at its quarters, where rolls that
/// are spread round its joints can start.
const LONG_SEGMENT: f64 = 1e-3;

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
        let is_off_tangent = |up: &DVec3| up.cross(point.tangent).length() > VERTICAL;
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
        let bow = if bow.length() < MAX_TURN { bow } else { DVec3::ZERO };
        carry(self.carried, self.tangent, point.tangent, bow)
    }
}

/// Double reflection of `up` from one unit tangent to another, along the chord `from + to + bow`.
/// Without a bow it is the least rotation between the tangents.
pub(super) fn carry(up: DVec3, from: DVec3, to: DVec3, bow: DVec3) -> DVec3 {
    let chord = from + to + bow;
    // At a reversal any half turn would do; the one about `up` keeps the picture upright.
    let carried = if chord.length() < 1e-6 {
        up
    } else {
        let mirror = chord.normalize();
        up.reflect(mirror).reflect((to - from.reflect(mirror)).normalize_or_zero())
    };
    carried.reject_from_normalized(to).try_normalize().unwrap_or_else(|| to.any_orthonormal_vector())
}

pub(super) fn place(curve: &Curve, guide: &Guide) -> Vec<Station> {
    let mut survey = Survey { curve, guide, stations: Vec::new(), budget: 0 };
    for segment in 0..curve.segments().len() {
        survey.enter(segment);
        survey.budget = survey.stations.len() + MAX_STATIONS_PER_SEGMENT;
        let is_long = curve.segment_length(segment) > LONG_SEGMENT * curve.length();
        let parts = if is_long { 4 } else { 1 };
        for part in 1..=parts {
            let from = f64::from(part - 1) / f64::from(parts);
            let location = Location { segment, u: f64::from(part) / f64::from(parts) };
            survey.reach(from, location, &curve.point_at(location), 0);
        }
    }
    survey.stations
}

struct Survey<'a> {
    curve: &'a Curve,
    guide: &'a Guide,
    stations: Vec<Station>,
    /// The number of stations at which the present segment stops being refined.
    budget: usize,
}

impl Survey<'_> {
    /// Adds the station at the start of a segment, in place of the last one if the joint is G2.
    fn enter(&mut self, segment: usize) {
        let location = Location::start_of(segment);
        let point = self.curve.point_at(location);
        let station = self.station(self.stations.last(), location, &point);
        self.stations.pop_if(|last| {
            let jump = last.curvature_vector.distance(point.curvature_vector);
            !is_corner(last.tangent, point.tangent)
                && jump <= 1e-6 * point.curvature()
                && last.is_guided == station.is_guided
        });
        self.stations.push(station);
    }

    /// Adds stations from the last one, at the parameter `from`, up to and including `to`.
    fn reach(&mut self, from: f64, to: Location, point: &CurvePoint, depth: u32) {
        let last = self.stations.len() - 1;
        let start = self.stations[last];
        let halfway = Location { u: f64::midpoint(from, to.u), ..to };
        let halfway_point = self.curve.point_at(halfway);
        let middle = self.station(Some(&start), halfway, &halfway_point);
        let end = self.station(Some(&start), to, point);
        let cell = [start, middle, end];
        let length = end.distance - start.distance;
        let course = RollCourse::through(&cell, self.guide.period());

        let sharpest = cell.iter().map(|station| station.curvature_vector.length()).fold(0.0, f64::max);
        let turn = (sharpest * length).max(start.tangent.distance(end.tangent));
        let bow = start.curvature_vector - 2.0 * middle.curvature_vector + end.curvature_vector;
        let is_coarse = turn > MAX_TURN || bow.length() * length > MAX_CURVATURE_BOW;
        let can_split = depth < MAX_DEPTH && self.stations.len() < self.budget;
        if can_split && (is_coarse || matches!(course, RollCourse::Unresolved)) {
            self.reach(from, halfway, &halfway_point, depth + 1);
            self.reach(halfway.u, to, point, depth + 1);
            return;
        }
        self.stations[last].set_course(&course, length);
        self.stations.push(end);
    }

    fn station(&self, previous: Option<&Station>, location: Location, point: &CurvePoint) -> Station {
        let distance = self.curve.distance_at(location).max(previous.map_or(0.0, |station| station.distance));
        let carried = match previous {
            Some(previous) => previous.carry(point, distance),
            None => self.guide.upright(point.tangent),
        };
        let wish = self.guide.wish(point, carried, location, self.curve);
        Station::new(location, distance, point, carried, wish)
    }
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
