//! Steady legs joined by ramps, which makes the acceleration continuous.
//!
//! Each leg has a cruising rate. Across a key the rate goes from one to the next by a smooth step;
//! at a key that is a stop, it goes to rest and on again; an ease mixes the two. The rate is thus
//! always a mean of cruising rates, which are solved for so that every key is met at its time.
//! A ramp is kept out of a leg too slow to make up for it, so a distance never decreases.

use super::keyed::{Keyed, KeyedValue, Linear, ShotSpan};
use crate::geometry::frames::roll::smooth_step;
use crate::geometry::search::bisect;

/// The share of a leg's change that a faster neighbour's ramp may use up. A cruising rate is at
/// most twice its leg's mean, so with this on both sides the leg still does not go backward.
const MOST_LENT: f64 = 0.25;

/// Each sweep of the solve gains at least a bit, and usually four.
const MAX_SWEEPS: usize = 60;

/// Rates that differ by less than this share are the same to a viewer.
const SAME_RATE: f64 = 0.01;

/// A ramp that gets this share of its seconds looks no different.
const ABOUT_ENOUGH: f64 = 0.9;

/// A change of rate that is spread over less time than the shot asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShortRamp {
    /// The time of its key.
    pub time: f64,
    pub seconds: f64,
}

impl ShortRamp {
    pub(super) fn shortest(all: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        all.into_iter().flatten().min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }
}

/// The part of a smooth step that lies in one leg. It is seen from the key, looking into the leg.
#[derive(Clone, Copy, Debug, Default)]
struct RateRamp {
    /// The step's height.
    weight: f64,
    /// Seconds from the key to the step's foot.
    reach: f64,
    /// Seconds that the whole step takes.
    width: f64,
}

impl RateRamp {
    /// At `depth` seconds from the key: the area from there to the foot, the height, and the slope
    /// toward the key.
    fn at(self, depth: f64) -> [f64; 3] {
        if depth >= self.reach {
            return [0.0; 3];
        }
        let x = (self.reach - depth) / self.width;
        [self.width * x * x * x * (1.0 - 0.5 * x), smooth_step(x), 6.0 * x * (1.0 - x) / self.width]
            .map(|figure| self.weight * figure)
    }

    fn area(self) -> f64 {
        self.at(0.0)[0]
    }
}

/// How the rate leaves a leg's cruising rate toward one of its keys.
#[derive(Clone, Copy, Debug, Default)]
struct LegEnd<C> {
    /// Toward the cruising rate of the leg beyond the key.
    crossing: RateRamp,
    beyond: C,
    /// Toward the rate that the key itself asks for, which is usually rest.
    settling: RateRamp,
    settled: C,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct RampedLeg<C> {
    seconds: f64,
    cruise: C,
    ends: [LegEnd<C>; 2],
}

impl<C: Linear> RampedLeg<C> {
    /// What the ramps at one end add to the figures of [`RateRamp::at`].
    fn excess(&self, end: usize, depth: f64) -> [C; 3] {
        let LegEnd { crossing, beyond, settling, settled } = self.ends[end];
        let (crossing, settling) = (crossing.at(depth), settling.at(depth));
        [0, 1, 2].map(|i| beyond.minus(self.cruise) * crossing[i] + settled.minus(self.cruise) * settling[i])
    }

