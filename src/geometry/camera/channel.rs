//! A value that passes through keys: by [`cubics`], or in a smooth shot by [`ramps`].

use super::cubics::{self, CubicSlope};
use super::keyed::{Keyed, KeyedLeg, KeyedValue, ShotSpan};
use super::ramps::{self, RampedLeg, ShortRamp};

#[derive(Clone, Debug)]
pub(super) struct Channel<V: Keyed> {
    /// At least one, in order of time. Those of a loop are one lap apart from first to last.
    knots: Vec<KeyedValue<V>>,
    /// From each knot to the next.
    changes: Vec<V::Change>,
    legs: Legs<V::Change>,
    span: ShotSpan,
    pub short_ramp: Option<ShortRamp>,
}

#[derive(Clone, Debug)]
enum Legs<C> {
    /// By the rate at each knot.
    Cubic(Vec<C>),
    Ramped(Vec<RampedLeg<C>>),
}

impl<V: Keyed> Channel<V> {
    /// The channel through `knots`, which stays at their first and last values outside them. A loop
    /// instead returns to `lap_on(first, last)`, unless its knots fill the lap.
    pub(super) fn through(mut knots: Vec<KeyedValue<V>>, span: ShotSpan, lap_on: impl Fn(V, V) -> V) -> Self {
        if span.is_loop {
            let (first, last) = (knots[0], knots[knots.len() - 1]);
            let value = lap_on(first.value, last.value);
            span.push(&mut knots, KeyedValue { time: first.time + span.seconds, value, ..first });
        }
        Self::with_rates(knots, span, |_| None)
    }

    /// The channel through `knots`, which fill the lap of a loop, with the rates `given` at some.
    pub(super) fn with_rates(
        knots: Vec<KeyedValue<V>>,
        span: ShotSpan,
        given: impl Fn(usize) -> Option<V::Change>,
    ) -> Self {
        let changes = V::changes(&Vec::from_iter(knots.iter().map(|knot| knot.value)));
        let (legs, short_ramp) = match span.smooth {
            _ if changes.is_empty() => (Legs::Cubic(Vec::new()), None),
            None => (Legs::Cubic(cubics::rates(&knots, &changes, given, span)), None),
            Some(smooth) => {
                let (legs, short_ramp) = ramps::legs(&knots, &changes, given, span, smooth);
                (Legs::Ramped(legs), short_ramp)
            }
        };
        Self { knots, changes, legs, span, short_ramp }
    }

    pub(super) fn value(&self, time: f64) -> V {
        let (first, last) = (self.knots[0], self.knots[self.knots.len() - 1]);
        let time = if self.span.is_loop && time < first.time { time + self.span.seconds } else { time };
        if time >= last.time {
            last.value
        } else if time > first.time {
            let leg = self.leg_at(time);
            self.value_on(leg, (time - self.knots[leg].time) / self.seconds(leg))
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

    fn seconds(&self, leg: usize) -> f64 {
        self.knots[leg + 1].time - self.knots[leg].time
    }

    /// The value after the share `t` of a leg's time.
    fn value_on(&self, leg: usize, t: f64) -> V {
        let (from, to, seconds) = (self.knots[leg].value, self.knots[leg + 1].value, self.seconds(leg));
        let ends = KeyedLeg { from, to, change: self.changes[leg] };
        match &self.legs {
            Legs::Cubic(rates) => V::cubic(ends, [rates[leg] * seconds, rates[leg + 1] * seconds], t),
            Legs::Ramped(legs) => V::part_way(ends, legs[leg].at(t * seconds)[0], t),
        }
    }
}

/// These need two knots or more, and values that never decrease.
impl Channel<f64> {
    /// The first and second derivatives by time.
    pub(super) fn derivatives(&self, time: f64) -> [f64; 2] {
        let leg = self.leg_at(time);
        let t = ((time - self.knots[leg].time) / self.seconds(leg)).clamp(0.0, 1.0);
        let [rate, acceleration] = self.derivatives_on(leg, t);
        [rate.max(0.0), acceleration]
    }

    /// The first time at which the channel reaches `value`.
    pub(super) fn time_of(&self, value: f64) -> f64 {
        /// Newton's method is slow only beside a standstill, where it still gains half a bit a step.
        const MAX_STEPS: usize = 60;
        let reached = self.knots.partition_point(|knot| knot.value < value).min(self.knots.len() - 1);
        if reached == 0 || self.knots[reached].value <= value {
            return self.knots[reached].time;
        }
        let leg = reached - 1;
        let (mut low, mut high) = (0.0, 1.0);
        let mut t = (value - self.knots[leg].value) / self.changes[leg];
        for _ in 0..MAX_STEPS {
            let excess = self.value_on(leg, t) - value;
            if excess.abs() <= 2.0 * f64::EPSILON * value {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let newton = t - excess / (self.derivatives_on(leg, t)[0] * self.seconds(leg));
            t = if newton > low && newton < high { newton } else { f64::midpoint(low, high) };
        }
        self.knots[leg].time + t * self.seconds(leg)
    }

    /// The last time at which the channel has not passed `value`.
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
        let top = |leg: usize| match &self.legs {
            Legs::Cubic(rates) => self.slope(rates, leg).top() / self.seconds(leg),
            Legs::Ramped(legs) => legs[leg].top_rate(),
        };
        (first..=last).map(top).fold(0.0, f64::max)
    }

    fn derivatives_on(&self, leg: usize, t: f64) -> [f64; 2] {
        let seconds = self.seconds(leg);
        match &self.legs {
            Legs::Cubic(rates) => {
                let [slope, bend] = self.slope(rates, leg).at(t);
                [slope / seconds, bend / seconds.powi(2)]
            }
            Legs::Ramped(legs) => {
                let [_, rate, acceleration] = legs[leg].at(t * seconds);
                [rate, acceleration]
            }
        }
    }

    fn slope(&self, rates: &[f64], leg: usize) -> CubicSlope {
        CubicSlope::new(self.changes[leg], [rates[leg], rates[leg + 1]].map(|rate| rate * self.seconds(leg)))
    }
}
