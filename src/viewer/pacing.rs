//! Draws frames only while something changes, so that an idle window costs nothing.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::time::{TimeSystems, TimeUpdateStrategy};
use bevy::window::RequestRedraw;
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};

use super::rebuild::{Builder, Measurements};
use super::stage::{Backdrops, Look, Pieces, Shown};
use super::workspace::Workspace;
use crate::scene::build::FileStamp;

/// A change takes a few frames to reach the screen, through assets and the render thread.
const FRAMES_TO_SETTLE: u32 = 4;

const WATCH_INTERVAL: Duration = Duration::from_millis(250);

pub(super) fn plugin(app: &mut App) {
    let on_demand = UpdateMode::reactive_low_power(Duration::from_secs(60));
    app.insert_resource(WinitSettings { focused_mode: on_demand, unfocused_mode: on_demand })
        .init_resource::<Pace>()
        .init_resource::<Watch>()
        .add_systems(Startup, start_watching)
        .add_systems(First, read_clock.before(TimeSystems))
        .add_systems(Last, (stay_awake_while_working, request_frames).chain());
}

/// Bevy's own clock is the time of an earlier frame's drawing, so a pause would show up in the
/// middle of what ends it: a click would count as a long press, and playback would start with a jump.
fn read_clock(mut strategy: ResMut<TimeUpdateStrategy>) {
    *strategy = TimeUpdateStrategy::ManualInstant(Instant::now());
}

#[derive(Resource, Default)]
pub(crate) struct Pace {
    frames_owed: u32,
}

impl Pace {
    /// Asks for the next few frames to be drawn even if no input arrives.
    pub(crate) fn stay_awake(&mut self) {
        self.frames_owed = FRAMES_TO_SETTLE;
    }
}

fn stay_awake_while_working(
    mut pace: ResMut<Pace>,
    (shown, look, pieces, backdrops): (Res<Shown>, Res<Look>, Res<Pieces>, Res<Backdrops>),
    (workspace, builder, measurements): (Res<Workspace>, Res<Builder>, Res<Measurements>),
    mut input: MessageReader<bevy::window::WindowEvent>,
    moved: Query<(), (With<Camera3d>, Changed<Transform>)>,
) {
    let is_working = workspace.is_reading() || builder.progress().is_some() || measurements.is_busy();
    let is_drawing =
        shown.is_changed() || look.is_changed() || !pieces.is_settled() || !backdrops.is_settled();
    let had_input = input.read().count() > 0;
    if is_working || is_drawing || had_input || !moved.is_empty() {
        pace.stay_awake();
    }
}

fn request_frames(mut pace: ResMut<Pace>, mut redraw: MessageWriter<RequestRedraw>) {
    if pace.frames_owed > 0 {
        pace.frames_owed -= 1;
        redraw.write(RequestRedraw);
    }
}

/// Files that a thread looks at now and then, so that the window need not wake to do it.
#[derive(Resource, Clone, Default)]
pub(crate) struct Watch(Arc<Watched>);

#[derive(Default)]
struct Watched {
    files: Mutex<Vec<FileStamp>>,
    has_changed: AtomicBool,
}

impl Watch {
    /// Watches these files, until one of them differs from its stamp.
    pub(crate) fn set(&self, files: Vec<FileStamp>) {
        *self.0.files.lock().unwrap_or_else(PoisonError::into_inner) = files;
    }

    pub(crate) fn take_change(&self) -> bool {
        self.0.has_changed.swap(false, Ordering::Relaxed)
    }

    fn look(&self) -> bool {
        let mut files = self.0.files.lock().unwrap_or_else(PoisonError::into_inner);
        let has_changed = !files.iter().all(FileStamp::is_current);
        if has_changed {
            files.clear();
            self.0.has_changed.store(true, Ordering::Relaxed);
        }
        has_changed
    }
}

fn start_watching(watch: Res<Watch>, event_loop: Res<EventLoopProxyWrapper>) {
    let (watch, event_loop) = (watch.clone(), (**event_loop).clone());
    thread::spawn(move || {
        while !watch.look() || event_loop.send_event(WinitUserEvent::WakeUp).is_ok() {
            thread::sleep(WATCH_INTERVAL);
        }
    });
}

#[cfg(test)]
mod tests {
    use bevy::time::{TimePlugin, create_time_channels};

    use super::*;

    #[test]
    fn a_frame_has_the_time_at_which_it_starts() {
        let (sender, receiver) = create_time_channels();
        let woken = Instant::now();
        sender.0.send(woken - Duration::from_secs(1)).unwrap();
        let mut app = App::new();
        app.add_plugins(TimePlugin)
            .insert_resource(receiver)
            .add_systems(First, read_clock.before(TimeSystems));
        app.update();
        assert!(app.world().resource::<Time<Real>>().last_update().unwrap() >= woken);
    }
}
