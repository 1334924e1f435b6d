//! A point as scenes write it.

use std::fmt;

use glam::DVec3;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// `(x, y, z)`, or `(x, y)` for a point with z = 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point(pub DVec3);

impl From<&Point> for DVec3 {
    fn from(point: &Point) -> Self {
        point.0
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_array().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(3, PointVisitor)
    }
}

struct PointVisitor;

impl<'de> Visitor<'de> for PointVisitor {
    type Value = Point;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a point, (x, y, z) or (x, y)")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Point, A::Error> {
        let miscounted = || de::Error::custom("a point has two or three numbers: (x, y, z) or (x, y)");
        let x = numbers.next_element()?.ok_or_else(miscounted)?;
        let y = numbers.next_element()?.ok_or_else(miscounted)?;
        let z = numbers.next_element()?;
        if z.is_some() && numbers.next_element::<f64>()?.is_some() {
            return Err(miscounted());
        }
        Ok(Point(DVec3::new(x, y, z.unwrap_or(0.0))))
    }
}
