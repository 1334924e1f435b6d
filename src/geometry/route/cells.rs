//! Free space as a tree of cells, which is divided only where a search looks.
//!
//! Cells are large in the open and small by a wall. A smallest cell is entered not at its centre
//! but at the most open spot in it, which is how a door that only just fits is found.

use glam::{DMat3, DVec3, I64Vec3};

use super::free_space::FreeSpace;
use crate::geometry::Bounds;
use crate::geometry::curve::points::distance_to_leg;

/// A cell is at most this share of the leg's length plus its distance from the leg, since a way
/// through larger ones would say little of the shortest.
const WIDEST: f64 = 1.0 / 8.0;

/// The root reaches at most so many smallest cells from its middle. An f64 still tells them apart.
const MOST_REACH: f64 = (1_u64 << 40) as f64;

/// Steps toward a cell's most open spot. Each that fails halves the next.
const CLIMBING_STEPS: usize = 9;

/// The directions in which a search may leave the leg.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    /// Only to its left and right.
    Sideways,
    Any,
}

/// A free place, and by how much it is further from everything than it must be.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub position: DVec3,
    pub slack: f64,
}

#[derive(Clone, Copy)]
enum Filling {
    Unknown,
    Blocked,
    Free(Spot),
    /// Its parts stand in a row from this index.
    Divided(usize),
}

/// Measured in smallest cells, along the leg's own axes.
#[derive(Clone, Copy)]
struct Cell {
    low: I64Vec3,
    size: i64,
    filling: Filling,
}

pub(super) struct Cells<'a> {
    space: FreeSpace<'a>,
    leg: [DVec3; 2],
    /// Along the leg, level across it, and the third, which is zero if only sideways is free.
    axes: DMat3,
    dimensions: usize,
    smallest: f64,
    /// No way needs to leave this box.
    domain: Bounds,
    cells: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub(super) fn new(space: FreeSpace<'a>, leg: [DVec3; 2], freedom: Freedom, smallest: f64) -> Self {
        let along = (leg[1] - leg[0]).normalize();
        let across = along.cross(space.up).try_normalize().unwrap_or_else(|| along.any_orthonormal_vector());
        let (third, dimensions) =
            if freedom == Freedom::Any { (across.cross(along), 3) } else { (DVec3::ZERO, 2) };
        let ends = Bounds::at(leg[0]).union(Bounds::at(leg[1]));
        let Bounds { min, max } = space.obstacles.bounds().map_or(ends, |bounds| bounds.union(ends));
        let margin = 2.0 * (space.clearance + smallest);
        let domain = Bounds { min: min - margin, max: max + margin };
        let reach = ((domain.size() / smallest).min(MOST_REACH) as u64).next_power_of_two() as i64;
        let root = Cell { low: I64Vec3::splat(-reach), size: 2 * reach, filling: Filling::Unknown };
        let axes = DMat3::from_cols(along, across, third);
        Self { space, leg, axes, dimensions, smallest, domain, cells: vec![root] }
    }

    /// The free cells round one end of the leg.
    pub(super) fn round_end(&mut self, end: DVec3) -> Vec<(usize, Spot)> {
        let local = (self.axes.transpose() * (end - self.leg[0]) / self.smallest).round().as_i64vec3();
        self.touching(local - 1, local + 1)
    }

    /// The free cells that touch one.
    pub(super) fn round_cell(&mut self, index: usize) -> Vec<(usize, Spot)> {
        let Cell { low, size, .. } = self.cells[index];
        self.touching(low, low + size)
    }

    pub(super) fn spot(&self, index: usize) -> Option<Spot> {
        if let Filling::Free(spot) = self.cells[index].filling { Some(spot) } else { None }
    }

    fn touching(&mut self, low: I64Vec3, high: I64Vec3) -> Vec<(usize, Spot)> {
        let (mut found, mut pending) = (Vec::with_capacity(32), Vec::with_capacity(32));
        pending.push(0);
        while let Some(index) = pending.pop() {
            match self.filling(index) {
                Filling::Free(spot) => found.push((index, spot)),
                Filling::Divided(first) => {
                    pending.extend((first..first + (1 << self.dimensions)).filter(|&part| {
                        let cell = &self.cells[part];
                        (0..self.dimensions).all(|axis| {
                            cell.low[axis] <= high[axis] && low[axis] <= cell.low[axis] + cell.size
                        })
                    }))
                }
                Filling::Unknown | Filling::Blocked => {}
            }
        }
        found
    }

    fn filling(&mut self, index: usize) -> Filling {
        if let Cell { low, size, filling: Filling::Unknown } = self.cells[index] {
            self.cells[index].filling =
                self.undivided(low, size).unwrap_or_else(|| self.divide(low, size / 2));
        }
        self.cells[index].filling
    }

    fn divide(&mut self, low: I64Vec3, size: i64) -> Filling {
        let first = self.cells.len();
        let corner = |k: i64| low + I64Vec3::new(k & 1, (k >> 1) & 1, k >> 2) * size;
        self.cells.extend((0..1 << self.dimensions).map(|k| Cell {
            low: corner(k),
            size,
            filling: Filling::Unknown,
        }));
        Filling::Divided(first)
    }

    /// What fills a cell, unless it has to be divided.
    fn undivided(&self, low: I64Vec3, size: i64) -> Option<Filling> {
        let [start, end] = self.leg;
        let width = size as f64 * self.smallest;
        let center = start + self.axes * (low.as_dvec3() * self.smallest + 0.5 * width);
        let radius = 0.5 * width * (self.dimensions as f64).sqrt();
        if center.clamp(self.domain.min, self.domain.max).distance(center) > radius {
            return Some(Filling::Blocked);
        }
        if size > 1 && width > WIDEST * (distance_to_leg(center, start, end) + start.distance(end)) {
            return None;
        }
        let least = self.space.least();
        // It holds no obstacle, and most of it is clear.
        let open = radius.max(least + 0.5 * radius);
        match self.space.obstacles.nearest_within(center, open) {
            None => Some(Filling::Free(Spot { position: center, slack: open - least })),
            Some(nearest) if nearest.distance(center) + radius < least => Some(Filling::Blocked),
            Some(_) if size > 1 => None,
            Some(nearest) => {
                let spot = self.most_open_spot(center, nearest);
                Some(if spot.slack >= 0.0 { Filling::Free(spot) } else { Filling::Blocked })
            }
        }
    }

    /// Moves away from whatever is nearest, within the smallest cell round `center`.
    fn most_open_spot(&self, center: DVec3, mut nearest: DVec3) -> Spot {
        let half = DVec3::splat(0.5 * self.smallest);
        let (mut offset, mut position, mut step) = (DVec3::ZERO, center, half.x);
        for _ in 0..CLIMBING_STEPS {
            let (away, distance) = (position - nearest).normalize_and_length();
            let tried = (offset + self.axes.transpose() * away * step).clamp(-half, half);
            let moved = tried.distance(offset);
            // It is at the cell's side, and pushed straight against it.
            if moved < 0.05 * step {
                break;
            }
            let there = center + self.axes * tried;
            let other =
                self.space.obstacles.nearest_within(there, there.distance(nearest)).unwrap_or(nearest);
            if other.distance(there) > distance {
                (offset, position, nearest) = (tried, there, other);
            } else {
                step *= 0.5;
            }
        }
        Spot { position, slack: position.distance(nearest) - self.space.least() }
    }
}
