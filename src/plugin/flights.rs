//! Builds flights from shots, and plays them.

use bevy::prelude::*;

use super::ArcrailSystems;
use super::builds::{Builder, build};
use super::jobs::Outcome;
use super::placement::{PathSpace, Placer};
use crate::geometry::{Curve, Flight, Shot};

/// A shot of more segments or keys than this takes milliseconds to build.
const MANY_PIECES: usize = 100;

/// Of a step that covers more laps than this, observers hear only the first ones.
const MOST_LAPS: usize = 16;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, build::<Shot, 1, ()>.in_set(ArcrailSystems::BuildAlongCurves)).add_systems(
        PostUpdate,
        (advance_playback, place_fliers).chain().in_set(Fliers).in_set(ArcrailSystems::Fly),
    );
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fliers;

impl Builder<1> for Shot {
    type Built = Flight;

    fn is_heavy(&self, [path]: &[Curve; 1]) -> bool {
        path.segments().len().max(self.keys.len()) > MANY_PIECES
    }

    fn make(&self, [path]: &[Curve; 1], _: Option<Flight>) -> Outcome<Flight> {
        self.build(path).map_err(|error| error.to_string())
    }
}

/// A playing flight has arrived at one of its keys. Scrubbing passes none.
#[derive(EntityEvent, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct KeyPassed {
    /// The entity that flies.
    pub entity: Entity,
    /// The index in the shot's `keys`.
    pub key: usize,
}

/// A flight that does not loop has played to its end, or backward to its start.
#[derive(EntityEvent, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShotEnded {
    /// The entity that flew.
    pub entity: Entity,
}

/// A looping flight has started again.
#[derive(EntityEvent, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ShotLooped {
    /// The entity that flies.
    pub entity: Entity,
}

/// Where in its flight an entity is, and how that moves on. By default it plays in a loop.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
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

fn advance_playback(
    mut commands: Commands,
    time: Res<Time>,
    mut fliers: Query<(Entity, &Flight, &mut Playback)>,
) {
    for (entity, flight, mut playback) in fliers.iter_mut().filter(|(.., playback)| playback.playing) {
        let (seconds, step) = (flight.seconds(), time.delta_secs_f64() * playback.rate);
        // Played backward, a flight is counted from its end.
        let played = |time: f64| if step < 0.0 { seconds - time } else { time };
        let mut from = played(playback.time);
        let mut to = from + step.abs();
        playback.advance(time.delta_secs_f64(), seconds);
        for _ in 0..MOST_LAPS {
            let is_lap_over = if playback.looping { step != 0.0 && to >= seconds } else { !playback.playing };
            // Backward, a loop rests at 0 and wraps only when it leaves.
            let is_lap_over = is_lap_over && !(playback.looping && step < 0.0 && to == seconds);
            let arrivals = flight.key_times().iter().map(|times| played(times.arrival)).zip(0..);
            let mut passed: Vec<_> =
                arrivals.filter(|&(at, _)| at >= from && (at < to || is_lap_over)).collect();
            passed.sort_by(|a, b| a.0.total_cmp(&b.0));
            passed.into_iter().for_each(|(_, key)| commands.trigger(KeyPassed { entity, key }));
            match (is_lap_over, playback.looping) {
                (false, _) => break,
                (true, true) => commands.trigger(ShotLooped { entity }),
                (true, false) => {
                    commands.trigger(ShotEnded { entity });
                    break;
                }
            }
            (from, to) = (0.0, to - seconds);
        }
    }
}

type Flier<'a> = (Entity, Ref<'a, Flight>, Ref<'a, Playback>, Option<&'a mut Projection>);

fn place_fliers(mut placer: Placer, mut fliers: Query<Flier>) {
    for (entity, flight, playback, projection) in &mut fliers {
        let space = placer.space_of(entity);
        if !(flight.is_changed() || playback.is_changed() || placer.is_origin_changed() || space.is_some()) {
            continue;
        }
        let pose = flight.pose(playback.time);
        let (position, fov) = (pose.position - placer.origin(), pose.fov.to_radians() as f32);
        placer.change(entity, |rider| space.unwrap_or(PathSpace::SAME).put(rider, position, pose.rotation));
        let is_stale = |projection: &Mut<Projection>| matches!(&**projection, Projection::Perspective(lens) if lens.fov != fov);
        if let Some(Projection::Perspective(lens)) = projection.filter(is_stale).map(Mut::into_inner) {
            lens.fov = fov;
        }
    }
}
