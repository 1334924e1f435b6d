//! The time that the window shows.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::actions::Action;
use super::rebuild::Opened;
use super::selection::Selection;
use crate::geometry::{Curve, Flight};
use crate::plugin::Playback;
use crate::scene::description::ItemKind;
use crate::scene::export::ExportOptions;
use crate::viewer::platform::FrameStep;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::stage::{Look, Shown};

/// Without a camera, the playhead takes this many seconds along the curve that is inspected.
const SECONDS_WITHOUT_CAMERA: f64 = 10.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Playhead>()
        .add_systems(Update, move_playhead.in_set(FrameStep::Play).in_set(PlayheadMoves));
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PlayheadMoves;

#[derive(Resource, Default, Deref, DerefMut)]
pub(crate) struct Playhead(Playback);

impl Playhead {
    /// Stops at `time`.
    pub(crate) fn scrub_to(&mut self, time: f64) {
        (self.0.time, self.0.playing) = (time, false);
    }
}

/// What the playhead runs along.
#[derive(SystemParam)]
pub(crate) struct Followed<'w> {
    pub shown: Res<'w, Shown>,
    pub look: Res<'w, Look>,
    pub selection: Res<'w, Selection>,
}

impl Followed<'_> {
    pub(crate) fn flight(&self) -> Option<&Flight> {
        self.shown.ridden(&self.look).map(|(_, flight)| flight)
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.flight().map_or(SECONDS_WITHOUT_CAMERA, Flight::seconds)
    }

    /// The curve that is inspected: the selected one, a selected surface's rail, the camera's
    /// path, or the first.
    pub(crate) fn curve(&self) -> Option<&Curve> {
        let scene = &self.shown.scene;
        let selected = self.selection.name(ItemKind::Curve).and_then(|name| scene.curve(name));
        selected
            .or_else(|| scene.surface(self.selection.name(ItemKind::Surface)?)?.rails().first())
            .or_else(|| self.flight().map(Flight::path))
            .or_else(|| scene.curves().next().map(|(_, curve)| curve))
            .or_else(|| scene.surfaces().find_map(|(_, surface)| surface.rails().first()))
    }

    /// How far along `curve` the playhead is at `time`: with the camera, if it flies there.
    pub(crate) fn distance(&self, curve: &Curve, time: f64) -> f64 {
        match self.flight_along(curve) {
            Some(flight) => flight.distance(time),
            None => curve.length() * time / self.seconds(),
        }
    }

    /// The inverse of [`Self::distance`].
    pub(crate) fn time(&self, curve: &Curve, distance: f64) -> f64 {
        match self.flight_along(curve) {
            Some(flight) => flight.time_at_distance(distance),
            None => self.seconds() * (distance / curve.length().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0),
        }
    }

    fn flight_along(&self, curve: &Curve) -> Option<&Flight> {
        self.flight().filter(|flight| flight.path().is_same(curve))
    }
}

fn move_playhead(
    mut playhead: ResMut<Playhead>,
    followed: Followed,
    (mut actions, mut opened): (MessageReader<Action>, MessageReader<Opened>),
    (clock, mut redraws): (Res<Time<Real>>, ResMut<Redraws>),
    mut was_playing: Local<bool>,
) {
    let (seconds, frame) = (followed.seconds(), ExportOptions::DEFAULT_FPS.recip());
    if opened.read().count() > 0 {
        (playhead.time, playhead.playing, *was_playing) = (0.0, followed.flight().is_some(), false);
    }
    for action in actions.read() {
        let frames = (playhead.time / frame).round();
        match action {
            Action::PlayPause if !playhead.playing && playhead.time >= seconds => {
                (playhead.time, playhead.playing) = (0.0, true)
            }
            Action::PlayPause => playhead.playing ^= true,
            Action::Rewind => playhead.time = 0.0,
            Action::StepBack => playhead.scrub_to((frames - 1.0) * frame),
            Action::StepForward => playhead.scrub_to((frames + 1.0) * frame),
            _ => {}
        }
    }
    if playhead.playing {
        // The first frame after a pause has the whole pause as its duration.
        playhead.advance(if *was_playing { clock.delta_secs_f64() } else { 0.0 }, seconds);
        redraws.stay_awake();
    }
    playhead.time = playhead.time.clamp(0.0, seconds);
    *was_playing = playhead.playing;
}
