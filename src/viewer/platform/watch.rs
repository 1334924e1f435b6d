//! Notices changed files while the window sleeps.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, WinitUserEvent};

use crate::scene::build::FileStamp;

const WATCH_INTERVAL: Duration = Duration::from_millis(250);

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Watch>().add_systems(Startup, start_watching);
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
