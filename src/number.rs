//! Numbers as people read them.

use std::fmt;

use glam::DVec3;

/// Shows five significant digits, without trailing zeros, and an exponent only where it is shorter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brief(pub f64);

impl Brief {
    /// Shows a positive upper limit as a number that is within it, up to rounding noise.
    pub(crate) fn down(limit: f64) -> Self {
        let last_digit = 10.0_f64.powf(limit.log10().floor() - 4.0);
        Self(if last_digit > 0.0 { (limit / last_digit + 1e-9).floor() * last_digit } else { 0.0 })
    }
}

impl fmt::Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.4e}", self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 {
            f.pad("0")
        } else if (1e-4..1e9).contains(&rounded.abs()) {
            f.pad(&rounded.to_string())
        } else {
            f.pad(&format!("{rounded:e}"))
        }
    }
}

/// Shows a point as `(x, y, z)`. A coordinate that is nothing beside the others is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BriefPoint(pub DVec3);

impl fmt::Display for BriefPoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noise = 1e-9 * self.0.abs().max_element();
        let [x, y, z] = self.0.to_array().map(|value| Brief(if value.abs() < noise { 0.0 } else { value }));
        write!(f, "({x}, {y}, {z})")
    }
}

/// `value` to the decimal place of `step`'s first digit, so that it prints short.
pub(crate) fn round_to_step(value: f64, step: f64) -> f64 {
    let place = step.log10().floor() as i32;
    // Only positive powers of ten are exact.
    let power = 10_f64.powi(place.saturating_abs());
    let rounded = if place < 0 { (value * power).round() / power } else { (value / power).round() * power };
    // Adding zero turns -0 into 0.
    if rounded.is_finite() { rounded + 0.0 } else { value }
}

pub(crate) fn round_to_digits(value: f64, digits: i32) -> f64 {
    round_to_step(value, value.abs() / 10_f64.powi(digits - 1))
}

/// The value below which this `share` of some values lie, if there are any.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
pub(crate) fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|factor| factor * decade)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_leaves_short_decimals() {
        assert_eq!([round_to_step(0.1 + 0.2, 2e-9), round_to_step(1234.5, 30.0)], [0.3, 1230.0]);
        assert_eq!([round_to_digits(0.004_56, 2), round_to_digits(0.0, 2)], [0.0046, 0.0]);
    }

    #[test]
    fn five_digits_are_shown_at_every_scale() {
        let shown = [1.0 / 3.0, 2.5, -0.0, 123_456.0, 1.234_56e-7].map(|x| Brief(x).to_string());
        assert_eq!(shown, ["0.33333", "2.5", "0", "123460", "1.2346e-7"]);
    }
}
