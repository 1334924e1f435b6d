//! Values that can be keyed, and the time over which they are.

use std::ops::{Add, Mul};

use glam::DVec3;

/// Times that differ by less than this share of the shot are one moment.
pub(super) const SAME_MOMENT: f64 = 1e-12;

/// What can be added and scaled, with zero for its default.
pub(super) trait Linear:
    Copy + Default + Send + Sync + std::fmt::Debug + Add<Output = Self> + Mul<f64, Output = Self>
{
    fn minus(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Linear for f64 {}
impl Linear for DVec3 {}
impl Linear for glam::DVec4 {}

/// A value that can be keyed.
pub(super) trait Keyed: Copy {
    /// A difference of two values.
    type Change: Linear;

    fn change_to(self, other: Self) -> Self::Change;
    fn size(change: Self::Change) -> f64;
    fn is_same(self, other: Self) -> bool;
    /// The cubic at `t` of a leg, given its derivatives by `t` at 0 and 1.
    fn cubic(leg: KeyedLeg<Self>, slopes: [Self::Change; 2], t: f64) -> Self;
    /// The value at the share `t` of a leg's time, when the part `made` of its change is made.
    fn part_way(leg: KeyedLeg<Self>, made: Self::Change, t: f64) -> Self;

    /// The change from each value to the next.
    fn changes(values: &[Self]) -> Vec<Self::Change> {
        values.array_windows().map(|[from, to]| from.change_to(*to)).collect()
    }

    /// Whether the value must stop between these two changes, or it would overshoot its key.
    fn turns_back(_arriving: Self::Change, _leaving: Self::Change) -> bool {
        false
    }
}

/// The values at two neighbouring keys, and the change that leads from one to the other.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeyedLeg<V: Keyed> {
    pub from: V,
    pub to: V,
    pub change: V::Change,
}

/// What a cubic with these slopes has added to its first value at `t`.
fn cubic_gain<C: Linear>(change: C, [leaving, arriving]: [C; 2], t: f64) -> C {
    let bow = (leaving.minus(change) * (1.0 - t)).minus(arriving.minus(change) * t) * (1.0 - t);
    (change + bow) * t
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

    fn cubic(leg: KeyedLeg<f64>, slopes: [f64; 2], t: f64) -> f64 {
        Self::part_way(leg, cubic_gain(leg.change, slopes, t), t)
    }

    fn part_way(KeyedLeg { from, to, .. }: KeyedLeg<f64>, made: f64, _: f64) -> f64 {
        (from + made).clamp(from.min(to), from.max(to))
    }

    fn turns_back(arriving: f64, leaving: f64) -> bool {
        (arriving < 0.0) != (leaving < 0.0)
    }
}

impl Keyed for DVec3 {
    type Change = DVec3;

    fn change_to(self, other: Self) -> Self {
        other - self
    }

    fn size(change: Self) -> f64 {
        change.length()
    }

    fn is_same(self, other: Self) -> bool {
        self == other
    }

    fn cubic(leg: KeyedLeg<Self>, slopes: [Self; 2], t: f64) -> Self {
        leg.from + cubic_gain(leg.change, slopes, t)
    }

    fn part_way(leg: KeyedLeg<Self>, made: Self, _: f64) -> Self {
        leg.from + made
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct KeyedValue<V> {
    pub time: f64,
    pub value: V,
    /// The share by which the rate here is reduced.
    pub ease: f64,
}

/// The time that a channel must cover, and how the shot wants it filled.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShotSpan {
    pub seconds: f64,
    /// Whether the end runs on into the start.
    pub is_loop: bool,
    /// Seconds over which a change of rate is spread. Without them each leg is a cubic.
    pub smooth: Option<f64>,
    /// The least ease at the start and the end, unless it is a loop.
    pub ease: f64,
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

    /// The ease at the first and the last of some knots. An end inside the shot joins a constant,
    /// and so is at rest.
    pub(super) fn end_eases<V>(self, knots: &[KeyedValue<V>]) -> [f64; 2] {
        let ends = [(&knots[0], 0.0), (&knots[knots.len() - 1], self.seconds)];
        if self.is_loop {
            return [ends[0].0.ease.max(ends[1].0.ease); 2];
        }
        ends.map(
            |(knot, time)| if self.is_same_moment(knot.time, time) { knot.ease.max(self.ease) } else { 1.0 },
        )
    }
}
