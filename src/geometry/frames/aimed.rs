//! Frames that look somewhere other than along their curve.
//!
//! They are made as a curve's are, with the line of sight for the tangent and time for the
//! distance. So they too pass through the vertical without a flip, and close round a loop.

use glam::DVec3;

use super::stations::{Guide, MAX_DEPTH, MAX_STATIONS_PER_SEGMENT, RollCourse, Station};
use super::{Frame, FrameMode, limit, roll};
use crate::geometry::curve::{Curve, Location};
use crate::geometry::segment::CurvePoint;

/// Radians that the line of sight may turn between stations, which know nothing of how it bends.
const MAX_TURN: f64 = 0.05;

/// Where an eye is, and the unit direction in which it looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineOfSight {
    pub position: DVec3,
    pub direction: DVec3,
}

impl From<LineOfSight> for CurvePoint {
    fn from(LineOfSight { position, direction }: LineOfSight) -> Self {
        Self { position, tangent: direction, curvature_vector: DVec3::ZERO, torsion: 0.0 }
    }
}

/// Which way is up for a line of sight that changes with time.
#[derive(Clone, Debug)]
pub(crate) struct AimedFrames {
    path: Curve,
    guide: Guide,
    stations: Vec<Station>,
}

impl AimedFrames {
    /// A gaze from `path` that has yet to [follow](Self::follow) anything. The path's binormal
    /// says nothing about a view across it, so `Frenet` stands for `Level`.
    pub(crate) fn new(path: &Curve, mode: FrameMode, world_up: DVec3) -> Self {
        let mode = if mode == FrameMode::Frenet { FrameMode::Level } else { mode };
        Self { path: path.clone(), guide: Guide::new(path, mode, world_up), stations: Vec::new() }
    }

    /// Follows `sight` from time 0 through the increasing `times`, between which it does nothing
    /// sudden and back again. `roll_rate` limits the roll, in radians a second.
    pub(crate) fn follow(
        mut self,
        sight: impl Fn(f64) -> LineOfSight,
        times: &[f64],
        closed: bool,
        roll_rate: Option<f64>,
    ) -> Self {
        self.stations = vec![self.station(None, 0.0, sight(0.0))];
        for &time in times {
            self.reach(&sight, time, 0, self.stations.len() + MAX_STATIONS_PER_SEGMENT);
        }
        roll::settle(&mut self.stations, closed, &self.guide);
        if let Some(roll_rate) = roll_rate {
            limit::apply(&mut self.stations, |_| roll_rate, closed);
        }
        self
    }

    /// The frame at `time`, given the sight then.
    pub(crate) fn frame(&self, time: f64, sight: LineOfSight) -> Frame {
        let inner = &self.stations[1..self.stations.len() - 1];
        let index = inner.partition_point(|station| station.distance <= time);
        let cell = [&self.stations[index], &self.stations[index + 1]];
        let point = sight.into();
        self.guide.frame_between(cell, &point, time, |carried| self.wish(&point, carried))
    }

    /// Adds stations from the last one up to and including one at `time`.
    fn reach(&mut self, sight: &impl Fn(f64) -> LineOfSight, time: f64, depth: u32, budget: usize) {
        let last = self.stations.len() - 1;
        let start = self.stations[last];
        let halfway = f64::midpoint(start.distance, time);
        let [middle, end] = [halfway, time].map(|time| self.station(Some(&start), time, sight(time)));
        let course = RollCourse::through(&[start, middle, end], self.guide.period());
        let turn = start.tangent.distance(middle.tangent) + middle.tangent.distance(end.tangent);
        let can_split = depth < MAX_DEPTH && self.stations.len() < budget;
        if can_split && (turn > MAX_TURN || matches!(course, RollCourse::Unresolved)) {
            self.reach(sight, halfway, depth + 1, budget);
            self.reach(sight, time, depth + 1, budget);
        } else {
            self.stations[last].set_course(&course, time - start.distance);
            self.stations.push(end);
        }
    }

    fn station(&self, previous: Option<&Station>, time: f64, sight: LineOfSight) -> Station {
        let point = sight.into();
        let carried =
            previous.map_or_else(|| self.guide.upright(sight.direction), |from| from.carry(&point, time));
        Station::new(Location::default(), time, &point, carried, self.wish(&point, carried))
    }

    fn wish(&self, point: &CurvePoint, carried: DVec3) -> Option<f64> {
        self.guide.wish(point, carried, Location::default(), &self.path)
    }
}
