//! `arcrail render`

mod frames;

use std::ops::Range;
use std::path::{PathBuf, is_separator};

use bevy::color::Srgba;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use image::RgbImage;
use indicatif::{ProgressBar, ProgressStyle};

use super::input::Input;
use super::terminal::{Failure, say};
use super::values;
use crate::formats::cameras::Footage;
use crate::formats::picture::PictureSize;
use crate::formats::read::has_extension;
use crate::geometry::Flight;
use crate::limits::MAX_RENDER_PIXELS;
use crate::number::Brief;
use crate::scene::build::BuildOptions;
use crate::scene::diagnostic::suggest;
use crate::scene::export::ExportOptions;
use crate::scene::{Diagnostic, Scene};
use crate::viewer::offscreen::{FrameFolder, Recipe, Studio, Video, film, write_png};
use crate::viewer::platform::graphics::check_driver;
use crate::viewer::stage::{Look, Shading, Shown, View};
use frames::FrameRange;

/// The picture whose size is not given: an overview's aspect, and the shorter side in pixels.
const OVERVIEW_ASPECT: f64 = 16.0 / 9.0;
const DEFAULT_SIDE: u32 = 720;

const EXAMPLES: &str = "\
Examples:
  arcrail render part.ron -o part.png --shading zebra    an overview
  arcrail render shot.ron -o still.png --frames 90       one frame of the shot
  arcrail render shot.ron -o shot.mp4 --size 1920x1080   a video, through ffmpeg
  arcrail render shot.ron -o frames --frames 100..200    a farm's share; run it again to resume";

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
    /// Only these frames, counted from 0 and leaving out B; or one frame's number
    #[arg(long, value_name = "A..B")]
    frames: Option<FrameRange>,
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
    let fits = size.width * size.height <= MAX_RENDER_PIXELS;
    fits.then_some(size)
        .ok_or(format!("that is more than the limit of {MAX_RENDER_PIXELS} pixels; ask for fewer"))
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

/// What the output's name and `--frames` ask for.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    Overview,
    Still,
    Frames,
    Video,
}

impl Render {
    pub(super) fn run(self) -> Result<(), Failure> {
        let product = self.product().map_err(Failure::Usage)?;
        let scene = self.input.build(BuildOptions::default())?;
        say(scene.diagnostics());
        let shown = Shown::new(scene);
        let in_scene = |error: Diagnostic| error.in_file(&shown.scene.source.name);
        if product == Product::Overview {
            return Ok(self.overview(&shown).map_err(in_scene)?);
        }
        Ok(self.shot(&shown, product).map_err(in_scene)?)
    }

    fn product(&self) -> Result<Product, String> {
        let output = &self.output;
        let is_odd = |size: PictureSize| size.width % 2 == 1 || size.height % 2 == 1;
        if output.as_os_str() == "-" {
            Err("pictures are not written to standard output; name a .png, an .mp4 or a folder".to_owned())
        } else if output.is_dir()
            || output.extension().is_none()
            || output.to_string_lossy().ends_with(is_separator)
        {
            Ok(Product::Frames)
        } else if has_extension(output, &["png"]) {
            match self.frames {
                None => Ok(Product::Overview),
                Some(frames) if frames.is_single() => Ok(Product::Still),
                Some(_) => {
                    Err("a .png holds one frame; give `--frames` one number, or name a folder".to_owned())
                }
            }
        } else if !has_extension(output, &["mp4"]) {
            Err(format!(
                "{} is no .png or .mp4; if it is meant as a folder, end it with `/`",
                output.display()
            ))
        } else if self.size.is_some_and(is_odd) {
            Err("a video's width and height are even; change `--size`".to_owned())
        } else {
            Ok(Product::Video)
        }
    }

    fn overview(&self, shown: &Shown) -> Result<(), Diagnostic> {
        if self.camera.is_some() {
            self.flight(&shown.scene)?;
            say(&[Diagnostic::note(
                "a .png is an overview; `--frames N` makes it a frame of the camera's shot",
            )]);
        }
        check_driver().map_err(Diagnostic::error)?;
        let size = self.size.unwrap_or(PictureSize::with_aspect(OVERVIEW_ASPECT, DEFAULT_SIDE));
        write_png(&self.output, &self.studio(shown, View::Orbit, size)?.overview()?)
    }

