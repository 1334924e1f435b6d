//! A value that passes through keys, with a continuous rate.
//!
//! Each leg is a cubic. The rate at a key is the weighted harmonic mean of the mean rates on both
//! sides (Fritsch and Butland), and zero where they are opposed, so a number never overshoots and
//! a distance never decreases. A free end has no acceleration. Nothing depends on the direction
//! of time.

use std::ops::{Add, Mul};

/// Times that differ by less than this share of the shot are one moment.
pub(super) const SAME_MOMENT: f64 = 1e-12;

/// A value that can be keyed.
pub(super) trait Keyed: Copy {
    /// A difference of two values.
    type Change: Copy
        + Default
        + std::fmt::Debug
        + Add<Output = Self::Change>
        + Mul<f64, Output = Self::Change>;

    fn change_to(self, other: Self) -> Self::Change;
    fn size(change: Self::Change) -> f64;
    fn is_same(self, other: Self) -> bool;
    /// The cubic from `self` to `other` at `t`, given its derivatives by `t` at 0 and 1.
    fn cubic_to(self, other: Self, slopes: [Self::Change; 2], t: f64) -> Self;
}

impl Keyed for f64 {
    type Change = f64;

    fn change_to(self, other: f64) -> f64 {
        other - self
    }

    fn size(change: f64) -> f64 {
        change.abs()
    }

    fn is_same(self, other: f64) -> bool {
        self == other
    }

    fn cubic_to(self, other: f64, [leaving, arriving]: [f64; 2], t: f64) -> f64 {
        let change = other - self;
        let bow = (1.0 - t) * ((leaving - change) * (1.0 - t) - (arriving - change) * t);
        (self + t * (change + bow)).clamp(self.min(other), self.max(other))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct KeyedValue<V> {
    pub time: f64,
    pub value: V,
    /// The share by which the rate here is reduced.
    pub ease: f64,
}

/// The time that a track must cover.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShotSpan {
    pub seconds: f64,
    /// Whether the end runs on into the start.
    pub is_loop: bool,
}

impl ShotSpan {
    pub(super) fn is_same_moment(self, a: f64, b: f64) -> bool {
        (a - b).abs() <= SAME_MOMENT * self.seconds
    }

