//! The stage in an app that has no window and is stepped by hand.
//!
//! Without pipelined rendering, one update draws the state that it was given. So a picture is
//! whole as soon as an update ends with no shader still to come.

use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use bevy::app::PluginsState;
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache, TextureFormat, TextureUsages};
use bevy::render::renderer::RenderDevice;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use image::RgbImage;

use super::readback::read_back;
use crate::formats::picture::PictureSize;
use crate::plugin::{BuildError, PendingBuilds, Playback};
use crate::scene::Diagnostic;
use crate::viewer::platform::graphics::bevy_plugins;
use crate::viewer::platform::worker::take_crashes;
use crate::viewer::stage::framing::Vantage;
use crate::viewer::stage::{self, Backdrops, Drawn, Look, Shown, Unhurried, View, view_camera};

/// Lines and dots are as wide as in the window when the picture's shorter side has this many pixels.
const WINDOW_SIDE: f32 = 720.0;

/// In a smaller picture they shrink no further than this, or they would break up.
const LEAST_PIXEL_SCALE: f32 = 0.6;

/// What is spawned in one update gets its material in the next, and reaches the GPU in the third.
const UPDATES_TO_SETTLE: u32 = 4;

/// The pause between two looks at work on other threads.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// The first picture is taken again until it repeats, at most this many times.
const MOST_RETAKES: u32 = 8;

/// Waiting longer than this for models or shaders means that they will never come.
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Studio {
    app: App,
    camera: Entity,
    target: Handle<Image>,
    size: PictureSize,
    /// The first error of the graphics driver.
    fault: Arc<OnceLock<String>>,
    has_taken: bool,
}

