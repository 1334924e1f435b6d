//! What a scene takes from other files.

use std::fmt;
use std::path::PathBuf;

use glam::{DAffine3, DVec3};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::pose::RotationOrder;
use crate::formats::read::InputFormat;
use crate::geometry::written::{Point, is_default};
use crate::number::{round_to_digits, round_to_step};

/// A curve from a point, pose or track file. What is absent is chosen from the data.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FileItem {
    pub path: PathBuf,
    #[serde(default, skip_serializing_if = "is_default")]
    pub part: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    pub closed: Option<bool>,
    /// The greatest distance of a point from the curve; 0 keeps every point.
    #[serde(default, skip_serializing_if = "is_default")]
    pub simplify: Option<f64>,
    /// The greatest distance of the curve from its polyline; 0 is no bound.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corridor: Option<f64>,
    /// Whether the curve is the G3 one of least curvature variation.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fair: bool,
    /// The least distance of the curve from the backdrop.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clearance: Option<f64>,
    /// Which columns of a table hold what, as in `x=East,y=North`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub format: Option<InputFormat>,
}

/// A model, a cloud, splats or photographs, which are scaled, then rotated, then translated. Without any of those
/// it is written as its path alone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", rename = "Backdrop", deny_unknown_fields)]
pub(crate) struct BackdropItem {
    pub path: PathBuf,
    #[serde(default, skip_serializing_if = "is_default")]
    pub scale: Option<f64>,
    /// Degrees about X, then Y, then Z.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rotate: [f64; 3],
    #[serde(default, skip_serializing_if = "is_default")]
    pub translate: Point,
}

impl BackdropItem {
    pub(crate) fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// With a `placement` that is a uniform scale, a rotation and a translation.
    pub(crate) fn placed(path: impl Into<PathBuf>, placement: DAffine3) -> Self {
        /// Further digits are rounding noise.
        const DIGITS: i32 = 12;
        const FINEST_DEGREES: f64 = 1e-9;
        let (scale, rotation, translation) = placement.to_scale_rotation_translation();
        let angles: [f64; 3] = rotation.to_euler(RotationOrder::Xyz.axes().0).into();
        Self {
            path: path.into(),
            scale: Some(round_to_digits(scale.x, DIGITS)).filter(|&scale| scale != 1.0),
            rotate: angles.map(|angle| round_to_step(angle.to_degrees(), FINEST_DEGREES)),
            translate: Point(translation.map(|value| round_to_digits(value, DIGITS))),
        }
    }

    pub(crate) fn placement(&self) -> DAffine3 {
        let (scale, rotation) = (self.scale.unwrap_or(1.0), RotationOrder::Xyz.rotation(self.rotate.into()));
        DAffine3::from_scale_rotation_translation(DVec3::splat(scale), rotation, self.translate.0)
    }
}

impl Serialize for BackdropItem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if *self == Self::at(&self.path) {
            self.path.serialize(serializer)
        } else {
            Self::serialize(self, serializer)
        }
    }
}

impl<'de> Deserialize<'de> for BackdropItem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(BackdropVisitor)
    }
}

struct BackdropVisitor;

impl<'de> Visitor<'de> for BackdropVisitor {
    type Value = BackdropItem;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a path in double quotes, or `Backdrop(path: ..)`")
    }

    fn visit_str<E: de::Error>(self, path: &str) -> Result<BackdropItem, E> {
        Ok(BackdropItem::at(path))
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<BackdropItem, A::Error> {
        BackdropItem::deserialize(MapAccessDeserializer::new(fields))
    }
}
