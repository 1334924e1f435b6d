//! Points that are one where they are near each other.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2};

/// No two are within `reach` of each other.
pub(crate) struct Nodes {
    pub points: Vec<DVec2>,
    reach: f64,
    cells: HashMap<I64Vec2, Vec<usize>>,
}

impl Nodes {
    /// `reach` is positive, and coarser than the points' last digits.
    pub(crate) fn within(reach: f64) -> Self {
        Self { points: Vec::new(), reach, cells: HashMap::new() }
    }

    /// The index of a node within reach of `point`, which is new if there was none.
    pub(crate) fn at(&mut self, point: DVec2) -> usize {
        // With cells twice as wide as the reach, four of them hold all that is near.
        let place = point / (2.0 * self.reach);
        let corner = (place - 0.5).floor().as_i64vec2();
        let cells =
            [I64Vec2::ZERO, I64Vec2::X, I64Vec2::Y, I64Vec2::ONE].map(|step| corner.saturating_add(step));
        let mut near = cells.iter().filter_map(|cell| self.cells.get(cell)).flatten().copied();
        near.find(|&node| self.points[node].distance(point) <= self.reach).unwrap_or_else(|| {
            self.cells.entry(place.floor().as_i64vec2()).or_default().push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}
