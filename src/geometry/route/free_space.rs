//! Where a route may go.

use glam::DVec3;

use crate::geometry::Obstacles;
use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::segment::Segment;

/// The share of the clearance that rounding may take, so that a path can fly at just that height.
/// The finished curve is allowed twice as much as the ways that it follows.
const ROUNDING: f64 = 5e-7;

/// A segment is tested in at least so many pieces, each simple enough for three probes.
const PIECES: u32 = 8;

/// A piece is no further from its chord than this many times the furthest of its probes.
const PROBE_MARGIN: f64 = 1.5;

/// After so many halvings a piece is its chord, to the last digit.
const MAX_DEPTH: u32 = 26;

#[derive(Clone, Copy)]
pub(super) struct FreeSpace<'a> {
    pub obstacles: &'a Obstacles,
    pub clearance: f64,
    /// A unit vector.
    pub up: DVec3,
}

impl FreeSpace<'_> {
    /// The least distance that counts as the clearance.
    pub(super) fn least(&self) -> f64 {
        self.clearance * (1.0 - ROUNDING)
    }

    pub(super) fn holds_line(&self, start: DVec3, end: DVec3) -> bool {
        self.obstacles.is_clear(start, end, self.least())
    }

    /// Whether every point of a segment keeps the clearance.
    pub(super) fn holds(&self, segment: &Segment) -> bool {
        let bound = |k: u32| f64::from(k) / f64::from(PIECES);
        (0..PIECES).all(|k| self.holds_piece(segment, [bound(k), bound(k + 1)], 0))
    }

    fn holds_piece(&self, segment: &Segment, [from, to]: [f64; 2], depth: u32) -> bool {
        let needed = self.clearance * (1.0 - 2.0 * ROUNDING);
        let (start, end) = (segment.position(from), segment.position(to));
        let probe = |share: f64| distance_to_leg(segment.position(from + (to - from) * share), start, end);
        let sag = PROBE_MARGIN * [0.25, 0.5, 0.75].map(probe).into_iter().fold(0.0, f64::max);
        let Some(approach) = self.obstacles.approach(start, end, needed + sag) else { return true };
        let middle = f64::midpoint(from, to);
        approach.distance + sag >= needed
            && depth < MAX_DEPTH
            && [[from, middle], [middle, to]]
                .into_iter()
                .all(|half| self.holds_piece(segment, half, depth + 1))
    }
}
