//! What each key that aims the camera sees: a heading, a pitch, a range and a bank.
//!
//! A key's `target` gives its direction and range. Its `rotation` gives what is left: the bank,
//! and the direction too if there is no target.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3};

use super::horizon::{bank, looking, turned_to};
use super::key::PlacedKey;
use super::keyed::Keyed;
use crate::geometry::Curve;
use crate::geometry::frames::roll::wrap;

/// A target nearer than this share of the path's size is where the camera is.
const AT_TARGET: f64 = 1e-9;

/// Within this sine of the vertical, 6°, a direction says too little about the heading.
const STEEP: f64 = 0.1;

/// A camera whose sides differ in height by less than this sine is level, as near as a
/// quaternion with three decimals can say.
const LEVEL: f64 = 0.004;

/// A target that the camera passes at less than this share of its range at both keys is not
/// followed: the view would whip round as it went by.
const CLOSE_PASS: f64 = 0.1;

/// Targets that are further apart than this many times the camera's nearest pass are two subjects.
const ONE_SUBJECT: f64 = 2.0;

/// The least distance at which a camera on `path` can tell where a target is.
pub(super) fn least_range(path: &Curve) -> f64 {
    (AT_TARGET * path.bounds().size()).max(16.0 * path.bounds().resolution()).max(f64::MIN_POSITIVE)
}

/// Converts between the world and bearings. A bearing is a heading to the left and a pitch upward,
/// in radians, and the logarithm of a range. An even change of it looks even.
#[derive(Clone, Copy, Debug)]
pub(super) struct Compass(DQuat);

impl Compass {
    pub(super) fn new(up: DVec3) -> Self {
        Self(looking(up.any_orthonormal_vector(), up))
    }

    pub(super) fn up(self) -> DVec3 {
        self.0 * DVec3::Y
    }

    pub(super) fn bearing(self, offset: DVec3) -> DVec3 {
        let DVec3 { x, y, z } = self.0.conjugate() * offset;
        DVec3::new((-x).atan2(-z), y.atan2(x.hypot(z)), offset.length().ln())
    }

    /// The camera on a bearing, whose right side is raised by `tilt` radians.
    pub(super) fn rotation(self, bearing: DVec3, tilt: f64) -> DQuat {
        self.0
            * DQuat::from_rotation_y(bearing.x)
            * DQuat::from_rotation_z(tilt)
            * DQuat::from_rotation_x(bearing.y)
    }

