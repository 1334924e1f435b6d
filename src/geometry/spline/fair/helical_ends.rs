//! Carrying a helix on past its end.
//!
//! The fairest end is a circle, so left alone a helix would lose its torsion over its last few
//! legs. Where the last points do wind evenly, the solve is given more of them, unseen.

use std::f64::consts::FRAC_PI_2;

use glam::{DQuat, DVec3};

use super::legs::ramp;

/// An end's effect falls to less than half with each leg, so after these it is a few thousandths.
const UNSEEN_POINTS: usize = 8;

/// By what share of its leg the end may miss the helix of the four points beside it, for full trust
/// and for none.
const MISS: [f64; 2] = [0.01, 0.05];

/// The same for the twist in radians. With more, the points are a zigzag.
const TWIST: [f64; 2] = [0.7 * FRAC_PI_2, FRAC_PI_2];

/// With less trust than this the points would change nothing that shows.
const LEAST_TRUST: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Continuation {
    /// From the end outward.
    pub points: Vec<DVec3>,
    /// How much they count, up to 1.
    pub trust: f64,
}

impl Continuation {
    /// What would come before the first of `points`.
    pub(super) fn before(points: impl Iterator<Item = DVec3>) -> Self {
        let [end, d, c, b, a] = points.take(5).collect::<Vec<_>>()[..] else { return Self::default() };
        let miss = following([a, b, c, d]).distance(end) / d.distance(end);
        let trust = (1.0 - ramp(miss, MISS)) * (1.0 - ramp(twist([b, c, d, end]).abs(), TWIST));
        if trust < LEAST_TRUST {
            return Self::default();
        }
        let mut last = [b, c, d, end];
        let step = |_| {
            last = [last[1], last[2], last[3], following(last)];
            last[3]
        };
        Self { points: (0..UNSEEN_POINTS).map(step).collect(), trust }
    }
}

/// The angle about the middle leg from the plane of the first three points to that of the last.
fn twist([a, b, c, d]: [DVec3; 4]) -> f64 {
    let axis = (c - b).normalize();
    let [from, to] = [(b - a).cross(axis), axis.cross(d - c)];
    from.cross(to).dot(axis).atan2(from.dot(to))
}

/// The point that repeats the last turn and twist. It is on the circle of the others, if they have one.
fn following(points @ [_, b, c, d]: [DVec3; 4]) -> DVec3 {
    let axis = (d - c).normalize();
    d + DQuat::from_axis_angle(axis, twist(points)) * (b - c).reflect(axis)
}
