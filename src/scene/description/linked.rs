//! Items that are a builder's settings plus fields that only a scene has, such as names of curves.
//!
//! Both stand in one pair of brackets. Serde's `flatten` cannot do that in RON, so the item's own
//! fields are picked out here while the builder reads the rest.

use std::fmt;

use serde::de::value::StringDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};

use crate::scene::diagnostic::suggest;

/// Declares an item: its own fields, then after `..` the builder to which it dereferences.
macro_rules! linked {
    ($(#[doc = $doc:literal])* struct $item:ident as $name:literal {
        $($(#[$meta:meta])* $field:ident: $type:ty,)* ..$settings:ty
    }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[serde(rename = $name)]
        pub(crate) struct $item {
            $($(#[$meta])* pub $field: $type,)*
            #[serde(rename = "..")]
            pub settings: $settings,
        }

        impl std::ops::Deref for $item {
            type Target = $settings;

            fn deref(&self) -> &$settings {
                &self.settings
            }
        }

        impl std::ops::DerefMut for $item {
            fn deref_mut(&mut self) -> &mut $settings {
                &mut self.settings
            }
        }

        impl<'de> serde::Deserialize<'de> for $item {
            fn deserialize<D: serde::Deserializer<'de>>(fields: D) -> Result<Self, D::Error> {
                use serde::de::{Error, MapAccess};
                use $crate::scene::description::linked::{OwnFields, Picker};

                #[derive(Default)]
                struct Own {
                    $($field: Option<$type>,)*
                }
                impl OwnFields for Own {
                    const ITEM: &str = $name;
                    const NAMES: &[&str] = &[$(stringify!($field)),*];

                    fn read<'de, A: MapAccess<'de>>(&mut self, name: &str, fields: &mut A) -> Result<(), A::Error> {
                        $(if name == stringify!($field) && self.$field.replace(fields.next_value()?).is_some() {
                            return Err(Error::duplicate_field(stringify!($field)));
                        })*
                        Ok(())
                    }
                }
                let mut own = Own::default();
                let settings = <$settings>::deserialize(Picker { inner: fields, own: &mut own, known: &[] })?;
                Ok(Self {
                    $($field: match own.$field {
                        Some(value) => value,
                        // Only an `Option` can be read from nothing.
                        None => <$type>::deserialize(serde::de::value::UnitDeserializer::<D::Error>::new())
                            .map_err(|_| Error::missing_field(stringify!($field)))?,
                    },)*
                    settings,
                })
            }
        }
    };
}
pub(super) use linked;

pub(super) trait OwnFields {
    const ITEM: &str;
    const NAMES: &[&str];

    /// Reads the value of the field `name`, which is among `NAMES`.
    fn read<'de, A: MapAccess<'de>>(&mut self, name: &str, fields: &mut A) -> Result<(), A::Error>;
}

/// Wraps in turn the deserializer, the builder's visitor and the fields that it visits.
pub(super) struct Picker<'a, T, O> {
    pub inner: T,
    pub own: &'a mut O,
    /// The builder's fields.
    pub known: &'static [&'static str],
}

impl<'de, D: Deserializer<'de>, O: OwnFields> Deserializer<'de> for Picker<'_, D, O> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.inner.deserialize_struct(O::ITEM, known, Picker { inner: visitor, own: self.own, known })
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>, O: OwnFields> Visitor<'de> for Picker<'_, V, O> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the fields of `{}`", O::ITEM)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(Picker { inner: fields, own: self.own, known: self.known })
    }
}

impl<'de, A: MapAccess<'de>, O: OwnFields> MapAccess<'de> for Picker<'_, A, O> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        #[derive(serde::Deserialize)]
        #[serde(field_identifier)]
        enum Field {
            Named(String),
        }
        while let Some(Field::Named(name)) = self.inner.next_key()? {
            if O::NAMES.contains(&&*name) {
                self.own.read(&name, &mut self.inner)?;
            } else if self.known.contains(&&*name) {
                return seed.deserialize(StringDeserializer::new(name)).map(Some);
            } else {
                let advice = suggest(&name, O::NAMES.iter().chain(self.known).copied());
                return Err(de::Error::custom(format!("unknown field `{name}`; {advice}")));
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.inner.next_value_seed(seed)
    }
}
