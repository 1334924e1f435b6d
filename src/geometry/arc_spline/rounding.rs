//! Rounding a frame with lines and arcs, or with arcs alone.
//!
//! This is Kramer's radius-fixing algorithm in the form that his expert method needs: each corner
//! starts from a share of its own, and one in line with its neighbours holds its straight piece.

use std::f64::consts::PI;

use glam::DVec2;

use super::frame::{FrameCorner, turn_between};
use crate::geometry::fair_share::{Claimant, FairShares};
use crate::geometry::planar::FlatArc;

/// Bends that miss each other by less than this share of their arm touch.
const TOUCHING: f64 = 1e-9;

/// A frame that comes within this many radians of doubling back stays sharp.
const REVERSAL: f64 = 1e-6;

/// The rounding of one corner.
#[derive(Clone, Copy, Debug)]
struct RoundedCorner {
    corner: FrameCorner,
    turn: f64,
    /// How much it takes of the arm before it, and of the arm after it.
    setbacks: [f64; 2],
}

impl RoundedCorner {
    fn radius(&self) -> f64 {
        if self.corner.wish == 0.0 { 0.0 } else { self.setbacks[0] / (0.5 * self.turn).tan().abs() }
    }
}

/// The pieces of a rounded frame.
#[derive(Debug, Default)]
pub(super) struct RoundedFrame {
    pub arcs: Vec<FlatArc>,
    /// Each corner's origin, with the index of the first piece in or after its bend.
    pub corners: Vec<(usize, usize)>,
}

pub(super) struct Rounding<'a> {
    /// No two neighbours coincide. An open frame has sharp ends.
    pub corners: &'a [FrameCorner],
    pub closed: bool,
    pub resolution: f64,
}

impl Rounding<'_> {
    pub(super) fn outline(&self, arcs_only: bool) -> RoundedFrame {
        let mut bends = self.bends();
        bends.retain(|bend| bend.turn != 0.0 || bend.corner.wish == 0.0);
        let count = bends.len();
        let mut outline = RoundedFrame::default();
        let arms: Vec<_> =
            (0..count).map(|i| bends[(i + 1) % count].corner.position - bends[i].corner.position).collect();
        let radii: Vec<_> = bends.iter().map(RoundedCorner::radius).collect();
        let mut has_line = vec![false; count];
        for from in 0..count.saturating_sub(usize::from(!self.closed)) {
            let (to, arm) = ((from + 1) % count, arms[from].length());
            let straight = arm - bends[from].setbacks[1] - bends[to].setbacks[0];
            let is_gap = straight > TOUCHING * arm + 8.0 * self.resolution;
            has_line[from] = radii[from] + radii[to] == 0.0 || (is_gap && !arcs_only);
            if is_gap && !has_line[from] {
                // Kramer divides a straight piece in the ratio of the radii beside it.
                let share = radii[from] / (radii[from] + radii[to]);
                bends[from].setbacks[1] += straight * share;
                bends[to].setbacks[0] += straight * (1.0 - share);
            }
        }
        let entry = |i: usize| {
            bends[i].corner.position
                - arms[(i + count - 1) % count].normalize_or_zero() * bends[i].setbacks[0]
        };
        for (index, bend) in bends.iter().enumerate() {
            outline.corners.push((bend.corner.origin, outline.arcs.len()));
            let (start, next) = (entry(index), entry((index + 1) % count));
            let exit = if has_line[index] {
                bend.corner.position + arms[index].normalize() * bend.setbacks[1]
            } else {
                next
            };
            if radii[index] > 0.0 {
                outline.arcs.extend(arcs_round(bend, start, exit));
            }
            outline.arcs.extend(has_line[index].then_some(FlatArc::line(exit, next)));
        }
        outline
    }

    fn around(&self, corner: usize) -> [usize; 2] {
        [corner + self.corners.len() - 1, corner + 1].map(|other| other % self.corners.len())
    }

    /// The bend at each corner, with its fair share of its arms.
    fn bends(&self) -> Vec<RoundedCorner> {
        let corners = self.corners;
        let bend = |index: usize| {
            let (corner, [before, after]) =
                (corners[index], self.around(index).map(|other| corners[other].position));
            let turn = turn_between(corner.position - before, after - corner.position, self.resolution);
            let wish = if turn.abs() > PI - REVERSAL { 0.0 } else { corner.wish };
            RoundedCorner { corner: FrameCorner { wish, ..corner }, turn, setbacks: [0.0; 2] }
        };
        let mut bends: Vec<_> = (0..corners.len()).map(bend).collect();
        let mut shares =
            FairShares::new(bends.iter().enumerate().map(|(index, RoundedCorner { corner, .. })| {
                let arm = corner.position.distance(corners[self.around(index)[1]].position);
                (Claimant { arm, wish: Some(corner.wish) }, (corner.wish == 0.0).then_some(0.0))
            }));
        while let Some((index, share)) = shares.settle_least() {
            bends[index].setbacks = [share; 2];
        }
        bends
    }
}

/// One arc for a bend with equal arms; otherwise the two tangent arcs with the least ratio of radii.
fn arcs_round(bend: &RoundedCorner, start: DVec2, end: DVec2) -> Vec<FlatArc> {
    let (turn, [before, after]) = (bend.turn, bend.setbacks);
    if (before - after).abs() <= TOUCHING * before {
        return vec![FlatArc { start, end, turn }];
    }
    let to_chord = (after * turn.sin()).atan2(before + after * turn.cos());
    FlatArc::fairest_pair(start, end, [to_chord, turn - to_chord]).into()
}
