//! How much the picture changes along a shot, so that time can be shared out by it.
//!
//! A turn of a radian, a zoom by a factor of e, and a move as long as the distance to what is seen
//! each count as 1. Where they happen together they add as the sides of a right angle do.

use std::f64::consts::TAU;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::LookAt;
use super::following::{Overpass, ViewLeg};
use super::key::PlacedKey;
use super::progress::ViewProgress;
use super::sighting::{Compass, Sighting, least_range};
use crate::geometry::Curve;
use crate::geometry::frames::roll::wrap;

/// Without a target, what is seen is taken to be this share of the path's size away.
const UNKNOWN_RANGE: f64 = 0.5;

/// A target counts as no nearer than this share of its range at the nearer end of the path, or a
/// camera that passed through it would never get there.
const NEAREST: f64 = 0.02;

/// How stretches of a shot that have no times share its time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Pace {
    /// By their lengths, so that the speed is even.
    #[default]
    Distance,
    /// So that the picture changes evenly, counting turn, zoom, and speed over the distance to the target.
    View,
}

/// What a camera sees, as far as its pace goes.
#[derive(Clone, Copy)]
pub(super) enum Seen<'a> {
    Ahead,
    AtRange(f64),
    Target(&'a LookAt),
    Sightings(&'a [Sighting], Compass),
}

/// The change of the picture along a shot.
#[derive(Clone, Debug)]
pub(super) struct ViewChange {
    /// Of the part that comes from moving, unless the camera stays on one spot.
    pub progress: Option<ViewProgress>,
    /// The whole change on the way to each key, and then to the end.
    pub legs: Vec<f64>,
}

/// The way from one sighting to the next.
struct SightedLeg<'a> {
    from: Sighting,
    to: Sighting,
    path: &'a Curve,
    compass: Compass,
    kind: ViewLeg,
}

impl<'a> SightedLeg<'a> {
    fn new(from: Sighting, to: Sighting, path: &'a Curve, compass: Compass) -> Self {
        let mut leg = Self { from, to, path, compass, kind: ViewLeg::Pans };
        if from.is_followed_to(&to, leg.way(), |share| leg.offset(share)) {
            leg.kind = ViewLeg::Follows(Overpass::of(|share| leg.offset(share), compass.up()));
        }
        leg
    }

    fn way(&self) -> f64 {
        self.to.distance - self.from.distance
    }

    /// From the camera to a target that keeps step with it.
    fn offset(&self, share: f64) -> DVec3 {
        self.from.target.lerp(self.to.target, share)
            - self.path.position(self.from.distance + share * self.way())
    }

    /// The change of the picture for each unit of the way, without that of a pan.
    fn density(&self, distance: f64) -> f64 {
        /// A turn is measured over this share of the leg, each way.
        const PROBE: f64 = 1e-3;
        /// Straight over a target the heading jumps. It counts as at most this many times the move.
        const MOST_TURN: f64 = 10.0;
        let (way, least) = (self.way(), least_range(self.path));
        let [from, to] = [self.from, self.to].map(|sighting| sighting.bearing.z.exp());
        if way <= 0.0 {
            return from.recip();
        }
        let share = ((distance - self.from.distance) / way).clamp(0.0, 1.0);
        let ViewLeg::Follows(overpass) = self.kind else {
            // A pan sees much besides its keys' targets, at about the scale of its way. By their
            // ranges alone, a walk would crawl past a near wall and rush when it faces a far one.
            return ((from + share * (to - from)) * way).sqrt().max(least).recip();
        };
        let sides = [(share - PROBE).max(0.0), (share + PROBE).min(1.0)];
        let [before, after] = sides.map(|share| {
            Overpass::bearing(overpass, self.offset(share).normalize_or(DVec3::X), self.compass)
        });
        let turn = wrap(after.x - before.x, TAU).hypot(after.y - before.y) / ((sides[1] - sides[0]) * way);
        let moved = self.offset(share).length().max(least).recip();
        moved.hypot(turn.min(MOST_TURN * moved))
    }

    /// The turn that comes evenly with time.
    fn pan(&self) -> f64 {
        let bank = self.to.bank - self.from.bank;
        match self.kind {
            ViewLeg::Pans => (self.to.bearing - self.from.bearing).with_z(bank).length(),
            ViewLeg::Follows(_) => bank,
        }
    }
}

