//! A value that changes along a rail.
//!
//! It passes through values at equal distances with a continuous slope, and without overshoot:
//! each slope is the harmonic mean of the steps beside it, or zero where they differ in sign.

#[derive(Clone, Debug)]
pub(super) struct Ramp {
    /// At least two.
    values: Vec<f64>,
    closed: bool,
}

impl Ramp {
    /// One value holds everywhere, and none means `otherwise`.
    pub(super) fn new(values: &[f64], otherwise: f64, closed: bool) -> Self {
        let values = match *values {
            [] => vec![otherwise; 2],
            [value] => vec![value; 2],
            _ => values.to_vec(),
        };
        Self { values, closed }
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.values[0], self.values[self.steps()]]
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
        let rise = self.rise(step);
        let (early, late) = (self.slope(step) - rise, rise - self.slope(step + 1));
        let bow = early * (1.0 - t) + late * t;
        let value = self.values[step] * (1.0 - t) + self.values[step + 1] * t + t * (1.0 - t) * bow;
        (value, steps * (rise + (1.0 - 2.0 * t) * bow + t * (1.0 - t) * (late - early)))
    }

    fn steps(&self) -> usize {
        self.values.len() - 1
    }

    fn rise(&self, step: usize) -> f64 {
        self.values[step + 1] - self.values[step]
    }

    fn slope(&self, knot: usize) -> f64 {
        let (steps, is_end) = (self.steps(), knot.is_multiple_of(self.steps()));
        let (before, after) = (self.rise((knot + steps - 1) % steps), self.rise(knot % steps));
        match () {
            () if is_end && !self.closed => self.end_slope(knot),
            () if before * after > 0.0 => 2.0 * before * after / (before + after),
            () => 0.0,
        }
    }

    /// The slope that makes the first or the last step a parabola.
    fn end_slope(&self, knot: usize) -> f64 {
        match (knot, self.steps()) {
            (_, 1) => self.rise(0),
            (0, _) => 2.0 * self.rise(0) - self.slope(1),
            _ => 2.0 * self.rise(knot - 1) - self.slope(knot - 1),
        }
    }
}
