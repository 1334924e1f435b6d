//! The moves of a row of beads that give some springs between them the least energy.

use glam::{DMat3, DVec3};

/// A spring ties at most three beads in a row, so a coordinate is tied to the eight before it.
const BAND: usize = 9;

/// A banded least-squares system. The first and the last bead do not move.
#[derive(Clone)]
pub(super) struct Springs {
    /// Entry `k` of a row is `k` to the left of the diagonal.
    rows: Vec<[f64; BAND]>,
    forces: Vec<DVec3>,
}

impl Springs {
    pub(super) fn new(beads: usize) -> Self {
        let mut rows = vec![[0.0; BAND]; 3 * beads];
        for row in (0..3).chain(3 * beads - 3..3 * beads) {
            rows[row][0] = 1.0;
        }
        Self { rows, forces: vec![DVec3::ZERO; beads] }
    }

    /// Adds the energy sᵀ·`stiffness`·s, where s is `stretch` plus the moves of the beads from
    /// `first` on, times their `weights`.
    pub(super) fn add(&mut self, first: usize, weights: &[f64], stretch: DVec3, stiffness: DMat3) {
        let movable = 1..self.forces.len() - 1;
        let beads = (first..).zip(weights).filter(|(bead, _)| movable.contains(bead));
        for (bead, &weight) in beads.clone() {
            self.forces[bead] -= stiffness * stretch * weight;
            for (other, &other_weight) in beads.clone().take_while(|&(other, _)| other <= bead) {
                for (axis, entries) in
                    (stiffness * (weight * other_weight)).to_cols_array_2d().iter().enumerate()
                {
                    let row = 3 * bead + axis;
                    for (column, entry) in (3 * other..=row).zip(entries) {
                        self.rows[row][row - column] += entry;
                    }
                }
            }
        }
    }

    /// By Cholesky's factors.
    pub(super) fn solve(self) -> Vec<DVec3> {
        let Self { mut rows, forces } = self;
        let mut moves: Vec<f64> = forces.iter().flat_map(DVec3::to_array).collect();
        for row in 0..rows.len() {
            let reach = row.min(BAND - 1);
            for k in (0..=reach).rev() {
                let known: f64 = (k + 1..=reach).map(|j| rows[row][j] * rows[row - k][j - k]).sum();
                let rest = rows[row][k] - known;
                rows[row][k] = if k == 0 { rest.sqrt() } else { rest / rows[row - k][0] };
            }
            let known: f64 = (1..=reach).map(|k| rows[row][k] * moves[row - k]).sum();
            moves[row] = (moves[row] - known) / rows[row][0];
        }
        for (row, entries) in rows.iter().enumerate().rev() {
            moves[row] /= entries[0];
            for k in 1..=row.min(BAND - 1) {
                moves[row - k] -= entries[k] * moves[row];
            }
        }
        moves.chunks(3).map(DVec3::from_slice).collect()
    }
}

/// The matrix v·vᵀ: a stiffness that acts only along v.
pub(super) fn square(v: DVec3) -> DMat3 {
    DMat3::from_cols(v * v.x, v * v.y, v * v.z)
}
