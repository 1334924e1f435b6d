//! Kramer's fair share: how the corners of a polyline divide the arms between them.
//!
//! A corner may take half of an arm, or what a settled neighbour has left of it, and takes as much
//! of one arm as of the other. The corner with the least share is settled first, which can only
//! leave its neighbours more. A heap finds it, so all take O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A corner. The last one's arm leads back to the first, so the ends of an open polyline must be
/// settled from the start.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claimant {
    /// The length of the arm to the next corner.
    pub arm: f64,
    /// The length that it asks of each arm: infinite for all that is fair, and none if it gets no
    /// turn, but is settled by the caller.
    pub wish: Option<f64>,
}

pub(super) struct FairShares {
    corners: Vec<Claimant>,
    /// The length of arm that each settled corner keeps from its neighbours.
    claims: Vec<Option<f64>>,
    /// Corners by the bits of their share, which order as the lengths do. An entry is out of date
    /// once the share has changed.
    waiting: BinaryHeap<Reverse<(u64, usize)>>,
}

impl FairShares {
    /// Each corner comes with its claim, if that is settled from the start.
    pub(super) fn new(corners: impl Iterator<Item = (Claimant, Option<f64>)>) -> Self {
        let (corners, claims) = corners.unzip();
        let mut shares = Self { corners, claims, waiting: BinaryHeap::new() };
        (0..shares.corners.len()).for_each(|corner| shares.offer(corner));
        shares
    }

    pub(super) fn is_settled(&self, corner: usize) -> bool {
        self.claims[corner].is_some()
    }

    /// Lets a corner keep `claim` of both its arms.
    pub(super) fn settle(&mut self, corner: usize, claim: f64) {
        self.claims[corner] = Some(claim);
        self.around(corner).into_iter().for_each(|neighbour| self.offer(neighbour));
    }

    /// Settles the corner with the least share, and gives both, until none is waiting.
    pub(super) fn settle_least(&mut self) -> Option<(usize, f64)> {
        loop {
            let Reverse((bits, corner)) = self.waiting.pop()?;
            if let Some(share) = self.share(corner).filter(|share| share.to_bits() == bits) {
                self.settle(corner, share);
                return Some((corner, share));
            }
        }
    }

    fn around(&self, corner: usize) -> [usize; 2] {
        [corner + self.corners.len() - 1, corner + 1].map(|other| other % self.corners.len())
    }

    fn offer(&mut self, corner: usize) {
        self.waiting.extend(self.share(corner).map(|share| Reverse((share.to_bits(), corner))));
    }

    /// What a corner could take now, if it is waiting.
    fn share(&self, corner: usize) -> Option<f64> {
        let wish = self.corners[corner].wish.filter(|_| !self.is_settled(corner))?;
        let share_of = |arm: f64, neighbour: usize| {
            // Where both wish for more than half, each gets half, whichever is settled first.
            let fair = (0.5 * arm).max(arm - self.corners[neighbour].wish.unwrap_or(f64::INFINITY));
            self.claims[neighbour].map_or(wish.min(fair), |claim| arm - claim)
        };
        let [before, after] = self.around(corner);
        let [arriving, leaving] = [before, corner].map(|from| self.corners[from].arm);
        Some(share_of(arriving, before).min(share_of(leaving, after)).max(0.0))
    }
}
