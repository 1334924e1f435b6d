//! A* through free cells, in which a step may come straight from any earlier corner that it sees.
//!
//! It runs from both ends in turn, and the first to finish decides. So a closed room is found to be
//! closed without a search of all that is outside it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use super::cells::{Cells, Freedom, Spot};
use super::free_space::FreeSpace;

pub(super) enum Finding {
    /// Its corners, with both ends.
    Way(Vec<DVec3>),
    /// Cells of this size have no way that is short enough.
    NoWay,
    OutOfSteps,
}

#[derive(Clone, Copy)]
pub(super) struct Search {
    pub freedom: Freedom,
    pub smallest_cell: f64,
    /// A way that is longer than this is of no use.
    pub longest: f64,
    /// How many cells may be entered from each end.
    pub steps: usize,
}

impl Search {
    pub(super) fn run(self, space: FreeSpace, leg @ [start, end]: [DVec3; 2]) -> Finding {
        let mut cells = Cells::new(space, leg, self.freedom, self.smallest_cell);
        let mut fronts = [leg, [end, start]].map(|leg| Front::new(space, leg, self.longest, &mut cells));
        for _ in 0..self.steps {
            for front in &mut fronts {
                match front.advance(&mut cells) {
                    Some(Finding::Way(mut corners)) if corners[0] != start => {
                        corners.reverse();
                        return Finding::Way(corners);
                    }
                    Some(finding) => return finding,
                    None => {}
                }
            }
        }
        Finding::OutOfSteps
    }
}

/// A place that has been reached.
#[derive(Clone, Copy)]
struct Visit {
    spot: Spot,
    length: f64,
    /// The visit from which it was reached. The first has itself.
    from: usize,
}

/// A step that has yet to be tested. The least is taken first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    /// Of the whole way by this step, as bits, which for positive numbers are in the same order.
    estimate: u64,
    /// A cell, or else the goal.
    to: Option<usize>,
    from: usize,
}

/// The search from one end.
struct Front<'a> {
    space: FreeSpace<'a>,
    goal: DVec3,
    round_goal: Vec<usize>,
    longest: f64,
    visits: Vec<Visit>,
    offers: BinaryHeap<Reverse<Offer>>,
    /// For each cell, a length by which it can surely be reached; negative once it has been.
    sure: Vec<f64>,
}

impl<'a> Front<'a> {
    fn new(space: FreeSpace<'a>, [start, goal]: [DVec3; 2], longest: f64, cells: &mut Cells) -> Self {
        let mut front = Self {
            space,
            goal,
            round_goal: cells.round_end(goal).into_iter().map(|(cell, _)| cell).collect(),
            longest,
            visits: vec![Visit { spot: Spot { position: start, slack: 0.0 }, length: 0.0, from: 0 }],
            offers: BinaryHeap::new(),
            sure: Vec::new(),
        };
        front.offer(cells.round_end(start));
        front
    }

    /// Enters one more cell, unless the search is over.
    fn advance(&mut self, cells: &mut Cells) -> Option<Finding> {
        while let Some(Reverse(Offer { to, from, .. })) = self.offers.pop() {
            let Some(cell) = to else {
                let Some(from) = self.seen_from(from, Spot { position: self.goal, slack: 0.0 }) else {
                    continue;
                };
                let earlier = |&visit: &usize| (visit > 0).then(|| self.visits[visit].from);
                let corners =
                    std::iter::successors(Some(from), earlier).map(|visit| self.visits[visit].spot.position);
                return Some(Finding::Way([self.goal].into_iter().chain(corners).collect()));
            };
            let Some(spot) = cells.spot(cell).filter(|_| self.sure[cell] >= 0.0) else { continue };
            let Some(from) = self.seen_from(from, spot) else { continue };
            let length = self.visits[from].length + self.visits[from].spot.position.distance(spot.position);
            self.sure[cell] = -1.0;
            self.visits.push(Visit { spot, length, from });
            self.offer(cells.round_cell(cell));
            if self.round_goal.contains(&cell) {
                self.push(length + spot.position.distance(self.goal), None);
            }
            return None;
        }
        Some(Finding::NoWay)
    }

    /// The visit before `visit` if that sees `spot`, or else `visit` if it does.
    fn seen_from(&self, visit: usize, spot: Spot) -> Option<usize> {
        let sees = |visit: usize| {
            let from = self.visits[visit].spot;
            overlap(from, spot) || self.space.holds_line(from.position, spot.position)
        };
        let before = self.visits[visit].from;
        sees(visit).then(|| if before != visit && sees(before) { before } else { visit })
    }

    /// Offers steps from the newest visit.
    fn offer(&mut self, neighbours: Vec<(usize, Spot)>) {
        let from = self.visits[self.visits.len() - 1];
        for (cell, spot) in neighbours {
            if cell >= self.sure.len() {
                self.sure.resize(cell + 1, f64::INFINITY);
            }
            let length = from.length + from.spot.position.distance(spot.position);
            if length < self.sure[cell] {
                if overlap(from.spot, spot) {
                    self.sure[cell] = length;
                }
                self.push(length + spot.position.distance(self.goal), Some(cell));
            }
        }
    }

    fn push(&mut self, estimate: f64, to: Option<usize>) {
        if estimate <= self.longest {
            self.offers.push(Reverse(Offer {
                estimate: estimate.to_bits(),
                to,
                from: self.visits.len() - 1,
            }));
        }
    }
}

/// Whether the free balls round two spots cover the line between them.
fn overlap(a: Spot, b: Spot) -> bool {
    a.position.distance(b.position) <= a.slack + b.slack
}
