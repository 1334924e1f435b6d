//! The loops that bound the zone round the source.
//!
//! A slice is *clear* if it keeps its distance. Within the tolerance more slices are clear than the
//! border has: stubs past shallow crossings, and strands that run beside others. So each loop is the
//! shortest way from a clear slice round to itself, and what lies beside a loop starts no other.
//! In the end every clear slice of the offset with room beside it must lie on a loop, or one is lost.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use glam::DVec2;
use rayon::prelude::*;

use super::slices::{Slices, Span, spans};
use crate::geometry::planar::{FlatArc, Piece, PieceTree};

/// The shares of a slice at which it is measured. One would do, if no crossing were ever missed.
const PROBES: [f64; 5] = [0.5, 0.0, 1.0, 0.2, 0.8];

/// There is room beside a slice if a point so many slacks further out is still outside the zone.
const ROOM: f64 = 3.0;

/// Strands within so many slacks of each other are the same part of the border.
const BESIDE: f64 = ROOM + 2.0;

/// A loop of no more slacks than this is a knot of crossings at one point.
const SHORTEST_LOOP: f64 = 4.0;

/// Of two strands in one place, that of the side that was asked for is the shorter by this factor.
const FAR_SIDE_COST: f64 = 1.5;

/// Searches that find no loop may visit so many nodes, and so many more for each that there is.
const FRUITLESS_VISITS: [usize; 2] = [1_000_000, 16];

/// What becomes of a slot that is exactly twice the distance wide, where the border touches itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slots {
    /// A path runs into it and back.
    Enter,
    /// It has no area.
    Close,
}

/// The border passes this point, but no loop does.
#[derive(Clone, Copy, Debug)]
pub(super) struct LostLoop(pub DVec2);

/// The loops, each from its earliest span.
pub(super) fn loops(
    slices: &Slices,
    source: &PieceTree,
    distance: f64,
    slots: Slots,
) -> Result<Vec<Vec<Span>>, LostLoop> {
    let mut border = Border { slices, source, distance, is_free: Vec::new(), laid: HashMap::new() };
    let nodes = 0..slices.node_count();
    border.is_free = nodes.clone().into_par_iter().map(|slice| border.is_clear(slice)).collect();
    let mut seeds: Vec<_> = nodes.filter(|&slice| border.is_free[slice]).collect();
    slices.longest_first(&mut seeds);
    seeds.sort_by_key(|&seed| !slices.is_own(seed));

    let mut budget = FRUITLESS_VISITS[0] + FRUITLESS_VISITS[1] * slices.node_count();
    let mut loops = Vec::new();
    for &seed in &seeds {
        let is_wanted = |border: &Border| slots == Slots::Enter || border.has_room(seed);
        if budget > 0 && border.is_free[seed] && !border.is_traced(seed) && is_wanted(&border) {
            loops.extend(border.trace(seed, &mut budget));
        }
    }
    let is_lost = |&&seed: &&usize| border.is_free[seed] && !border.is_traced(seed) && border.has_room(seed);
    if let Some(&lost) = seeds.iter().filter(|&&seed| slices.is_own(seed)).find(is_lost) {
        return Err(LostLoop(slices.position(slices.place(lost, 0.5))));
    }
    if slots == Slots::Enter {
        loops = spliced(slices, loops);
    }
    loops.sort_by_key(|route| route[0].start);
    Ok(loops)
}

struct Border<'a> {
    slices: &'a Slices<'a>,
    source: &'a PieceTree<'a>,
    distance: f64,
    /// Whether each slice is clear, and not yet part of a loop.
    is_free: Vec<bool>,
    /// The parts of each raw piece that loops run along.
    laid: HashMap<usize, Vec<Piece>>,
}

