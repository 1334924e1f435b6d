//! What a camera does at one control point of its path.

use glam::{DQuat, DVec3};
use serde::{Deserialize, Deserializer, Serialize};

use super::CameraError;
use super::error::Allowed;
use super::keyed::Keyed;
use crate::geometry::Curve;
use crate::geometry::curve::points::is_in_range;
use crate::geometry::written::{self, is_default};

/// What a camera does at one control point of its path. Whatever a key leaves unset follows from
/// the other keys.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Key {
    /// The index of the control point.
    pub point: usize,
    /// Seconds from the start of the shot to the arrival here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub time: Option<f64>,
    /// Seconds of rest here.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hold: f64,
    /// How much the camera slows here, from 0 (not at all) to 1 (to rest).
    #[serde(default, skip_serializing_if = "is_default", deserialize_with = "share_or_flag")]
    pub ease: f64,
    /// Degrees of bank to the right.
    #[serde(default, skip_serializing_if = "is_default")]
    pub roll: Option<f64>,
    /// The vertical field of view, in degrees.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fov: Option<f64>,
    /// The point that the camera looks at.
    #[serde(default, skip_serializing_if = "is_default", with = "written")]
    pub target: Option<DVec3>,
    /// From camera to world. Beside a `target` it only says which way is up.
    #[serde(default, skip_serializing_if = "is_default", with = "written")]
    pub rotation: Option<DQuat>,
}

impl Key {
    /// A key at the control point with this index. On a closed path, the number of points stands
    /// for the return to the start, and so does a 0 at the end of the list of keys.
    pub fn at(point: usize) -> Self {
        Self { point, ..Self::default() }
    }

    /// Arrives this many seconds after the start of the shot.
    #[must_use]
    pub fn time(self, seconds: impl Into<Option<f64>>) -> Self {
        Self { time: seconds.into(), ..self }
    }

    /// Comes to rest here, and stays for this many seconds.
    #[must_use]
    pub fn hold(self, seconds: f64) -> Self {
        Self { hold: seconds, ..self }
    }

    /// Slows down here, from 0 (not at all) to 1 (to rest). What else the key sets slows with it.
    #[must_use]
    pub fn ease(self, share: f64) -> Self {
        Self { ease: share, ..self }
    }

    /// Banks to the right by this many degrees, on top of whatever aims the camera.
    #[must_use]
    pub fn roll(self, degrees: impl Into<Option<f64>>) -> Self {
        Self { roll: degrees.into(), ..self }
    }

    /// Sets the vertical field of view here, in degrees.
    #[must_use]
    pub fn fov(self, degrees: impl Into<Option<f64>>) -> Self {
        Self { fov: degrees.into(), ..self }
    }

    /// Sets the rotation from camera to world. The camera then no longer looks along its path.
    #[must_use]
    pub fn rotation(self, rotation: impl Into<Option<DQuat>>) -> Self {
        Self { rotation: rotation.into(), ..self }
    }

    /// Looks at this point here. The camera then no longer looks along its path.
    #[must_use]
    pub fn target(self, point: impl Into<Option<DVec3>>) -> Self {
        Self { target: point.into(), ..self }
    }

    /// Whether both keys set one thing to different values, so that time must pass between them.
    pub(super) fn contradicts(&self, other: &Self) -> bool {
        fn differ<V: Keyed>(a: Option<V>, b: Option<V>) -> bool {
            a.zip(b).is_some_and(|(a, b)| !a.is_same(b))
        }
        differ(self.roll, other.roll)
            || differ(self.fov, other.fov)
            || differ(self.rotation, other.rotation)
            || differ(self.target, other.target)
    }

    fn checked(self, index: usize) -> Result<Self, CameraError> {
        Allowed::TIME.check_key(index, "time", self.time)?;
        Allowed::TIME.check_key(index, "hold", Some(self.hold))?;
        Allowed::EASE.check_key(index, "ease", Some(self.ease))?;
        Allowed::ROLL.check_key(index, "roll", self.roll)?;
        Allowed::FOV.check_key(index, "fov", self.fov)?;
        if self.rotation.is_some_and(|rotation| !rotation.length_squared().is_normal()) {
            return Err(CameraError::NoRotation { key: index });
        }
        if self.target.is_some_and(|target| !is_in_range(target)) {
            return Err(CameraError::KeyTargetOutOfRange { key: index });
        }
        Ok(Self { rotation: self.rotation.map(DQuat::normalize), ..self })
    }
}

/// Reads a number, with `true` for 1 and `false` for 0.
pub(super) fn share_or_flag<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "`ease` is a number from 0 (no slowing) to 1 (to rest), or `true` for 1")]
    enum Ease {
        Share(f64),
        Flag(bool),
    }
    Ok(match Ease::deserialize(deserializer)? {
        Ease::Share(share) => share,
        Ease::Flag(flag) => f64::from(flag),
    })
}

/// When the camera reaches a key and when it leaves, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct KeyTime {
    pub arrival: f64,
    pub departure: f64,
}

/// A checked key with its place on the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlacedKey {
    pub key: Key,
    /// Its index in the list that was given.
    pub index: usize,
    pub distance: f64,
}

/// Checks `keys`, and puts them in the order in which the camera meets them.
pub(super) fn place(keys: &[Key], path: &Curve) -> Result<Vec<PlacedKey>, CameraError> {
    let count = path.control_points().len();
    let last_away = keys.iter().rposition(|key| key.point > 0).filter(|_| path.is_closed());
    let mut placed = Vec::with_capacity(keys.len());
    for (index, key) in keys.iter().enumerate() {
        let mut key = key.checked(index)?;
        let is_start = key.point == 0 && key.time == Some(0.0);
        if key.point == 0 && !is_start && last_away.is_some_and(|away| away < index) {
            key.point = count;
        }
        let distance = match path.distance_of_point(key.point) {
            // A rounded loop can start a little before its first point.
            _ if is_start => 0.0,
            Some(distance) => distance,
            None if path.is_closed() && count > 0 && key.point == count => path.length(),
            None => return Err(CameraError::NoSuchPoint { key: index, point: key.point, count }),
        };
        placed.push(PlacedKey { key, index, distance });
    }
    placed.sort_by_key(|placed| placed.key.point);
    Ok(placed)
}