    fn shot(&self, shown: &Shown, product: Product) -> Result<(), Diagnostic> {
        let (camera, flight) = self.flight(&shown.scene)?;
        let footage = Footage::of(flight, self.fps)?;
        let frames = self.frames.unwrap_or_default().within(footage.frames)?;
        let size = self.size.unwrap_or(PictureSize::with_aspect(flight.aspect(), DEFAULT_SIDE));
        check_driver().map_err(Diagnostic::error)?;
        let take = Take { render: self, shown, footage, size, frames };
        match product {
            Product::Overview | Product::Still => {
                take.run(|_| true, |_, picture| write_png(&self.output, picture))
            }
            Product::Video => {
                let mut video = Video::start(&self.output, size, self.fps)?;
                take.run(|_| true, |_, picture| video.keep(picture))?;
                video.finish()
            }
            Product::Frames => {
                let recipe = Recipe {
                    scene: &shown.scene,
                    camera,
                    size,
                    fps: self.fps,
                    shading: self.shading,
                    background: self.background,
                };
                let folder = FrameFolder::open(&self.output, &recipe, self.overwrite)?;
                take.run(|frame| !folder.has(frame), |frame, picture| folder.keep(frame, picture))
            }
        }
    }

    fn flight<'a>(&self, scene: &'a Scene) -> Result<(&'a str, &'a Flight), Diagnostic> {
        let is_chosen = |(name, _): &(&str, _)| self.camera.as_deref().is_none_or(|chosen| chosen == *name);
        scene.cameras().find(is_chosen).ok_or_else(|| {
            Diagnostic::error(match &self.camera {
                Some(name) => format!(
                    "there is no camera \"{name}\"; {}",
                    suggest(name, scene.cameras().map(|(name, _)| name))
                ),
                None => {
                    "it has no camera, and so no shot; add one, or name a .png for an overview".to_owned()
                }
            })
        })
    }

    fn studio(&self, shown: &Shown, view: View, size: PictureSize) -> Result<Studio, Diagnostic> {
        let look = Look {
            shading: self.shading,
            camera: self.camera.clone(),
            background: self.background,
            ..Look::default()
        };
        let studio = Studio::new(shown.clone(), look, view, size)?;
        if let Some(end) = studio.ramp_end().map(|end| Brief(end.into())) {
            say(&[Diagnostic::note(format!(
                "the colours run from blue at a curvature of -{end} to red at {end}"
            ))]);
        }
        Ok(studio)
    }
}

/// The frames of one shot that this run is asked for.
struct Take<'a> {
    render: &'a Render,
    shown: &'a Shown,
    footage: Footage<'a>,
    size: PictureSize,
    frames: Range<usize>,
}

impl Take<'_> {
    /// Renders the frames that are missing, with a progress bar if standard error is a terminal.
    fn run(
        self,
        is_missing: impl Fn(usize) -> bool,
        mut keep: impl FnMut(usize, &RgbImage) -> Result<(), Diagnostic> + Send,
    ) -> Result<(), Diagnostic> {
        const BAR: &str = "{wide_bar} {pos}/{len} frames, {eta} left";
        let missing = || self.frames.clone().filter(|&frame| is_missing(frame));
        let (asked, count) = (self.frames.len(), missing().count());
        if count < asked {
            say(&[Diagnostic::note(format!(
                "{} of {asked} frames are there already, and are kept",
                asked - count
            ))]);
        }
        if count == 0 {
            return Ok(());
        }
        let mut studio = self.render.studio(self.shown, View::Ride, self.size)?;
        let style = ProgressStyle::with_template(BAR).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(count as u64).with_style(style);
        bar.tick();
        let filmed = film(&mut studio, self.footage, missing(), |frame, picture| {
            keep(frame, &picture).map(|()| bar.inc(1))
        });
        bar.finish_and_clear();
        filmed
    }
}