impl Studio {
    /// Sets the stage, and returns when all of it is there. There must be a graphics driver.
    pub(crate) fn new(shown: Shown, look: Look, view: View, size: PictureSize) -> Result<Self, Diagnostic> {
        let pixel_scale = (size.width.min(size.height) as f32 / WINDOW_SIDE).max(LEAST_PIXEL_SCALE);
        let no_window =
            WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() };
        let mut app = App::new();
        app.add_plugins(
            bevy_plugins().set(no_window).disable::<WinitPlugin>().disable::<PipelinedRenderingPlugin>(),
        )
        .insert_resource(shown)
        .insert_resource(Look { pixel_scale, ..look })
        .insert_resource(Unhurried)
        .add_plugins(stage::plugin);
        while app.plugins_state() == PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
            thread::sleep(POLL_INTERVAL);
        }
        app.finish();
        app.cleanup();

        // Bevy would report an error one update later, when the spoilt picture is already kept.
        let fault = Arc::new(OnceLock::new());
        let noted = fault.clone();
        let note = move |error: wgpu::Error| drop(noted.set(error.to_string()));
        app.world().resource::<RenderDevice>().wgpu_device().on_uncaptured_error(Arc::new(note));

        let mut image =
            Image::new_target_texture(size.width, size.height, TextureFormat::Rgba8UnormSrgb, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        image.data = None;
        let target = app.world_mut().add_asset(image);
        let camera =
            app.world_mut().spawn((view_camera(view), RenderTarget::Image(target.clone().into()))).id();
        let mut studio = Self { app, camera, target, size, fault, has_taken: false };
        studio.wait_for_stage()?;
        Ok(studio)
    }

    /// The whole scene, as the window first shows it.
    pub(crate) fn overview(&mut self) -> Result<RgbImage, Diagnostic> {
        let world = self.app.world_mut();
        let vantage = Vantage::overview(world.resource(), world.resource(), self.size.aspect() as f32);
        world.entity_mut(self.camera).insert(vantage.transform());
        self.take()
    }

    /// What the ridden camera sees at `time`.
    pub(crate) fn shoot(&mut self, time: f64) -> Result<RgbImage, Diagnostic> {
        self.app.world_mut().entity_mut(self.camera).insert(Playback::paused_at(time));
        self.take()
    }

    /// The curvature at the end of the colour ramp, if the shading has one.
    pub(crate) fn ramp_end(&self) -> Option<f32> {
        let world = self.app.world();
        world.resource::<Drawn>().ramp_end(world.resource::<Look>().shading)
    }

    /// The camera is off meanwhile, since a software driver takes long over each picture.
    fn wait_for_stage(&mut self) -> Result<(), Diagnostic> {
        self.set_active(false);
        self.update_until("the scene", |app| {
            let world = app.world();
            world.resource::<Drawn>().is_settled()
                && world.resource::<Backdrops>().is_settled()
                && world.resource::<PendingBuilds>().is_empty()
        })?;
        let world = self.app.world_mut();
        let unbuilt = world.query::<&BuildError>().iter(world).next().map(Diagnostic::error);
        if let Some(error) = take_crashes().pop().or(unbuilt) {
            return Err(error);
        }
        (0..UPDATES_TO_SETTLE).try_for_each(|_| self.update())?;
        self.set_active(true);
        Ok(())
    }

    fn set_active(&mut self, is_active: bool) {
        if let Some(mut camera) = self.app.world_mut().get_mut::<Camera>(self.camera) {
            camera.is_active = is_active;
        }
    }

    fn take(&mut self) -> Result<RgbImage, Diagnostic> {
        let mut picture = self.draw()?;
        // Some of a view's own state is only set up by drawing it.
        let retakes = if std::mem::replace(&mut self.has_taken, true) { 0 } else { MOST_RETAKES };
        for _ in 0..retakes {
            let retake = self.draw()?;
            if std::mem::replace(&mut picture, retake) == picture {
                break;
            }
        }
        Ok(picture)
    }

    fn draw(&mut self) -> Result<RgbImage, Diagnostic> {
        self.update_until("the shaders", |app| pipelines(app).waiting_pipelines().next().is_none())?;
        let failure = pipelines(&self.app).pipelines().find_map(|pipeline| match &pipeline.state {
            CachedPipelineState::Err(error) => Some(error.to_string()),
            _ => None,
        });
        let picture =
            failure.map_or_else(|| read_back(self.app.sub_app(RenderApp).world(), &self.target), Err);
        self.check()?;
        picture.map_err(|cause| driver_failed(&cause))
    }

    fn update_until(&mut self, awaited: &str, is_done: impl Fn(&App) -> bool) -> Result<(), Diagnostic> {
        let start = Instant::now();
        loop {
            self.update()?;
            if is_done(&self.app) {
                return Ok(());
            }
            if start.elapsed() > PATIENCE {
                return Err(Diagnostic::error(format!(
                    "gave up waiting for {awaited} after {} s; try a lighter scene or a less busy machine",
                    PATIENCE.as_secs()
                )));
            }
            thread::sleep(POLL_INTERVAL);
        }
    }

    fn update(&mut self) -> Result<(), Diagnostic> {
        self.app.update();
        self.check()
    }

    fn check(&self) -> Result<(), Diagnostic> {
        match (self.fault.get(), self.app.should_exit()) {
            (Some(fault), _) => Err(driver_failed(fault)),
            (None, Some(exit)) if exit == AppExit::error() => Err(driver_failed("the device was lost")),
            (None, Some(_)) => {
                Err(Diagnostic::error("interrupted; a render to a folder resumes when it is run again"))
            }
            (None, None) => {
                self.app.world().resource::<Backdrops>().errors().next().cloned().map_or(Ok(()), Err)
            }
        }
    }
}

fn pipelines(app: &App) -> &PipelineCache {
    app.sub_app(RenderApp).world().resource()
}

fn driver_failed(cause: &str) -> Diagnostic {
    let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
    Diagnostic::error(format!(
        "the graphics driver failed ({cause}); try a smaller `--size`, or another driver"
    ))
}
