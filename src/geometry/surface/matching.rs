//! Which places of two rails belong together.
//!
//! Rails with the same number of corners are matched corner to corner: first the ends of each
//! bend, then, between those, joint to joint if they have the same number. Everything else is
//! matched by share of length.

use std::ops::Range;

use super::rail::RailSpan;
use super::track::Joint;
use crate::geometry::Curve;
use crate::geometry::curve::points::joint_location;

/// Joints that are nearer than this share of their stretch face each other.
const FACING: f64 = 1e-9;

/// Pairs of spans that cover both rails. A sharp corner that faces a bend has spans of no length.
pub(super) fn pair(rails: [&Curve; 2]) -> Vec<[RailSpan; 2]> {
    let mut landmarks = rails.map(landmarks);
    let has_same_corners = landmarks[0].len() == landmarks[1].len() && landmarks[0].len() > 2;
    if !has_same_corners {
        landmarks = rails.map(|rail| vec![0, rail.segments().len()]);
    }
    let is_rounded = has_same_corners && rails.iter().all(|rail| !rail.bends().is_empty());
    let mut pairs = Vec::new();
    for (first, second) in landmarks[0].array_windows().zip(landmarks[1].array_windows()) {
        let stretches = [first, second].map(|&[from, to]| from..to);
        if is_rounded && stretches[0].len() == stretches[1].len() {
            let [first, second] = stretches;
            pairs.extend(
                first
                    .zip(second)
                    .map(|(a, b)| [a, b].map(|segment| RailSpan { segment, from: 0.0, to: 1.0 })),
            );
        } else if stretches.iter().any(|stretch| !stretch.is_empty()) {
            pair_by_length(rails, stretches, &mut pairs);
        }
    }
    pairs
}

/// The joints at which the rail starts, each corner starts and ends, and the rail ends.
fn landmarks(rail: &Curve) -> Vec<usize> {
    [&[0], corners(rail).as_flattened(), &[rail.segments().len()]].concat()
}

/// The joints at which each corner starts and ends.
pub(super) fn corners(rail: &Curve) -> Vec<[usize; 2]> {
    if !rail.bends().is_empty() {
        return rail.bends().iter().map(|bend| bend.joints).collect();
    }
    let joints = Joint::all_of(rail);
    let is_sharp = |&joint: &usize| joints[(joint + joints.len() - 1) % joints.len()] == Joint::Crease;
    (0..joints.len()).filter(is_sharp).map(|joint| [joint; 2]).collect()
}

/// What the change of pace leaves between two pairs of spans with these lengths.
pub(super) fn pace_joint([a, b]: [f64; 2], [c, d]: [f64; 2]) -> Joint {
    /// Rails whose speeds keep their ratio to within this leave no mark.
    const SAME_RATIO: f64 = 1e-6;
    if (a / (a + b) - c / (c + d)).abs() <= SAME_RATIO { Joint::Smooth } else { Joint::Border }
}

fn distance_of_joint(rail: &Curve, joint: usize) -> f64 {
    rail.distance_at(joint_location(joint, rail.segments().len()))
}

/// Cuts two stretches of segments at each other's joints.
fn pair_by_length(rails: [&Curve; 2], stretches: [Range<usize>; 2], pairs: &mut Vec<[RailSpan; 2]>) {
    let mut walkers = [0, 1].map(|side| Walker::new(rails[side], stretches[side].clone()));
    loop {
        let share = walkers[0].next_joint().min(walkers[1].next_joint());
        pairs.push(walkers.each_mut().map(|walker| walker.advance(share)));
        if walkers.iter().all(|walker| walker.segments.is_empty()) {
            return;
        }
    }
}

/// Goes along a stretch of a rail.
struct Walker<'a> {
    rail: &'a Curve,
    /// Those that are not yet behind it.
    segments: Range<usize>,
    /// The share of the first of them that is.
    passed: f64,
    /// The distance at which the stretch starts, and its length.
    start: f64,
    length: f64,
}

impl<'a> Walker<'a> {
    fn new(rail: &'a Curve, segments: Range<usize>) -> Self {
        let [start, end] = [segments.start, segments.end].map(|joint| distance_of_joint(rail, joint));
        Self { rail, segments, passed: 0.0, start, length: end - start }
    }

    /// A bend can be too short to add to the distance. Its joints then all lie at its end.
    fn share_of(&self, joint: usize) -> f64 {
        if self.length > 0.0 { (distance_of_joint(self.rail, joint) - self.start) / self.length } else { 1.0 }
    }

    /// The share of the stretch at which the present segment ends.
    fn next_joint(&self) -> f64 {
        if self.segments.len() > 1 { self.share_of(self.segments.start + 1) } else { 1.0 }
    }

    /// The span from here to a `share` of the stretch.
    fn advance(&mut self, share: f64) -> RailSpan {
        let (segment, from) = (self.segments.start, self.passed);
        if self.segments.is_empty() {
            let last = self.rail.segments().len() - 1;
            let at = if segment > last { 1.0 } else { 0.0 };
            return RailSpan { segment: segment.min(last), from: at, to: at };
        }
        let (start, end) = (self.share_of(segment), self.next_joint());
        if end - share <= FACING {
            (self.segments.start, self.passed) = (segment + 1, 0.0);
            return RailSpan { segment, from, to: 1.0 };
        }
        self.passed = ((share - start) / (end - start)).max(from);
        RailSpan { segment, from, to: self.passed }
    }
}
