//! Bending a way into a smooth curve, as a springy band under tension that obstacles push back.
//!
//! The band is a row of beads with the energy ∫ 1 + r²κ², so it turns with a radius of about r
//! where it has the room. Each round finds what is near each link, treats that as a plane, solves
//! for the beads' moves, and makes as much of them as cannot take a link through anything.

use glam::{DMat3, DVec3};

use super::contacts::{Contact, solve_against};
use super::free_space::FreeSpace;
use super::springs::{Springs, square};
use super::way::length_of;

/// The radii r that are tried in turn, as shares of the way's length.
const RADII: [f64; 3] = [0.18, 0.08, 0.03];

/// The first that makes the way no more than this many times as long is taken.
const LONGEST: f64 = 1.08;

/// The fewest and the most links. Between them, a link is as long as the clearance.
const LINKS: [f64; 2] = [32.0, 1000.0];

/// Clearances that the band keeps where it can, which leaves the spline room to differ from it.
const COMFORT: f64 = 1.25;

/// The slope at which it reaches that distance from an end that is nearer.
const LEAVING_SLOPE: f64 = 0.1;

/// How many times as hard it is to bend up or down as sideways.
const HEIGHT_STIFFNESS: f64 = 4.0;

/// How many times as stiff an obstacle is as the band, over the length of a clearance.
const OBSTACLE_STIFFNESS: f64 = 1e3;

/// The same for a bead that would slide along the band.
const SLIDING_STIFFNESS: f64 = 0.01;

/// Heights that differ by less than this share of the length are one.
const LEVEL: f64 = 1e-9;

/// The cosines between the pushes of two obstacles over which they are one, and under which they
/// are the two sides of a gap.
const SAME_SIDE: f64 = 0.9;
const OPPOSITE_SIDES: f64 = -0.3;

/// Obstacles that a link remembers: enough for the four sides of a window.
const REMEMBERED: usize = 4;

/// The share of its distance from everything that a link may move in a round.
const SAFE_MOVE: f64 = 0.8;

/// The band has settled when no bead moves by this share of a link.
const SETTLED: f64 = 0.005;
const MAX_ROUNDS: usize = 80;

/// The share of the clearance by which a link may come nearer than it should, unresisted.
const TOUCH: f64 = 1e-3;

/// Whether all of a way is at one height.
pub(super) fn is_level(way: &[DVec3], up: DVec3) -> bool {
    let allowed = LEVEL * length_of(way);
    way.iter().all(|corner| (corner - way[0]).dot(up).abs() <= allowed)
}

/// A smooth, clear polyline round the same obstacles as `way`. It leaves and arrives along
/// `tangents`, where there are any. At the worst it is `way` itself.
pub(super) fn smoothed(space: FreeSpace, way: &[DVec3], tangents: [Option<DVec3>; 2]) -> Vec<DVec3> {
    let length = length_of(way);
    let mut band = SpringyBand {
        space,
        beads: way.iter().map(|&position| Bead { position, obstacles: Vec::new() }).collect(),
        tangents,
        link: space.clearance.clamp(length / LINKS[1], length / LINKS[0]),
        end_distances: [way[0], way[way.len() - 1]].map(|end| space.obstacles.distance(end)),
        is_level: is_level(way, space.up)
            && tangents.iter().flatten().all(|tangent| tangent.dot(space.up).abs() <= LEVEL),
    };
    let mut best = way.to_vec();
    for radius in RADII {
        if let Some(settled) = band.settle(radius * length) {
            best = settled;
            if length_of(&best) <= LONGEST * length {
                break;
            }
        }
    }
    best
}

#[derive(Clone)]
struct Bead {
    position: DVec3,
    /// Points of obstacles that have been nearest to the link after it, the latest first.
    obstacles: Vec<DVec3>,
}

struct SpringyBand<'a> {
    space: FreeSpace<'a>,
    beads: Vec<Bead>,
    tangents: [Option<DVec3>; 2],
    /// The usual length of one.
    link: f64,
    end_distances: [f64; 2],
    is_level: bool,
}