    /// The change made after `elapsed` seconds, the rate, and the acceleration.
    pub(super) fn at(&self, elapsed: f64) -> [C; 3] {
        let (start, end) = (self.excess(0, elapsed), self.excess(1, self.seconds - elapsed));
        let made = self.cruise * elapsed + self.excess(0, 0.0)[0].minus(start[0]) + end[0];
        [made, self.cruise + start[1] + end[1], end[2].minus(start[2])]
    }
}

impl RampedLeg<f64> {
    /// No rate on the leg is above this.
    pub(super) fn top_rate(&self) -> f64 {
        let toward =
            |end: &LegEnd<f64>| self.cruise + (end.beyond - self.cruise).max(0.0) * end.crossing.at(0.0)[1];
        toward(&self.ends[0]).max(toward(&self.ends[1]))
    }
}

/// The legs between two or more knots, and the shortest of the ramps that lack room. `given` has
/// the rates at knots that are not left to choose.
pub(super) fn legs<V: Keyed>(
    knots: &[KeyedValue<V>],
    changes: &[V::Change],
    given: impl Fn(usize) -> Option<V::Change>,
    span: ShotSpan,
    smooth: f64,
) -> (Vec<RampedLeg<V::Change>>, Option<ShortRamp>) {
    let count = changes.len();
    let seconds = |leg: usize| knots[leg + 1].time - knots[leg].time;
    let mean = |leg: usize| changes[leg] * seconds(leg).recip();
    let size = |leg: usize| V::size(changes[leg]);
    let sides = |knot: usize| {
        (span.is_loop || (1..count).contains(&knot)).then(|| [(knot + count - 1) % count, knot % count])
    };
    let end_eases = span.end_eases(knots);
    let ease = |knot: usize| match sides(knot) {
        _ if given(knot).is_some() => 1.0,
        Some([a, b]) if size(a) == 0.0 || size(b) == 0.0 || V::turns_back(changes[a], changes[b]) => 1.0,
        _ if knot == 0 || knot == count => end_eases[usize::from(knot > 0)],
        _ => knots[knot].ease,
    };
    // A leg is shared between its ends by what each needs: all of a stop's ramp, or half a crossing.
    let need = |knot: usize| if ease(knot) > 0.0 { 1.0 } else { sides(knot).map_or(0.0, |_| 0.5) };
    let room = |leg: usize, end: usize| {
        let own = need(leg + end);
        if own > 0.0 { seconds(leg) * own / (own + need(leg + 1 - end)) } else { 0.0 }
    };

    let mut legs: Vec<_> = (0..count)
        .map(|leg| RampedLeg { seconds: seconds(leg), cruise: mean(leg), ends: Default::default() })
        .collect();
    let mut short = None;
    for (leg, end) in (0..count).flat_map(|leg| [(leg, 0), (leg, 1)]) {
        let (knot, own) = (leg + end, &mut legs[leg].ends[end]);
        let (ease, reach) = (ease(knot), room(leg, end).min(smooth));
        own.settling = RateRamp { weight: ease, reach, width: reach };
        own.settled = given(knot).unwrap_or_default();
        let mut beyond = mean(leg);
        if let Some(pair @ [before, after]) = sides(knot).filter(|_| ease < 1.0) {
            let rooms = [room(before, 1), room(after, 0)];
            let reaches = crossing(rooms, pair.map(size), pair.map(|leg| V::size(mean(leg))), smooth);
            own.crossing =
                RateRamp { weight: 1.0 - ease, reach: reaches[1 - end], width: reaches[0] + reaches[1] };
            beyond = mean(pair[end]);
        }
        for (ramp, rate) in [(own.settling, own.settled), (own.crossing, beyond)] {
            let matters = ramp.weight * V::size(rate.minus(mean(leg))) > SAME_RATE * V::size(mean(leg));
            if matters && size(leg) > 0.0 && ramp.width < ABOUT_ENOUGH * smooth {
                short = ShortRamp::shortest([
                    short,
                    Some(ShortRamp { time: knots[knot].time, seconds: ramp.width }),
                ]);
            }
        }
    }
    solve::<V>(&mut legs, changes);
    (legs, short)
}

/// How far a crossing reaches into the legs before and after its key, given the room in each, the
/// sizes of their changes and their mean rates. What one side lacks, the other makes up.
fn crossing(rooms: [f64; 2], sizes: [f64; 2], rates: [f64; 2], smooth: f64) -> [f64; 2] {
    const HALVINGS: usize = 80;
    let (slow, fast) = if rates[0] < rates[1] { (0, 1) } else { (1, 0) };
    let other = |reach: f64| rooms[fast].min(smooth - reach);
    let fits = |reach: f64| {
        RateRamp { weight: rates[fast], reach, width: reach + other(reach) }.area() <= MOST_LENT * sizes[slow]
    };
    let wanted = rooms[slow].min((0.5 * smooth).max(smooth - rooms[fast]));
    let mut reaches = [if fits(wanted) { wanted } else { bisect([0.0, wanted], HALVINGS, fits) }; 2];
    reaches[fast] = other(reaches[slow]);
    reaches
}

/// Finds the cruising rates at which each leg makes its change. Ramps take at most half of a leg's
/// area, so the system is diagonally dominant, round a loop too, and Gauss-Seidel sweeps solve it.
fn solve<V: Keyed>(legs: &mut [RampedLeg<V::Change>], changes: &[V::Change]) {
    let count = legs.len();
    for _ in 0..MAX_SWEEPS {
        let mut is_settled = true;
        for index in 0..count {
            let beyond = [(index + count - 1) % count, (index + 1) % count].map(|other| legs[other].cruise);
            let leg = &mut legs[index];
            let (mut left, mut seconds) = (changes[index], leg.seconds);
            for (end, beyond) in leg.ends.iter_mut().zip(beyond) {
                end.beyond = beyond;
                left = left.minus(beyond * end.crossing.area() + end.settled * end.settling.area());
                seconds -= end.crossing.area() + end.settling.area();
            }
            let cruise = left * seconds.recip();
            is_settled &= V::size(cruise.minus(leg.cruise)) <= 4.0 * f64::EPSILON * V::size(cruise);
            leg.cruise = cruise;
        }
        if is_settled {
            break;
        }
    }
}