    /// The heading, pitch and tilt of a camera. The heading is that of its sides, which holds when
    /// it looks straight down.
    fn angles(self, rotation: DQuat) -> [f64; 3] {
        let local = self.0.conjugate() * rotation;
        let right = local * DVec3::X;
        let (heading, tilt) = ((-right.z).atan2(right.x), right.y.atan2(right.x.hypot(right.z)));
        let ahead = (DQuat::from_rotation_y(heading) * DQuat::from_rotation_z(tilt)).conjugate()
            * local
            * DVec3::NEG_Z;
        [heading, ahead.y.atan2(-ahead.z), tilt]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sighting {
    /// The key's place in the order in which the camera meets the keys.
    pub order: usize,
    /// Along the path.
    pub distance: f64,
    pub rotation: DQuat,
    /// The key's target, or else a point ahead at the range of its neighbours' targets.
    pub target: DVec3,
    pub has_target: bool,
    /// Its heading is within half a turn of the one before.
    pub bearing: DVec3,
    /// Looking up or down, what the heading leaves of the rotation. It is 0 elsewhere.
    pub tilt: f64,
    /// Radians to the right, within half a turn of the one before.
    pub bank: f64,
    pub is_steep: bool,
    /// Whether it has a target that the camera can follow to here. It cannot if it is at the target,
    /// or looks straight down with a heading that its key dictates.
    pub can_be_followed: bool,
}

impl Sighting {
    /// Those of the keys that have a target or a rotation.
    pub(super) fn all(keys: &[PlacedKey], path: &Curve, compass: Compass) -> Vec<Self> {
        let (up, least) = (compass.up(), least_range(path));
        let aims =
            |(_, placed): &(usize, &PlacedKey)| placed.key.target.is_some() || placed.key.rotation.is_some();
        let keys: Vec<_> = keys.iter().enumerate().filter(aims).collect();
        let offset = |placed: &PlacedKey| {
            Some(placed.key.target? - path.position(placed.distance)).filter(|offset| offset.length() > least)
        };
        let direction = |placed: &PlacedKey| match (offset(placed), placed.key.rotation) {
            (Some(offset), _) => offset.normalize(),
            (None, Some(rotation)) => rotation * DVec3::NEG_Z,
            (None, None) => path.point(placed.distance).tangent,
        };

        // What a key does not say, it takes from the one before it, or from the first that does.
        let no_target = Some(path.bounds().size()).filter(|&size| size > 0.0).unwrap_or(1.0);
        let mut range = keys.iter().find_map(|(_, placed)| offset(placed)).map_or(no_target, DVec3::length);
        let flat =
            keys.iter().map(|(_, placed)| direction(placed)).find(|&direction| !is_steep(direction, up));
        let mut previous = looking(flat.unwrap_or(up.any_orthonormal_vector()), up);
        let has_rotations = keys.iter().any(|(_, placed)| placed.key.rotation.is_some());
        let sighting = |&(order, placed): &(usize, &PlacedKey)| {
            let (direction, key) = (direction(placed), placed.key);
            range = offset(placed).map_or(range, DVec3::length);
            let is_steep = is_steep(direction, up);
            let rotation = match key.rotation {
                Some(rotation) if offset(placed).is_none() => rotation,
                Some(rotation) => aimed_like(rotation, direction, up),
                None if is_steep => aimed_like(previous, direction, up),
                None => looking(direction, up),
            };
            previous = rotation;
            let [heading, pitch, tilt] =
                compass.angles(if is_steep { rotation } else { looking(direction, up) });
            Self {
                order,
                distance: placed.distance,
                rotation,
                target: key.target.unwrap_or(path.position(placed.distance) + direction * range),
                has_target: key.target.is_some(),
                bearing: DVec3::new(heading, pitch, range.ln()),
                tilt: if is_steep { tilt } else { 0.0 },
                bank: if is_steep { 0.0 } else { bank(rotation, up) },
                is_steep,
                can_be_followed: offset(placed).is_some() && !(is_steep && has_rotations),
            }
        };
        let mut all: Vec<_> = keys.iter().map(sighting).collect();
        let turns = DQuat::changes(&Vec::from_iter(all.iter().map(|sighting| sighting.rotation)));
        for (index, turn) in turns.into_iter().enumerate() {
            all[index + 1] = all[index + 1].after(&all[index], turn.dot(up));
        }
        all
    }

    /// With the angles that are nearest those of `previous`. A half turn goes the way of `lean`.
    pub(super) fn after(mut self, previous: &Self, lean: f64) -> Self {
        const TIE: f64 = 1e-8;
        let turn = wrap(self.bearing.x - previous.bearing.x, TAU);
        let is_other_way = PI - turn.abs() < TIE && turn * lean < 0.0;
        self.bearing.x = previous.bearing.x + if is_other_way { turn - TAU.copysign(turn) } else { turn };
        self.bank = previous.bank + wrap(self.bank - previous.bank, TAU);
        self
    }

    /// Whether the camera keeps one subject in view from this key to the next, given the offset
    /// to it after each share of the way. It does if the target moves no further than the
    /// camera's `way`, and is not passed too closely for its range or its own move. Otherwise it pans.
    pub(super) fn is_followed_to(&self, next: &Self, way: f64, offset: impl Fn(f64) -> DVec3) -> bool {
        let apart = self.target.distance(next.target);
        self.can_be_followed && next.can_be_followed && apart <= way && {
            let nearer_end = self.bearing.z.min(next.bearing.z).exp();
            nearest_pass(offset).0.length() >= (CLOSE_PASS * nearer_end).max(apart / ONE_SUBJECT)
        }
    }
}

fn is_steep(direction: DVec3, up: DVec3) -> bool {
    direction.cross(up).length() < STEEP
}

/// The camera that looks in `direction` with the bank of `like`, or straight up or down with its heading.
fn aimed_like(like: DQuat, direction: DVec3, up: DVec3) -> DQuat {
    let ahead = like * DVec3::NEG_Z;
    match [ahead, direction].map(|direction| is_steep(direction, up)) {
        [false, false] => looking(direction, up) * DQuat::from_rotation_z(-bank(like, up)),
        [true, false] => looking(direction, up),
        [false, true] => {
            let vertical = direction.dot(up).signum();
            turned_to(looking(up * vertical, ahead * -vertical), direction)
        }
        [true, true] => turned_to(like, direction),
    }
}

/// The shortest of a vector as its parameter goes from 0 to 1, and the way in which it moves there.
pub(super) fn nearest_pass(vector: impl Fn(f64) -> DVec3) -> (DVec3, DVec3) {
    const STEPS: u32 = 48;
    let samples: Vec<_> = (0..=STEPS).map(|step| vector(f64::from(step) / f64::from(STEPS))).collect();
    let on_step = |&[from, to]: &[DVec3; 2]| {
        let step = to - from;
        let share = if step == DVec3::ZERO { 0.0 } else { -from.dot(step) / step.length_squared() };
        (from + step * share.clamp(0.0, 1.0), step)
    };
    let shorter =
        |a: &(DVec3, DVec3), b: &(DVec3, DVec3)| a.0.length_squared().total_cmp(&b.0.length_squared());
    samples.array_windows().map(on_step).min_by(shorter).unwrap_or_default()
}

/// Whether keyed rotations are best joined by heading and pitch: half of them or more are level, as
/// a hand-held recording's are not, and none is overturned, or banked where it looks up or down.
pub(super) fn keep_level(rotations: &[DQuat], up: DVec3) -> bool {
    let is_level = |rotation: &DQuat| (*rotation * DVec3::X).dot(up).abs() < LEVEL;
    let has_heading =
        |rotation: &DQuat| (*rotation * DVec3::Y).dot(up) > if is_level(rotation) { -STEEP } else { STEEP };
    let level = rotations.iter().filter(|rotation| is_level(rotation)).count();
    level >= 2 && 2 * level >= rotations.len() && rotations.iter().all(has_heading)
}
