//! Reading points, poses, tracks, clouds and models. [`read`] knows a format by its content.

mod chan;
mod cloud;
mod colmap;
mod contents;
mod error;
mod euroc;
mod format;
mod geographic;
mod geojson;
mod gltf;
mod gpx;
mod json;
mod kitti;
mod nerfstudio;
mod obj;
mod ply;
pub(crate) mod source;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod transforms;
mod tum;
mod views;

use std::io::{BufRead, BufReader};
use std::path::Path;

use super::pose::RotationOrder;
pub(crate) use cloud::Cloud;
pub(crate) use contents::{Contents, Part, Recording, Shape, Track};
use error::Result;
pub(crate) use error::{Notice, ReadError};
pub(crate) use format::{InputFormat, has_extension};
use table::Grid;

/// What to take from a glTF file that has both a moving camera and a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Purpose {
    #[default]
    Path,
    Backdrop,
}

/// What a file does not say, or what its user knows better.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ReadOptions {
    pub purpose: Purpose,
    pub format: Option<InputFormat>,
    /// Which columns of a table hold what, as in `x=East,y=North,t=1`.
    pub columns: Option<String>,
    /// The frame rate of KITTI and `.chan` files.
    pub fps: Option<f64>,
    /// The order of a `.chan` file's angles.
    pub rotation_order: Option<RotationOrder>,
    /// Accepts photographs that were not taken along a path.
    pub allow_scattered: bool,
}

impl ReadOptions {
    /// A warning for each choice that had no effect on `recording`.
    fn unused_for(&self, format: Option<InputFormat>, recording: &Recording) -> Vec<Notice> {
        use InputFormat::{Chan, Kitti, Table};
        let has_clock =
            !matches!(format, Some(Kitti | Chan)) && recording.tracks().all(|track| track.times.is_some());
        [
            (
                self.columns.is_some() && format != Some(Table),
                "it is no table, so the choice of columns is not used",
            ),
            (
                self.fps.is_some() && has_clock,
                "`--input-fps` is not used for this file; `--seconds` sets its duration",
            ),
            (
                self.rotation_order.is_some() && format != Some(Chan),
                "it is no .chan file, so `--input-order` is not used",
            ),
        ]
        .into_iter()
        .filter_map(|(is_unused, text)| is_unused.then_some(text))
        .map(Notice::warning)
        .collect()
    }
}

/// Reads a file, or the `images.txt` in a COLMAP model's folder.
pub(crate) fn read(path: &Path, options: &ReadOptions) -> Result<Contents> {
    let inner = path.join(if options.purpose == Purpose::Path { "images.txt" } else { "points3D.txt" });
    let path = if inner.is_file() { &inner } else { path };
    let read = || {
        let (file, size) = source::open(path)?;
        let mut file = BufReader::with_capacity(16 * source::HEAD_BYTES, file);
        if ply::is_binary(file.fill_buf().map_err(source::io_error)?) {
            return ply::read(file, size).map(Contents::from);
        }
        read_bytes(source::read_bytes(path)?, path, options)
    };
    read().map_err(|error| error.in_file(path))
}

/// Reads what a file at `path` holds. The path only hints at the format and leads to its neighbours.
fn read_bytes(bytes: Vec<u8>, path: &Path, options: &ReadOptions) -> Result<Contents> {
    if let Some(fps) = options.fps.filter(|fps| !(1e-6..=1e6).contains(fps)) {
        return Err(ReadError::new(
            format!("its frame rate is given as {fps:?}"),
            "give one from 1e-6 to 1e6",
        ));
    }
    let is_colmap_binary =
        ["images.bin", "cameras.bin", "points3D.bin"].iter().any(|name| path.ends_with(name));
    let contents = if bytes.starts_with(b"glTF") {
        gltf::read_binary(&bytes, path, options.purpose)?
    } else if is_colmap_binary {
        let remedy = "convert it with `colmap model_converter --output_type TXT`";
        return Err(ReadError::new("it is part of a binary COLMAP model", remedy));
    } else {
        read_text(&source::decode(bytes)?, path, options)?
    };
    match contents {
        Contents::Paths(recording) => recording.checked().map(Contents::Paths),
        scenery => Ok(scenery),
    }
}

fn read_text(text: &str, path: &Path, options: &ReadOptions) -> Result<Contents> {
    if text.trim_start().is_empty() {
        return Err(ReadError::new("it is empty", "export it again"));
    }
    if text.starts_with("version https://git-lfs") {
        return Err(ReadError::new("it is only a Git LFS pointer", "fetch the file with `git lfs pull`"));
    }
    let format = match options.format {
        None => InputFormat::of_text(text, path)?,
        chosen => chosen,
    };
    let unless_scattered = |views: Recording| {
        views.tracks().filter(|_| !options.allow_scattered).try_for_each(views::refuse_scattered)?;
        Ok(views)
    };
    let mut recording = match format {
        Some(InputFormat::Ply) => return ply::read(text.as_bytes(), text.len() as u64).map(Contents::from),
        Some(InputFormat::ColmapPoints) => return colmap::read_points(text).map(Contents::from),
        Some(InputFormat::Gltf) => return gltf::read(text, None, path, options.purpose),
        Some(InputFormat::Colmap) => unless_scattered(colmap::read_images(text, path)?)?,
        Some(InputFormat::Transforms) => unless_scattered(transforms::read(text, path)?)?,
        Some(InputFormat::Nerfstudio) => nerfstudio::read(text)?,
        Some(InputFormat::Geojson) => geojson::read(text)?,
        Some(InputFormat::Gpx) => gpx::read(text)?,
        Some(InputFormat::Svg) => svg::read(text)?,
        Some(InputFormat::Obj) => obj::read(text)?,
        _ => return read_rows(text, path, options).map(Contents::Paths),
    };
    recording.notices.extend(options.unused_for(format, &recording));
    Ok(Contents::Paths(recording))
}

fn read_rows(text: &str, path: &Path, options: &ReadOptions) -> Result<Recording> {
    let grid = Grid::parse(text)?;
    let format = match (&options.columns, options.format) {
        (_, Some(format)) => format,
        (Some(_), None) => InputFormat::Table,
        (None, None) => InputFormat::of_grid(&grid, path),
    };
    let mut recording = match format {
        InputFormat::Tum => tum::read(&grid)?,
        InputFormat::Euroc => euroc::read(&grid)?,
        InputFormat::Kitti => kitti::read(&grid, options.fps)?,
        InputFormat::Chan => chan::read(&grid, options.rotation_order.unwrap_or_default(), options.fps)?,
        _ => table::read(&grid, options.columns.as_deref(), has_extension(path, &["xyz", "pts", "asc"]))?,
    };
    recording.notices.extend(grid.notices);
    recording.notices.extend(options.unused_for(Some(format), &recording));
    Ok(recording)
}
