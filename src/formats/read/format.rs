//! The formats that can be read, and how each is known by its content.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::error::{ReadError, Result};
use super::source::data_lines;
use super::table::Grid;
use super::{chan, colmap, dxf, euroc, json, kitti, litchi, motive, obj, stl, tum, unread};
use crate::limits::MAX_ROW_BYTES;

/// A format of points, poses or tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum InputFormat {
    /// A point list: CSV, TSV or XYZ.
    Table,
    /// A TUM trajectory.
    Tum,
    /// EuRoC ground truth.
    Euroc,
    /// KITTI odometry poses.
    Kitti,
    /// A `.chan` file, as Nuke and Blender exchange them.
    Chan,
    /// COLMAP's `images.txt`.
    Colmap,
    /// COLMAP's `points3D.txt`.
    ColmapPoints,
    /// nerfstudio's `camera_path.json`.
    Nerfstudio,
    /// A NeRF data set's `transforms.json`.
    Transforms,
    /// glTF or GLB.
    Gltf,
    /// Wavefront OBJ polylines or faces.
    Obj,
    /// GPX tracks and routes.
    Gpx,
    /// GeoJSON lines and polygons.
    Geojson,
    /// A PLY cloud, mesh or set of splats.
    Ply,
    /// The paths and shapes of an SVG drawing.
    Svg,
    /// A splat trainer's `cameras.json`, or the cameras that nerfstudio exports.
    TrainingViews,
    /// The `meta.json` of SOG splats.
    Sog,
    /// An STL model.
    Stl,
    /// An OptiTrack Motive recording.
    Motive,
    /// A Litchi mission.
    Litchi,
    /// The lines, arcs and splines of a DXF drawing.
    Dxf,
}

impl InputFormat {
    pub(crate) const NAMED: &[(Self, &str)] = &[
        (Self::Table, "table"),
        (Self::Tum, "tum"),
        (Self::Euroc, "euroc"),
        (Self::Kitti, "kitti"),
        (Self::Chan, "chan"),
        (Self::Colmap, "colmap"),
        (Self::ColmapPoints, "colmap-points"),
        (Self::Nerfstudio, "nerfstudio"),
        (Self::Transforms, "transforms"),
        (Self::Gltf, "gltf"),
        (Self::Obj, "obj"),
        (Self::Gpx, "gpx"),
        (Self::Geojson, "geojson"),
        (Self::Ply, "ply"),
        (Self::Svg, "svg"),
        (Self::TrainingViews, "training-views"),
        (Self::Sog, "sog"),
        (Self::Stl, "stl"),
        (Self::Motive, "motive"),
        (Self::Litchi, "litchi"),
        (Self::Dxf, "dxf"),
    ];

    /// The format of a text, unless it is rows of numbers.
    pub(super) fn of_text(text: &str, path: &Path) -> Result<Option<Self>> {
        let start = text.trim_start();
        let head = &start[..start.floor_char_boundary(MAX_ROW_BYTES)];
        unread::refuse_text(head)?;
        Ok(Some(if head.starts_with('<') {
            Self::of_xml(start)?
        } else if opens_json(head, "{") {
            Self::of_json(text)?
        } else if opens_json(head, "[{") {
            Self::TrainingViews
        } else if head.lines().next().is_some_and(|line| line.trim() == "ply") {
            Self::Ply
        } else if dxf::matches(head) {
            Self::Dxf
        } else if colmap::is_images(head) {
            Self::Colmap
        } else if colmap::is_points(head, path) {
            Self::ColmapPoints
        } else if colmap::is_cameras(head) {
            return Err(ReadError::new(
                "it lists COLMAP's lenses, so it is no path",
                "open the images.txt beside it",
            ));
        } else if obj::matches(head) {
            Self::Obj
        } else if stl::is_text(head) {
            Self::Stl
        } else if motive::matches(head) {
            Self::Motive
        } else {
            return Ok(None);
        }))
    }

    /// The format of rows of numbers.
    pub(super) fn of_grid(grid: &Grid, path: &Path) -> Self {
        if has_extension(path, &["chan"]) {
            Self::Chan
        } else if litchi::matches(grid) {
            Self::Litchi
        } else if euroc::matches(grid) {
            Self::Euroc
        } else if tum::matches(grid) {
            Self::Tum
        } else if kitti::matches(grid) {
            Self::Kitti
        } else if chan::matches(grid) && !has_extension(path, &["csv", "xyz"]) {
            Self::Chan
        } else {
            Self::Table
        }
    }

    fn of_xml(text: &str) -> Result<Self> {
        let root =
            xmlparser::Tokenizer::from(text).map_while(std::result::Result::ok).find_map(
                |token| match token {
                    xmlparser::Token::ElementStart { local, .. } => Some(local.as_str()),
                    _ => None,
                },
            );
        match root {
            // The reader says what is wrong with XML that breaks before its root.
            Some("gpx") | None => Ok(Self::Gpx),
            Some("svg") => Ok(Self::Svg),
            Some(root) => Err(unread::xml_refusal(root)),
        }
    }

    fn of_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Keys {
            camera_path: Option<IgnoredAny>,
            keyframes: Option<IgnoredAny>,
            frames: Option<IgnoredAny>,
            asset: Option<IgnoredAny>,
            features: Option<IgnoredAny>,
            geometry: Option<IgnoredAny>,
            geometries: Option<IgnoredAny>,
            coordinates: Option<IgnoredAny>,
            means: Option<IgnoredAny>,
            path: Option<IgnoredAny>,
        }
        let keys: Keys = json::parse(text)?;
        let formats = [
            (keys.camera_path.or(keys.keyframes), Self::Nerfstudio),
            (keys.frames, Self::Transforms),
            (keys.means, Self::Sog),
            (keys.asset, Self::Gltf),
            (keys.features.or(keys.geometry).or(keys.geometries).or(keys.coordinates), Self::Geojson),
        ];
        formats.into_iter().find_map(|(key, format)| key.map(|_| format)).ok_or_else(|| {
            if keys.path.is_some() && text.contains("\"R\"") {
                return unread::instant_ngp_refusal();
            }
            ReadError::new(
                "it is JSON, but has no `camera_path`, `frames`, `asset` or GeoJSON geometry",
                "export it for nerfstudio, or as glTF, GeoJSON or CSV",
            )
        })
    }
}

/// Whether the text opens with `brackets` and a key, unlike Grasshopper's `{1, 2, 3}`. JSON under a
/// comment or a code fence counts, so that the parser can name the fault.
fn opens_json(head: &str, brackets: &str) -> bool {
    let is_wrapping = |line: &&str| line.starts_with("//") || line.starts_with("```");
    let lines = data_lines(head).map(|(_, line)| line).skip_while(is_wrapping);
    let mut characters = lines.flat_map(str::chars).filter(|c| !c.is_whitespace());
    characters.by_ref().take(brackets.len()).eq(brackets.chars())
        && characters.next().is_none_or(|c| "\"'/}".contains(c))
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

impl fmt::Display for InputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::NAMED.iter().filter(|(format, _)| format == self).try_for_each(|(_, name)| f.write_str(name))
    }
}

impl FromStr for InputFormat {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let text = text.to_lowercase();
        let name = match text.as_str() {
            "csv" | "tsv" | "xyz" => "table",
            "glb" => "gltf",
            name => name,
        };
        let names = || Self::NAMED.iter().map(|&(_, name)| name).collect::<Vec<_>>().join(", ");
        let named = Self::NAMED.iter().find(|&&(_, own)| own == name);
        named.map(|&(format, _)| format).ok_or_else(|| format!("use one of {}", names()))
    }
}
