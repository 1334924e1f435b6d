//! Distances to one triangle or point, and what else the index needs to know of a shape.

use glam::DVec3;
use parry3d_f64::query::PointQuery;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD;
use parry3d_f64::shape::Triangle;

use crate::geometry::Bounds;

/// A triangle whose height is less than this share of its length is only its edges.
const SLIVER: f64 = 1e-10;

/// A triangle reaches this share of itself past its edges, so that no ray slips between two.
const OVERLAP: f64 = 1e-9;

/// The straight way between two points, which may be the same.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chord {
    pub start: DVec3,
    pub step: DVec3,
}

impl Chord {
    pub(super) fn between(start: DVec3, end: DVec3) -> Self {
        Self { start, step: end - start }
    }

    pub(super) fn at(self, share: f64) -> DVec3 {
        self.start + self.step * share
    }

    pub(super) fn nearest(self, point: DVec3) -> DVec3 {
        let share = (point - self.start).dot(self.step) / self.step.length_squared();
        if share > 0.0 { self.at(share.min(1.0)) } else { self.start }
    }

    /// The share of the way at which it enters `bounds` grown by `margin`, if it does.
    pub(super) fn entry(self, bounds: Bounds, margin: f64) -> Option<f64> {
        let (low, high) = (bounds.min - self.start - margin, bounds.max - self.start + margin);
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for axis in 0..3 {
            if self.step[axis] != 0.0 {
                let (a, b) = (low[axis] / self.step[axis], high[axis] / self.step[axis]);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            } else if low[axis] > 0.0 || high[axis] < 0.0 {
                return None;
            }
        }
        (enters <= leaves + OVERLAP).then_some(enters)
    }

    fn approach(self, other: Self) -> Approach {
        // The crate's thresholds are absolute, so it is given chords of about unit length.
        let scale = self.step.length_squared().max(other.step.length_squared()).sqrt().max(f64::MIN_POSITIVE);
        let offset = (other.start - self.start) / scale;
        let (own, others) = closest_points_segment_segment_with_locations_nD(
            (&DVec3::ZERO, &(self.step / scale)),
            (&offset, &(offset + other.step / scale)),
        );
        Approach::between(
            self.at(own.barycentric_coordinates()[1]),
            other.at(others.barycentric_coordinates()[1]),
        )
    }
}

/// Where a path and an obstacle are nearest to each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Approach {
    pub distance: f64,
    pub on_path: DVec3,
    pub on_obstacle: DVec3,
}

impl Approach {
    fn between(on_path: DVec3, on_obstacle: DVec3) -> Self {
        Self { distance: on_path.distance(on_obstacle), on_path, on_obstacle }
    }

    pub(super) fn nearer(self, other: Self) -> Self {
        if other.distance < self.distance { other } else { self }
    }
}

pub(super) trait IndexedShape: Send + Sync {
    fn center(&self) -> DVec3;

    fn bounds(&self) -> Bounds {
        Bounds::at(self.center())
    }

    fn nearest(&self, _point: DVec3) -> DVec3 {
        self.center()
    }

    fn approach(&self, chord: Chord) -> Approach {
        Approach::between(chord.nearest(self.center()), self.center())
    }
}

impl IndexedShape for DVec3 {
    fn center(&self) -> DVec3 {
        *self
    }
}

/// A triangle. It is in the way from either side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facet {
    pub corners: [DVec3; 3],
    /// It is drawn only from the side where its corners run anticlockwise.
    pub is_one_sided: bool,
}

impl From<[DVec3; 3]> for Facet {
    fn from(corners: [DVec3; 3]) -> Self {
        Self { corners, is_one_sided: false }
    }
}

impl Facet {
    pub(super) fn is_seen_along(&self, direction: DVec3) -> bool {
        !self.is_one_sided || self.normal().is_some_and(|normal| normal.dot(direction) < 0.0)
    }

    fn edges(&self) -> [Chord; 3] {
        let [a, b, c] = self.corners;
        [Chord::between(a, b), Chord::between(b, c), Chord::between(c, a)]
    }

    /// Twice its area long. A sliver has none.
    fn normal(&self) -> Option<DVec3> {
        let [a, b, c] = self.corners;
        let (normal, size) = ((b - a).cross(c - a), a.distance_squared(b) + a.distance_squared(c));
        (normal.length_squared() > (SLIVER * size).powi(2)).then_some(normal)
    }

    /// The share of `chord` at which it passes through.
    pub(super) fn crossing(&self, chord: Chord) -> Option<f64> {
        let normal = self.normal()?;
        let share = (self.corners[0] - chord.start).dot(normal) / chord.step.dot(normal);
        let is_inside = |edge: &Chord| {
            let offset = chord.start - edge.start + chord.step * share;
            edge.step.cross(offset).dot(normal) >= -OVERLAP * normal.length_squared()
        };
        ((0.0..=1.0).contains(&share) && self.edges().iter().all(is_inside)).then_some(share)
    }
}

impl IndexedShape for Facet {
    fn center(&self) -> DVec3 {
        self.bounds().center()
    }

    fn bounds(&self) -> Bounds {
        let [a, b, c] = self.corners;
        Bounds { min: a.min(b).min(c), max: a.max(b).max(c) }
    }

    fn nearest(&self, point: DVec3) -> DVec3 {
        let [a, b, c] = self.corners;
        if self.normal().is_some() {
            return Triangle::new(a, b, c).project_local_point(point, true).point;
        }
        let [first, second, third] = self.edges().map(|edge| Approach::between(point, edge.nearest(point)));
        first.nearer(second).nearer(third).on_obstacle
    }

    fn approach(&self, chord: Chord) -> Approach {
        if let Some(share) = self.crossing(chord) {
            return Approach::between(chord.at(share), chord.at(share));
        }
        let [start, end] = [chord.start, chord.at(1.0)].map(|end| Approach::between(end, self.nearest(end)));
        self.edges().map(|edge| chord.approach(edge)).into_iter().fold(start.nearer(end), Approach::nearer)
    }
}
