//! Swinging round sharp points.
//!
//! At a corner the path's frame jumps. A camera that looks along the path spreads that jump over
//! the time just before and after, or over its hold there. Swings never overlap.

use std::f64::consts::FRAC_PI_3;

use glam::{DQuat, DVec3};

use super::keyed::Keyed;
use super::schedule::Schedule;
use crate::geometry::Frames;
use crate::geometry::curve::{Location, is_corner};
use crate::geometry::frames::roll::smooth_step;

/// The mean rate of a swing in radians a second, an unhurried pan. Its peak is half as much again.
const SWING_RATE: f64 = FRAC_PI_3;

/// Even a slight kink takes this many seconds, or it would look like a twitch.
const SHORTEST_SWING: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
struct Swing {
    start: f64,
    end: f64,
    /// The distance from which the path's frame has jumped.
    distance: f64,
    /// The jump, as an axis in the camera's own frame times an angle.
    turn: DVec3,
}

/// The swings of one flight, in order of time.
#[derive(Clone, Debug, Default)]
pub(super) struct Swings(Vec<Swing>);

impl Swings {
    pub(super) fn new(frames: &Frames, schedule: &Schedule) -> Self {
        let (path, seconds) = (frames.curve(), schedule.span.seconds);
        let timing = &schedule.distance;
        let jump_after = |segment: usize| {
            let sides = [Location::end_of(segment), Location::start_of(path.segment_after(segment)?)];
            let [arriving, leaving] = sides.map(|side| path.bend_at(side).tangent);
            is_corner(arriving, leaving).then(|| {
                let [before, after] = sides.map(|side| frames.frame_at(side).rotation());
                before.conjugate() * before.change_to(after)
            })
        };
        let last = path.segments().len() - 1;
        // At first each swing lasts only as long as the camera stands at its corner.
        let standing = |segment: usize| {
            let (turn, distance) = (jump_after(segment)?, path.distance_at(Location::start_of(segment + 1)));
            Some(Swing {
                start: timing.time_of(distance),
                end: timing.last_time_of(distance),
                distance,
                turn,
            })
        };
        let mut corners: Vec<_> = (0..last).filter_map(standing).collect();
        if let Some(turn) = jump_after(last) {
            let (start, end) = (timing.time_of(path.length()), timing.last_time_of(0.0));
            corners.insert(0, Swing { start: start - seconds, end, distance: 0.0, turn });
            corners.push(Swing { start, end: end + seconds, distance: f64::INFINITY, turn });
        }

        let gaps: Vec<_> = corners.array_windows().map(|[from, to]| 0.5 * (to.start - from.end)).collect();
        // The ends of the shot bound a swing too; the two halves of one at the seam bound each other.
        let (lead, trail) = match (corners.first(), corners.last()) {
            (Some(first), _) if first.distance == 0.0 => (gaps[gaps.len() - 1], gaps[0]),
            (Some(first), Some(last)) => (first.start, seconds - last.end),
            _ => (0.0, 0.0),
        };
        for (index, swing) in corners.iter_mut().enumerate() {
            let before = index.checked_sub(1).map_or(lead, |gap| gaps[gap]);
            let after = gaps.get(index).copied().unwrap_or(trail);
            let wanted = (swing.turn.length() / SWING_RATE).max(SHORTEST_SWING);
            let margin = (0.5 * (wanted - (swing.end - swing.start))).max(0.0);
            swing.start -= margin.min(before);
            swing.end += margin.min(after);
        }
        Self(corners)
    }

    /// What turns the path's frame at `distance` into the camera's at `time`.
    pub(super) fn correction(&self, time: f64, distance: f64) -> DQuat {
        let next = self.0.partition_point(|swing| swing.end < time);
        let is_under_way = |swing: &&Swing| swing.start <= time && swing.start < swing.end;
        let Some(swing) = self.0.get(next).filter(is_under_way) else { return DQuat::IDENTITY };
        let swung = smooth_step((time - swing.start) / (swing.end - swing.start));
        DQuat::from_scaled_axis(swing.turn * (swung - f64::from(distance >= swing.distance)))
    }
}