    /// Appends a knot, or merges it into the last if both are at one moment. In that case, returns
    /// whether their values differ.
    pub(super) fn push<V: Keyed>(self, knots: &mut Vec<KeyedValue<V>>, knot: KeyedValue<V>) -> bool {
        match knots.last_mut() {
            Some(last) if knot.time < last.time || self.is_same_moment(last.time, knot.time) => {
                last.ease = last.ease.max(knot.ease);
                !last.value.is_same(knot.value)
            }
            _ => {
                knots.push(knot);
                false
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Channel<V: Keyed> {
    /// At least one, in order of time. Those of a loop are one lap apart from first to last.
    knots: Vec<KeyedValue<V>>,
    rates: Vec<V::Change>,
    span: ShotSpan,
}

impl<V: Keyed> Channel<V> {
    /// The track through `knots`, which stays at their first and last values outside them. A loop
    /// instead returns to `lap_on(first, last)`, unless its knots fill the lap.
    pub(super) fn through(mut knots: Vec<KeyedValue<V>>, span: ShotSpan, lap_on: impl Fn(V, V) -> V) -> Self {
        if span.is_loop {
            let (first, last) = (knots[0], knots[knots.len() - 1]);
            let value = lap_on(first.value, last.value);
            span.push(&mut knots, KeyedValue { time: first.time + span.seconds, value, ..first });
        }
        let rates = rates(&knots, span);
        Self { knots, rates, span }
    }

    pub(super) fn value(&self, time: f64) -> V {
        let (first, last) = (self.knots[0], self.knots[self.knots.len() - 1]);
        let time = if self.span.is_loop && time < first.time { time + self.span.seconds } else { time };
        if time >= last.time {
            last.value
        } else if time > first.time {
            let leg = self.leg(self.leg_at(time));
            leg.value((time - leg.start) / leg.seconds)
        } else {
            first.value
        }
    }

    /// The value, if it never changes.
    pub(super) fn constant(&self) -> Option<V> {
        Some(self.knots[0].value).filter(|&first| self.knots.iter().all(|knot| knot.value.is_same(first)))
    }

    fn leg_at(&self, time: f64) -> usize {
        self.knots[1..self.knots.len() - 1].partition_point(|knot| knot.time <= time)
    }

    fn leg(&self, index: usize) -> ChannelLeg<V> {
        let (from, to) = (self.knots[index], self.knots[index + 1]);
        let seconds = to.time - from.time;
        let slopes = [self.rates[index] * seconds, self.rates[index + 1] * seconds];
        ChannelLeg { start: from.time, seconds, from: from.value, to: to.value, slopes }
    }
}

/// These need two knots or more, and values that never decrease.
impl Channel<f64> {
    /// The first and second derivatives by time.
    pub(super) fn derivatives(&self, time: f64) -> [f64; 2] {
        let leg = self.leg(self.leg_at(time));
        let t = ((time - leg.start) / leg.seconds).clamp(0.0, 1.0);
        let [linear, square] = leg.slope_terms();
        [leg.slope(t).max(0.0) / leg.seconds, (linear + 2.0 * square * t) / leg.seconds.powi(2)]
    }

    /// The first time at which the track reaches `value`.
    pub(super) fn time_of(&self, value: f64) -> f64 {
        /// Newton's method is slow only beside a standstill, where it still halves the error.
        const MAX_STEPS: usize = 60;
        let reached = self.knots.partition_point(|knot| knot.value < value).min(self.knots.len() - 1);
        if reached == 0 || self.knots[reached].value <= value {
            return self.knots[reached].time;
        }
        let leg = self.leg(reached - 1);
        let (mut low, mut high) = (0.0, 1.0);
        let mut t = (value - leg.from) / (leg.to - leg.from);
        for _ in 0..MAX_STEPS {
            let excess = leg.value(t) - value;
            if excess.abs() <= 2.0 * f64::EPSILON * value {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let newton = t - excess / leg.slope(t);
            t = if newton > low && newton < high { newton } else { f64::midpoint(low, high) };
        }
        leg.start + t * leg.seconds
    }

    /// The last time at which the track has not passed `value`.
    pub(super) fn last_time_of(&self, value: f64) -> f64 {
        let passed = self.knots.partition_point(|knot| knot.value <= value);
        let resting = self.knots[..passed].last().filter(|knot| knot.value == value);
        resting.map_or_else(|| self.time_of(value), |knot| knot.time)
    }

    /// The greatest rate on the legs that lead from one value to the other.
    pub(super) fn top_rate(&self, [from, to]: [f64; 2]) -> f64 {
        let inner = &self.knots[1..self.knots.len() - 1];
        let first = inner.partition_point(|knot| knot.value <= from);
        let last = inner.partition_point(|knot| knot.value < to).max(first);
        (first..=last).map(|index| self.leg(index).top_rate()).fold(0.0, f64::max)
    }
}

/// The cubic between two knots, over a parameter from 0 to 1.
struct ChannelLeg<V: Keyed> {
    start: f64,
    seconds: f64,
    from: V,
    to: V,
    slopes: [V::Change; 2],
}

impl<V: Keyed> ChannelLeg<V> {
    fn value(&self, t: f64) -> V {
        self.from.cubic_to(self.to, self.slopes, t)
    }
}

impl ChannelLeg<f64> {
    /// The coefficients of t and t² in the slope.
    fn slope_terms(&self) -> [f64; 2] {
        let [leaving, arriving] = self.slopes.map(|slope| slope - (self.to - self.from));
        [-4.0 * leaving - 2.0 * arriving, 3.0 * (leaving + arriving)]
    }

    fn slope(&self, t: f64) -> f64 {
        let [linear, square] = self.slope_terms();
        self.slopes[0] + t * (linear + t * square)
    }

    fn top_rate(&self) -> f64 {
        let [linear, square] = self.slope_terms();
        let crest = if square < 0.0 { (-0.5 * linear / square).clamp(0.0, 1.0) } else { 0.0 };
        self.slope(crest).max(self.slopes[1]) / self.seconds
    }
}

fn rates<V: Keyed>(knots: &[KeyedValue<V>], span: ShotSpan) -> Vec<V::Change> {
    let last = knots.len() - 1;
    let mut rates = vec![V::Change::default(); knots.len()];
    if last == 0 {
        return rates;
    }
    let seconds = |leg: usize| knots[leg + 1].time - knots[leg].time;
    let mean = |leg: usize| knots[leg].value.change_to(knots[leg + 1].value) * seconds(leg).recip();
    let join = |before: usize, after: usize| {
        let (arriving, leaving) = (mean(before), mean(after));
        let (fast_in, fast_out) = (V::size(arriving), V::size(leaving));
        if fast_in == 0.0 || fast_out == 0.0 {
            return V::Change::default();
        }
        let weight = (seconds(before) + 2.0 * seconds(after)) / (3.0 * (seconds(before) + seconds(after)));
        // The harmonic mean of the sizes, times the mean of the directions.
        (arriving * fast_out + leaving * fast_in) * (0.5 / (weight * fast_out + (1.0 - weight) * fast_in))
    };
    for knot in 1..last {
        rates[knot] = join(knot - 1, knot) * (1.0 - knots[knot].ease);
    }
    if span.is_loop {
        rates[0] = join(last - 1, 0) * (1.0 - knots[0].ease.max(knots[last].ease));
        rates[last] = rates[0];
        return rates;
    }
    // An end inside the shot joins a constant, and so is at rest.
    let freedom = |knot: usize, time: f64| {
        if span.is_same_moment(knots[knot].time, time) { 1.0 - knots[knot].ease } else { 0.0 }
    };
    let (at_start, at_end) = (freedom(0, 0.0), freedom(last, span.seconds));
    (rates[0], rates[last]) = (mean(0) * at_start, mean(last - 1) * at_end);
    let unaccelerated = |leg: usize, other_end: usize| mean(leg) * 1.5 + rates[other_end] * -0.5;
    (rates[0], rates[last]) = (unaccelerated(0, 1) * at_start, unaccelerated(last - 1, last - 1) * at_end);
    rates
}
