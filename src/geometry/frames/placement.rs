//! Where along a curve the stations go: close enough that the frame changes little between them.
//!
//! Runs of segments are surveyed apart, each from an arbitrary up. Two rotation-minimising frames
//! differ by a constant roll, so each run is then rolled to continue the one before it.

use std::ops::Range;

use rayon::prelude::*;

use super::FrameMode;
use super::stations::{Guide, MAX_DEPTH, MAX_STATIONS_PER_SEGMENT, MAX_TURN, RollCourse, Station, roll_to};
use crate::geometry::curve::{Curve, Location, is_corner};
use crate::geometry::segment::CurvePoint;
use crate::limits::MAX_STATIONS;

/// The second difference of the curvature vector between stations, times their distance. The
/// error of double reflection grows with it.
const MAX_CURVATURE_BOW: f64 = 5e-4;

/// A segment longer than this share of the curve gets stations at its quarters, where rolls that
/// are spread round its joints can start.
const LONG_SEGMENT: f64 = 1e-3;

/// Segments in a run, and in all the runs that are held apart at one time.
const RUN: usize = 128;
const WAVE: usize = 128 * RUN;

pub(super) fn place(curve: &Curve, guide: &Guide) -> Vec<Station> {
    let count = curve.segments().len();
    let allowance = (MAX_STATIONS / count).max(1);
    let survey = |first: usize| {
        let run = first..count.min(first + RUN);
        let attempt = |max_depth, allowance| {
            Survey { curve, guide, stations: Vec::new(), max_depth, budget: 0 }.of(run.clone(), allowance)
        };
        // Where a huge curve is too busy for its share of the stations, they are spread evenly.
        attempt(MAX_DEPTH, allowance).or_else(|| attempt(allowance.ilog2(), usize::MAX)).unwrap_or_default()
    };
    let mut stations = Vec::new();
    for wave in (0..count).step_by(WAVE) {
        let runs: Vec<_> = (wave..count.min(wave + WAVE)).into_par_iter().step_by(RUN).map(survey).collect();
        stations.reserve(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| append(&mut stations, run, curve));
    }
    stations
}

fn append(stations: &mut Vec<Station>, mut run: Vec<Station>, curve: &Curve) {
    if let Some(last) = stations.last() {
        let first = run[0];
        let carried = last.carry(&curve.bend_at(first.location), first.distance);
        let angle = roll_to(carried, first.carried, first.tangent);
        let (sin, cos) = angle.sin_cos();
        for station in &mut run {
            station.carried = station.carried * cos + station.tangent.cross(station.carried) * sin;
            station.roll -= if station.is_guided { angle } else { 0.0 };
        }
        stations.pop_if(|last| stands_in_for(&first, last));
    }
    stations.extend(run);
}

/// Whether the station after a joint makes the one before it needless, as it does if that is G2.
fn stands_in_for(after: &Station, before: &Station) -> bool {
    let jump = before.curvature_vector.distance(after.curvature_vector);
    !is_corner(before.tangent, after.tangent)
        && jump <= 1e-6 * after.curvature_vector.length()
        && before.is_guided == after.is_guided
}

/// A place that may become a station.
struct StationCandidate {
    location: Location,
    distance: f64,
    point: CurvePoint,
}

struct Survey<'a> {
    curve: &'a Curve,
    guide: &'a Guide,
    stations: Vec<Station>,
    max_depth: u32,
    /// The number of stations at which the present segment stops being refined.
    budget: usize,
}

impl Survey<'_> {
    /// The stations of some segments, unless they need clearly more than `allowance` each.
    fn of(mut self, segments: Range<usize>, allowance: usize) -> Option<Vec<Station>> {
        for (done, segment) in segments.enumerate() {
            let start = self.station(self.stations.last(), &self.site(Location::start_of(segment)));
            self.stations.pop_if(|last| stands_in_for(&start, last));
            self.stations.push(start);
            self.budget = self.stations.len() + MAX_STATIONS_PER_SEGMENT;
            let is_long = self.curve.segment_length(segment) > LONG_SEGMENT * self.curve.length();
            let parts = if is_long { 4 } else { 1 };
            for part in 1..=parts {
                self.reach(&self.site(Location { segment, u: f64::from(part) / f64::from(parts) }), 0);
            }
            if self.stations.len() > allowance.saturating_mul(RUN.min(done + RUN / 4)).saturating_add(1) {
                return None;
            }
        }
        Some(self.stations)
    }

    /// Adds stations from the last one up to and including `to`.
    fn reach(&mut self, to: &StationCandidate, depth: u32) {
        let last = self.stations.len() - 1;
        let start = self.stations[last];
        let halfway =
            || self.site(Location { u: f64::midpoint(start.location.u, to.location.u), ..to.location });
        let length = (to.distance - start.distance).max(0.0);
        let course_to = |end: Station, halfway: &StationCandidate| {
            RollCourse::through(&[start, self.station(Some(&start), halfway), end], self.guide.period())
        };
        if depth >= self.max_depth || self.stations.len() >= self.budget {
            let end = self.station(Some(&start), to);
            // On a huge curve the place halfway is costly, and is of use only to a gentle roll.
            if start.may_roll_gently_to(&end) {
                let course = course_to(end, &halfway());
                self.stations[last].set_course(&course, length);
            }
            return self.stations.push(end);
        }
        let halfway = halfway();
        let bends = [start.curvature_vector, halfway.point.curvature_vector, to.point.curvature_vector];
        let sharpest = bends.iter().map(|bend| bend.length_squared()).fold(0.0, f64::max).sqrt();
        let turn = (sharpest * length).max(start.tangent.distance(to.point.tangent));
        let bow = (bends[0] - 2.0 * bends[1] + bends[2]).length() * length;
        let is_coarse = turn > MAX_TURN || bow > MAX_CURVATURE_BOW;
        // With no roll to follow, the halves need no closer look if their shares of these are fine.
        let halves_will_do = turn <= 2.0 * MAX_TURN && bow <= 8.0 * MAX_CURVATURE_BOW;
        if is_coarse && halves_will_do && self.guide.mode == FrameMode::RotationMinimizing {
            let middle = self.station(Some(&start), &halfway);
            return self.stations.extend([middle, self.station(Some(&middle), to)]);
        }
        if !is_coarse {
            let end = self.station(Some(&start), to);
            let is_guided = start.is_guided && end.is_guided;
            let course = if is_guided { course_to(end, &halfway) } else { RollCourse::Interrupted };
            if !matches!(course, RollCourse::Unresolved) {
                self.stations[last].set_course(&course, length);
                return self.stations.push(end);
            }
        }
        self.reach(&halfway, depth + 1);
        self.reach(to, depth + 1);
    }

    fn site(&self, location: Location) -> StationCandidate {
        StationCandidate {
            location,
            distance: self.curve.distance_at(location),
            point: self.curve.bend_at(location),
        }
    }

    fn station(
        &self,
        previous: Option<&Station>,
        StationCandidate { location, distance, point }: &StationCandidate,
    ) -> Station {
        let distance = distance.max(previous.map_or(0.0, |station| station.distance));
        let carried = match previous {
            Some(previous) => previous.carry(point, distance),
            None => self.guide.upright(point.tangent),
        };
        Station::new(
            *location,
            distance,
            point,
            carried,
            self.guide.wish(point, carried, *location, self.curve),
        )
    }
}
