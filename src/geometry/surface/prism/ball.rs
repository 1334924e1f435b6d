//! The fillets that a rolled ball leaves on a rim.
//!
//! The ball rolls along one side of the rim until it touches the rim a second time, and rolls on
//! from there. What lies between the two contacts gives way to an arc of the ball, be that one
//! corner, a chamfer or a tight bend. Rolled inside, it rounds what is convex; then, rolled outside,
//! the concave corners that are left.
//!
//! Samples only say where to look. Contacts are found on the curves themselves.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::rim::{Fillet, Rim, RimPiece, RimPoint};
use crate::geometry::curve::Location;
use crate::geometry::planar::angle_between;
use crate::geometry::search::{bisect, golden_peak};
use crate::limits::MAX_ROLLING_STEPS;

/// The most radians between two samples.
const SAMPLE_TURN: f64 = 0.2;

/// The least steps on a curve, or on a line that is longer than the radius.
const STEPS: u32 = 8;

/// A step is halved so often at the most; only a cusp needs it.
const MAX_DEPTH: u32 = 16;

/// Halvings that give a parameter to the last digits.
const HALVINGS: usize = 50;

/// The ball may sink this share of its radius into the rim, so that one that fits exactly rolls.
const SLACK: f64 = 1e-10;

/// A ball that sinks in by less than so many slacks is stopped by rounding noise, not by a neck.
const GRAZE: f64 = 1e3;

/// A part whose sides turn by more than this is a rib or a slot, and not a corner.
const RIB_TURN: f64 = 170.0 * PI / 180.0;

/// Where a concave corner has no room, the radius is halved up to so many times.
const MAX_TIGHTENINGS: i32 = 12;

/// Why a rim cannot be rounded.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stuck {
    /// The material is too narrow near this point.
    At(DVec2),
    TooIntricate,
}

/// `rim` with its corners rounded. A concave corner takes less than `radius` if it must.
pub(super) fn round(rim: &Rim, radius: f64) -> Result<Rim, Stuck> {
    let steps = Cell::new(0);
    let mut rim = Ball::new(rim, radius, &steps).roll()?;
    for halvings in 0..=MAX_TIGHTENINGS {
        if rim.pieces.iter().any(RimPiece::is_sharp_and_concave) {
            rim = Ball::new(&rim, -radius * 0.5_f64.powi(halvings), &steps).roll()?;
        }
    }
    Ok(rim)
}

struct RimSample {
    at: Location,
    point: RimPoint,
    /// At least the length of the rim before it.
    distance: f64,
}

/// Where the rim reaches furthest into the ball, and how far.
#[derive(Clone, Copy)]
struct Intrusion {
    at: Location,
    depth: f64,
}

/// A fillet, and the places on the rim that it joins.
struct Shortcut {
    from: Location,
    to: Location,
    fillet: Fillet,
}

struct Ball<'a> {
    rim: &'a Rim,
    /// From the rim to the centre: the radius, negative if the ball is outside the material.
    inset: f64,
    slack: f64,
    /// Both ends of each piece, and places between them.
    samples: Vec<RimSample>,
    steps: &'a Cell<usize>,
}

impl<'a> Ball<'a> {
    fn new(rim: &'a Rim, inset: f64, steps: &'a Cell<usize>) -> Self {
        /// An arc of [`SAMPLE_TURN`] is less than this many times its chord.
        const DETOUR: f64 = 1.01;
        let (mut samples, mut widest_gap) = (Vec::<RimSample>::new(), 0.0_f64);
        for (segment, piece) in rim.pieces.iter().enumerate() {
            for u in parameters(rim, piece, inset) {
                let point = rim.point_on(piece, u);
                let distance = samples.last().map_or(0.0, |last| {
                    last.distance + DETOUR * last.point.position.distance(point.position)
                });
                samples.push(RimSample { at: Location { segment, u }, point, distance });
            }
            let next = rim.point(Location::start_of((segment + 1) % rim.pieces.len()));
            widest_gap = widest_gap.max(next.position.distance(rim.point_on(piece, 1.0).position));
        }
        let bounds = rim.outline.bounds();
        let noise = 4.0 * bounds.resolution().max(4.0 * f64::EPSILON * bounds.size());
        Self { rim, inset, slack: (SLACK * inset.abs()).max(noise).max(2.0 * widest_gap), samples, steps }
    }

