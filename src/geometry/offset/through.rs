//! The offset of a curve that runs through itself, as a figure eight does.
//!
//! No curve beside it can keep its distance, so the offset crosses with it: it is the longest way
//! forward over the slices, which leaves out only the loops of bends and corners.

use glam::DVec2;

use super::border::LastStep;
use super::slices::{Slices, Span, spans};
use crate::geometry::planar::crossing::ChainPlace;
use crate::geometry::planar::{Piece, angle_between};

/// A closed offset is traced from so many of its longest slices.
const SEEDS: usize = 16;

/// Strands that part by fewer radians than this run along each other.
const ALONGSIDE: f64 = 1e-9;

/// The width of a loop is tried at so many places.
const WIDTHS: u32 = 7;

/// The first of a chain's `meetings` with itself that an offset at this distance must follow.
///
/// The others are blemishes, round which it can go: strands that only touch or retrace each other,
/// and crossings with a loop narrower, or a loose end shorter, than the distance.
pub(super) fn real_crossing(
    arcs: &[Piece],
    closed: bool,
    meetings: &[[ChainPlace; 2]],
    distance: f64,
) -> Option<DVec2> {
    let mut starts = vec![0.0];
    arcs.iter().for_each(|arc| starts.push(starts[starts.len() - 1] + arc.rough_length()));
    let (length, reach) = (starts[arcs.len()], distance.abs());
    let at = |along: f64| {
        let along = if closed { along.rem_euclid(length) } else { along };
        let index = starts[1..arcs.len()].partition_point(|&start| start <= along);
        arcs[index].position((along - starts[index]) / arcs[index].rough_length())
    };
    let is_wide = |from: f64, to: f64| {
        let steps = (1..=WIDTHS).map(|k| (to - from) * f64::from(k) / f64::from(2 * WIDTHS + 2));
        steps.into_iter().any(|step| at(from + step).distance(at(to - step)) > reach)
    };
    let is_real = |&[a, b]: &[f64; 2]| {
        let has_rest = if closed { is_wide(b, a + length) } else { a > reach && length - b > reach };
        let rays = [a + reach, a - reach, b + reach, b - reach].map(|along| at(along) - at(a));
        has_rest && is_wide(a, b) && interleave(rays)
    };
    let along = |place: ChainPlace| starts[place.piece] + place.u * arcs[place.piece].rough_length();
    meetings.iter().map(|meeting| meeting.map(along)).find(is_real).map(|[a, _]| at(a))
}

/// Whether the last two rays lie on different sides of the first two.
fn interleave([out, back, others @ ..]: [DVec2; 4]) -> bool {
    let is_apart = |ray| [out, back].iter().all(|&own| angle_between(own, ray).abs() > ALONGSIDE);
    let turn_to = |ray| angle_between(out, ray).rem_euclid(std::f64::consts::TAU);
    let [first, second] = others.map(|ray| turn_to(ray) < turn_to(back));
    first != second && others.into_iter().all(is_apart)
}

/// The longest way forward: a loop if the source is `closed`.
pub(super) fn longest_route(slices: &Slices, closed: bool) -> Option<Vec<Span>> {
    if !closed {
        return trace(slices, None).map(|route| spans(&route));
    }
    let mut seeds: Vec<_> = (0..slices.node_count()).filter(|&node| slices.is_slice(node)).collect();
    slices.longest_first(&mut seeds);
    let mut is_traced = vec![false; slices.node_count()];
    let trace = |seed: usize| {
        let route = (!is_traced[seed]).then(|| trace(slices, Some(seed)))?;
        route.iter().flatten().for_each(|&slice| is_traced[slice] = true);
        Some(route)
    };
    let length = |route: &Vec<Span>| route.iter().map(|span| slices.length(span.clone())).sum::<f64>();
    let routes = seeds.into_iter().filter_map(trace).take(SEEDS).flatten();
    routes.map(|route| spans(&route)).max_by(|a, b| length(a).total_cmp(&length(b)))
}

/// The longest route from the end of `seed` round to its start, or without one, from anywhere.
fn trace(slices: &Slices, seed: Option<usize>) -> Option<Vec<usize>> {
    let (count, first) = (slices.node_count(), seed.map_or(0, |seed| seed + 1));
    let rank = |node: usize| (node + count - first) % count;
    // The length of the best way to each node, and its last step.
    let mut best: Vec<Option<(f64, Option<LastStep>)>> = vec![seed.is_none().then_some((0.0, None)); count];
    best[first] = Some((0.0, None));
    for node in (first..count).chain(0..first) {
        let Some((here, _)) = best[node] else { continue };
        let along = slices.is_slice(node).then(|| (node + 1, slices.length(node..node + 1), true));
        let across = slices.links(node).map(|link| (link.to, -link.cost, false));
        for (next, gain, is_slice) in along.into_iter().chain(across) {
            if rank(next) > rank(node) && best[next].is_none_or(|(known, _)| here + gain > known) {
                best[next] = Some((here + gain, Some(LastStep { from: node, is_slice })));
            }
        }
    }
    let reached = |node: usize| best[node].map_or(0.0, |(length, _)| length);
    let mut node = seed.or_else(|| (0..count).max_by(|&a, &b| reached(a).total_cmp(&reached(b))))?;
    let mut route = Vec::from_iter(seed);
    while let Some(arrival) = best[node]?.1 {
        route.extend(arrival.is_slice.then_some(arrival.from));
        node = arrival.from;
    }
    route.sort_unstable();
    (!route.is_empty()).then_some(route)
}
