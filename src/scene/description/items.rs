//! The named items of a scene.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use indexmap::IndexMap;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::limits::{MAX_ITEMS, MAX_NAME_BYTES};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ItemKind {
    Curve,
    Region,
    Surface,
    Camera,
}

impl ItemKind {
    pub(crate) const ALL: [Self; 4] = [Self::Curve, Self::Region, Self::Surface, Self::Camera];

    /// The field of `Scene` that holds items of this kind.
    pub(crate) fn section(self) -> &'static str {
        match self {
            Self::Curve => "curves",
            Self::Region => "regions",
            Self::Surface => "surfaces",
            Self::Camera => "cameras",
        }
    }

    /// The word for one of them.
    pub(crate) fn word(self) -> &'static str {
        self.section().trim_end_matches('s')
    }

    pub(crate) fn named(self, name: &str) -> ItemId {
        ItemId { kind: self, name: name.to_owned() }
    }
}

impl fmt::Display for ItemKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())
    }
}

/// Items of different kinds may share a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ItemId {
    pub kind: ItemKind,
    pub name: String,
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} \"{}\"", self.kind, self.name)
    }
}

pub(crate) fn check_name(name: &str) -> Result<(), String> {
    if name.len() > MAX_NAME_BYTES {
        return Err(format!("the name is longer than the limit of {MAX_NAME_BYTES} bytes; shorten it"));
    }
    Ok(())
}

/// Items by name, in the file's order. Unlike a plain map, it refuses a name that is used twice.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub(crate) struct Items<T>(IndexMap<String, T>);

impl<T> Items<T> {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Items<T> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<T> Deref for Items<T> {
    type Target = IndexMap<String, T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Items<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Items<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ItemsVisitor(PhantomData))
    }
}

struct ItemsVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ItemsVisitor<T> {
    type Value = Items<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("items by name, as in {\"name\": ..}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Items<T>, A::Error> {
        let mut items = Items::default();
        while let Some(name) = entries.next_key::<String>()? {
            check_name(&name).map_err(de::Error::custom)?;
            if items.contains_key(&name) {
                return Err(de::Error::custom(format!("the name \"{name}\" is used twice; rename one")));
            }
            if items.len() == MAX_ITEMS {
                return Err(de::Error::custom(format!(
                    "there are more than the limit of {MAX_ITEMS} items; split the scene"
                )));
            }
            items.insert(name, entries.next_value()?);
        }
        Ok(items)
    }
}