    /// Rolls once round. Outside the material, the ball passes over what it cannot round.
    fn roll(&self) -> Result<Rim, Stuck> {
        let (count, is_inside) = (self.samples.len(), self.inset > 0.0);
        let depth_at = |sample: &RimSample| {
            self.check_steps()?;
            Ok(self.intrusion(&sample.point).map_or(0.0, |intrusion| intrusion.depth))
        };
        let depths: Vec<f64> = self.samples.iter().map(depth_at).collect::<Result<_, _>>()?;
        let Some(start) = self.start(&depths) else {
            let roomiest = (0..count).min_by(|&a, &b| depths[a].total_cmp(&depths[b])).unwrap_or(0);
            let center = self.samples[roomiest].point.inset(self.inset);
            return if is_inside { Err(Stuck::At(center)) } else { Ok(self.rim.clone()) };
        };

        // Steps count samples from `start`. `free` is where the ball last lay clear, if it still rolls.
        let (mut shortcuts, mut free, mut step) = (Vec::new(), Some(self.samples[start].at), 1);
        while step < count {
            self.check_steps()?;
            let index = (start + step) % count;
            let sample = &self.samples[index];
            if depths[index] == 0.0 {
                free = Some(sample.at);
            } else if let Some((shortcut, passed)) =
                free.take().and_then(|free| self.shortcut(free, index, count - step))
            {
                free = Some(shortcut.to);
                shortcuts.push(shortcut);
                step += passed;
                continue;
            } else if is_inside && depths[index] > GRAZE * self.slack {
                let other = self.intrusion(&sample.point).map_or(sample.at, |intrusion| intrusion.at);
                return Err(Stuck::At(sample.point.position.midpoint(self.rim.point(other).position)));
            }
            step += 1;
        }
        Ok(self.cut(&shortcuts))
    }

    fn check_steps(&self) -> Result<(), Stuck> {
        if self.steps.get() > MAX_ROLLING_STEPS { Err(Stuck::TooIntricate) } else { Ok(()) }
    }

    /// The middle of the longest run of samples at which the ball lies clear.
    fn start(&self, depths: &[f64]) -> Option<usize> {
        let indices: Vec<_> = (0..depths.len()).collect();
        let runs = indices.split(|&index| depths[index] > 0.0).filter(|run| !run.is_empty());
        runs.max_by_key(|run| run.len()).map(|run| run[run.len() / 2])
    }

    fn cut(&self, shortcuts: &[Shortcut]) -> Rim {
        if shortcuts.is_empty() {
            return self.rim.clone();
        }
        let pieces = shortcuts.iter().zip(shortcuts.iter().cycle().skip(1)).flat_map(|(shortcut, next)| {
            [RimPiece::Fillet(shortcut.fillet)].into_iter().chain(self.rim.between(shortcut.to, next.from))
        });
        Rim { outline: self.rim.outline.clone(), plane: self.rim.plane, pieces: pieces.collect() }
    }

    /// The fillet where the ball stops between `free` and the sample `blocked`, and the number of
    /// samples that it passes. There is none if that would be more than `most`, or too much of the rim.
    fn shortcut(&self, free: Location, blocked: usize, most: usize) -> Option<(Shortcut, usize)> {
        let (mut from, mut beyond) = (free, self.samples[blocked].at);
        for _ in (0..HALVINGS).take_while(|_| free.segment == self.samples[blocked].at.segment) {
            let middle = Location { u: from.u.midpoint(beyond.u), ..from };
            *(if self.intrusion(&self.rim.point(middle)).is_some() { &mut beyond } else { &mut from }) =
                middle;
        }
        let to = self.intrusion(&self.rim.point(beyond))?.at;
        let count = self.samples.len();
        let passed = (self.samples.partition_point(|sample| sample.at <= to) + count - blocked) % count;
        let [first, second] = [from, to].map(|at| self.rim.point(at));
        let turn = (angle_between(first.tangent, second.tangent) * self.inset.signum()).rem_euclid(TAU);
        if passed > most || turn > PI + self.slack / self.inset.abs() || (passed == 0 && to <= from) {
            return None;
        }
        let swallowed = || (blocked..blocked + passed).map(|index| &self.samples[index % count]);
        let is_wanted = self.inset > 0.0
            || swallowed().any(|sample| self.rim.pieces[sample.at.segment].is_sharp_and_concave());
        let (center, radius) = (first.inset(self.inset), self.inset.abs());
        let part = SwallowedPart::between([first, second], swallowed().map(|sample| sample.point), center);
        if !is_wanted || !part.is_corner(radius, self.rim.between(from, to).count() <= 3) {
            return None;
        }
        let fillet = Fillet {
            center,
            radius,
            heading: first.tangent,
            turn: turn.copysign(self.inset),
            room: part.room,
            hides_detail: part.turn >= RIB_TURN && turn < RIB_TURN,
        };
        Some((Shortcut { from, to, fillet }, passed))
    }

