//! How often loops go round a point, from the pieces that cross a ray.

use glam::DVec2;

use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::planar::crossing::Exhausted;
use crate::geometry::planar::{FlatArc, Piece, PieceTree};
use crate::limits::MAX_REGION_STEPS;

/// Where a piece is probed. Shapes like to touch at their middles and quarters, but not here.
pub(super) const ASKEW: f64 = std::f64::consts::SQRT_2 - 1.0;

/// Each halving makes a piece four times as thin, so this is far beyond an f64's digits.
const MAX_DEPTH: u32 = 40;

/// Rays toward +x through some pieces.
pub(super) struct Rays<'a> {
    tree: PieceTree<'a>,
    /// An x beyond all pieces.
    far: f64,
    budget: usize,
}

impl<'a> Rays<'a> {
    pub(super) fn through(pieces: &'a [Piece]) -> Self {
        let reach = |piece: &Piece| piece.start().x.max(piece.end().x) + piece.thickness();
        let far = pieces.iter().map(reach).fold(f64::MIN, f64::max);
        Self { tree: PieceTree::scattered(pieces), far, budget: MAX_REGION_STEPS }
    }

    /// Gives `found` the pieces that `count` and cross the ray from `point`, each with its upward crossings
    /// less its downward ones. Over a loop these add up to its winding number.
    pub(super) fn cast(
        &mut self,
        point: DVec2,
        counts: impl Fn(usize) -> bool,
        mut found: impl FnMut(usize, i32),
    ) -> Result<(), Exhausted> {
        let ray = Piece::Arc(FlatArc::line(point, point.with_x(self.far.max(point.x))));
        self.tree.near(&ray, 0.0, |index| {
            self.budget = self.budget.saturating_sub(1);
            let count = if counts(index) { crossings(&self.tree.pieces[index], point, 0) } else { 0 };
            if count != 0 {
                found(index, count);
            }
        });
        if self.budget == 0 { Err(Exhausted) } else { Ok(()) }
    }
}

/// A piece counts as its chord does, unless the point may lie between the two.
fn crossings(piece: &Piece, point: DVec2, depth: u32) -> i32 {
    let (start, end) = (piece.start(), piece.end());
    let gap = distance_to_leg(point.extend(0.0), start.extend(0.0), end.extend(0.0));
    if gap < piece.thickness() && depth < MAX_DEPTH {
        let halves = [piece.between(0.0, 0.5), piece.between(0.5, 1.0)];
        return halves.iter().map(|half| crossings(half, point, depth + 1)).sum();
    }
    let rise = i32::from(end.y > point.y) - i32::from(start.y > point.y);
    if f64::from(rise) * (end - start).perp_dot(point - start) > 0.0 { rise } else { 0 }
}
