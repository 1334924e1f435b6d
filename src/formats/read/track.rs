//! Points in order, and what was recorded beside them.

use glam::{DQuat, DVec3};

use super::error::Notice;
use super::times::mend_times;
use crate::formats::pose::Pose;

/// Points in order. Each list that is present has one entry a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Track {
    pub points: Vec<DVec3>,
    /// Seconds. In a [`Recording`](super::Recording) they start at 0 and increase strictly.
    pub times: Option<Vec<f64>>,
    /// Camera to world, looking along -Z with +Y up.
    pub rotations: Option<Vec<DQuat>>,
    /// Vertical, in degrees.
    pub fovs: Option<Vec<f64>>,
    /// Whether it is a loop, where the file says.
    pub closed: Option<bool>,
    pub kind: PointKind,
}

/// How a track's points stand to its path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PointKind {
    /// They may be noisy.
    #[default]
    Measured,
    /// They are the frames of a finished shot, and every one is meant.
    Designed,
    /// Straight legs join them.
    Waypoints,
}

impl Track {
    pub(super) fn of_poses(poses: impl IntoIterator<Item = Pose>) -> Self {
        let (points, rotations) = poses.into_iter().map(|pose| (pose.position, pose.rotation)).unzip();
        Self { points, rotations: Some(rotations), ..Self::default() }
    }

    /// The samples with these indices.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(values: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| values[index]).collect()
        }
        Self {
            points: pick(&self.points, indices),
            times: self.times.as_deref().map(|times| pick(times, indices)),
            rotations: self.rotations.as_deref().map(|rotations| pick(rotations, indices)),
            fovs: self.fovs.as_deref().map(|fovs| pick(fovs, indices)),
            closed: self.closed,
            kind: self.kind,
        }
    }

    /// Repeats the first sample at the end, one mean interval after the last.
    pub(crate) fn return_to_start(&mut self) {
        let count = self.points.len();
        *self = self.select(&Vec::from_iter((0..count).chain([0])));
        if let Some(times) = &mut self.times {
            times[count] = times[count - 1] * count as f64 / (count - 1) as f64;
        }
    }

    /// Whether it neither moves, turns nor zooms.
    pub(super) fn is_still(&self) -> bool {
        fn is_constant<T: PartialEq>(values: &[T]) -> bool {
            values.windows(2).all(|pair| pair[0] == pair[1])
        }
        is_constant(&self.points)
            && self.rotations.as_deref().is_none_or(is_constant)
            && self.fovs.as_deref().is_none_or(is_constant)
    }

    /// Drops or mends what was recorded beside the points and cannot be right.
    pub(super) fn mend(&mut self) -> Vec<Notice> {
        let mut notices = mend_times(self);
        let is_fov = |fov: &f64| *fov > 0.0 && *fov < 180.0;
        if self.fovs.take_if(|fovs| !fovs.iter().all(is_fov)).is_some() {
            notices.push(Notice::bad_fov());
        }
        notices
    }
}