impl SpringyBand<'_> {
    /// The last shape on the way to rest that was clear.
    fn settle(&mut self, radius: f64) -> Option<Vec<DVec3>> {
        let (mut clear, mut is_settled) = (None, false);
        let (mut pace, mut earlier) = (1.0_f64, Vec::new());
        for round in 0..MAX_ROUNDS {
            self.even_out();
            let distances = self.look_round();
            let places: Vec<_> = self.beads.iter().map(|bead| bead.position).collect();
            let is_clear = distances.iter().all(|&distance| distance >= self.space.least());
            if round > 0 && is_clear {
                clear = Some(places.clone());
            }
            if is_settled && is_clear {
                break;
            }
            let moves = self.moves(&places, radius);
            if !moves.iter().all(|step| step.is_finite()) {
                break;
            }
            // A link can rock on a corner for ever, so a move that undoes the last slows the next.
            let agreement: f64 = moves.iter().zip(&earlier).map(|(now, before)| now.dot(*before)).sum();
            pace = if agreement < 0.0 { 0.5 * pace } else { (1.25 * pace).min(1.0) };
            let safe =
                |([a, b], distance): (&[DVec3; 2], &f64)| SAFE_MOVE * distance / a.length().max(b.length());
            let share = moves.array_windows().zip(&distances).map(safe).fold(pace, f64::min);
            self.beads.iter_mut().zip(&moves).for_each(|(bead, step)| bead.position += step * share);
            is_settled = moves.iter().all(|step| pace * step.length() < SETTLED * self.link);
            earlier = moves;
        }
        clear
    }

    /// Drops beads that crowd, and divides links that are long.
    fn even_out(&mut self) {
        let mut even = vec![self.beads[0].clone()];
        for (index, bead) in self.beads.iter().enumerate().skip(1) {
            let last = even[even.len() - 1].clone();
            let links = last.position.distance(bead.position) / self.link;
            let is_spare = |next: &Bead| {
                let is_last_link_short =
                    index + 2 == self.beads.len() && next.position.distance(bead.position) < 0.4 * self.link;
                (links < 0.4 || is_last_link_short)
                    && self.space.obstacles.is_clear(last.position, next.position, 0.5 * self.space.clearance)
            };
            if self.beads.get(index + 1).is_some_and(is_spare) {
                continue;
            }
            let parts = links.round() as u32;
            let between = |k: u32| last.position.lerp(bead.position, f64::from(k) / f64::from(parts));
            even.extend((1..parts).map(|k| Bead { position: between(k), ..last.clone() }));
            even.push(bead.clone());
        }
        self.beads = even;
    }

    /// Notes what is nearest to each link, and returns how near.
    fn look_round(&mut self) -> Vec<f64> {
        let links = 0..self.beads.len() - 1;
        let look = |link: usize| {
            let ends = [link, link + 1].map(|bead| self.beads[bead].position);
            let known = &mut self.beads[link].obstacles;
            let within = known.first().map_or(f64::INFINITY, |&point| 1.01 * push(ends, point).1.length());
            let Some(nearest) = self.space.obstacles.approach(ends[0], ends[1], within) else { return 0.0 };
            let side = |point: DVec3| push(ends, point).1.normalize_or_zero();
            known.retain(|&point| side(point).dot(side(nearest.on_obstacle)) < SAME_SIDE);
            known.insert(0, nearest.on_obstacle);
            known.truncate(REMEMBERED);
            nearest.distance
        };
        links.map(look).collect()
    }

    fn contacts(&self, places: &[DVec3]) -> Vec<Contact> {
        let (clearance, length) = (self.space.clearance, length_of(places));
        let (mut contacts, mut behind) = (Vec::new(), 0.0);
        for (link, &ends) in places.array_windows().enumerate() {
            let pushes = self.beads[link].obstacles.iter().map(|&point| push(ends, point));
            for (share, away) in pushes.clone() {
                let (normal, distance) = away.normalize_and_length();
                let along = behind + share * length_of(&ends);
                let [from_start, from_end] = self.end_distances;
                let by_ends =
                    (from_start + LEAVING_SLOPE * along).min(from_end + LEAVING_SLOPE * (length - along));
                // In a gap it can do no better than the middle.
                let opposite =
                    pushes.clone().filter(|(_, other)| normal.dot(*other) < OPPOSITE_SIDES * other.length());
                let middles =
                    opposite.map(|(_, other)| f64::midpoint(distance, other.length()).max(clearance));
                let wanted = middles.fold(by_ends.min(COMFORT * clearance), f64::min);
                let level = normal.reject_from_normalized(self.space.up);
                // A level band cannot get further from a floor, and would slide far in trying.
                let wanted = if self.is_level {
                    clearance + (wanted - clearance) * level.length_squared()
                } else {
                    wanted
                };
                let normal = if self.is_level { level } else { normal };
                contacts.push(Contact {
                    link,
                    weights: [1.0 - share, share],
                    normal,
                    spare: distance - wanted,
                });
            }
            behind += length_of(&ends);
        }
        contacts
    }

    /// The band's own tension and bending.
    fn springs(&self, places: &[DVec3], radius: f64) -> Springs {
        let stiffness = DMat3::IDENTITY + square(self.space.up) * (HEIGHT_STIFFNESS - 1.0);
        let bending = stiffness * (radius * radius);
        let links: Vec<_> = places.array_windows().map(|[a, b]| (b - a).normalize_and_length()).collect();
        let mut springs = Springs::new(places.len());
        for (link, &(direction, length)) in links.iter().enumerate() {
            springs.add(link, &[-1.0, 1.0], direction * length, stiffness / length);
        }
        for (link, &[(before, a), (after, b)]) in links.array_windows().enumerate() {
            springs.add(
                link,
                &[1.0 / a, -1.0 / a - 1.0 / b, 1.0 / b],
                after - before,
                bending * (2.0 / (a + b)),
            );
            // A bead that slides along the band changes nothing but what it is near.
            let sliding = square((before + after).normalize_or_zero());
            springs.add(
                link + 1,
                &[1.0],
                DVec3::ZERO,
                sliding * (SLIDING_STIFFNESS * radius * radius / self.link.powi(3)),
            );
        }
        for (link, tangent) in [0, links.len() - 1].into_iter().zip(self.tangents) {
            let (direction, length) = links[link];
            if let Some(tangent) = tangent {
                springs.add(
                    link,
                    &[-1.0 / length, 1.0 / length],
                    direction - tangent,
                    bending * (2.0 / length),
                );
            }
        }
        springs
    }

    fn moves(&self, places: &[DVec3], radius: f64) -> Vec<DVec3> {
        let firmness = OBSTACLE_STIFFNESS * (radius * radius + self.link * self.link) / self.link.powi(3);
        let touch = TOUCH * self.space.clearance;
        solve_against(&self.springs(places, radius), &self.contacts(places), firmness, touch)
    }
}

/// The share of a link at which it is nearest to `point`, and the step from `point` to there.
fn push([start, end]: [DVec3; 2], point: DVec3) -> (f64, DVec3) {
    let share = ((point - start).dot(end - start) / start.distance_squared(end)).clamp(0.0, 1.0);
    (share, start - point + (end - start) * share)
}