    /// What is in the way of the ball when it lies at `contact`.
    fn intrusion(&self, contact: &RimPoint) -> Option<Intrusion> {
        let (center, radius) = (contact.inset(self.inset), self.inset.abs());
        let mut deepest = Intrusion { at: Location::default(), depth: self.slack };
        let mut offer = |at: Location, depth: f64| {
            if depth > deepest.depth {
                deepest = Intrusion { at, depth };
            }
        };
        let (mut index, mut steps) = (0, 0);
        while let [from, to, ..] = &self.samples[index..] {
            steps += 1;
            // The rim cannot reach the ball sooner than by heading straight for it.
            let clearance = from.point.position.distance(center) - radius;
            if from.distance + clearance > to.distance {
                index += self.samples[index + 1..]
                    .partition_point(|next| next.distance < from.distance + clearance);
                continue;
            }
            let recession = |point: &RimPoint| (point.position - center).dot(point.tangent);
            let ends = [recession(&from.point), recession(&to.point)];
            if ends[0] <= 0.0 && ends[1] >= 0.0 && from.at.segment == to.at.segment {
                let at = |u| Location { u, ..from.at };
                let u = rising_root([from.at.u, to.at.u], ends, |u| recession(&self.rim.point(at(u))));
                offer(at(u), radius - self.rim.point(at(u)).position.distance(center));
            }
            // A sample is only the nearest point if none was found beside it.
            offer(from.at, -clearance - 0.5 * self.slack);
            index += 1;
        }
        self.steps.set(self.steps.get() + steps);
        (deepest.depth > self.slack).then_some(deepest)
    }
}

/// The shape of the rim between two contacts of the ball.
struct SwallowedPart {
    /// How far it is from the ball: at the most, and at the least near the middle.
    reach: f64,
    room: f64,
    /// How far it stands out of the wedge between the tangents at the contacts.
    overhang: f64,
    /// The most radians between two of its directions.
    turn: f64,
}

impl SwallowedPart {
    fn between(contacts: [RimPoint; 2], points: impl Iterator<Item = RimPoint>, center: DVec2) -> Self {
        let radius = contacts[0].position.distance(center);
        let spokes = contacts.map(|contact| (contact.position - center) / radius);
        let opening = angle_between(spokes[0], spokes[1]).abs();
        let middle = spokes[0] + spokes[1] + contacts[0].tangent - contacts[1].tangent;
        let mut part = Self { reach: 0.0, room: f64::INFINITY, overhang: 0.0, turn: 0.0 };
        let (mut tangent, mut heading, mut headings) = (contacts[0].tangent, 0.0, [0.0_f64; 2]);
        for point in points.chain([contacts[1]]) {
            let offset = point.position - center;
            part.reach = part.reach.max(offset.length() - radius);
            part.overhang = part.overhang.max(offset.dot(spokes[0]).max(offset.dot(spokes[1])) - radius);
            if angle_between(middle, offset).abs() < opening / 6.0 {
                part.room = part.room.min(offset.length() - radius);
            }
            heading += angle_between(std::mem::replace(&mut tangent, point.tangent), point.tangent);
            headings = [headings[0].min(heading), headings[1].max(heading)];
        }
        Self { turn: headings[1] - headings[0], ..part }
    }

