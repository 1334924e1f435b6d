//! The camera for an imported path: as it was recorded, or else at an easy pace.

use std::borrow::Cow;

use glam::{DQuat, DVec3};

use super::{ImportOptions, PATH};
use crate::formats::read::{PointKind, Track};
use crate::geometry::simplify::Steps;
use crate::geometry::{Curve, FrameMode, Key, Shot};
use crate::number::{Brief, round_to_step};
use crate::scene::Diagnostic;
use crate::scene::build::fit::Fit;
use crate::scene::description::{CameraItem, Up};

/// The range of durations that are chosen for a path without times.
const SHORTEST_SECONDS: f64 = 10.0;
const LONGEST_SECONDS: f64 = 300.0;

/// Degrees a second at which a camera turns, within that range: on average, and in its tightest bend.
const EASY_TURN_RATE: f64 = 40.0;
const PEAK_TURN_RATE: f64 = 180.0;

/// The rate of poses without times, as of the frames of a video.
const FRAMES_A_SECOND: f64 = 30.0;

/// A recording longer than this many seconds is more than most people want to watch.
const LONG_SECONDS: f64 = 600.0;

/// The sine of the steepest climb, 60°, on which a level camera does not spin.
const STEEPEST_LEVEL: f64 = 0.866;

/// The track with evenly spaced times, if it has poses but no times of its own.
pub(super) fn timed<'a>(
    track: &'a Track,
    options: &ImportOptions,
    notes: &mut Vec<Diagnostic>,
) -> Cow<'a, Track> {
    if track.times.is_some() || (track.rotations.is_none() && options.fps.is_none()) {
        return Cow::Borrowed(track);
    }
    let steps = (track.points.len() - 1) as f64;
    let fps = options.fps.unwrap_or(FRAMES_A_SECOND.min(steps / SHORTEST_SECONDS));
    notes.push(Diagnostic::note(format!(
        "it has no times, so it plays {} points a second (`--input-fps`)",
        Brief(fps)
    )));
    let times = (0..track.points.len()).map(|frame| frame as f64 / fps).collect();
    Cow::Owned(Track { times: Some(times), ..track.clone() })
}

pub(super) fn along_drawing(curve: &Curve, up: Up, options: &ImportOptions) -> CameraItem {
    const SAMPLES: u32 = 256;
    let at = |k| curve.position(curve.length() * f64::from(k) / f64::from(SAMPLES));
    plain(&Vec::from_iter((0..=SAMPLES).map(at)), up, options)
}

pub(super) fn along_track(
    fit: &Fit,
    up: Up,
    options: &ImportOptions,
    notes: &mut Vec<Diagnostic>,
) -> CameraItem {
    let track = &fit.track;
    let mut camera = plain(&track.points, up, options);
    if fit.sphere.is_some() {
        camera.frame = FrameMode::Radial;
    } else if fit.is_noisy && track.rotations.is_none() && !climbs_steeply(&track.points, up) {
        camera.frame = FrameMode::Level;
    }
    let fovs = track.fovs.as_deref().unwrap_or_default();
    let zooms = fovs.iter().any(|fov| tidy(*fov) != tidy(fovs[0]));
    camera.fov = fovs.first().filter(|_| !zooms).copied().map(tidy);

    let recorded = track.times.as_ref().and_then(|times| times.last().copied());
    let times = track.times.as_deref().map(|times| rescaled(times, options.seconds));
    if let Some(seconds) = recorded.filter(|&seconds| seconds > LONG_SECONDS && options.seconds.is_none()) {
        let minutes = (seconds / 60.0).round();
        notes.push(Diagnostic::note(format!(
            "the recording takes {minutes} minutes; `--seconds 60` plays it in one"
        )));
    }
    if times.is_some() || zooms {
        let key = |point: usize| Key {
            point,
            time: times.as_ref().map(|times| times[point]),
            rotation: track
                .rotations
                .as_ref()
                .map(|rotations| DQuat::from_array(rotations[point].to_array().map(tidy))),
            fov: zooms.then(|| tidy(fovs[point])),
            // A drone comes to rest at each corner.
            ease: if track.kind == PointKind::Waypoints { 1.0 } else { 0.0 },
            ..Key::default()
        };
        camera.keys = (0..track.points.len()).map(key).collect();
        camera.seconds = camera.seconds.filter(|_| times.is_none());
    }
    camera
}

fn plain(points: &[DVec3], up: Up, options: &ImportOptions) -> CameraItem {
    let steps = Steps::between(points);
    let turning: f64 = steps.turns().sum();
    let curvature = |(turn, [a, b]): (f64, &[DVec3; 2])| turn / a.length().midpoint(b.length());
    let peak_turning =
        steps.turns().zip(steps.all().array_windows()).map(curvature).fold(0.0, f64::max) * steps.total;
    let easy_seconds = (turning / EASY_TURN_RATE).max(peak_turning / PEAK_TURN_RATE).to_degrees().round();
    let shot = Shot {
        seconds: Some(options.seconds.unwrap_or(easy_seconds.clamp(SHORTEST_SECONDS, LONGEST_SECONDS))),
        frame: if steps.all().iter().any(|&step| is_steep(step, up)) {
            FrameMode::RotationMinimizing
        } else {
            FrameMode::Level
        },
        ..Shot::default()
    };
    CameraItem::new(PATH, shot)
}

/// Whether more than noise is steep: a few steps of a walker who stands still can point anywhere.
fn climbs_steeply(points: &[DVec3], up: Up) -> bool {
    const SHARE_OF_NOISE: f64 = 0.05;
    let steps = Steps::between(points);
    let steep: f64 = steps.all().iter().filter(|&&step| is_steep(step, up)).map(|step| step.length()).sum();
    steep > SHARE_OF_NOISE * steps.total
}

fn is_steep(step: DVec3, up: Up) -> bool {
    step.dot(up.vector()).abs() > STEEPEST_LEVEL * step.length()
}

/// Times that end at `seconds`, without the digits that subtracting a date leaves behind.
fn rescaled(times: &[f64], seconds: Option<f64>) -> Vec<f64> {
    /// The share of the shortest interval by which a time may move.
    const FINEST: f64 = 1e-8;
    let scale = seconds.map_or(1.0, |seconds| seconds / times[times.len() - 1]);
    let shortest = times.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
    times.iter().map(|time| round_to_step(time * scale, FINEST * shortest * scale)).collect()
}

/// Nine decimals of an angle or a quaternion are more than any camera can show.
fn tidy(value: f64) -> f64 {
    round_to_step(value, 1e-9)
}
