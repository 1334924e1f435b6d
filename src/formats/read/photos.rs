//! The photographs of a reconstruction, which are a path only if they were taken along one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DQuat, DVec3};

use super::contents::{Contents, Part, Recording, SceneryFile, check_part_count};
use super::dataparser::PoseSpace;
use super::error::{Notice, ReadError, Result, excerpt, quoted};
use super::lens::{PhotoLens, Projection};
use super::options::{Purpose, ReadOptions};
use super::track::Track;
use super::vertical::{axis_looked_down, certain_up_of_cameras, nearest_axis, up_of_cameras};
use crate::formats::pose::Pose;
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::MAX_COORDINATE;
use crate::number::median;

/// An axis that is more degrees than this from the true up is of no use as one.
const MOST_LEAN: f64 = 30.0;

/// Fewer views than this cannot be told from the corners of a sparse path.
const LEAST_TO_JUDGE: usize = 10;

/// Views are scattered if a typical step is this share of the distance between two picked at
/// random. Shuffled views give about 1, and ten views round a ring 0.44.
const SCATTERED: f64 = 0.6;

/// Where and how one photograph was taken.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Photo {
    /// The name of its file, safe to print.
    pub name: String,
    pub pose: Pose,
    /// Vertical, in degrees, and between 0 and 180.
    pub fov: Option<f64>,
    /// Its width over its height.
    pub aspect: Option<f64>,
    /// The id of its camera, if that shared a rig with others.
    pub sensor: Option<u64>,
}

/// A photograph as a reader finds it.
pub(super) struct FoundPhoto {
    pub name: String,
    pub pose: Pose,
    pub lens: PhotoLens,
    pub sensor: Option<u64>,
}

/// The photographs of one capture, in the order of their names. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Photos {
    pub photos: Vec<Photo>,
    /// The box round their positions.
    pub bounds: Bounds,
    /// The signed axis that is nearest to their up, or if none is near, that up itself.
    pub up: DVec3,
    /// Their up, if they leave no doubt of it.
    pub level: Option<DVec3>,
    pub space: PoseSpace,
    /// The file that lists them.
    pub file: PathBuf,
    /// Files that may show what they saw, best first.
    pub scenery: Vec<SceneryFile>,
    pub notices: Vec<Notice>,
}

impl Photos {
    pub(super) fn new(
        mut views: Vec<FoundPhoto>,
        space: PoseSpace,
        file: &Path,
        mut notices: Vec<Notice>,
    ) -> Result<Self> {
        /// Longer names are paths, of which the start tells little.
        const MOST_CHARACTERS: usize = 200;
        if let Some(view) = views.iter().find(|view| !is_in_range(view.pose.position)) {
            let cause =
                format!("the position of {} is not a number within ±{MAX_COORDINATE:e}", quoted(&view.name));
            return Err(ReadError::damaged(cause));
        }
        let bounds = Bounds::around(views.iter().map(|view| view.pose.position))
            .ok_or_else(|| ReadError::new("it has no views, so it is no path", "export it again"))?;
        sort_by_name(&mut views, |view| &view.name);
        notices.extend(lens_notices(&views));
        let rotations: Vec<DQuat> = views.iter().map(|view| view.pose.rotation).collect();
        let looked_down = axis_looked_down(&rotations, bounds, true);
        let level = certain_up_of_cameras(&rotations);
        let up = match (space, level) {
            (PoseSpace::Trained, _) => DVec3::Z,
            (_, Some(level)) if level.angle_between(nearest_axis(level)).to_degrees() > MOST_LEAN => level,
            (_, Some(level)) => nearest_axis(level),
            _ => looked_down.or(up_of_cameras(&rotations).map(nearest_axis)).unwrap_or(DVec3::Z),
        };
        let photo = |FoundPhoto { name, pose, lens, sensor }| Photo {
            name: excerpt(&name, MOST_CHARACTERS),
            pose,
            fov: lens.fov.filter(|&fov| is_fov(fov)),
            aspect: lens.aspect.filter(|aspect| (0.01..=100.0).contains(aspect)),
            sensor,
        };
        let photos = views.into_iter().map(photo).collect();
        Ok(Self { photos, bounds, up, level, space, file: file.to_owned(), scenery: Vec::new(), notices })
    }

