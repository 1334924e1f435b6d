//! Which way is up in a scene.

use glam::DVec3;
use serde::{Deserialize, Serialize};

/// The world's up. It steers cameras and the view; coordinates are never rewritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Up {
    #[default]
    Y,
    Z,
    /// As in KITTI and most reconstructions, which take their axes from a camera.
    MinusY,
}

impl Up {
    pub(crate) const ALL: [Self; 3] = [Self::Y, Self::Z, Self::MinusY];

    pub(crate) fn nearest(direction: DVec3) -> Self {
        let nearer = |best: Self, up: Self| {
            if up.vector().dot(direction) > best.vector().dot(direction) { up } else { best }
        };
        Self::ALL.into_iter().fold(Self::Y, nearer)
    }

    /// As the command line names it.
    pub(crate) fn flag_value(self) -> &'static str {
        match self {
            Self::Y => "y",
            Self::Z => "z",
            Self::MinusY => "-y",
        }
    }

    pub(crate) fn vector(self) -> DVec3 {
        match self {
            Self::Y => DVec3::Y,
            Self::Z => DVec3::Z,
            Self::MinusY => DVec3::NEG_Y,
        }
    }
}
