//! Builds flights from shots, and plays them.

use bevy::prelude::*;

use super::components::build_along;
use super::{Along, ArcrailSystems, WorldOrigin};
use crate::geometry::{Curve, Flight, Shot};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, build_flights.in_set(ArcrailSystems::BuildAlongCurves))
        .add_systems(PostUpdate, (advance_playback, place_fliers).chain().in_set(ArcrailSystems::Fly));
}

/// Where in its flight an entity is, and how that moves on. By default it plays in a loop.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playback {
    /// Seconds from the start of the flight. Set it to scrub.
    pub time: f64,
    /// Whether `time` advances. It turns false at the end of a flight that does not loop.
    pub playing: bool,
    /// Seconds of flight for each second of the app; negative plays backward.
    pub rate: f64,
    /// Whether the flight starts again at its end.
    pub looping: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self { time: 0.0, playing: true, rate: 1.0, looping: true }
    }
}

impl Playback {
    /// Plays to the end and stops.
    pub fn once() -> Self {
        Self { looping: false, ..default() }
    }

    /// Stands still at `time`.
    pub fn paused_at(time: f64) -> Self {
        Self { time, playing: false, ..default() }
    }

    pub(crate) fn advance(&mut self, elapsed: f64, duration: f64) {
        let time = self.time + elapsed * self.rate;
        if self.looping && duration > 0.0 {
            self.time = time.rem_euclid(duration);
        } else {
            self.time = time.clamp(0.0, duration);
            self.playing = self.time == time;
        }
    }
}

fn build_flights(
    mut commands: Commands,
    shots: Query<(Entity, Ref<Shot>, Ref<Along>)>,
    curves: Query<Ref<Curve>>,
) {
    build_along(&mut commands, &shots, &curves, Shot::build);
}

fn advance_playback(time: Res<Time>, mut fliers: Query<(&Flight, &mut Playback)>) {
    for (flight, mut playback) in &mut fliers {
        if playback.playing {
            playback.advance(time.delta_secs_f64(), flight.seconds());
        }
    }
}

type Flier<'a> = (Ref<'a, Flight>, Ref<'a, Playback>, &'a mut Transform, Option<&'a mut Projection>);

fn place_fliers(origin: Res<WorldOrigin>, mut fliers: Query<Flier>) {
    for (flight, playback, mut transform, projection) in &mut fliers {
        if !(flight.is_changed() || playback.is_changed() || origin.is_changed()) {
            continue;
        }
        let pose = flight.pose(playback.time);
        transform.translation = (pose.position - origin.0).as_vec3();
        transform.rotation = pose.rotation.as_quat();
        if let Some(Projection::Perspective(lens)) = projection.map(Mut::into_inner) {
            lens.fov = pose.fov.to_radians() as f32;
        }
    }
}
