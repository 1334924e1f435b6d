//! What a file holds, as plain data.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::cloud::Cloud;
use super::drawing::Drawing;
use super::error::{Notice, ReadError, Result, counted, excerpt};
use super::mesh::Model;
use super::photos::Photos;
use super::splats::Splats;
use super::track::Track;
use super::vertical::{axis_looked_down, mean_axis, up_of_points};
use crate::geometry::curve::points::is_in_range;
use crate::geometry::{Bounds, Curve, Sphere};
use crate::limits::{MAX_COORDINATE, MAX_PARTS, MAX_POINTS};

/// So many parts have their flaws spelled out. Every `File` curve of a scene repeats the notices.
const MOST_FLAWED_NAMED: usize = 10;

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Paths(Recording),
    Cloud(Arc<Cloud>),
    Splats(Arc<Splats>),
    Model(Arc<Model>),
    Photos(Arc<Photos>),
}

impl Contents {
    pub(super) fn checked(self) -> Result<Self> {
        match self {
            Self::Paths(recording) => recording.checked().map(Self::Paths),
            scenery => Ok(scenery),
        }
    }
}

impl From<Recording> for Contents {
    fn from(recording: Recording) -> Self {
        Self::Paths(recording)
    }
}

impl From<Cloud> for Contents {
    fn from(cloud: Cloud) -> Self {
        Self::Cloud(Arc::new(cloud))
    }
}

impl From<Splats> for Contents {
    fn from(splats: Splats) -> Self {
        Self::Splats(Arc::new(splats))
    }
}

impl From<Model> for Contents {
    fn from(model: Model) -> Self {
        Self::Model(Arc::new(model))
    }
}

impl From<Photos> for Contents {
    fn from(photos: Photos) -> Self {
        Self::Photos(Arc::new(photos))
    }
}

/// A file that may show what a camera saw.
#[derive(Clone, Debug)]
pub(crate) struct SceneryFile {
    pub path: PathBuf,
    /// From its coordinates to the camera's: a uniform scale, a rotation and a translation.
    pub placement: DAffine3,
}

impl SceneryFile {
    pub(crate) fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), placement: DAffine3::IDENTITY }
    }
}

/// The paths of one file.
#[derive(Clone, Debug)]
pub(crate) struct Recording {
    /// At least one.
    pub parts: Vec<Part>,
    /// The world's up, as a unit vector.
    pub up: DVec3,
    /// The globe on which the points lie, with north along `up`.
    pub sphere: Option<Sphere>,
    /// The picture's width over its height.
    pub aspect: Option<f64>,
    /// Files that may show what the camera saw, best first.
    pub scenery: Vec<SceneryFile>,
    /// The file that lists the poses as photographs, if that is what they are.
    pub photos: Option<PathBuf>,
    /// How the parts are painted, if they are those of a drawing.
    pub drawing: Option<Box<Drawing>>,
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
        Self {
            parts,
            up,
            sphere: None,
            aspect: None,
            scenery: Vec::new(),
            photos: None,
            drawing: None,
            notices: Vec::new(),
        }
    }

    /// For a format that does not say which way is up.
    pub(super) fn with_guessed_up(parts: impl IntoIterator<Item = impl Into<Part>>) -> Self {
        Self::new(parts, DVec3::Z).guessing_up(false)
    }

    /// The same for the formats of computer vision, whose cameras were tracked and not animated.
    pub(super) fn of_tracked_camera(track: Track) -> Self {
        Self::new([track], DVec3::Z).guessing_up(true)
    }

    /// Cameras are mostly held upright, or else look down.
    fn guessing_up(self, are_measured: bool) -> Self {
        let rotations: Vec<DQuat> =
            self.tracks().flat_map(|track| track.rotations.iter().flatten()).copied().collect();
        let Some(bounds) = self.bounds() else { return self };
        let top = mean_axis(&rotations, DVec3::Y);
        let up = match axis_looked_down(&rotations, bounds, are_measured) {
            Some(axis) => axis,
            None if rotations.is_empty() => up_of_points(bounds),
            None if top.y.abs() > top.z.abs() => DVec3::Y * top.y.signum(),
            None => DVec3::Z,
        };
        Self { up, ..self }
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
