//! Starting Bevy, after making sure that it can start: it panics without a display or a driver.

use std::sync::atomic::{AtomicBool, Ordering};

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::asset::UnapprovedPathMode;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::settings::WgpuSettings;

/// Why nothing can be drawn on this machine.
#[derive(Debug, thiserror::Error)]
pub(crate) enum GraphicsError {
    #[error(
        "there is no display to open a window on ({0}); run this on a desktop or under `xvfb-run`, or use `arcrail render FILE -o OUT`, which needs none"
    )]
    Display(String),
    #[error(
        "no graphics driver was found; install the Vulkan driver for your GPU, or a software one (Debian and Ubuntu: `apt install mesa-vulkan-drivers libvulkan1`)"
    )]
    Driver,
    #[error(
        "the system library {0} is missing; on Debian and Ubuntu, `apt install libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1` has all that a window needs"
    )]
    Library(&'static str),
}

pub(crate) fn check_driver() -> Result<(), GraphicsError> {
    let backends = WgpuSettings::default().backends.ok_or(GraphicsError::Driver)?;
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let adapters = bevy::tasks::block_on(instance.enumerate_adapters(backends));
    if adapters.is_empty() { Err(GraphicsError::Driver) } else { Ok(()) }
}

/// Keep the result until the window is open: a bare X server restarts when its last client leaves.
#[cfg(all(unix, not(target_vendor = "apple")))]
pub(crate) fn check_display() -> Result<impl Sized, GraphicsError> {
    if std::env::var_os("DISPLAY").is_none_or(|display| display.is_empty()) {
        let cause = if std::env::var_os("WAYLAND_DISPLAY").is_some() {
            "Wayland needs XWayland"
        } else {
            "DISPLAY is not set"
        };
        return Err(GraphicsError::Display(cause.to_owned()));
    }
    let connection = x11rb::connect(None).map_err(|error| GraphicsError::Display(error.to_string()))?;
    let libraries = [
        ("libX11", x11_dl::xlib::Xlib::open().is_ok()),
        ("libX11-xcb", x11_dl::xlib_xcb::Xlib_xcb::open().is_ok()),
        ("libXcursor", x11_dl::xcursor::Xcursor::open().is_ok()),
        ("libXi", x11_dl::xinput2::XInput2::open().is_ok()),
        ("libxkbcommon-x11", xkbcommon_dl::x11::xkbcommon_x11_option().is_some()),
    ];
    libraries
        .into_iter()
        .find(|(_, is_there)| !is_there)
        .map_or(Ok(connection), |(name, _)| Err(GraphicsError::Library(name)))
}

#[cfg(not(all(unix, not(target_vendor = "apple"))))]
pub(crate) fn check_display() -> Result<impl Sized, GraphicsError> {
    Ok(())
}

/// Bevy's plugins, as both the window and offscreen rendering need them.
pub(crate) fn bevy_plugins() -> PluginGroupBuilder {
    /// The process has one logger and one handler of Ctrl+C, though the window may start a second app.
    static IS_FIRST: AtomicBool = AtomicBool::new(true);
    let plugins = DefaultPlugins
        // A file that Bevy cannot load is reported in our own words.
        .set(LogPlugin { level: Level::ERROR, filter: "bevy_asset=off".into(), ..default() })
        // A backdrop can be anywhere on disk.
        .set(AssetPlugin {
            unapproved_path_mode: UnapprovedPathMode::Allow,
            watch_for_changes_override: Some(false),
            meta_check: bevy::asset::AssetMetaCheck::Never,
            ..default()
        })
        // A frame then never lacks something whose shader is still compiling.
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .add(SystemsInTurn);
    if IS_FIRST.swap(false, Ordering::Relaxed) {
        plugins
    } else {
        plugins.disable::<LogPlugin>().disable::<TerminalCtrlCHandlerPlugin>()
    }
}

/// Runs each schedule on one thread. Nearly all of Bevy's several hundred systems have nothing to
/// do here, and handing them to other threads costs more than running them.
struct SystemsInTurn;

impl Plugin for SystemsInTurn {
    fn build(&self, _: &mut App) {}

    fn finish(&self, app: &mut App) {
        for part in app.sub_apps_mut().iter_mut() {
            let Some(mut schedules) = part.world_mut().get_resource_mut::<Schedules>() else { continue };
            for (_, schedule) in schedules.iter_mut() {
                schedule.set_executor(SingleThreadedExecutor::new());
            }
        }
    }
}