    /// The paths along which they were taken, one for each camera of a rig, if that is what is
    /// wanted and there are such paths.
    pub(super) fn into_contents(mut self, options: &ReadOptions) -> Result<Contents> {
        if options.purpose == Purpose::Backdrop {
            return Ok(self.into());
        }
        let mut by_sensor: BTreeMap<Option<u64>, Vec<&Photo>> = BTreeMap::new();
        self.photos.iter().for_each(|photo| by_sensor.entry(photo.sensor).or_default().push(photo));
        check_part_count(by_sensor.len())?;
        let part = |(sensor, photos): (Option<u64>, Vec<&Photo>)| {
            let fovs = photos.iter().map(|photo| photo.fov).collect();
            let track = Track { fovs, ..Track::of_poses(photos.iter().map(|photo| photo.pose)) };
            Part::named(sensor.map(|id| format!("camera {id}")).as_deref(), track)
        };
        let recording = Recording::new(by_sensor.into_iter().map(part), self.up);
        let scattered =
            recording.tracks().filter(|_| !options.allow_scattered).try_for_each(refuse_scattered);
        if options.purpose == Purpose::Scene
            && (scattered.is_err() || recording.parts.iter().all(Part::is_still))
        {
            let said = scattered.err().map(|error| format!("{}; {}", error.cause, error.remedy));
            self.notices.push(Notice::note(
                said.unwrap_or_else(|| "its camera never moves, so it is no path".into()),
            ));
            return Ok(self.into());
        }
        scattered?;
        let Self { photos, file, scenery, notices, .. } = self;
        Ok(Recording { aspect: photos[0].aspect, scenery, photos: Some(file), notices, ..recording }.into())
    }
}

fn is_fov(fov: f64) -> bool {
    fov > 0.0 && fov < 180.0
}

fn lens_notices(views: &[FoundPhoto]) -> impl Iterator<Item = Notice> {
    let any = |test: fn(&PhotoLens) -> bool| views.iter().any(|view| test(&view.lens));
    let fisheye =
        "its lens is a fisheye; the camera has the same vertical field of view, in plain perspective";
    [
        any(|lens| lens.projection == Projection::Equirectangular)
            .then(|| Notice::not_perspective("equirectangular")),
        any(|lens| matches!(lens.projection, Projection::Fisheye(_) | Projection::Unified))
            .then(|| Notice::note(fisheye)),
        any(|lens| lens.fov.is_some_and(|fov| !is_fov(fov))).then(Notice::bad_fov),
    ]
    .into_iter()
    .flatten()
}

/// Puts views in the order of their file names, in which `frame_2` comes before `frame_10`.
pub(super) fn sort_by_name<T>(views: &mut [T], name: impl Fn(&T) -> &str) {
    /// Digits in the longest `u64`.
    const WIDTH: usize = 20;
    views.sort_by_cached_key(|view| {
        let mut key = Vec::new();
        for run in name(view).trim().as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            if run[0].is_ascii_digit() {
                let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
                key.extend([b'0', digits.len().min(WIDTH) as u8]);
                key.extend(digits);
            } else {
                key.extend(run);
            }
        }
        key
    });
}

fn refuse_scattered(track: &Track) -> Result<()> {
    let count = track.points.len();
    if count < LEAST_TO_JUDGE {
        return Ok(());
    }
    let center = track.points.iter().sum::<DVec3>() / count as f64;
    let radius = median(track.points.iter().map(|point| point.distance(center))).unwrap_or_default();
    let step = median(track.points.windows(2).map(|pair| pair[0].distance(pair[1]))).unwrap_or_default();
    if step > SCATTERED * std::f64::consts::SQRT_2 * radius {
        return Err(ReadError::new(
            format!(
                "its {count} views are scattered and no path: in the order of their names, each is far from the last"
            ),
            "`--simplify 0` (`simplify: 0` in a scene) flies through them all the same",
        ));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["r_10.png", "r_002.png", "a_11.png", "r_1.png", "r_0.png"];
        sort_by_name(&mut names, |name| name);
        assert_eq!(names, ["a_11.png", "r_0.png", "r_1.png", "r_002.png", "r_10.png"]);
    }

    #[test]
    fn a_ring_is_a_path_until_it_is_shuffled() {
        let ring = |stride: usize| {
            let at = |k: usize| glam::DVec2::from_angle((k * stride) as f64 * std::f64::consts::TAU / 11.0);
            Track { points: (0..11).map(|k| at(k).extend(0.0)).collect(), ..Track::default() }
        };
        assert!(refuse_scattered(&ring(1)).is_ok());
        assert!(refuse_scattered(&ring(4)).unwrap_err().cause.contains("scattered"));
    }
}
