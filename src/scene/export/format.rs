//! The formats that can be written, and their names.

use std::path::Path;

use crate::scene::description::ItemKind;

/// A format that a scene can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Samples of one curve or one camera.
    Csv,
    /// Surfaces with normals and UVs, and curves.
    Obj,
    /// Surfaces for printing.
    Stl,
    /// Surfaces as one indexed mesh.
    Ply,
    /// Surfaces, curves and animated cameras, as binary glTF.
    Glb,
    /// Surfaces, curves and animated cameras, as USD text.
    Usd,
    /// One camera, for Nuke or Blender.
    Chan,
    /// One camera, as nerfstudio's `camera_path.json`.
    Nerfstudio,
    /// One camera's poses and lenses, as a COLMAP text model.
    Colmap,
    /// One camera's times and poses.
    Tum,
    /// One camera's poses.
    Kitti,
    /// Planar curves and regions.
    Svg,
    /// Planar curves and regions as lines and arcs.
    Dxf,
    /// Planar curves and regions as a tool path.
    Gcode,
}

/// How a format is presented and recognised.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatInfo {
    pub format: Format,
    /// What `--format` calls it.
    pub name: &'static str,
    /// The extensions that stand for it, the usual one first. A folder has none.
    pub extensions: &'static [&'static str],
    /// What it holds, for a menu.
    pub summary: &'static str,
}

impl Format {
    pub(crate) const ALL: &[FormatInfo] = &[
        FormatInfo {
            format: Self::Csv,
            name: "csv",
            extensions: &["csv"],
            summary: "CSV: samples of a curve or a camera",
        },
        FormatInfo {
            format: Self::Obj,
            name: "obj",
            extensions: &["obj"],
            summary: "OBJ: surfaces with normals and UVs, and curves",
        },
        FormatInfo {
            format: Self::Stl,
            name: "stl",
            extensions: &["stl"],
            summary: "STL: surfaces for printing",
        },
        FormatInfo {
            format: Self::Ply,
            name: "ply",
            extensions: &["ply"],
            summary: "PLY: surfaces as one indexed mesh",
        },
        FormatInfo {
            format: Self::Glb,
            name: "glb",
            extensions: &["glb"],
            summary: "GLB: surfaces, curves and animated cameras",
        },
        FormatInfo {
            format: Self::Usd,
            name: "usd",
            extensions: &["usda", "usd"],
            summary: "USD: surfaces, curves and animated cameras",
        },
        FormatInfo {
            format: Self::Chan,
            name: "chan",
            extensions: &["chan"],
            summary: ".chan: a camera for Nuke or Blender",
        },
        FormatInfo {
            format: Self::Nerfstudio,
            name: "nerfstudio",
            extensions: &["json"],
            summary: "nerfstudio: a camera path",
        },
        FormatInfo {
            format: Self::Colmap,
            name: "colmap",
            extensions: &[],
            summary: "COLMAP: a camera's poses and lenses, as a folder",
        },
        FormatInfo {
            format: Self::Tum,
            name: "tum",
            extensions: &["tum"],
            summary: "TUM: a camera's times and poses",
        },
        FormatInfo {
            format: Self::Kitti,
            name: "kitti",
            extensions: &["kitti"],
            summary: "KITTI: a camera's poses",
        },
        FormatInfo {
            format: Self::Svg,
            name: "svg",
            extensions: &["svg"],
            summary: "SVG: planar curves and regions",
        },
        FormatInfo {
            format: Self::Dxf,
            name: "dxf",
            extensions: &["dxf"],
            summary: "DXF: planar curves and regions as lines and arcs",
        },
        FormatInfo {
            format: Self::Gcode,
            name: "gcode",
            extensions: &["ngc", "gcode", "nc"],
            summary: "G-code: planar curves and regions as a tool path",
        },
    ];

    /// The format with this name or extension, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim_start_matches('.').to_lowercase();
        let is_named = |info: &&FormatInfo| info.name == name || info.extensions.contains(&name.as_str());
        Self::ALL.iter().find(is_named).map(|info| info.format)
    }

    pub(crate) fn holds_meshes(self) -> bool {
        matches!(self, Self::Obj | Self::Stl | Self::Ply | Self::Glb | Self::Usd)
    }

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    /// The kinds of item that the format is for.
    pub(crate) fn holds(self) -> &'static [ItemKind] {
        use ItemKind::{Camera, Curve, Region, Surface};
        match self {
            Self::Csv => &[Curve, Camera],
            Self::Glb | Self::Usd => &[Curve, Surface, Camera],
            Self::Obj => &[Curve, Surface],
            Self::Stl | Self::Ply => &[Surface],
            Self::Svg | Self::Dxf | Self::Gcode => &[Curve, Region],
            Self::Chan | Self::Nerfstudio | Self::Colmap | Self::Tum | Self::Kitti => &[Camera],
        }
    }

    /// Whether one file takes several items.
    pub(crate) fn holds_many(self) -> bool {
        self != Self::Csv && self.holds() != [ItemKind::Camera]
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|info| info.name)
    }
}
