//! From a file to the reader of its format.

use std::path::Path;

use super::contents::{Contents, Recording};
use super::error::{ReadError, Result};
use super::files::Files;
use super::format::{InputFormat, has_extension};
use super::options::{ReadOptions, Request};
use super::splats::{plain, sog, spz};
use super::table::{self, Grid};
use super::{
    capture, chan, colmap, dxf, euroc, geojson, gltf, gpx, kitti, litchi, motive, nerfstudio, obj, ply,
    source, stl, svg, training_views, transforms, tum, unread,
};
use crate::limits::{MAX_FILE_BYTES, MAX_MODEL_BYTES};

/// Reads a file, or the one that a capture's folder stands for.
pub(crate) fn read(files: &Files, path: &Path, options: &ReadOptions) -> Result<Contents> {
    let read = || {
        if let Some(fps) = options.fps.filter(|fps| !(1e-6..=1e6).contains(fps)) {
            let cause = format!("its frame rate is given as {fps:?}");
            return Err(ReadError::new(cause, "give one from 1e-6 to 1e6"));
        }
        let path = &capture::main_file(files, path, options.purpose)?;
        let contents = read_file(Request { files, path, options });
        contents.and_then(Contents::checked).map_err(|error| error.in_file(path))
    };
    read().map_err(|error| error.in_file(path))
}

fn read_file(request: Request) -> Result<Contents> {
    let Request { path, options, .. } = request;
    let mut stream = request.files.open(path)?;
    let (head, size) = (&stream.head()?.to_vec(), stream.size);
    if size == 0 {
        return Err(empty());
    }
    if head.starts_with(b"version https://git-lfs") {
        return Err(ReadError::new("it is only a Git LFS pointer", "fetch the file with `git lfs pull`"));
    }
    let is_named = |extension| options.format.is_none() && has_extension(path, &[extension]);
    if ply::is_binary(head) {
        ply::read(stream.reader, size)
    } else if colmap::is_binary(path) {
        colmap::read_binary(stream, request)
    } else if head.starts_with(b"glTF") {
        gltf::read_binary(&stream.into_bytes(MAX_MODEL_BYTES)?, request)
    } else if spz::matches(head) {
        spz::read(&stream.into_bytes(MAX_MODEL_BYTES)?).map(Contents::from)
    } else if head.starts_with(b"PK\x03\x04") && !has_extension(path, &["kmz", "usdz", "xlsx", "ods", "csv"])
    {
        let splats = sog::read_archive(&stream.into_bytes(MAX_MODEL_BYTES)?)?;
        splats.map(Contents::from).ok_or_else(|| source::not_text(head))
    } else if is_named("splat") && !head.starts_with(b"ply") {
        plain::read(&stream.into_bytes(MAX_MODEL_BYTES)?).map(Contents::from)
    } else if stl::is_binary(head, size) || (is_named("stl") && source::decode(head.clone()).is_err()) {
        stl::read_binary(&stream.into_bytes(MAX_MODEL_BYTES)?).map(Contents::from)
    } else {
        unread::refuse_binary(head, path)?;
        read_text(&source::decode(stream.into_bytes(MAX_FILE_BYTES)?)?, request)
    }
}

fn empty() -> ReadError {
    ReadError::new("it is empty", "export it again")
}

fn read_text(text: &str, request: Request) -> Result<Contents> {
    let Request { files, path, options } = request;
    if text.trim_start().is_empty() {
        return Err(empty());
    }
    let format = match options.format {
        None => InputFormat::of_text(text, path)?,
        chosen => chosen,
    };
    let mut contents = match format {
        Some(InputFormat::Ply) => ply::read(text.as_bytes(), text.len() as u64)?,
        Some(InputFormat::Sog) => sog::read_folder(text, path, files)?.into(),
        Some(InputFormat::Stl) => stl::read_text(text)?.into(),
        Some(InputFormat::Gltf) => gltf::read(text, None, request)?,
        Some(InputFormat::Obj) => obj::read(text, request)?,
        Some(InputFormat::ColmapPoints) => colmap::read_points(text)?.into(),
        Some(InputFormat::Colmap) => colmap::read_images(text, request)?,
        Some(InputFormat::Transforms) => transforms::read(text, request)?,
        Some(InputFormat::TrainingViews) => training_views::read(text, request)?,
        Some(InputFormat::Nerfstudio) => nerfstudio::read(text)?.into(),
        Some(InputFormat::Geojson) => geojson::read(text)?.into(),
        Some(InputFormat::Gpx) => gpx::read(text)?.into(),
        Some(InputFormat::Svg) => svg::read(text, options.units)?.into(),
        Some(InputFormat::Dxf) => dxf::read(text, options.units)?.into(),
        Some(InputFormat::Motive) => motive::read(text)?.into(),
        _ => return read_rows(text, request).map(Contents::Paths),
    };
    if let Contents::Paths(recording) = &mut contents {
        recording.notices.extend(options.unused_for(format, recording));
    }
    Ok(contents)
}

fn read_rows(text: &str, Request { path, options, .. }: Request) -> Result<Recording> {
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
        InputFormat::Litchi => litchi::read(&grid)?,
        InputFormat::Chan => chan::read(&grid, options.rotation_order.unwrap_or_default(), options.fps)?,
        _ => table::read(&grid, options.columns.as_deref(), has_extension(path, &["xyz", "pts", "asc"]))?,
    };
    recording.notices.extend(grid.notices);
    recording.notices.extend(options.unused_for(Some(format), &recording));
    Ok(recording)
}
