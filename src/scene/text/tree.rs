//! Any part of a description as a tree of brackets, in the dialect of scenes.
//!
//! Printing and saving work on this tree, so neither needs to know the kinds of item.

use serde::Serialize;
use serde::de::value::Error;
use serde::ser::{self, Error as _, Impossible};

use crate::scene::Diagnostic;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Index(u64),
    Flag(bool),
    /// A field's name, or a variant without brackets.
    Word(&'static str),
    Text(Box<str>),
    Bracketed(Box<Bracketed>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Brackets {
    /// `(a, b)`
    Tuple,
    /// `(name: a)`
    Fields,
    /// `[a, b]`
    List,
    /// `{key: a}`
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bracketed {
    /// What stands before the bracket, if anything.
    pub name: &'static str,
    pub shape: Brackets,
    /// One for each value of `Fields` and `Map`, and otherwise none.
    pub keys: Vec<Value>,
    pub values: Vec<Value>,
}

impl Value {
    /// Fails for a path that is not Unicode.
    pub(crate) fn of(described: &impl Serialize) -> Result<Self, Diagnostic> {
        let unwritable = |error| format!("it cannot be written as a scene: {error}; rename the file");
        described.serialize(Grower).map_err(|error| Diagnostic::error(unwritable(error)))
    }

    pub(crate) fn group(&self) -> Option<&Bracketed> {
        if let Self::Bracketed(group) = self { Some(group) } else { None }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Whether this reads best on one line, however long: a number, a point or a key.
    pub(crate) fn is_plain(&self) -> bool {
        self.group().is_none_or(|group| {
            let is_tuple = group.shape == Brackets::Tuple;
            group.name == "Key" || is_tuple && group.values.iter().all(|value| value.group().is_none())
        })
    }

    /// Whether this is a point whose z, being 0, may be left out.
    pub(crate) fn is_flat_point(&self) -> bool {
        let tuple = self.group().filter(|group| group.shape == Brackets::Tuple && group.name.is_empty());
        matches!(tuple.map(|tuple| &tuple.values[..]), Some([_, _, Self::Number(0.0)]))
    }
}

impl Bracketed {
    pub(crate) fn empty(name: &'static str, shape: Brackets) -> Self {
        Self { name, shape, keys: Vec::new(), values: Vec::new() }
    }

    fn push(&mut self, value: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.values.push(value.serialize(Grower)?);
        Ok(())
    }
}

impl From<Bracketed> for Value {
    fn from(group: Bracketed) -> Self {
        Self::Bracketed(Box::new(group))
    }
}

struct Grower;

macro_rules! leaves {
    ($($method:ident($type:ty) => $make:expr;)*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok($make(value))
        }
    )*};
}

macro_rules! refused {
    ($($method:ident($($type:ty),*);)*) => {$(
        fn $method(self, $(_: $type),*) -> Result<Value, Error> {
            Err(Error::custom(stringify!($method)))
        }
    )*};
}

impl ser::Serializer for Grower {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Bracketed;
    type SerializeTuple = Bracketed;
    type SerializeTupleStruct = Bracketed;
    type SerializeTupleVariant = Bracketed;
    type SerializeMap = Bracketed;
    type SerializeStruct = Bracketed;
    type SerializeStructVariant = Impossible<Value, Error>;

    leaves! {
        serialize_bool(bool) => Value::Flag;
        serialize_f64(f64) => Value::Number;
        serialize_u64(u64) => Value::Index;
        serialize_u32(u32) => |index| Value::Index(u64::from(index));
        serialize_str(&str) => |text: &str| Value::Text(text.into());
    }

    refused! {
        serialize_i8(i8); serialize_i16(i16); serialize_i32(i32); serialize_i64(i64);
        serialize_u8(u8); serialize_u16(u16); serialize_f32(f32); serialize_char(char);
        serialize_bytes(&[u8]); serialize_unit(); serialize_unit_struct(&'static str);
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::Word("None"))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value, Error> {
        value.serialize(self)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<Value, Error> {
        Ok(Value::Word(name))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        Ok(Bracketed { values: vec![value.serialize(self)?], ..Bracketed::empty("", Brackets::Tuple) }.into())
    }

    /// A variant lends its name to the round brackets of what it holds.
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        Ok(match value.serialize(self)? {
            Value::Bracketed(group) if matches!(group.shape, Brackets::Tuple | Brackets::Fields) => {
                Bracketed { name, ..*group }.into()
            }
            other => Bracketed { values: vec![other], ..Bracketed::empty(name, Brackets::Tuple) }.into(),
        })
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Bracketed, Error> {
        Ok(Bracketed::empty("", Brackets::List))
    }

    fn serialize_tuple(self, length: usize) -> Result<Bracketed, Error> {
        Ok(Bracketed { values: Vec::with_capacity(length), ..Bracketed::empty("", Brackets::Tuple) })
    }

    fn serialize_tuple_struct(self, _: &'static str, length: usize) -> Result<Bracketed, Error> {
        self.serialize_tuple(length)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Bracketed, Error> {
        Ok(Bracketed::empty(name, Brackets::Tuple))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Bracketed, Error> {
        Ok(Bracketed::empty("", Brackets::Map))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Bracketed, Error> {
        Ok(Bracketed::empty(name, Brackets::Fields))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Self::SerializeStructVariant, Error> {
        Err(Error::custom(name))
    }
}

macro_rules! collectors {
    ($($collector:ident { $($methods:tt)* })*) => {$(
        impl ser::$collector for Bracketed {
            type Ok = Value;
            type Error = Error;

            collectors!(@methods $($methods)*);

            fn end(self) -> Result<Value, Error> {
                Ok(self.into())
            }
        }
    )*};
    (@methods $push:ident) => {
        fn $push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
            self.push(value)
        }
    };
    (@methods $($method:item)*) => { $($method)* };
}

collectors! {
    SerializeSeq { serialize_element }
    SerializeTuple { serialize_element }
    SerializeTupleStruct { serialize_field }
    SerializeTupleVariant { serialize_field }
    SerializeMap {
        fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
            self.keys.push(key.serialize(Grower)?);
            Ok(())
        }

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
            self.push(value)
        }
    }
    SerializeStruct {
        fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Error> {
            match value.serialize(Grower)? {
                // An item's settings stand among its own fields.
                Value::Bracketed(mut settings) if name == ".." => {
                    self.keys.append(&mut settings.keys);
                    self.values.append(&mut settings.values);
                }
                value => {
                    self.keys.push(Value::Word(name));
                    self.values.push(value);
                }
            }
            Ok(())
        }
    }
}
