//! Steadying what is imported: a recording's poses on request, and our own aim along a track.

use std::borrow::Cow;

use super::ImportOptions;
use crate::formats::read::{PointKind, Track};
use crate::geometry::camera::review::Review;
use crate::geometry::camera::steady::{Shift, Steadying};
use crate::geometry::{Chase, Curve, Shot};
use crate::number::{Brief, round_to_digits};
use crate::scene::Diagnostic;
use crate::scene::description::{CameraItem, Up};

/// Seconds of `smooth` to try along a track, in turn.
const SMOOTHS: [f64; 5] = [1.0, 2.0, 4.0, 8.0, 16.0];

/// More than this share of the shot would leave the camera looking anywhere but ahead.
const MOST_SMOOTH: f64 = 0.1;

/// Degrees a second within which the aim along a track is steady.
const STEADY_TURN_RATE: f64 = 60.0;

/// A path of more points than this is not flown on trial, which would slow its import.
const MOST_TRIED: usize = 50_000;

/// The track without shake quicker than `--smooth`, if it has times.
pub(super) fn recording<'a>(
    track: Cow<'a, Track>,
    options: &ImportOptions,
    notes: &mut Vec<Diagnostic>,
) -> Cow<'a, Track> {
    let Some(seconds) = options.smooth.filter(|&seconds| seconds > 0.0 && track.times.is_some()) else {
        return track;
    };
    let mut track = track.into_owned();
    let returns = track.points.len() > 3 && track.points.first() == track.points.last();
    let is_loop = returns && options.closed.or(track.closed) == Some(true);
    let steadying = Steadying { times: track.times.as_deref().unwrap_or_default(), seconds, is_loop };
    let sizes = |shift: Shift, unit: &str| {
        let [most, usual] = [shift.most, shift.usual].map(|size| Brief(round_to_digits(size, 2)));
        format!("by up to {most}{unit} ({usual}{unit} RMS)")
    };
    let moved = sizes(steadying.positions(&mut track.points), "");
    let turned = track
        .rotations
        .as_mut()
        .map(|rotations| format!(" and turned it {}", sizes(steadying.rotations(rotations), "°")));
    let turned = turned.unwrap_or_default();
    notes.push(Diagnostic::note(format!("steadying over {} s moved it {moved}{turned}", Brief(seconds))));
    // What is left is meant, so none of it is to be simplified away as noise.
    track.kind = PointKind::Designed;
    Cow::Owned(track)
}

/// Aims a camera along `path`, where no recording does: as the user asks, or else as steadily as
/// the path needs.
pub(super) fn aim(
    camera: &mut CameraItem,
    path: &Curve,
    is_noisy: bool,
    up: Up,
    options: &ImportOptions,
    notes: &mut Vec<Diagnostic>,
) {
    if options.chase {
        camera.start_chase(Chase::suiting(path));
    }
    if let Some(seconds) = options.smooth {
        camera.smooth = Some(seconds).filter(|&seconds| seconds > 0.0);
        return;
    }
    if path.control_points().len() > MOST_TRIED {
        camera.smooth = is_noisy.then_some(SMOOTHS[1]);
        return;
    }
    let review = |shot: &Shot| {
        let flight = shot.clone().world_up(up.vector()).build(path).ok()?;
        Some((flight.review(path.bounds().size()), flight))
    };
    let is_timed = camera.keys.iter().any(|key| key.time.is_some());
    // A recorded or noisy track should be steady. A drawn one, whose pace is ours, need only not whip.
    let is_steady = |review: &Review| {
        let is_calm = if is_noisy || is_timed {
            review.fastest_turn <= STEADY_TURN_RATE
        } else {
            review.whips.is_empty()
        };
        is_calm && review.spins.is_empty()
    };
    if is_timed && !is_noisy && review(camera).is_none_or(|(review, _)| is_steady(&review)) {
        return;
    }
    for seconds in SMOOTHS {
        camera.smooth = Some(seconds);
        let Some((found, flight)) = review(camera) else { return };
        if is_steady(&found) || 2.0 * seconds > MOST_SMOOTH * flight.seconds() {
            // Where the times are ours, a walker who turns back stops to do so.
            if is_noisy && !is_timed && !found.jolts.is_empty() {
                let mut stopping = camera.clone();
                stopping.stop_at(&flight.points_near(&found.jolts));
                if review(&stopping).is_some_and(|(left, _)| left.jolts.is_empty()) {
                    *camera = stopping;
                }
            }
            break;
        }
    }
    if let Some(seconds) = camera.smooth.filter(|&seconds| is_noisy || is_timed || seconds > SMOOTHS[0]) {
        let chase = if options.chase { "" } else { "; `--chase` follows it from behind" };
        notes.push(Diagnostic::note(format!(
            "the aim is steadied over {} s (`--smooth 0` leaves it raw{chase})",
            Brief(seconds)
        )));
    }
}
