//! GeoJSON: every line and every ring of a polygon is a part.

use std::fmt;

use glam::DVec3;
use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::contents::{Part, Recording, check_part_count};
use super::error::{ReadError, Result, quoted};
use super::geographic::{lines_or_points, place};
use super::json;
use super::source::count_byte;
use super::track::Track;
use crate::limits::{MAX_PARTS, MAX_POINTS};

/// A collection, a feature or a geometry. The parser limits how deeply they nest.
#[derive(Deserialize)]
struct Object {
    #[serde(rename = "type", default)]
    kind: String,
    #[serde(default, alias = "geometries")]
    features: Vec<Object>,
    geometry: Option<Box<Object>>,
    properties: Option<Properties>,
    coordinates: Option<Coordinates>,
}

#[derive(Deserialize)]
struct Properties {
    name: Option<serde_json::Value>,
}

/// The lists of positions in a geometry, however deeply they lie.
struct Coordinates(Vec<Vec<DVec3>>);

impl<'de> Deserialize<'de> for Coordinates {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let mut lines = Vec::new();
        if let GeoItem::Place(place) = Collect(&mut lines).deserialize(deserializer)? {
            lines.push(vec![place]);
        }
        Ok(Self(lines))
    }
}

enum GeoItem {
    Number(f64),
    Place(DVec3),
    Collected,
}

struct Collect<'a>(&'a mut Vec<Vec<DVec3>>);

impl<'de> DeserializeSeed<'de> for Collect<'_> {
    type Value = GeoItem;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<GeoItem, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Collect<'_> {
    type Value = GeoItem;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a coordinate, as a number")
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<GeoItem, E> {
        Ok(GeoItem::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<GeoItem, E> {
        Ok(GeoItem::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<GeoItem, E> {
        Ok(GeoItem::Number(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<GeoItem, A::Error> {
        let (mut numbers, mut line) = (Vec::new(), Vec::new());
        while let Some(item) = items.next_element_seed(Collect(self.0))? {
            match item {
                GeoItem::Number(number) if numbers.len() < 3 => numbers.push(number),
                GeoItem::Place(place) => line.push(place),
                GeoItem::Number(_) | GeoItem::Collected => {}
            }
        }
        match numbers[..] {
            [] => {
                self.0.extend((!line.is_empty()).then_some(line));
                Ok(GeoItem::Collected)
            }
            [longitude, latitude, ..] if line.is_empty() => {
                let place = place(latitude, longitude, numbers.get(2).copied());
                let explain =
                    |error: ReadError| format!("{} (GeoJSON has longitude first, in degrees)", error.cause);
                place.map(GeoItem::Place).map_err(|error| de::Error::custom(explain(error)))
            }
            _ => Err(de::Error::custom("a position needs a longitude and a latitude")),
        }
    }
}

#[derive(Default)]
struct Found {
    parts: Vec<Part>,
    lone_points: Vec<DVec3>,
}

impl Found {
    fn add(&mut self, object: Object, inherited_name: Option<&str>) -> Result<()> {
        let name = object.properties.and_then(|properties| properties.name);
        let name = name.as_ref().and_then(serde_json::Value::as_str).or(inherited_name);
        for line in object.coordinates.into_iter().flat_map(|coordinates| coordinates.0) {
            match object.kind.trim().to_lowercase().as_str() {
                "point" | "multipoint" => self.lone_points.extend(line),
                "linestring" | "multilinestring" | "polygon" | "multipolygon" => {
                    let is_ring = line.len() > 3 && line[0].truncate() == line[line.len() - 1].truncate();
                    let track = Track { points: line, closed: Some(is_ring), ..Track::default() };
                    self.parts.push(Part::named(name, track));
                    check_part_count(self.parts.len())?;
                }
                _ => {
                    return Err(ReadError::damaged(format!(
                        "{} is no type of geometry",
                        quoted(&object.kind)
                    )));
                }
            }
        }
        let mut children = object.features.into_iter().chain(object.geometry.map(|geometry| *geometry));
        children.try_for_each(|child| self.add(child, name))
    }
}

pub(super) fn read(text: &str) -> Result<Recording> {
    if count_byte(text.as_bytes(), b'[') > MAX_POINTS + MAX_PARTS {
        return Err(ReadError::too_many_points());
    }
    let mut found = Found::default();
    found.add(json::parse(text)?, None)?;
    Ok(lines_or_points("GeoJSON", found.parts, found.lone_points, ["lines", "lone point"]))
}
