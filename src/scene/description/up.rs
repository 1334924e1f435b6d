//! Which way is up in a scene.

use std::fmt;
use std::str::FromStr;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::number::round_to_step;

/// The world's up. It steers cameras and the view; coordinates are never rewritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Up {
    #[default]
    Y,
    Z,
    /// As in KITTI and most reconstructions, which take their axes from a camera.
    MinusY,
    /// As in aviation, where x is north and y east.
    MinusZ,
    /// Any direction, for a reconstruction that lies askew.
    Toward(UpDirection),
}

/// A vector that has a direction, as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[f64; 3]", into = "[f64; 3]")]
pub(crate) struct UpDirection(DVec3);

impl TryFrom<[f64; 3]> for UpDirection {
    type Error = &'static str;

    fn try_from(vector: [f64; 3]) -> Result<Self, Self::Error> {
        let vector = DVec3::from(vector);
        vector
            .try_normalize()
            .map(|_| Self(vector))
            .ok_or("up has no direction; give one, as in `Toward(0, -0.9, 0.4)`")
    }
}

impl From<UpDirection> for [f64; 3] {
    fn from(direction: UpDirection) -> Self {
        direction.0.into()
    }
}

impl Up {
    /// The axes that have a name, with what the command line calls them.
    const NAMED: [(Self, &str); 4] =
        [(Self::Y, "y"), (Self::Z, "z"), (Self::MinusY, "-y"), (Self::MinusZ, "-z")];

    /// The up along a direction: by its name if it has one, or else to digits that people can edit.
    pub(crate) fn along(direction: DVec3) -> Self {
        /// Under a thousandth of a degree.
        const FINEST: f64 = 1e-5;
        let direction = direction.normalize_or(DVec3::Y).map(|value| round_to_step(value, FINEST));
        let named = Self::NAMED.into_iter().find(|(up, _)| up.vector() == direction);
        named.map_or(Self::Toward(UpDirection(direction)), |(up, _)| up)
    }

    /// As a unit vector.
    pub(crate) fn vector(self) -> DVec3 {
        match self {
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
            Self::MinusY => DVec3::NEG_Y,
            Self::MinusZ => DVec3::NEG_Z,
            Self::Toward(direction) => direction.0.normalize(),
        }
    }
}

/// As the command line has it.
impl fmt::Display for Up {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Toward(UpDirection(DVec3 { x, y, z })) => write!(f, "{x},{y},{z}"),
            named => {
                Self::NAMED.iter().filter(|(up, _)| up == named).try_for_each(|(_, name)| f.write_str(name))
            }
        }
    }
}

impl FromStr for Up {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unnamed = [(DVec3::X, "x"), (DVec3::NEG_X, "-x")].map(|(axis, name)| (Self::along(axis), name));
        let axis = Self::NAMED.into_iter().chain(unnamed).find(|(_, name)| name.eq_ignore_ascii_case(text));
        let direction = || {
            let numbers: Vec<f64> =
                text.split(',').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
            UpDirection::try_from(<[f64; 3]>::try_from(numbers).ok()?).ok().map(Self::Toward)
        };
        axis.map(|(up, _)| up)
            .or_else(direction)
            .ok_or("use y, z, -y or another axis, or a direction such as 0,-0.9,0.4")
    }
}
