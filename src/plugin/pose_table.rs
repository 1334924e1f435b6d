//! Poses along a curve, many times quicker than its exact frames and as good in `f32`.
//!
//! A segment is sampled when it is first asked for, as finely as it needs. Between samples the
//! position is a Hermite cubic by arc length, and the rotation a straight mix.

use std::iter::repeat_n;
use std::sync::OnceLock;

use bevy::math::{DQuat, DVec3};

use crate::geometry::{Curve, Frames};

/// The greatest error of a position halfway between samples, as a share of the segment's length.
const POSITION_ERROR: f64 = 1e-6;

/// And of a rotation, in radians.
const ROTATION_ERROR: f64 = 1e-4;

/// Halvings of a segment: at least so many, since an S looks straight at its middle; and at most
/// so many, since a cusp never looks smooth.
const HALVINGS: [u32; 2] = [2, 12];

pub(super) struct PoseTable {
    frames: Frames,
    segments: Vec<OnceLock<SegmentRows>>,
}

struct SegmentRows {
    rows: Box<[TableRow]>,
    /// The row before each of equal steps, which are as short as the shortest between two rows. It
    /// spares a search, which would wait for memory at every comparison.
    by_step: Box<[u16]>,
}

#[derive(Clone, Copy)]
struct TableRow {
    /// Of the segment's length.
    share: f64,
    position: DVec3,
    /// The derivative of the position by `share`.
    velocity: DVec3,
    rotation: DQuat,
}

/// A share of a segment, and the rows on both sides of it.
pub(super) struct TablePlace<'a> {
    rows: [&'a TableRow; 2],
    share: f64,
}

impl PoseTable {
    pub(super) fn new(frames: Frames) -> Self {
        Self { segments: frames.curve().segments().iter().map(|_| OnceLock::new()).collect(), frames }
    }

    pub(super) fn curve(&self) -> &Curve {
        self.frames.curve()
    }

    /// The place at a `distance` from 0 to the length.
    #[inline]
    pub(super) fn place(&self, distance: f64) -> TablePlace<'_> {
        let starts = self.curve().starts();
        let segment = starts[1..starts.len() - 1].partition_point(|&start| start <= distance);
        let length = starts[segment + 1] - starts[segment];
        let share = if length > 0.0 { (distance - starts[segment]) / length } else { 0.0 };
        let SegmentRows { rows, by_step } = self.segments[segment].get_or_init(|| self.sample(segment));
        let step = ((share * by_step.len() as f64) as usize).min(by_step.len() - 1);
        let row = usize::from(by_step[step]);
        TablePlace { rows: [&rows[row], &rows[row + 1]], share }
    }

    fn sample(&self, segment: usize) -> SegmentRows {
        let length = self.curve().segment_length(segment);
        let row = |share: f64| {
            let frame = self.frames.frame_at(self.curve().locate_in(segment, share));
            TableRow {
                share,
                position: frame.position,
                velocity: frame.tangent * length,
                rotation: frame.rotation(),
            }
        };
        let (mut rows, mut ahead) = (vec![row(0.0)], vec![(row(1.0), 0)]);
        while let Some((end, depth)) = ahead.pop() {
            let start = rows[rows.len() - 1];
            let middle = row(start.share.midpoint(end.share));
            let (position, rotation) = start.towards(&end, middle.share);
            let is_off = position.distance(middle.position) > POSITION_ERROR * length
                || rotation.angle_between(middle.rotation) > ROTATION_ERROR;
            if depth < HALVINGS[usize::from(is_off)] {
                ahead.extend([(end, depth + 1), (middle, depth + 1)]);
            } else {
                rows.extend([middle, end]);
            }
        }
        // Shares come of halving, so these quotients are exact.
        let gaps = || rows.array_windows().map(|[row, next]| next.share - row.share);
        let step = gaps().fold(1.0, f64::min);
        let by_step = gaps().zip(0..).flat_map(|(gap, row)| repeat_n(row, (gap / step) as usize)).collect();
        SegmentRows { rows: rows.into(), by_step }
    }
}

impl TablePlace<'_> {
    /// The position and the rotation.
    #[inline]
    pub(super) fn pose(&self) -> (DVec3, DQuat) {
        self.rows[0].towards(self.rows[1], self.share)
    }
}

impl TableRow {
    #[inline]
    fn towards(&self, next: &Self, share: f64) -> (DVec3, DQuat) {
        let step = next.share - self.share;
        let (t, chord) = ((share - self.share) / step, next.position - self.position);
        let bulge = (self.velocity * step - chord) * (1.0 - t) + (chord - next.velocity * step) * t;
        (self.position + chord * t + bulge * (t * (1.0 - t)), self.rotation.lerp(next.rotation, t))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{FrameMode, Spline};

    #[test]
    fn it_agrees_with_the_exact_frames_also_beside_a_corner() {
        let points = [
            [0.0, 0.0, 0.0],
            [4.0, 1.0, 0.0],
            [6.0, 3.0, 5.0],
            [1.0, 0.0, 6.0],
            [0.5, 0.2, 5.0],
            [-4.0, 2.0, 2.0],
        ];
        let curve = Spline::new(points).sharp([3]).build().unwrap();
        for mode in [FrameMode::Level, FrameMode::Frenet, FrameMode::RotationMinimizing] {
            let frames = Frames::new(&curve, mode, DVec3::Y);
            let table = PoseTable::new(frames.clone());
            for distance in (0..=2000).map(|k| curve.length() * f64::from(k) / 2000.0) {
                let ((position, rotation), exact) = (table.place(distance).pose(), frames.frame(distance));
                assert!(position.distance(exact.position) < 1e-5, "{mode:?} at {distance}");
                assert!(rotation.angle_between(exact.rotation()) < 1e-3, "{mode:?} at {distance}");
            }
        }
    }
}
