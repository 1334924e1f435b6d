//! Prints how long arcrail's own systems take each frame, if `ARCRAIL_FRAME_TIMES` is set.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::stage::StageSystems;
use crate::viewer::platform::FrameStep;
use crate::viewer::widgets::layout::PanelOrder;

const FRAMES_PER_REPORT: usize = 30;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Stopwatch>()
        .add_systems(Update, (start.before(FrameStep::Act), stop.after(StageSystems)))
        .add_systems(
            EguiPrimaryContextPass,
            (start.before(PanelOrder::Top), stop.after(PanelOrder::Floating)),
        )
        .add_systems(Last, report);
}

#[derive(Resource, Default)]
struct Stopwatch {
    started: Option<Instant>,
    this_frame: Duration,
    frames: Vec<Duration>,
}

fn start(mut watch: ResMut<Stopwatch>) {
    watch.started = Some(Instant::now());
}

fn stop(mut watch: ResMut<Stopwatch>) {
    let elapsed = watch.started.take().map(|started| started.elapsed());
    watch.this_frame += elapsed.unwrap_or_default();
}

fn report(mut watch: ResMut<Stopwatch>) {
    let Stopwatch { this_frame, frames, .. } = &mut *watch;
    frames.push(std::mem::take(this_frame));
    if frames.len() == FRAMES_PER_REPORT {
        frames.sort();
        let (least, median) = (frames[0], frames[FRAMES_PER_REPORT / 2]);
        // A figure that cannot be printed is not worth stopping for.
        let _ = writeln!(
            io::stderr(),
            "own systems, over {FRAMES_PER_REPORT} frames: median {median:.2?}, least {least:.2?}"
        );
        frames.clear();
    }
}
