//! Why a flight cannot be built.

use std::ops::RangeInclusive;

use crate::limits::{MAX_COORDINATE, MAX_FRAMES};
use crate::number::Brief;

/// Why a flight cannot be built or sampled. Each message gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum CameraError {
    #[error("`{field}` is {value:?}; make it {expected}")]
    OutOfRange { field: &'static str, value: f64, expected: &'static str },
    #[error("the `{field}` of key {key} is {value:?}; make it {expected}")]
    KeyOutOfRange { key: usize, field: &'static str, value: f64, expected: &'static str },
    #[error("key {key} names point {point}, but the path has {count} points, counted from 0")]
    NoSuchPoint { key: usize, point: usize, count: usize },
    #[error(
        "the `rotation` of key {key} is no rotation; give a quaternion (x, y, z, w), such as (0, 0, 0, 1)"
    )]
    NoRotation { key: usize },
    #[error(
        "key {key} has the time {time}, but the keys and holds before it on the path last until {} s; give it a later `time`",
        Brief(*.earliest)
    )]
    TooEarly { key: usize, time: f64, earliest: f64 },
    #[error("key {key} sets `{field}` at the same moment as the key before it; give it a later `time`")]
    Simultaneous { key: usize, field: &'static str },
    #[error(
        "`seconds` is {seconds}, but its keys and holds last until {} s; raise `seconds`, or leave it out",
        Brief(*.needed)
    )]
    TooShort { seconds: f64, needed: f64 },
    #[error("`look_at` is not a point within ±{MAX_COORDINATE:e}; correct it")]
    TargetOutOfRange,
    #[error("the `target` of key {key} is not a point within ±{MAX_COORDINATE:e}; correct it")]
    KeyTargetOutOfRange { key: usize },
    #[error(
        "`chase` puts the camera on its subject; give it a distance, as in `chase: (behind: 5, above: 2)`"
    )]
    NoChaseOffset,
    #[error("give `fov` or `field_height`, not both")]
    FovAndFieldHeight,
    #[error(
        "`field_height` is measured at the target, but there is none; add `look_at`, a key's `target` or `chase`"
    )]
    NoTarget,
    #[error("give `seconds` or `speed`, not both")]
    SecondsAndSpeed,
    #[error("its path has no length, so a `speed` gives it no duration; give `seconds`")]
    NoLength,
    #[error("it lasts only {seconds:e} s; give its keys more time")]
    TooBrief { seconds: f64 },
    #[error(
        "that makes more than the limit of {MAX_FRAMES} frames; shorten the shot or lower the frame rate"
    )]
    TooManyFrames,
}

impl CameraError {
    /// The index of the key at fault, if it is one key.
    pub fn key(&self) -> Option<usize> {
        match *self {
            Self::KeyOutOfRange { key, .. }
            | Self::NoSuchPoint { key, .. }
            | Self::NoRotation { key }
            | Self::KeyTargetOutOfRange { key }
            | Self::TooEarly { key, .. }
            | Self::Simultaneous { key, .. } => Some(key),
            _ => None,
        }
    }

    /// The camera's field at fault, if it is one field.
    pub(crate) fn field(&self) -> Option<&'static str> {
        match *self {
            Self::OutOfRange { field, .. } => Some(field),
            Self::TooShort { .. } => Some("seconds"),
            Self::TargetOutOfRange => Some("look_at"),
            Self::NoChaseOffset => Some("chase"),
            Self::FovAndFieldHeight | Self::NoTarget => Some("field_height"),
            Self::NoLength | Self::SecondsAndSpeed => Some("speed"),
            _ => None,
        }
    }
}

/// The values that a field may have, and how a message words them.
pub(super) struct Allowed {
    range: RangeInclusive<f64>,
    expected: &'static str,
}

impl Allowed {
    pub(super) const POSITIVE: Self =
        Self::new(1.0 / MAX_COORDINATE..=MAX_COORDINATE, "a positive number, from 1e-15 to 1e15");
    pub(super) const FOV: Self = Self::new(1e-6..=180.0 - 1e-6, "more than 0 and less than 180 degrees");
    pub(super) const ASPECT: Self =
        Self::new(0.01..=100.0, "the picture's width over its height, from 0.01 to 100");
    pub(super) const ROLL_RATE: Self = Self::new(0.0..=f64::INFINITY, "positive, or 0 for no limit");
    pub(super) const TIME: Self = Self::new(0.0..=MAX_COORDINATE, "a number of seconds, from 0 to 1e15");
    pub(super) const EASE: Self = Self::new(0.0..=1.0, "a number from 0 (no slowing) to 1 (to rest)");
    pub(super) const ROLL: Self = Self::new(-1e9..=1e9, "a number of degrees, within ±1e9");
    pub(super) const DISTANCE: Self = Self::new(0.0..=MAX_COORDINATE, "a distance, from 0 to 1e15");
    pub(super) const OFFSET: Self = Self::new(-MAX_COORDINATE..=MAX_COORDINATE, "distances within ±1e15");

    /// The nearest value that is allowed.
    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.clamp(*self.range.start(), *self.range.end())
    }

    const fn new(range: RangeInclusive<f64>, expected: &'static str) -> Self {
        Self { range, expected }
    }

    pub(super) fn check(&self, field: &'static str, value: f64) -> Result<f64, CameraError> {
        let error = CameraError::OutOfRange { field, value, expected: self.expected };
        self.range.contains(&value).then_some(value).ok_or(error)
    }

    pub(super) fn check_key(
        &self,
        key: usize,
        field: &'static str,
        value: Option<f64>,
    ) -> Result<(), CameraError> {
        match value.filter(|value| !self.range.contains(value)) {
            Some(value) => Err(CameraError::KeyOutOfRange { key, field, value, expected: self.expected }),
            None => Ok(()),
        }
    }
}
