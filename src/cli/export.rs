//! `arcrail export`

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::drawing::DrawingFlags;
use super::input::Input;
use super::terminal::{Failure, say};
use super::values;
use crate::formats::picture::PictureSize;
use crate::formats::pose::RotationOrder;
use crate::scene::build::BuildOptions;
use crate::scene::description::ItemKind;
use crate::scene::diagnostic::suggest;
use crate::scene::export::{self, Destination, ExportError, ExportOptions, Format, Sampling};

const EXAMPLES: &str = "\
Examples:
  arcrail export shot.ron -o shot.glb
  arcrail export shot.ron -o camera_path.json --format nerfstudio --fps 24
  arcrail export shot.ron -o shot.usda
  arcrail export track.csv -o - --only path --count 500
  arcrail export part.ron -o part.stl --tolerance 0.01
  arcrail export logo.svg -o logo.ngc --depth 0.3 --feed 400
  arcrail export drawing.svg -o cut.ngc --offset 1.5";

/// Write curves, meshes or cameras in another program's format
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ExportCommand {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// Write only the item with this name
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
    #[arg(long, value_name = "F", value_parser = format, help = format_help())]
    format: Option<Format>,
    /// Sample a curve at N points, equally spaced along it, both ends included
    #[arg(long, value_name = "N", value_parser = values::at_least::<2>, conflicts_with = "per_segment")]
    count: Option<usize>,
    /// Sample a curve at N equal steps of each segment's parameter
    #[arg(long, value_name = "N", value_parser = values::at_least::<1>)]
    per_segment: Option<usize>,
    /// Frames a second of a camera [default: 30]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    fps: Option<f64>,
    /// Size of the pictures in a nerfstudio or COLMAP file [default: the camera's aspect, 1080 on the shorter side]
    #[arg(long, value_name = "WxH")]
    size: Option<PictureSize>,
    /// Order of the angles in a .chan file: xyz for Blender, zxy for Nuke
    #[arg(long, value_name = "ORDER", default_value_t)]
    rotation_order: RotationOrder,
    /// Greatest distance from the true shape [default: 1e-4 of the item's size]
    #[arg(long, value_name = "T", value_parser = values::positive)]
    tolerance: Option<f64>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    drawing: DrawingFlags,
}

fn format(name: &str) -> Result<Format, String> {
    Format::named(name).ok_or_else(|| suggest(name, Format::names()))
}

fn format_help() -> String {
    format!("The format, if not that of OUT's extension: {}", Format::names().collect::<Vec<_>>().join(", "))
}

impl ExportCommand {
    pub(super) fn run(self) -> Result<(), Failure> {
        let (destination, implied) = if self.output == Path::new("-") {
            (Destination::StandardOutput, Some(Format::Csv))
        } else {
            (Destination::File(self.output.clone()), Format::of_path(&self.output))
        };
        let format = self.format.or(implied).ok_or_else(|| {
            let choice = suggest("", Format::names());
            Failure::Usage(format!(
                "the name {} does not tell the format; with `--format`, {choice}",
                self.output.display()
            ))
        })?;
        if self.drawing.offset.is_some() && !format.holds().contains(&ItemKind::Region) {
            return Err(Failure::Usage(
                "`--offset` is for SVG, DXF and G-code; write one of those".to_owned(),
            ));
        }
        let options = ExportOptions {
            only: self.only,
            sampling: self.count.map(Sampling::Count).or(self.per_segment.map(Sampling::PerSegment)),
            fps: self.fps,
            size: self.size,
            rotation_order: self.rotation_order,
            dataparser: self.input.reading.dataparser.clone(),
            units: self.drawing.units,
            offset: self.drawing.offset,
            machining: self.drawing.machining(),
            tolerance: self.tolerance,
        };
        // A tolerance for a curve can be far finer than any mesh allows.
        let tolerance = self.tolerance.filter(|_| format.holds_meshes());
        let scene = self.input.build(BuildOptions { tolerance, units: options.units.unwrap_or_default() })?;
        say(scene.diagnostics());
        let said =
            export::Export::run(&scene, format, &options, &destination).map_err(|error| match error {
                ExportError::Write(error) if error.kind() == ErrorKind::BrokenPipe => Failure::ClosedPipe,
                error => error.explain(&scene, &destination).into(),
            })?;
        say(&said);
        Ok(())
    }
}
