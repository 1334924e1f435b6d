//! Axis-aligned bounding boxes.

use glam::{BVec3, DAffine3, DVec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: DVec3,
    /// The corner with the greatest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// The least box round `points`, if there are any.
    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        points.into_iter().map(Self::at).reduce(Self::union)
    }

    pub(crate) fn at(point: DVec3) -> Self {
        Self { min: point, max: point }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The least box round this one's image.
    pub(crate) fn transformed(self, transform: DAffine3) -> Self {
        let corner = |k: u8| DVec3::select(BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), self.max, self.min);
        let image = |k| Self::at(transform.transform_point3(corner(k)));
        (1..8).map(image).fold(image(0), Self::union)
    }

    /// The middle of the box.
    pub fn center(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The length of the diagonal, to which relative tolerances refer.
    pub fn size(&self) -> f64 {
        self.min.distance(self.max)
    }

    /// The distance that rounding alone can put between two equal points in this box.
    pub(crate) fn resolution(&self) -> f64 {
        4.0 * f64::EPSILON * self.min.abs().max(self.max.abs()).max_element()
    }
}
