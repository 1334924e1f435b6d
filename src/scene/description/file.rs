//! What a scene takes from other files.

use std::fmt;
use std::path::PathBuf;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::read::InputFormat;
use crate::geometry::written::{Point, is_default};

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
    /// Which columns of a table hold what, as in `x=East,y=North`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub columns: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub format: Option<InputFormat>,
}

/// A model or a point cloud, which is scaled, then rotated, then translated. Without any of those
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
