//! What a file holds, as plain data.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::cloud::Cloud;
use super::error::{Notice, ReadError, Result, counted, excerpt};
use super::times::mend_times;
use crate::formats::pose::Pose;
use crate::geometry::curve::points::is_in_range;
use crate::geometry::{Bounds, Curve, Sphere};
use crate::limits::{MAX_COORDINATE, MAX_PARTS, MAX_POINTS};

/// So many parts have their flaws spelled out. Every `File` curve of a scene repeats the notices.
const MOST_FLAWED_NAMED: usize = 10;

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Paths(Recording),
    Cloud(Arc<Cloud>),
    Model(Model),
}

impl From<Cloud> for Contents {
    fn from(cloud: Cloud) -> Self {
        Self::Cloud(Arc::new(cloud))
    }
}

/// A glTF scene that has passed its checks. Its meshes are left for the renderer to load.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Model {
    pub bounds: Bounds,
}

/// The paths of one file.
#[derive(Clone, Debug)]
pub(crate) struct Recording {
    /// At least one.
    pub parts: Vec<Part>,
    /// The world's up: Y, -Y or Z.
    pub up: DVec3,
    /// The globe on which the points lie, with north along `up`.
    pub sphere: Option<Sphere>,
    /// The picture's width over its height.
    pub aspect: Option<f64>,
    /// A file that may show what the camera saw.
    pub scenery: Option<PathBuf>,
    pub notices: Vec<Notice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: Option<String>,
    pub shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Points for a spline to pass through.
    Track(Track),
    /// A curve that the file gives exactly.
    Curve(Curve),
}

/// Points in order. Each list that is present has one entry a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Track {
    pub points: Vec<DVec3>,
    /// Seconds. In a [`Recording`] they start at 0 and increase strictly.
    pub times: Option<Vec<f64>>,
    /// Camera to world, looking along -Z with +Y up.
    pub rotations: Option<Vec<DQuat>>,
    /// Vertical, in degrees.
    pub fovs: Option<Vec<f64>>,
    /// Whether it is a loop, where the file says.
    pub closed: Option<bool>,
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
    fn is_still(&self) -> bool {
        fn is_constant<T: PartialEq>(values: &[T]) -> bool {
            values.windows(2).all(|pair| pair[0] == pair[1])
        }
        is_constant(&self.points)
            && self.rotations.as_deref().is_none_or(is_constant)
            && self.fovs.as_deref().is_none_or(is_constant)
    }

    /// Drops or mends what was recorded beside the points and cannot be right.
    fn mend(&mut self) -> Vec<Notice> {
        let mut notices = mend_times(self);
        let is_fov = |fov: &f64| *fov > 0.0 && *fov < 180.0;
        if self.fovs.take_if(|fovs| !fovs.iter().all(is_fov)).is_some() {
            notices.push(Notice::warning("a field of view is not between 0 and 180°, so none is used"));
        }
        notices
    }
}

impl Part {
    pub(super) fn named(name: Option<&str>, track: Track) -> Self {
        Self::new(name, Shape::Track(track))
    }

    pub(super) fn drawn(name: Option<&str>, curve: Curve) -> Self {
        Self::new(name, Shape::Curve(curve))
    }

    fn new(name: Option<&str>, shape: Shape) -> Self {
        const MOST_CHARACTERS: usize = 60;
        let name = name.map(str::trim).filter(|name| !name.is_empty());
        Self { name: name.map(|name| excerpt(name, MOST_CHARACTERS)), shape }
    }

    pub(super) fn is_still(&self) -> bool {
        matches!(&self.shape, Shape::Track(track) if track.is_still())
    }
}

impl From<Track> for Part {
    fn from(track: Track) -> Self {
        Self::named(None, track)
    }
}

impl Recording {
    pub(crate) fn new(parts: impl IntoIterator<Item = impl Into<Part>>, up: DVec3) -> Self {
        let parts = parts.into_iter().map(Into::into).collect();
        Self { parts, up, sphere: None, aspect: None, scenery: None, notices: Vec::new() }
    }

