//! COLMAP's text files: a record a line, and two for an image.

use std::path::Path;
use std::str::FromStr;

use glam::DVec3;

use super::model::{Image, Lenses, Mounted, pose};
use crate::formats::read::cloud::Cloud;
use crate::formats::read::error::{ReadError, Result, quoted};
use crate::formats::read::lens::LensModel;
use crate::formats::read::source::{count_byte, data_lines};
use crate::limits::MAX_IMAGES;

/// Whether the first line is an image's: nine numbers, a unit quaternion among them, and a name.
pub(in crate::formats::read) fn is_images(text: &str) -> bool {
    let is_file_name = |name: &str| name.parse::<f64>().is_err();
    let first = data_lines(text).next().and_then(|(_, line)| image(line).ok());
    text.starts_with("# Image list")
        || first.is_some_and(|image| image.name.split_whitespace().next().is_some_and(is_file_name))
}

pub(in crate::formats::read) fn is_points(text: &str, path: &Path) -> bool {
    let is_named = path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("points3d"));
    text.starts_with("# 3D point list")
        || (is_named && data_lines(text).take(1).all(|(_, line)| point(line).is_ok()))
}

pub(in crate::formats::read) fn is_cameras(text: &str) -> bool {
    let is_camera =
        |mut fields: Fields| fields.next::<u64>("").is_ok() && LensModel::named(fields.word()).is_some();
    text.starts_with("# Camera list")
        || data_lines(text).next().is_some_and(|(_, line)| is_camera(Fields(line)))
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

/// `ID QW QX QY QZ TX TY TZ CAMERA_ID NAME`, world to camera.
fn image(line: &str) -> Result<Image> {
    let mut fields = Fields(line);
    fields.next::<u64>("an image id")?;
    let ([w, x, y, z], [a, b, c]) = (fields.numbers("a quaternion")?, fields.numbers("a translation")?);
    Ok(Image {
        pose: pose([w, x, y, z, a, b, c])?,
        camera: fields.next("a camera id")?,
        name: fields.0.to_owned(),
    })
}

/// Whether a line is triples of numbers. Editors drop or add empty lines, so counting lines would
/// not find these.
fn is_observations(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_digit() || b" \t.-+eE".contains(&byte))
        && line.split_ascii_whitespace().count().is_multiple_of(3)
}

pub(super) fn images(text: &str) -> Result<Vec<Image>> {
    if count_byte(text.as_bytes(), b'\n') > 2 * MAX_IMAGES {
        let cause = format!("it has more than the limit of {MAX_IMAGES} images, at two lines each");
        return Err(ReadError::new(cause, "split it into several models"));
    }
    let mut images = Vec::new();
    let mut lines = data_lines(text).peekable();
    while let Some((number, line)) = lines.next() {
        images.push(image(line).map_err(|error| error.at_line(number))?);
        lines.next_if(|(_, line)| is_observations(line));
    }
    Ok(images)
}

/// Reads each line of data with `record`.
fn each_line(text: &str, mut record: impl FnMut(Fields) -> Result<()>) -> Result<()> {
    data_lines(text)
        .take(MAX_IMAGES)
        .try_for_each(|(number, line)| record(Fields(line)).map_err(|error| error.at_line(number)))
}

/// `ID MODEL WIDTH HEIGHT PARAMETERS…`
pub(super) fn lenses(text: &str) -> Result<Lenses> {
    let mut lenses = Lenses::new();
    each_line(text, |mut fields| {
        let (id, name) = (fields.next("a camera id")?, fields.word());
        let model = LensModel::named(name).ok_or_else(|| {
            let cause = format!("the camera model {} is unknown", quoted(name));
            ReadError::new(cause, "undistort the model with COLMAP")
        })?;
        let size = fields.numbers("an image size")?;
        // Distortion that is left off is none.
        let parameter = |index| match fields.0 {
            "" if index >= model.focal_lengths => Ok(0.0),
            _ => fields.next("a focal length or another parameter"),
        };
        lenses
            .insert(id, model.lens(size, &(0..model.parameters).map(parameter).collect::<Result<Vec<_>>>()?));
        Ok(())
    })?;
    Ok(lenses)
}

/// `ID COUNT`, then each sensor's `TYPE ID`. All but the first go on with `0`, or `1` and a pose.
pub(super) fn mounted(text: &str) -> Result<Mounted> {
    let mut mounted = Mounted::new();
    each_line(text, |mut fields| {
        fields.next::<u64>("a rig id")?;
        let mut cameras = Vec::new();
        for sensor in 0..fields.next::<u64>("a number of sensors")? {
            let (kind, id) = (fields.word(), fields.next::<u64>("a sensor id")?);
            cameras.extend(kind.eq_ignore_ascii_case("camera").then_some(id));
            if sensor > 0 && fields.next::<u8>("0 or 1")? != 0 {
                fields.numbers::<7>("a pose")?;
            }
        }
        if cameras.len() > 1 {
            mounted.extend(cameras);
        }
        Ok(())
    })?;
    Ok(mounted)
}

pub(super) fn has_data(text: &str) -> bool {
    data_lines(text).next().is_some()
}

/// `ID X Y Z R G B`, and more that is of no use to us.
fn point(line: &str) -> Result<(DVec3, [u8; 3])> {
    let mut fields = Fields(line);
    fields.next::<u64>("a point id")?;
    let position = fields.numbers("a coordinate")?.into();
    let mut channel = || fields.next("a colour from 0 to 255");
    Ok((position, [channel()?, channel()?, channel()?]))
}

pub(in crate::formats::read) fn read_points(text: &str) -> Result<Cloud> {
    Cloud::check_size(count_byte(text.as_bytes(), b'\n'))?;
    let points = data_lines(text).map(|(number, line)| point(line).map_err(|error| error.at_line(number)));
    let (positions, colors) = points.collect::<Result<_>>()?;
    Cloud { positions, colors: Some(colors), is_reconstruction: true, ..Cloud::default() }.checked()
}
