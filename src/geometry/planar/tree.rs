//! Finding the pieces of a chain that are near a place.
//!
//! Neighbours in a chain are neighbours in the plane, so boxes round runs of 2, 4, 8, … pieces
//! make a good tree without any sorting. Scattered pieces are put in such an order first.

use glam::DVec2;

use super::Piece;
use crate::geometry::curve::points::distance_to_leg;

#[derive(Clone, Copy, Debug)]
struct Rectangle {
    min: DVec2,
    max: DVec2,
}

impl Rectangle {
    fn round(piece: &Piece) -> Self {
        let (start, end, thickness) = (piece.start(), piece.end(), piece.thickness());
        Self { min: start.min(end) - thickness, max: start.max(end) + thickness }
    }

    fn gap(&self, other: &Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec2::ZERO).length()
    }
}

/// Parts boxes across their longer extent just where the tree will part them, and so on down.
fn gather_neighbours(boxes: &mut [(usize, Rectangle)]) {
    if boxes.len() <= 2 {
        return;
    }
    let center = |(_, own): &(usize, Rectangle)| own.min.midpoint(own.max);
    let extent = |pick: fn(DVec2, DVec2) -> DVec2| boxes.iter().map(center).reduce(pick).unwrap_or_default();
    let (axis, half) =
        ((extent(DVec2::max) - extent(DVec2::min)).max_position(), boxes.len().next_power_of_two() / 2);
    boxes.select_nth_unstable_by(half, |a, b| center(a)[axis].total_cmp(&center(b)[axis]));
    let (first, second) = boxes.split_at_mut(half);
    gather_neighbours(first);
    gather_neighbours(second);
}

pub(crate) struct PieceTree<'a> {
    pub pieces: &'a [Piece],
    /// The pieces' boxes, then boxes round pairs of the level before, up to a single one.
    levels: Vec<Vec<Rectangle>>,
    thicknesses: Vec<f64>,
    /// The piece in each box of the first level; empty if they are in their own order.
    order: Vec<usize>,
}

impl<'a> PieceTree<'a> {
    pub(crate) fn new(pieces: &'a [Piece]) -> Self {
        Self::over(pieces, pieces.iter().map(Rectangle::round).collect(), Vec::new())
    }

    /// For the pieces of many chains, which may lie anywhere.
    pub(crate) fn scattered(pieces: &'a [Piece]) -> Self {
        let mut boxes: Vec<_> = pieces.iter().map(Rectangle::round).enumerate().collect();
        gather_neighbours(&mut boxes);
        let (order, boxes) = boxes.into_iter().unzip();
        Self::over(pieces, boxes, order)
    }

    fn over(pieces: &'a [Piece], boxes: Vec<Rectangle>, order: Vec<usize>) -> Self {
        let mut levels = vec![boxes];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            let union = |pair: &[Rectangle]| {
                let (first, last) = (pair[0], pair[pair.len() - 1]);
                Rectangle { min: first.min.min(last.min), max: first.max.max(last.max) }
            };
            levels.push(below.chunks(2).map(union).collect());
        }
        Self { pieces, levels, thicknesses: pieces.iter().map(Piece::thickness).collect(), order }
    }

    /// Calls `visit` with the index of each piece that may come within `reach` of `piece`.
    pub(crate) fn near(&self, piece: &Piece, reach: f64, mut visit: impl FnMut(usize)) {
        self.search(self.levels.len() - 1, 0, &Rectangle::round(piece), reach, &mut |index| {
            visit(index);
            reach
        });
    }

    /// The distance from `point` to the nearest piece, or `cap` if that is less.
    pub(crate) fn distance(&self, point: DVec2, cap: f64) -> f64 {
        let mut least = cap;
        self.search(self.levels.len() - 1, 0, &Rectangle { min: point, max: point }, cap, &mut |index| {
            least = least.min(self.pieces[index].distance(point));
            least
        })
    }

    /// Whether any piece is nearer to `point` than `reach`.
    pub(crate) fn reaches(&self, point: DVec2, reach: f64) -> bool {
        let mut is_reached = false;
        self.search(self.levels.len() - 1, 0, &Rectangle { min: point, max: point }, reach, &mut |index| {
            is_reached = self.least_gap(index, point) < reach && self.pieces[index].distance(point) < reach;
            if is_reached { f64::NEG_INFINITY } else { reach }
        });
        is_reached
    }

    /// No point of this piece is nearer to `point`. It is far cheaper than the distance.
    pub(crate) fn least_gap(&self, index: usize, point: DVec2) -> f64 {
        let [start, end] = [self.pieces[index].start(), self.pieces[index].end()].map(|end| end.extend(0.0));
        distance_to_leg(point.extend(0.0), start, end) - self.thicknesses[index]
    }

    /// Visits the pieces within `reach`, the nearer box first. Each visit gives the reach from then on.
    fn search(
        &self,
        level: usize,
        index: usize,
        place: &Rectangle,
        reach: f64,
        visit: &mut impl FnMut(usize) -> f64,
    ) -> f64 {
        let Some(below) = level.checked_sub(1) else {
            return if index < self.pieces.len() {
                visit(self.order.get(index).copied().unwrap_or(index))
            } else {
                reach
            };
        };
        let gap = |child: usize| self.levels[below].get(child).map(|other| (place.gap(other), child));
        let [a, b] = [gap(2 * index), gap(2 * index + 1)];
        (if b < a { [b, a] } else { [a, b] }).into_iter().flatten().fold(reach, |reach, (gap, child)| {
            if gap <= reach { self.search(below, child, place, reach, visit) } else { reach }
        })
    }
}
