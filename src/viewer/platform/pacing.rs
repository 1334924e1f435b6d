//! Draws frames only while something changes, so that an idle window costs nothing.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::time::{TimeSystems, TimeUpdateStrategy};
use bevy::window::RequestRedraw;
use bevy::winit::{UpdateMode, WinitSettings};

/// A change takes a few frames to reach the screen, through assets and the render thread.
const FRAMES_TO_SETTLE: u32 = 4;

pub(crate) fn plugin(app: &mut App) {
    let on_demand = UpdateMode::reactive_low_power(Duration::from_secs(60));
    app.insert_resource(WinitSettings { focused_mode: on_demand, unfocused_mode: on_demand })
        .init_resource::<Redraws>()
        .add_systems(First, read_clock.before(TimeSystems))
        .add_systems(Last, request_frames);
}

/// Bevy's own clock is the time of an earlier frame's drawing, so a pause would show up in the
/// middle of what ends it: a click would count as a long press, and playback would start with a jump.
fn read_clock(mut strategy: ResMut<TimeUpdateStrategy>) {
    *strategy = TimeUpdateStrategy::ManualInstant(Instant::now());
}

#[derive(Resource, Default)]
pub(crate) struct Redraws {
    frames_owed: u32,
}

impl Redraws {
    /// Asks for the next few frames to be drawn even if no input arrives.
    pub(crate) fn stay_awake(&mut self) {
        self.frames_owed = FRAMES_TO_SETTLE;
    }
}

pub(crate) fn request_frames(mut redraws: ResMut<Redraws>, mut redraw: MessageWriter<RequestRedraw>) {
    if redraws.frames_owed > 0 {
        redraws.frames_owed -= 1;
        redraw.write(RequestRedraw);
    }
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
