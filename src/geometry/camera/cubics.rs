//! A cubic on each leg between keys, which makes the rate continuous.
//!
//! The rate at a key is the weighted harmonic mean of the mean rates on both sides (Fritsch and
//! Butland), and zero where they are opposed, so a number never overshoots and a distance never
//! decreases. A free end has no acceleration. Nothing depends on the direction of time.

use super::keyed::{Keyed, KeyedValue, ShotSpan};

/// The rate at each of two or more knots. `given` has those that are not left to choose.
pub(super) fn rates<V: Keyed>(
    knots: &[KeyedValue<V>],
    changes: &[V::Change],
    given: impl Fn(usize) -> Option<V::Change>,
    span: ShotSpan,
) -> Vec<V::Change> {
    let last = knots.len() - 1;
    let mut rates = vec![V::Change::default(); knots.len()];
    let seconds = |leg: usize| knots[leg + 1].time - knots[leg].time;
    let mean = |leg: usize| changes[leg] * seconds(leg).recip();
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
        rates[knot] = given(knot).unwrap_or_else(|| join(knot - 1, knot) * (1.0 - knots[knot].ease));
    }
    let [at_start, at_end] = span.end_eases(knots).map(|ease| 1.0 - ease);
    let ends = |start: V::Change, end: V::Change| {
        (given(0).unwrap_or(start * at_start), given(last).unwrap_or(end * at_end))
    };
    if span.is_loop {
        (rates[0], rates[last]) = ends(join(last - 1, 0), join(last - 1, 0));
        return rates;
    }
    (rates[0], rates[last]) = ends(mean(0), mean(last - 1));
    let unaccelerated = |leg: usize, other_end: usize| mean(leg) * 1.5 + rates[other_end] * -0.5;
    (rates[0], rates[last]) = ends(unaccelerated(0, 1), unaccelerated(last - 1, last - 1));
    rates
}

/// The slope of a number's cubic: a quadratic in a parameter from 0 to 1.
pub(super) struct CubicSlope {
    ends: [f64; 2],
    linear: f64,
    square: f64,
}

impl CubicSlope {
    pub(super) fn new(change: f64, ends: [f64; 2]) -> Self {
        let [leaving, arriving] = ends.map(|slope| slope - change);
        Self { ends, linear: -4.0 * leaving - 2.0 * arriving, square: 3.0 * (leaving + arriving) }
    }

    /// The slope and its derivative.
    pub(super) fn at(&self, t: f64) -> [f64; 2] {
        [self.ends[0] + t * (self.linear + t * self.square), self.linear + 2.0 * self.square * t]
    }

    pub(super) fn top(&self) -> f64 {
        let crest = if self.square < 0.0 { (-0.5 * self.linear / self.square).clamp(0.0, 1.0) } else { 0.0 };
        self.at(crest)[0].max(self.ends[1])
    }
}
