//! The choices of an export.

use std::path::PathBuf;

use crate::formats::drawing::Units;
use crate::formats::drawing::gcode::Machining;
use crate::formats::picture::PictureSize;
use crate::formats::pose::RotationOrder;
use crate::limits::MAX_PICTURE_SIDE;
use crate::scene::Diagnostic;

/// The choices of an export. Start from the default; a format ignores those that it has no use for.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The name of the one item to write.
    pub only: Option<String>,
    /// Where curves are sampled, if not by `tolerance`.
    pub sampling: Option<Sampling>,
    /// Frames a second of a camera: 30, unless given.
    pub fps: Option<f64>,
    /// The size of the pictures that a camera's file describes.
    pub size: Option<PictureSize>,
    /// The order of a `.chan` file's angles.
    pub rotation_order: RotationOrder,
    /// nerfstudio's `dataparser_transforms.json`, where it is not beside the scene or its photographs.
    pub dataparser: Option<PathBuf>,
    /// What a unit of the scene is in a drawing or on a machine.
    pub units: Option<Units>,
    /// For a drawing or a tool path: write only the scene's regions, each grown by this distance, such as
    /// a cutter's radius. In a scene without regions, the closed curves make one.
    pub offset: Option<f64>,
    /// How G-code cuts.
    pub machining: Machining,
    /// The greatest distance of the output from the true shape: 1e-4 of an item's size, unless given.
    pub tolerance: Option<f64>,
}

/// Where a curve is sampled, if not by tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// This many samples, equally spaced in arc length, both ends included.
    Count(usize),
    /// This many equal steps of the parameter on each segment.
    PerSegment(usize),
}

impl ExportOptions {
    pub(crate) const DEFAULT_FPS: f64 = 30.0;

    pub(super) fn fps(&self) -> f64 {
        self.fps.unwrap_or(Self::DEFAULT_FPS)
    }

    /// Refuses what the command line's flags would.
    pub(super) fn check(&self) -> Result<(), Diagnostic> {
        let is_positive = |value: f64| value.is_finite() && value > 0.0;
        let is_side = |side: u32| (1..=MAX_PICTURE_SIDE).contains(&side);
        let Machining { feed, plunge_feed, depth, safe_height, spindle } = self.machining;
        let settings = [feed, plunge_feed, depth.filter(|&depth| depth != 0.0), safe_height, spindle];
        let (least, most) = Machining::RANGE.into_inner();
        let demands = [
            (self.fps.is_none_or(is_positive), "`fps` must be a positive number".to_owned()),
            (self.tolerance.is_none_or(is_positive), "`tolerance` must be a positive number".to_owned()),
            (self.offset.is_none_or(f64::is_finite), "`offset` must be a number".to_owned()),
            (
                !matches!(self.sampling, Some(Sampling::Count(0 | 1) | Sampling::PerSegment(0))),
                "`sampling` must give a curve at least its two ends".to_owned(),
            ),
            (
                self.size.is_none_or(|size| is_side(size.width) && is_side(size.height)),
                format!("each side of `size` must be from 1 to {MAX_PICTURE_SIDE}"),
            ),
            (
                settings.iter().flatten().all(|setting| Machining::RANGE.contains(setting)),
                format!("each setting of `machining` must be from {least} to {most}"),
            ),
        ];
        demands
            .into_iter()
            .find(|(is_met, _)| !is_met)
            .map_or(Ok(()), |(_, demand)| Err(Diagnostic::error(demand)))
    }
}