impl Border<'_> {
    fn keeps(&self, point: DVec2, clearance: f64) -> bool {
        !self.source.reaches(point, clearance)
    }

    fn is_clear(&self, slice: usize) -> bool {
        let Self { slices, .. } = *self;
        let keeps = |share| {
            self.keeps(slices.position(slices.place(slice, share)), self.distance.abs() - slices.slack)
        };
        slices.is_slice(slice) && PROBES.into_iter().all(keeps)
    }

    fn has_room(&self, slice: usize) -> bool {
        let Self { slices, .. } = *self;
        let middle = slices.place(slice, 0.5);
        let outward = -slices.heading(middle).perp() * self.distance.signum();
        self.keeps(
            slices.position(middle) + outward * (ROOM * slices.slack),
            self.distance.abs() + slices.slack,
        )
    }

    /// Whether a loop passes the middle of `slice`, and not against it.
    fn is_traced(&self, slice: usize) -> bool {
        let middle = self.slices.place(slice, 0.5);
        let (point, heading) = (self.slices.position(middle), self.slices.heading(middle));
        let reach = BESIDE * self.slices.slack;
        let passes = |part: &Piece| {
            let u = part.nearest(point);
            part.position(u).distance(point) <= reach && part.velocity(u).dot(heading) >= 0.0
        };
        let mut is_traced = false;
        self.slices.tree.near(&Piece::Arc(FlatArc::line(point, point)), reach, |piece| {
            is_traced = is_traced || self.laid.get(&piece).is_some_and(|parts| parts.iter().any(passes));
        });
        is_traced
    }

    /// Lays the loop through `seed`, if there is one.
    fn trace(&mut self, seed: usize, budget: &mut usize) -> Option<Vec<Span>> {
        let mut ways = Ways::new();
        let length = |slice: &usize| self.slices.length(*slice..slice + 1);
        let route = self.shortest_loop(seed, &mut ways);
        let Some(mut route) =
            route.filter(|route| route.iter().map(length).sum::<f64>() > SHORTEST_LOOP * self.slices.slack)
        else {
            *budget = budget.saturating_sub(ways.len());
            return None;
        };
        let earliest = (0..route.len()).min_by_key(|&index| route[index])?;
        route.rotate_left(earliest);
        route.iter().for_each(|&slice| self.is_free[slice] = false);
        let route = spans(&route);
        for (piece, part) in route.iter().flat_map(|span| self.slices.parts(span.clone())) {
            self.laid.entry(piece).or_default().push(part);
        }
        Some(route)
    }

    /// The slices from the end of `seed` round to there again, by Dijkstra's method.
    fn shortest_loop(&self, seed: usize, ways: &mut Ways) -> Option<Vec<usize>> {
        // Costs are not negative, so their bits are in their order.
        let mut open = BinaryHeap::from([Reverse((0.0_f64.to_bits(), seed + 1, None))]);
        while !ways.contains_key(&seed) {
            let Reverse((cost, node, arrival)) = open.pop()?;
            if ways.contains_key(&node) {
                continue;
            }
            ways.insert(node, arrival);
            let weight = if self.slices.is_own(node) { 1.0 } else { FAR_SIDE_COST };
            let along =
                self.is_free[node].then(|| (node + 1, weight * self.slices.length(node..node + 1), true));
            let across = self.slices.links(node).map(|link| (link.to, link.cost, false));
            for (next, step, is_slice) in along.into_iter().chain(across) {
                let arrival = Some(LastStep { from: node, is_slice });
                open.push(Reverse(((f64::from_bits(cost) + step).to_bits(), next, arrival)));
            }
        }
        let mut route = vec![seed];
        let back = std::iter::successors(ways[&seed], |arrival| ways[&arrival.from]);
        route.extend(back.filter(|arrival| arrival.is_slice).map(|arrival| arrival.from));
        route.reverse();
        Some(route)
    }
}

/// The last step of a way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct LastStep {
    pub from: usize,
    pub is_slice: bool,
}

/// How each node was reached.
type Ways = HashMap<usize, Option<LastStep>>;

/// Makes one loop of those that touch, by letting each go on as the other did.
fn spliced(slices: &Slices, loops: Vec<Vec<Span>>) -> Vec<Vec<Span>> {
    let (mut next, mut owners) = (Vec::new(), Vec::new());
    for (owner, route) in loops.iter().enumerate() {
        let first = next.len();
        next.extend((1..=route.len()).map(|index| first + index % route.len()));
        owners.resize(next.len(), owner);
    }
    // What lies between loops this near each other was taken for a part of them.
    let reach = 2.0 * BESIDE * slices.slack;
    let all = loops.concat();
    let mut joints: Vec<_> = all.iter().map(|span| slices.point(span.end)).zip(0..).collect();
    joints.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let mut merged_into: Vec<_> = (0..loops.len()).collect();
    for (index, &(point, a)) in joints.iter().enumerate().filter(|_| loops.len() > 1) {
        let level = joints[index + 1..].iter().take_while(|(other, _)| other.x - point.x <= reach);
        for &(_, b) in level.filter(|(other, _)| other.distance(point) <= reach) {
            let [first, second] = [a, b].map(|span: usize| {
                let mut owner = owners[span];
                while merged_into[owner] != owner {
                    merged_into[owner] = merged_into[merged_into[owner]];
                    owner = merged_into[owner];
                }
                owner
            });
            if first != second {
                merged_into[first] = second;
                next.swap(a, b);
            }
        }
    }

    let mut order: Vec<_> = (0..all.len()).collect();
    order.sort_by_key(|&span| all[span].start);
    let mut unused: Vec<_> = all.into_iter().map(Some).collect();
    let follow = |mut at: usize| {
        let mut route: Vec<Span> = Vec::new();
        while let Some(span) = unused[at].take() {
            match route.last_mut() {
                Some(last) if last.end == span.start => last.end = span.end,
                _ => route.push(span),
            }
            at = next[at];
        }
        route
    };
    order.into_iter().map(follow).filter(|route| !route.is_empty()).collect()
}
