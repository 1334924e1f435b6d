//! The files of a model, put together.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use glam::DVec3;

use super::{binary, text};
use crate::formats::pose::{Pose, rotation_from_xyzw, swap_vision_axes};
use crate::formats::read::capture;
use crate::formats::read::contents::Contents;
use crate::formats::read::dataparser::PoseSpace;
use crate::formats::read::error::{Notice, ReadError, Result};
use crate::formats::read::files::Stream;
use crate::formats::read::lens::PhotoLens;
use crate::formats::read::options::Request;
use crate::formats::read::photos::{FoundPhoto, Photos};
use crate::limits::MAX_FILE_BYTES;

pub(super) struct Image {
    pub pose: Pose,
    pub camera: u64,
    pub name: String,
}

/// Each camera's lens, by its id.
pub(super) type Lenses = HashMap<u64, PhotoLens>;

/// The ids of the cameras that share a rig with another.
pub(super) type Mounted = BTreeSet<u64>;

/// The pose for a world-to-camera quaternion and translation.
pub(super) fn pose([w, x, y, z, translation @ ..]: [f64; 7]) -> Result<Pose> {
    let to_camera = rotation_from_xyzw([x, y, z, w]);
    let to_world = to_camera.ok_or_else(|| ReadError::damaged("the quaternion's length is not 1"))?.inverse();
    Ok(Pose { position: -(to_world * DVec3::from(translation)), rotation: swap_vision_axes(to_world) })
}

/// Only their names mark these files.
pub(in crate::formats::read) fn is_binary(path: &Path) -> bool {
    ["images.bin", "points3D.bin", "cameras.bin", "rigs.bin", "frames.bin"]
        .iter()
        .any(|name| path.ends_with(name))
}

pub(in crate::formats::read) fn read_binary(stream: Stream, request: Request) -> Result<Contents> {
    if request.path.ends_with("images.bin") {
        photos(binary::images(stream)?, ["bin", "txt"], request)
    } else if request.path.ends_with("points3D.bin") {
        binary::points(stream).map(Contents::from)
    } else {
        let cause = "it describes COLMAP's cameras, so it is no path";
        Err(ReadError::new(cause, "open the images.bin beside it, or its folder"))
    }
}

pub(in crate::formats::read) fn read_images(text: &str, request: Request) -> Result<Contents> {
    photos(text::images(text)?, ["txt", "bin"], request)
}

/// The other files of the model are looked for with each of `extensions` in turn.
fn photos(images: Vec<Image>, extensions: [&str; 2], request: Request) -> Result<Contents> {
    let find = |stem: &str| {
        let paths = extensions.map(|extension| request.beside(format!("{stem}.{extension}")));
        paths.iter().find(|path| request.files.is_file(path)).cloned().ok_or_else(|| paths[0].clone())
    };
    let mut notices = vec![Notice::note("read as COLMAP images, in the order of their names")];
    let path = find("cameras").unwrap_or_else(|missing| missing);
    let lenses = read_either(&path, request, binary::lenses, text::lenses).and_then(|lenses| {
        match images.iter().find(|image| !lenses.contains_key(&image.camera)) {
            Some(image) => {
                Err(ReadError::damaged(format!("it has no camera {}", image.camera)).in_file(&path))
            }
            None => Ok(lenses),
        }
    });
    let lenses = lenses.map_err(|error| notices.push(Notice::warning(format!("no field of view: {error}"))));
    let lenses = lenses.unwrap_or_default();
    let mounted = find("rigs").ok().map(|path| read_either(&path, request, binary::mounted, text::mounted));
    let mounted = mounted.transpose()?.unwrap_or_default();
    let view = |Image { pose, camera, name }| FoundPhoto {
        name,
        pose,
        lens: lenses.get(&camera).copied().unwrap_or(PhotoLens::UNKNOWN),
        sensor: mounted.get(&camera).copied(),
    };
    let mut photos =
        Photos::new(images.into_iter().map(view).collect(), PoseSpace::Colmap, request.path, notices)?;
    let points: Option<PathBuf> = find("points3D").ok().filter(|path| has_points(path, request));
    photos.scenery = capture::colmap_scenery(request, points);
    photos.into_contents(request.options)
}

fn read_either<T>(
    path: &Path,
    request: Request,
    binary: fn(Stream) -> Result<T>,
    text: fn(&str) -> Result<T>,
) -> Result<T> {
    let outcome = match is_binary(path) {
        true => request.files.open(path).and_then(binary),
        false => request.files.text(path, MAX_FILE_BYTES).and_then(|content| text(&content)),
    };
    outcome.map_err(|error| error.in_file(path))
}

/// A model of poses alone has the file all the same.
fn has_points(path: &Path, request: Request) -> bool {
    match is_binary(path) {
        true => request.files.size(path).is_some_and(|size| size > size_of::<u64>() as u64),
        false => request.files.head(path).is_none_or(|head| text::has_data(&head)),
    }
}
