//! How settings are written in a scene. A builder is its own description there.

use std::fmt;

use glam::{DQuat, DVec2, DVec3};
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A field that has its default is left out.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub(crate) fn y_up() -> DVec3 {
    DVec3::Y
}

/// A value that is written in another form than serde's own. Use it by `#[serde(with = "written")]`.
pub(crate) trait Written: Sized {
    type Form: Serialize + de::DeserializeOwned;

    fn write(&self) -> Self::Form;
    fn read(form: Self::Form) -> Self;
}

pub(crate) fn serialize<T: Written, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    value.write().serialize(serializer)
}

pub(crate) fn deserialize<'de, T: Written, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::Form::deserialize(deserializer).map(T::read)
}

macro_rules! written {
    ($([$($generic:tt)*] $type:ty as $form:ty: $write:expr, $read:expr;)*) => {$(
        impl<$($generic)*> Written for $type {
            type Form = $form;

            fn write(&self) -> $form {
                ($write)(self)
            }

            fn read(form: $form) -> Self {
                ($read)(form)
            }
        }
    )*};
}

written! {
    [] DVec3 as Point: |&point| Point(point), |Point(point)| point;
    [] DQuat as [f64; 4]: |rotation: &Self| rotation.to_array(), DQuat::from_array;
    [T: Written] Option<T> as Option<T::Form>: |own: &Self| own.as_ref().map(T::write), |form| Option::map(form, T::read);
    [T: Written] Vec<T> as Vec<T::Form>: |own: &Self| own.iter().map(T::write).collect(), |form| Vec::into_iter(form).map(T::read).collect();
    [T: Written] [T; 2] as [T::Form; 2]: |own: &Self| own.each_ref().map(T::write), |form: Self::Form| form.map(T::read);
}

/// Points that must lie in the XY plane. The error names the `field`.
pub(crate) fn flat_points<'de, D: Deserializer<'de>>(field: &str, list: D) -> Result<Vec<DVec2>, D::Error> {
    let points: Vec<DVec3> = deserialize(list)?;
    match points.iter().position(|point| point.z != 0.0) {
        Some(index) => Err(de::Error::custom(format!(
            "point {index} of `{field}` has a z, but it lies in a plane; write (x, y)"
        ))),
        None => Ok(points.iter().map(|point| point.truncate()).collect()),
    }
}

pub(crate) fn write_flat<S: Serializer>(points: &[DVec2], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(points.iter().map(|point| Point(point.extend(0.0))))
}

/// `(x, y, z)`, or `(x, y)` for a point with z = 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point(pub DVec3);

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