    /// Whether a fillet may swallow it: it lies within a radius of the ball, or it tapers. A thin
    /// stroke, or all beyond a neck, does neither. A single sharp corner may be as slender as it likes.
    fn is_corner(&self, radius: f64, is_single: bool) -> bool {
        let tapers = if is_single {
            self.turn < PI + SAMPLE_TURN
        } else {
            self.turn < RIB_TURN && self.overhang <= radius
        };
        self.reach <= radius || tapers
    }
}

/// Where a piece is sampled. Between two samples it turns little, and is either tighter than the
/// ball throughout or nowhere, so that it passes nearest to the ball's centre at most once.
fn parameters(rim: &Rim, piece: &RimPiece, inset: f64) -> Vec<f64> {
    let point = |u: f64| rim.point_on(piece, u);
    let steps = match piece {
        // Between two corners the ball may lie clear only in the middle.
        RimPiece::Fillet(fillet) => (fillet.turn.abs() / SAMPLE_TURN).ceil().max(2.0) as u32,
        _ if rim.is_straight(piece) && point(0.0).position.distance(point(1.0).position) < inset.abs() => 2,
        RimPiece::Side { .. } => STEPS,
    };
    let even = (0..=steps).map(|step| f64::from(step) / f64::from(steps));
    if matches!(piece, RimPiece::Fillet(_)) || rim.is_straight(piece) {
        return even.collect();
    }
    let mut all = vec![0.0];
    for to in even.skip(1) {
        add_gentle_steps(&|u| point(u).tangent, to, MAX_DEPTH, &mut all);
    }

    let tightness = |u: f64| point(u).curvature * inset;
    let values: Vec<_> = all.iter().map(|&u| tightness(u)).collect();
    let peaks: Vec<_> = (0..all.len())
        .map(|index| [index.saturating_sub(1), index, (index + 1).min(all.len() - 1)])
        .filter(|around| (0.5..1.0).contains(&values[around[1]]))
        .filter(|&[before, index, after]| values[index] >= values[before].max(values[after]))
        .map(|[before, _, after]| golden_peak([all[before], all[after]], tightness))
        .filter(|&peak| tightness(peak) > 1.0)
        .collect();
    all.extend(peaks);
    all.sort_by(f64::total_cmp);
    let changes: Vec<_> = all
        .array_windows()
        .map(|&[from, to]| ([from, to], tightness(from) > 1.0))
        .filter(|&([_, to], is_tight)| is_tight != (tightness(to) > 1.0))
        .map(|(step, is_tight)| bisect(step, HALVINGS, |u| is_tight == (tightness(u) > 1.0)))
        .collect();
    all.extend(changes);
    all.sort_by(f64::total_cmp);
    all.dedup();
    all
}

/// Adds parameters up to `to`, between which the `tangent` turns by little.
fn add_gentle_steps(tangent: &impl Fn(f64) -> DVec2, to: f64, depth: u32, all: &mut Vec<f64>) {
    let from = all[all.len() - 1];
    if depth > 0 && tangent(from).distance(tangent(to)) > SAMPLE_TURN {
        add_gentle_steps(tangent, from.midpoint(to), depth - 1, all);
        add_gentle_steps(tangent, to, depth - 1, all);
    } else {
        all.push(to);
    }
}

/// Where a function with these `values` at the ends of a `bracket` rises through zero, by the
/// Illinois method.
fn rising_root(mut bracket: [f64; 2], mut values: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    /// A share of the first rise that is as good as zero.
    const SETTLED: f64 = 1e-13;
    let (settled, mut root, mut last_moved) = (SETTLED * (values[1] - values[0]), bracket[0], None);
    for _ in 0..HALVINGS {
        let next = bracket[0] + (bracket[1] - bracket[0]) * values[0] / (values[0] - values[1]);
        if next.is_nan() || next == root {
            break;
        }
        root = next.clamp(bracket[0], bracket[1]);
        let found = value(root);
        if found.abs() <= settled {
            break;
        }
        let moved = usize::from(found > 0.0);
        (bracket[moved], values[moved]) = (root, found);
        if last_moved.replace(moved) == Some(moved) {
            values[1 - moved] *= 0.5;
        }
    }
    root
}