    /// For a format that does not say which way is up. Cameras are mostly held upright, and paths
    /// spread further than they climb. Z wins a tie, as in plans, surveys and robotics.
    pub(super) fn with_guessed_up(parts: impl IntoIterator<Item = impl Into<Part>>) -> Self {
        let mut recording = Self::new(parts, DVec3::Z);
        let rotations = recording.tracks().flat_map(|track| track.rotations.iter().flatten());
        let camera_up: DVec3 = rotations.map(|&rotation| rotation * DVec3::Y).sum();
        let extent = recording.bounds().map_or(DVec3::ZERO, |bounds| bounds.max - bounds.min);
        if camera_up.y.abs() > camera_up.z.abs() {
            recording.up = DVec3::Y * camera_up.y.signum();
        } else if camera_up == DVec3::ZERO && 2.0 * extent.y < extent.z {
            recording.up = DVec3::Y;
        }
        recording
    }

    pub(super) fn noting(mut self, notices: impl IntoIterator<Item = Notice>) -> Self {
        self.notices.splice(..0, notices);
        self
    }

    pub(super) fn tracks(&self) -> impl Iterator<Item = &Track> {
        self.parts.iter().filter_map(|part| match &part.shape {
            Shape::Track(track) => Some(track),
            Shape::Curve(_) => None,
        })
    }

    /// The box round all tracks.
    pub(super) fn bounds(&self) -> Option<Bounds> {
        Bounds::around(self.tracks().flat_map(|track| track.points.iter().copied()))
    }

    /// Makes true what the fields promise, whichever reader filled them.
    pub(super) fn checked(mut self) -> Result<Self> {
        let points = || self.tracks().flat_map(|track| &track.points);
        let point_count = points().count();
        if point_count > MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
        if let Some(index) = points().position(|&point| !is_in_range(point)) {
            let cause = format!("point {index} is not a number within ±{MAX_COORDINATE:e}");
            return Err(ReadError::damaged(cause));
        }
        self.drop_still_parts(point_count)?;
        check_part_count(self.parts.len())?;
        let (has_several, mut flawed) = (self.parts.len() > 1, 0);
        for (index, part) in self.parts.iter_mut().enumerate() {
            let Shape::Track(track) = &mut part.shape else { continue };
            let notices = track.mend();
            flawed += usize::from(!notices.is_empty());
            for mut notice in notices.into_iter().filter(|_| flawed <= MOST_FLAWED_NAMED) {
                if has_several {
                    notice.text = format!("part {index}: {}", notice.text);
                }
                self.notices.push(notice);
            }
        }
        if flawed > MOST_FLAWED_NAMED {
            let others = counted(flawed - MOST_FLAWED_NAMED, "more part");
            self.notices.push(Notice::warning(format!("{others} had bad times or fields of view")));
        }
        self.aspect = self.aspect.filter(|aspect| (0.01..=100.0).contains(aspect));
        Ok(self)
    }

    fn drop_still_parts(&mut self, point_count: usize) -> Result<()> {
        let part_count = self.parts.len();
        self.parts.retain(|part| !part.is_still());
        if self.parts.is_empty() {
            let mut cause = match (point_count, part_count) {
                (0, _) => "it has no points".to_owned(),
                (1, _) => "it has only one point".to_owned(),
                (_, 1) => format!("all of its {point_count} points are in one place"),
                _ => format!("each of its {part_count} parts stays in one place"),
            } + ", so it is no path";
            for warning in self.notices.iter().filter(|notice| notice.is_warning) {
                cause += &format!(" ({})", warning.text);
            }
            return Err(ReadError::new(cause, "a path needs at least two different points"));
        }
        if self.parts.len() < part_count {
            let dropped = counted(part_count - self.parts.len(), "part");
            self.notices.push(Notice::note(format!("left out {dropped} without two different points")));
        }
        Ok(())
    }
}

pub(super) fn check_part_count(count: usize) -> Result<()> {
    if count > MAX_PARTS {
        let cause = format!("it has more than the limit of {MAX_PARTS} separate paths");
        return Err(ReadError::new(cause, "export only those that you need"));
    }
    Ok(())
}
