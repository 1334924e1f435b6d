//! A camera's shot, from its scene to a picture, a video or a folder. The command and the window share it.

use std::path::Path;

use image::RgbImage;

use super::{FrameFolder, FrameRange, Recipe, Studio, Video, film, write_png};
use crate::formats::cameras::Footage;
use crate::formats::picture::PictureSize;
use crate::geometry::Flight;
use crate::limits::MAX_RENDER_PIXELS;
use crate::number::Brief;
use crate::scene::Diagnostic;
use crate::scene::diagnostic::suggest;
use crate::viewer::platform::graphics::check_driver;
use crate::viewer::stage::{Look, Shown, View};

/// The shorter side, in pixels, of a picture whose size is not given.
pub(crate) const DEFAULT_SIDE: u32 = 720;

const OVERVIEW_ASPECT: f64 = 16.0 / 9.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FilmOutput {
    Still,
    Video,
    Frames { overwrite: bool },
}

pub(crate) struct Filming<'a> {
    pub shown: &'a Shown,
    /// It names the camera.
    pub look: Look,
    pub size: Option<PictureSize>,
    pub fps: f64,
    pub frames: FrameRange,
    pub kept_frames: Option<KeptFrames<'a>>,
}

/// The folder from which a video is made, once its missing frames are rendered.
#[derive(Clone, Copy)]
pub(crate) struct KeptFrames<'a> {
    pub folder: &'a Path,
    pub overwrite: bool,
}

/// Hears notes.
type Say<'a> = &'a mut dyn FnMut(Diagnostic);

/// Hears how many frames are done, of how many. An error from it stops the filming.
pub(crate) type FrameWatch<'a> = &'a (dyn Fn(usize, usize) -> Result<(), Diagnostic> + Sync);

impl Filming<'_> {
    /// The whole scene, as the window first shows it.
    pub(crate) fn overview(&self, path: &Path, say: Say) -> Result<(), Diagnostic> {
        if self.look.camera.is_some() {
            self.flight()?;
            say(Diagnostic::note(
                "a .png is an overview; `--frames N` makes it a frame of the camera's shot",
            ));
        }
        check_driver().map_err(Diagnostic::error)?;
        let size = self.size.unwrap_or(PictureSize::with_aspect(OVERVIEW_ASPECT, DEFAULT_SIDE));
        write_png(path, &self.studio(View::Orbit, size, say)?.overview()?)
    }

    pub(crate) fn run(
        &self,
        output: FilmOutput,
        path: &Path,
        say: Say,
        watch: FrameWatch,
    ) -> Result<(), Diagnostic> {
        let (camera, flight) = self.flight()?;
        let footage = Footage::of(flight, self.fps)?;
        footage.stretch_note().into_iter().for_each(|note| say(Diagnostic::note(note)));
        let asked = self.frames.within(footage.frames)?;
        let size = self.size.unwrap_or(PictureSize::with_aspect(flight.aspect(), DEFAULT_SIDE));
        check_size(size, output).map_err(Diagnostic::error)?;
        // Nothing is created without a driver, but a video of finished frames needs none.
        if self.kept_frames.is_none() {
            check_driver().map_err(Diagnostic::error)?;
        }
        let shoot = |frames: Vec<usize>, say: Say, keep: &mut (dyn FnMut(usize, &RgbImage) -> _ + Send)| {
            if self.kept_frames.is_some() {
                check_driver().map_err(Diagnostic::error)?;
            }
            let (total, mut done) = (frames.len(), 0);
            watch(done, total)?;
            film(&mut self.studio(View::Ride, size, say)?, footage, frames.into_iter(), |frame, picture| {
                done += 1;
                Result::and_then(keep(frame, &picture), |()| watch(done, total))
            })
        };
        let fill = |path: &Path, overwrite: bool, say: Say| {
            let Look { shading, background, .. } = self.look;
            let recipe =
                Recipe { scene: &self.shown.scene, camera, size, fps: self.fps, shading, background };
            let folder = FrameFolder::open(path, &recipe, overwrite)?;
            let missing: Vec<_> = asked.clone().filter(|&frame| !folder.has(frame)).collect();
            if missing.len() < asked.len() {
                let kept = asked.len() - missing.len();
                say(Diagnostic::note(format!(
                    "{kept} of {} frames are there already, and are kept",
                    asked.len()
                )));
            }
            if !missing.is_empty() {
                shoot(missing, say, &mut |frame, picture| folder.keep(frame, picture))?;
            }
            Ok::<_, Diagnostic>(folder)
        };
        match output {
            FilmOutput::Frames { overwrite } => fill(path, overwrite, say).map(drop),
            _ if asked.is_empty() => Err(Diagnostic::error("that share has no frames; ask for fewer shares")),
            FilmOutput::Still => {
                shoot(asked.clone().collect(), say, &mut |_, picture| write_png(path, picture))
            }
            FilmOutput::Video => {
                let mut video = Video::start(path, size, self.fps)?;
                video.note.take().into_iter().for_each(&mut *say);
                match self.kept_frames {
                    Some(KeptFrames { folder, overwrite }) => {
                        let folder = fill(folder, overwrite, say)?;
                        asked.clone().try_for_each(|frame| video.keep(&folder.picture(frame, size)?))?;
                    }
                    None => shoot(asked.clone().collect(), say, &mut |_, picture| video.keep(picture))?,
                }
                video.finish()
            }
        }
    }

    fn flight(&self) -> Result<(&str, &Flight), Diagnostic> {
        let (scene, chosen) = (&self.shown.scene, self.look.camera.as_deref());
        scene.cameras().find(|(name, _)| chosen.is_none_or(|chosen| chosen == *name)).ok_or_else(|| {
            Diagnostic::error(match chosen {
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

    fn studio(&self, view: View, size: PictureSize, say: Say) -> Result<Studio, Diagnostic> {
        let studio = Studio::new(self.shown.clone(), self.look.clone(), view, size)?;
        if let Some(end) = studio.ramp_end().map(|end| Brief(end.into())) {
            say(Diagnostic::note(format!(
                "the colours run from blue at a curvature of -{end} to red at {end}"
            )));
        }
        Ok(studio)
    }
}

/// Refuses a size that cannot be rendered as `output`.
pub(crate) fn check_size(
    PictureSize { width, height }: PictureSize,
    output: FilmOutput,
) -> Result<(), String> {
    if width * height > MAX_RENDER_PIXELS {
        Err(format!("{width}x{height} is more than the limit of {MAX_RENDER_PIXELS} pixels; ask for fewer"))
    } else if output == FilmOutput::Video && (width % 2 == 1 || height % 2 == 1) {
        Err("a video's width and height are even; change the size".to_owned())
    } else {
        Ok(())
    }
}
