//! `arcrail render`

use std::path::{PathBuf, is_separator};

use bevy::color::Srgba;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};

use super::input::Input;
use super::terminal::{Failure, say};
use super::values;
use crate::formats::picture::PictureSize;
use crate::formats::read::has_extension;
use crate::scene::build::BuildOptions;
use crate::scene::export::ExportOptions;
use crate::viewer::offscreen::{FilmOutput, Filming, FrameRange, FrameWatch, KeptFrames, check_size};
use crate::viewer::stage::{Look, Shading, Shown};

const EXAMPLES: &str = "\
Examples:
  arcrail render part.ron -o part.png --shading zebra    an overview
  arcrail render shot.ron -o still.png --frames 90       one frame of the shot
  arcrail render shot.ron -o shot.mp4 --size 1920x1080   a video, through ffmpeg
  arcrail render shot.ron -o frames --frames 3/10        a farm's share; run it again to resume";

/// Render an overview, numbered frames or a video, with no display
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Render {
    /// A .png for one picture, an .mp4 for a video, or a folder for numbered frames
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// The camera to look through [default: the first]
    #[arg(long, value_name = "NAME")]
    camera: Option<String>,
    /// Width and height in pixels [default: the camera's aspect, 720 on the shorter side]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<PictureSize>,
    /// Frames a second
    #[arg(long, value_name = "N", value_parser = values::positive, default_value_t = ExportOptions::DEFAULT_FPS)]
    fps: f64,
    /// Only these frames, counted from 0 and leaving out B; or one frame's number; or K/N, share K of N
    #[arg(long, value_name = "A..B")]
    frames: Option<FrameRange>,
    /// Make the video from this folder of frames, after rendering into it those that are missing
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    frames_in: Option<PathBuf>,
    /// How surfaces are shaded
    #[arg(long, value_name = "S", value_parser = shading(), default_value = "lit", ignore_case = true)]
    shading: Shading,
    /// A plain colour, such as 000000, in place of the sky, the ground and the grid
    #[arg(long, value_name = "RRGGBB", value_parser = color)]
    background: Option<Srgba>,
    /// Remove the folder's frames if they are of another scene, camera, size, frame rate, shading or background
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    input: Input,
}

fn size(text: &str) -> Result<PictureSize, String> {
    let size: PictureSize = text.parse()?;
    check_size(size, FilmOutput::Still).map(|()| size)
}

fn color(text: &str) -> Result<Srgba, &'static str> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let is_whole = digits.len() == "RRGGBB".len() && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    Srgba::hex(digits)
        .ok()
        .filter(|_| is_whole)
        .ok_or("give six hexadecimal digits, such as 000000 for black or ffffff for white")
}

fn shading() -> impl TypedValueParser<Value = Shading> {
    let is_named = |text: &str, shading: &Shading| shading.name().eq_ignore_ascii_case(text);
    PossibleValuesParser::new(Shading::ALL.map(Shading::name)).try_map(move |text| {
        Shading::ALL.into_iter().find(|shading| is_named(&text, shading)).ok_or("no such shading")
    })
}

impl Render {
    pub(super) fn run(self) -> Result<(), Failure> {
        let product = self.product().map_err(Failure::Usage)?;
        if self.frames_in.is_some() && product != Some(FilmOutput::Video) {
            return Err(Failure::Usage("`--frames-in` makes a video; name an .mp4 as the output".to_owned()));
        }
        let scene = self.input.build(BuildOptions::default())?;
        say(scene.diagnostics());
        let shown = Shown::new(scene);
        let filming = Filming {
            shown: &shown,
            look: Look {
                shading: self.shading,
                camera: self.camera,
                background: self.background,
                ..Look::default()
            },
            size: self.size,
            fps: self.fps,
            frames: self.frames.unwrap_or_default(),
            kept_frames: self
                .frames_in
                .as_deref()
                .map(|folder| KeptFrames { folder, overwrite: self.overwrite }),
        };
        let say = &mut |note| say(&[note]);
        let outcome = match product {
            Some(output) => with_progress_bar(|watch| filming.run(output, &self.output, say, watch)),
            None => filming.overview(&self.output, say),
        };
        Ok(outcome.map_err(|error| error.in_file(&shown.scene.source.name))?)
    }

    /// What the output's name and `--frames` ask for; nothing for an overview.
    fn product(&self) -> Result<Option<FilmOutput>, String> {
        let output = &self.output;
        if output.as_os_str() == "-" {
            Err("pictures are not written to standard output; name a .png, an .mp4 or a folder".to_owned())
        } else if output.is_dir()
            || output.extension().is_none()
            || output.to_string_lossy().ends_with(is_separator)
        {
            Ok(Some(FilmOutput::Frames { overwrite: self.overwrite }))
        } else if has_extension(output, &["png"]) {
            match self.frames {
                None => Ok(None),
                Some(frames) if frames.is_single() => Ok(Some(FilmOutput::Still)),
                Some(_) => {
                    Err("a .png holds one frame; give `--frames` one number, or name a folder".to_owned())
                }
            }
        } else if !has_extension(output, &["mp4"]) {
            Err(format!(
                "{} is no .png or .mp4; if it is meant as a folder, end it with `/`",
                output.display()
            ))
        } else {
            self.size
                .map_or(Ok(()), |size| check_size(size, FilmOutput::Video))
                .map(|()| Some(FilmOutput::Video))
        }
    }
}

/// The bar shows only if standard error is a terminal.
fn with_progress_bar<T>(work: impl FnOnce(FrameWatch) -> T) -> T {
    const BAR: &str = "{wide_bar} {pos}/{len} frames, {eta} left";
    let style = ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::no_length().with_style(style);
    let outcome = work(&|done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
        Ok(())
    });
    bar.finish_and_clear();
    outcome
}
