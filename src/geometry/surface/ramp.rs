//! A value that changes along a rail.
//!
//! It passes through values at equal distances with a continuous slope, and without overshoot:
//! each slope is the harmonic mean of the steps beside it, or zero where they differ in sign.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug)]
pub(super) struct Ramp {
    /// At least two.
    values: Vec<f64>,
    /// At each value, by the step.
    slopes: Vec<f64>,
}

impl Ramp {
    /// One value holds everywhere, and none means `otherwise`.
    pub(super) fn new(values: &[f64], otherwise: f64, closed: bool) -> Self {
        let values = match *values {
            [] => vec![otherwise; 2],
            [value] => vec![value; 2],
            _ => values.to_vec(),
        };
        let slopes = slopes(&values.array_windows().map(|[from, to]| to - from).collect::<Vec<_>>(), closed);
        Self { values, slopes }
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.values[0], self.values[self.steps()]]
    }

    pub(super) fn is_always(&self, value: f64) -> bool {
        self.values == [value; 2]
    }

    /// The shares of the length at which the inner values lie.
    pub(super) fn knots(&self) -> impl Iterator<Item = f64> {
        (1..self.steps()).map(|knot| knot as f64 / self.steps() as f64)
    }

    /// The share of the length at which the value is greatest, and that value.
    pub(super) fn peak(&self) -> (f64, f64) {
        let knot = (0..=self.steps()).max_by(|&a, &b| self.values[a].total_cmp(&self.values[b])).unwrap_or(0);
        (knot as f64 / self.steps() as f64, self.values[knot])
    }

    /// The value at a `share` of the length, and its slope by that share.
    pub(super) fn at(&self, share: f64) -> (f64, f64) {
        let steps = self.steps() as f64;
        let step = ((share * steps) as usize).min(self.steps() - 1);
        let t = (share * steps - step as f64).min(1.0);
        let rise = self.values[step + 1] - self.values[step];
        let (early, late) = (self.slopes[step] - rise, rise - self.slopes[step + 1]);
        let bow = early * (1.0 - t) + late * t;
        let value = self.values[step] * (1.0 - t) + self.values[step + 1] * t + t * (1.0 - t) * bow;
        (value, steps * (rise + (1.0 - 2.0 * t) * bow + t * (1.0 - t) * (late - early)))
    }

    fn steps(&self) -> usize {
        self.values.len() - 1
    }
}

/// The slopes at the ends of steps that have these `rises`.
fn slopes(rises: &[f64], closed: bool) -> Vec<f64> {
    let between = |before: f64, after: f64| {
        if before * after > 0.0 { 2.0 * before * after / (before + after) } else { 0.0 }
    };
    let inner: Vec<_> = rises.array_windows().map(|&[before, after]| between(before, after)).collect();
    let (first, last) = (rises[0], rises[rises.len() - 1]);
    // An open end makes its step a parabola.
    let open_end = |rise: f64, next: Option<&f64>| next.map_or(rise, |next| 2.0 * rise - next);
    let ends = if closed {
        [between(last, first); 2]
    } else {
        [open_end(first, inner.first()), open_end(last, inner.last())]
    };
    [&ends[..1], &inner, &ends[1..]].concat()
}

/// How a scene writes a ramp: as the value at the end if it starts at `START`, or as all its values.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number for the end of the rail, or a list of numbers along it")]
pub(super) enum RampValues<const START: u8> {
    End(f64),
    All(Vec<f64>),
}

impl<const START: u8> RampValues<START> {
    pub(super) fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
        match *values {
            [start, end] if start == f64::from(START) => Serialize::serialize(&Self::End(end), serializer),
            _ => values.serialize(serializer),
        }
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<f64>, D::Error> {
        Ok(match Option::<Self>::deserialize(deserializer)? {
            Some(Self::End(end)) => vec![f64::from(START), end],
            Some(Self::All(values)) => values,
            None => Vec::new(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::assert_near;

    #[test]
    fn it_passes_its_values_without_overshoot_and_knows_its_slope() {
        let values = [1.0, 1.1, 9.0, 9.0, 0.5, 1.0];
        for closed in [false, true] {
            let ramp = Ramp::new(&values, 0.0, closed);
            for k in 0..500 {
                let (share, [from, to]) = ((k as f64 + 0.5) / 500.0, [values[k / 100], values[k / 100 + 1]]);
                let (value, slope) = ramp.at(share);
                assert_near(value, value.clamp(from.min(to), from.max(to)), 1e-14);
                assert_near(slope, (ramp.at(share + 1e-6).0 - ramp.at(share - 1e-6).0) / 2e-6, 1e-6);
            }
            assert_eq!(ramp.at(0.0).1 == ramp.at(1.0).1, closed);
        }
    }
}