impl ViewChange {
    /// `window` is the share of the shot over which a change of speed is spread, and `fov` the
    /// field of view at the start if keys may change it.
    pub(super) fn new(keys: &[PlacedKey], path: &Curve, seen: Seen, fov: Option<f64>, window: f64) -> Self {
        let sighted = if let Seen::Sightings(sightings, compass) = seen {
            sighted_legs(sightings, keys.len(), path, compass)
        } else {
            Vec::new()
        };
        let progress = (path.length() > 0.0).then(|| progress(path, seen, &sighted, window));
        let made = |distance: f64| progress.as_ref().map_or(0.0, |progress| progress.change_until(distance));
        let distances = keys.iter().map(|placed| placed.distance).chain([path.length()]);
        let mut before = 0.0;
        let moves: Vec<_> =
            distances.map(made).map(|made| made - std::mem::replace(&mut before, made)).collect();

        let mut squares: Vec<_> = moves.iter().map(|change| change * change).collect();
        // Shares a change out between the keys of these orders. Those past the end are a lap on.
        let mut add = |from: usize, to: usize, change: f64| {
            let legs = (from + 1..=to).map(|leg| leg % moves.len());
            let (count, moved) = ((to - from) as f64, legs.clone().map(|leg| moves[leg]).sum::<f64>());
            for leg in legs {
                squares[leg] +=
                    (change * if moved > 0.0 { moves[leg] / moved } else { count.recip() }).powi(2);
            }
        };
        for leg in sighted.iter().filter(|leg| leg.from.order < leg.to.order) {
            add(leg.from.order, leg.to.order, leg.pan());
        }
        let zoom = |degrees: f64| (0.5 * degrees.to_radians()).tan().ln();
        let zooms: Vec<_> = keys.iter().map(|placed| fov.and(placed.key.fov).map(zoom)).collect();
        let rolls = keys.iter().map(|placed| placed.key.roll.map(f64::to_radians)).collect();
        for (values, initial) in [(zooms, fov.map_or(0.0, zoom)), (rolls, 0.0)] {
            let mut set: Vec<_> =
                values.iter().enumerate().filter_map(|(order, value)| Some((order, (*value)?))).collect();
            if set.first().is_some_and(|&(order, _)| keys[order].key.point > 0) {
                // The start is the end of the lap before.
                set.iter_mut().for_each(|(order, _)| *order += moves.len());
                set.insert(0, (keys.len(), initial));
            }
            set.array_windows().for_each(|[from, to]| add(from.0, to.0, to.1 - from.1));
        }
        Self { progress, legs: squares.into_iter().map(f64::sqrt).collect() }
    }
}

/// The legs that cover the whole path. On a loop the last runs on past the seam.
fn sighted_legs<'a>(
    sightings: &[Sighting],
    keys: usize,
    path: &'a Curve,
    compass: Compass,
) -> Vec<SightedLeg<'a>> {
    let (first, last) = (sightings[0], sightings[sightings.len() - 1]);
    let mut all = sightings.to_vec();
    if path.is_closed() {
        let (order, distance) = (first.order + keys + 1, first.distance + path.length());
        all.push(Sighting { order, distance, ..first.after(&last, 0.0) });
    } else {
        all.insert(0, Sighting { distance: 0.0, ..first });
        all.push(Sighting { distance: path.length(), ..last });
    }
    all.array_windows().map(|&[from, to]| SightedLeg::new(from, to, path, compass)).collect()
}

fn progress(path: &Curve, seen: Seen, sighted: &[SightedLeg], window: f64) -> ViewProgress {
    let (length, unknown) = (path.length(), UNKNOWN_RANGE * path.bounds().size());
    match seen {
        Seen::Ahead => ViewProgress::new(path, window, |distance| {
            path.point(distance).curvature().hypot(unknown.recip())
        }),
        Seen::AtRange(range) => ViewProgress::new(path, window, |_| range.recip()),
        Seen::Target(target) => {
            let offset = |distance: f64| target.position(distance / length) - path.position(distance);
            let ends = [0.0, length].map(|distance| offset(distance).length());
            let nearer_end = ends.into_iter().filter(|&range| range > least_range(path)).reduce(f64::min);
            let nearest = NEAREST * nearer_end.unwrap_or(unknown);
            ViewProgress::new(path, window, |distance| {
                let offset = offset(distance);
                let turn = offset.normalize_or_zero().cross(path.point(distance).tangent).length();
                turn.hypot(1.0) / offset.length().max(nearest)
            })
        }
        Seen::Sightings(sightings, _) if sightings.iter().any(|sighting| sighting.has_target) => {
            ViewProgress::new(path, window, |distance| {
                let distance = if distance < sighted[0].from.distance { distance + length } else { distance };
                let leg = &sighted
                    [sighted.partition_point(|leg| leg.to.distance < distance).min(sighted.len() - 1)];
                leg.density(distance)
            })
        }
        Seen::Sightings(..) => ViewProgress::new(path, window, |_| unknown.recip()),
    }
}
