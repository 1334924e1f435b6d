//! COLMAP's text model: poses in `images.txt`, lenses in `cameras.txt`, a cloud in `points3D.txt`.

use std::collections::HashMap;
use std::path::Path;
use std::str::FromStr;

use glam::DVec3;

use super::cloud::Cloud;
use super::contents::{Recording, Track};
use super::error::{Notice, ReadError, Result, quoted};
use super::source::{count_byte, data_lines, read_text};
use super::views::sort_by_name;
use crate::formats::pose::{Pose, fov_from_focal_length, rotation_from_xyzw, swap_vision_axes};
use crate::limits::{MAX_FILE_BYTES, MAX_IMAGES};

/// Camera models whose parameters start with one focal length. The others start with two.
const ONE_FOCAL_LENGTH: [&str; 5] =
    ["SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL", "SIMPLE_RADIAL_FISHEYE", "RADIAL_FISHEYE"];

/// Whether the first line is an image's: nine numbers, a unit quaternion among them, and a name.
pub(super) fn is_images(text: &str) -> bool {
    let is_file_name = |name: &str| name.parse::<f64>().is_err();
    let first = data_lines(text).next().and_then(|(_, line)| Image::parse(line).ok());
    text.starts_with("# Image list")
        || first.is_some_and(|image| image.name.split_whitespace().next().is_some_and(is_file_name))
}

pub(super) fn is_points(text: &str, path: &Path) -> bool {
    let is_named = path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("points3d"));
    text.starts_with("# 3D point list")
        || (is_named && data_lines(text).take(1).all(|(_, line)| point(line).is_ok()))
}

pub(super) fn is_cameras(text: &str) -> bool {
    let model = data_lines(text).next().and_then(|(_, line)| line.split_whitespace().nth(1));
    text.starts_with("# Camera list")
        || model.is_some_and(|model| ["PINHOLE", "RADIAL", "OPENCV"].iter().any(|kind| model.contains(kind)))
}

/// The values of a line, taken one by one.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn word(&mut self) -> &'a str {
        let (word, rest) = self.0.split_once([' ', '\t']).unwrap_or((self.0, ""));
        self.0 = rest.trim_start();
        word
    }

    fn next<T: FromStr>(&mut self, what: &str) -> Result<T> {
        match self.word() {
            "" => Err(ReadError::damaged(format!("the line ends before {what}"))),
            word => word.parse().map_err(|_| ReadError::damaged(format!("{} is not {what}", quoted(word)))),
        }
    }

    fn numbers<const N: usize>(&mut self, what: &str) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.next(what)?;
        }
        Ok(values)
    }
}

struct Image<'a> {
    pose: Pose,
    camera: u64,
    name: &'a str,
}

impl<'a> Image<'a> {
    /// `ID QW QX QY QZ TX TY TZ CAMERA_ID NAME`, world to camera.
    fn parse(line: &'a str) -> Result<Self> {
        let mut fields = Fields(line);
        fields.next::<u64>("an image id")?;
        let [w, x, y, z] = fields.numbers("a quaternion")?;
        let to_camera = rotation_from_xyzw([x, y, z, w]);
        let to_world =
            to_camera.ok_or_else(|| ReadError::damaged("the quaternion's length is not 1"))?.inverse();
        let position = -(to_world * DVec3::from(fields.numbers("a translation")?));
        let camera = fields.next("a camera id")?;
        Ok(Self { pose: Pose { position, rotation: swap_vision_axes(to_world) }, camera, name: fields.0 })
    }
}

/// Whether a line is triples of numbers. Editors drop or add empty lines, so counting lines would
/// not find these.
fn is_observations(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_digit() || b" \t.-+eE".contains(&byte))
        && line.split_ascii_whitespace().count().is_multiple_of(3)
}

pub(super) fn read_images(text: &str, path: &Path) -> Result<Recording> {
    if count_byte(text.as_bytes(), b'\n') > 2 * MAX_IMAGES {
        let cause = format!("it has more than the limit of {MAX_IMAGES} images, at two lines each");
        return Err(ReadError::new(cause, "split it into several models"));
    }
    let mut images = Vec::new();
    let mut lines = data_lines(text).peekable();
    while let Some((number, line)) = lines.next() {
        images.push(Image::parse(line).map_err(|error| error.at_line(number))?);
        lines.next_if(|(_, line)| is_observations(line));
    }
    sort_by_name(&mut images, |image| image.name);

    let mut notices = vec![Notice::note("read as COLMAP images, in the order of their names")];
    let lenses = read_lenses(&path.with_file_name("cameras.txt")).and_then(|lenses| {
        let missing = |id| ReadError::damaged(format!("cameras.txt has no camera {id}"));
        images
            .iter()
            .map(|image| lenses.get(&image.camera).copied().ok_or_else(|| missing(image.camera)))
            .collect()
    });
    let lenses: Option<Vec<Lens>> =
        lenses.map_err(|error| notices.push(Notice::warning(format!("no field of view: {error}")))).ok();
    let fovs = lenses.as_ref().map(|lenses| lenses.iter().map(|lens| lens.fov).collect());
    let track = Track { fovs, ..Track::of_poses(images.iter().map(|image| image.pose)) };
    Ok(Recording {
        aspect: lenses.and_then(|lenses| Some(lenses.first()?.aspect)),
        scenery: Some(path.with_file_name("points3D.txt")),
        ..Recording::with_guessed_up([track]).noting(notices)
    })
}

#[derive(Clone, Copy)]
struct Lens {
    fov: f64,
    aspect: f64,
}

fn read_lenses(path: &Path) -> Result<HashMap<u64, Lens>> {
    let lens = |line| {
        let mut fields = Fields(line);
        let (id, model) = (fields.next("a camera id")?, fields.word());
        let [width, height] = fields.numbers("an image size")?;
        let [first, second] = fields.numbers("a focal length")?;
        let focal_length = if ONE_FOCAL_LENGTH.contains(&model) { first } else { second };
        Ok((id, Lens { fov: fov_from_focal_length(focal_length, height), aspect: width / height }))
    };
    let text = read_text(path, MAX_FILE_BYTES)?;
    let locate = |error: ReadError, number| error.at_line(number).in_file(path);
    data_lines(&text)
        .take(MAX_IMAGES)
        .map(|(number, line)| lens(line).map_err(|error| locate(error, number)))
        .collect()
}

/// `ID X Y Z R G B`, and more that is of no use to us.
fn point(line: &str) -> Result<(DVec3, [u8; 3])> {
    let mut fields = Fields(line);
    fields.next::<u64>("a point id")?;
    let position = fields.numbers("a coordinate")?.into();
    let mut channel = || fields.next("a colour from 0 to 255");
    Ok((position, [channel()?, channel()?, channel()?]))
}

pub(super) fn read_points(text: &str) -> Result<Cloud> {
    Cloud::check_size(count_byte(text.as_bytes(), b'\n'))?;
    let points = data_lines(text).map(|(number, line)| point(line).map_err(|error| error.at_line(number)));
    let (positions, colors) = points.collect::<Result<_>>()?;
    Cloud { positions, colors: Some(colors), is_reconstruction: true, notices: Vec::new() }.checked()
}
