//! The polyline by which a leg gets round what is in its way.
//!
//! It is looked for sideways first, and then in any direction; each time in large cells first, and
//! then in smaller ones, which may have a shorter way through a narrower gap.

use glam::DVec3;

use super::cells::Freedom;
use super::free_space::FreeSpace;
use super::search::{Finding, Search};
use crate::geometry::search::bisect;
use crate::number::round_to_digits;

/// The first search has about so many cells along the leg.
const COARSEST: f64 = 16.0;

/// A way that keeps its height is taken unless it is this many times as long as another.
const LEVEL_PREFERENCE: f64 = 1.08;

/// Smaller cells are searched only for a way that is shorter by this factor.
const WORTHWHILE: f64 = 1.06;

/// Cells that a search may enter from each end: where all depends on it, and where it is one try
/// among several. The first bounds the time and the memory of a leg.
const MOST_STEPS: usize = 200_000;
const STEPS_OF_A_TRY: usize = 4000;

/// A clearance that fits is looked for down to this many octaves under the one asked.
const FIT_OCTAVES: f64 = 5.0;

/// Halvings that find it to 3%.
const FIT_HALVINGS: usize = 7;

/// Passes that pull a way tight. They need only make lengths fit to compare.
const PULLS: usize = 4;

pub(super) fn length_of(corners: &[DVec3]) -> f64 {
    corners.array_windows().map(|[a, b]| a.distance(*b)).sum()
}

impl FreeSpace<'_> {
    /// The corners of a short clear way, with both ends of the leg.
    pub(super) fn way(&self, leg: [DVec3; 2]) -> Option<Vec<DVec3>> {
        if self.holds_line(leg[0], leg[1]) {
            return Some(leg.to_vec());
        }
        let mut best: Option<Vec<DVec3>> = None;
        for freedom in [Freedom::Sideways, Freedom::Any] {
            let mut longest = best.as_deref().map_or(f64::INFINITY, length_of) / LEVEL_PREFERENCE;
            for smallest_cell in self.cell_sizes(leg) {
                if longest <= length_of(&leg) || (best.is_some() && smallest_cell < self.clearance) {
                    break;
                }
                let is_last_hope = best.is_none() && freedom == Freedom::Any;
                let steps = if is_last_hope { MOST_STEPS } else { STEPS_OF_A_TRY };
                match (Search { freedom, smallest_cell, longest, steps }).run(*self, leg) {
                    Finding::Way(corners) => {
                        longest = length_of(best.insert(self.pulled_tight(corners))) / WORTHWHILE
                    }
                    Finding::NoWay => {}
                    Finding::OutOfSteps => break,
                }
            }
        }
        best
    }

    /// About the greatest clearance with which a leg has a way, given that it has none with this one.
    pub(super) fn clearance_that_fits(&self, leg: [DVec3; 2]) -> Option<f64> {
        // What is tried is what will be shown, and typed in.
        let lowered = |octaves: f64| round_to_digits(self.clearance * octaves.exp2(), 3);
        let fits = |octaves: f64| Self { clearance: lowered(octaves), ..*self }.has_way(leg);
        fits(-FIT_OCTAVES).then(|| lowered(bisect([-FIT_OCTAVES, 0.0], FIT_HALVINGS, fits)))
    }

    /// Quicker than [`Self::way`], and less thorough.
    pub(super) fn has_way(&self, leg: [DVec3; 2]) -> bool {
        [Freedom::Sideways, Freedom::Any].into_iter().any(|freedom| {
            let search = |smallest_cell| Search {
                freedom,
                smallest_cell,
                longest: f64::INFINITY,
                steps: STEPS_OF_A_TRY,
            };
            let mut findings = self.cell_sizes(leg).map(|size| search(size).run(*self, leg));
            matches!(findings.find(|finding| !matches!(finding, Finding::NoWay)), Some(Finding::Way(_)))
        })
    }

    /// Halving, down to half the clearance.
    fn cell_sizes(&self, leg: [DVec3; 2]) -> impl Iterator<Item = f64> {
        let doublings = (length_of(&leg) / COARSEST / self.clearance).log2().clamp(0.0, f64::MAX_EXP.into());
        (-1..=doublings as i32).rev().map(|doublings| self.clearance * 2_f64.powi(doublings))
    }

    fn pulled_tight(&self, mut corners: Vec<DVec3>) -> Vec<DVec3> {
        for _ in 0..PULLS {
            corners = self.with_corners_cut(&corners);
            for index in 1..corners.len() - 1 {
                corners[index] = self.drawn_in([corners[index - 1], corners[index], corners[index + 1]]);
            }
            // An even number of times.
            corners.reverse();
        }
        corners
    }

    /// Goes straight from each corner as far along the way as it sees.
    fn with_corners_cut(&self, corners: &[DVec3]) -> Vec<DVec3> {
        let quarters = |&[a, b]: &[DVec3; 2]| [a.lerp(b, 0.25), a.midpoint(b), a.lerp(b, 0.75), b];
        let places: Vec<_> = corners.array_windows().flat_map(quarters).collect();
        let mut cut = vec![corners[0]];
        for &[place, next] in places.array_windows() {
            if !self.holds_line(cut[cut.len() - 1], next) {
                cut.push(place);
            }
        }
        cut.extend(corners.last());
        cut
    }

    /// A corner moved toward the line between its neighbours: in height first, since it can slide
    /// along an upright edge that it cannot cut.
    fn drawn_in(&self, [before, mut corner, after]: [DVec3; 3]) -> DVec3 {
        let share = before.distance(corner) / length_of(&[before, corner, after]);
        let pull = before.lerp(after, share) - corner;
        for pull in [pull.project_onto_normalized(self.up), pull.reject_from_normalized(self.up)] {
            let mut tries = [1.0, 0.5, 0.25, 0.125].into_iter().map(|share| corner + pull * share);
            let is_clear = |&place: &DVec3| self.holds_line(before, place) && self.holds_line(place, after);
            corner = tries.find(is_clear).unwrap_or(corner);
        }
        corner
    }
}
