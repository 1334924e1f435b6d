//! The file that a command reads, and the flags that say how.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::values;
use crate::formats::pose::RotationOrder;
use crate::formats::read::InputFormat;
use crate::scene::build::BuildOptions;
use crate::scene::description::Up;
use crate::scene::import::ImportOptions;
use crate::scene::source::Source;
use crate::scene::{Scene, SceneError};

#[derive(Args)]
pub(super) struct Input {
    /// A scene (.ron), a point, pose or track file, a drawing, a model, splats, or a capture's folder
    #[arg(value_hint = ValueHint::AnyPath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: ReadFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Reading a point, pose or track file")]
pub(super) struct ReadFlags {
    /// Columns by name or by number from 1, as in x=East,y=North,t=1 or lat=2,lon=3
    #[arg(long, value_name = "LIST")]
    columns: Option<String>,
    /// Take only this part of a file that has several, counted from 0
    #[arg(long, value_name = "N")]
    part: Option<usize>,
    /// Whether the path is a loop [default: detected]
    #[arg(long, value_name = "BOOL")]
    closed: Option<bool>,
    /// Drop points while the curve stays within T of them; 0 keeps all [default: from the noise]
    #[arg(long, value_name = "T", value_parser = values::not_negative)]
    simplify: Option<f64>,
    /// Keep the curve within D of its polyline; 0 is no bound [default: chosen where needed]
    #[arg(long, value_name = "D", value_parser = values::not_negative)]
    corridor: Option<f64>,
    /// Make the curve G3, with the least variation of curvature
    #[arg(long)]
    fair: bool,
    /// Remove shake quicker than S seconds from a recording; for a scene, set each camera's `smooth`
    #[arg(long, value_name = "S", value_parser = values::not_negative)]
    smooth: Option<f64>,
    /// Follow the path's traveller from behind, at a distance that suits the path
    #[arg(long)]
    chase: bool,
    /// The file's up: y, z, -y, -z, or a direction such as 0,-0.9,0.4 [default: detected]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Up>,
    /// Fly the path in S seconds, scaling any recorded times
    #[arg(long, value_name = "S", value_parser = values::positive)]
    seconds: Option<f64>,
    /// The format, such as table, tum, kitti or chan [default: known by content]
    #[arg(long, value_name = "F")]
    input_format: Option<InputFormat>,
    /// Points a second in a file without times [default: 10 for KITTI, else 30]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    input_fps: Option<f64>,
    /// The order of a .chan file's angles: xyz as in Blender, zxy as in Nuke [default: xyz]
    #[arg(long, value_name = "ORDER")]
    input_order: Option<RotationOrder>,
    /// nerfstudio's dataparser_transforms.json [default: the one beside the input]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub dataparser: Option<PathBuf>,
}

impl ReadFlags {
    pub(super) fn options(&self) -> ImportOptions {
        ImportOptions {
            format: self.input_format,
            columns: self.columns.clone(),
            part: self.part,
            closed: self.closed,
            simplify: self.simplify,
            corridor: self.corridor,
            fair: self.fair,
            smooth: self.smooth,
            chase: self.chase,
            up: self.up,
            seconds: self.seconds,
            fps: self.input_fps,
            rotation_order: self.input_order,
            dataparser: self.dataparser.clone(),
        }
    }
}

impl Input {
    pub(super) fn build(&self, options: BuildOptions) -> Result<Scene, SceneError> {
        Scene::build_whole(Source::open(&self.file, &self.reading.options())?, options)
    }
}
