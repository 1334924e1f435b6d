//! A symmetric, positive definite system of 3 × 3 blocks, in which each row is tied to the next.

use glam::DMat3;

/// The tie across a loop's seam dies away along the rows. Subnormal numbers would only be slow.
const DIED_AWAY: f64 = 1e-150;

#[derive(Clone, Copy)]
pub(super) struct BlockRow {
    pub diagonal: DMat3,
    /// What multiplies the next unknown. After the last comes the first.
    pub next: DMat3,
    pub right_side: DMat3,
}

impl BlockRow {
    pub(super) const ZERO: Self = Self { diagonal: DMat3::ZERO, next: DMat3::ZERO, right_side: DMat3::ZERO };
}

/// Gaussian elimination of at least two rows, which carries along each one's tie to the last.
pub(super) fn solve(mut rows: Vec<BlockRow>) -> Vec<DMat3> {
    let last = rows.len() - 1;
    let mut to_last = rows[last].next.transpose();
    // Each row as it is once its diagonal is divided out.
    let mut reduced = Vec::with_capacity(last);
    for index in 0..last {
        let BlockRow { diagonal, mut next, right_side } = rows[index];
        if index + 1 == last {
            (to_last, next) = (to_last + next, DMat3::ZERO);
        }
        let inverse = diagonal.inverse();
        let [by_next, by_last, alone] = [next, to_last, right_side].map(|block| inverse * block);
        let [from_next, from_last] = [next.transpose(), to_last.transpose()];
        rows[index + 1].diagonal -= from_next * by_next;
        rows[index + 1].right_side -= from_next * alone;
        rows[last].diagonal -= from_last * by_last;
        rows[last].right_side -= from_last * alone;
        to_last = -(from_next * by_last);
        if to_last.abs_diff_eq(DMat3::ZERO, DIED_AWAY) {
            to_last = DMat3::ZERO;
        }
        reduced.push([by_next, by_last, alone]);
    }
    let mut unknowns = vec![rows[last].diagonal.inverse() * rows[last].right_side; last + 1];
    for (index, [by_next, by_last, alone]) in reduced.into_iter().enumerate().rev() {
        unknowns[index] = alone - by_next * unknowns[index + 1] - by_last * unknowns[last];
    }
    unknowns
}
