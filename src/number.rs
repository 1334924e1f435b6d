//! Numbers as people read them.

use std::fmt;

/// Shows five significant digits, without trailing zeros, and an exponent only where it is shorter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounded(pub f64);

impl Rounded {
    /// Shows a positive upper limit as a number that is within it, up to rounding noise.
    pub(crate) fn down(limit: f64) -> Self {
        let last_digit = 10.0_f64.powf(limit.log10().floor() - 4.0);
        Self(if last_digit > 0.0 { (limit / last_digit + 1e-9).floor() * last_digit } else { 0.0 })
    }
}

impl fmt::Display for Rounded {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_digits_are_shown_at_every_scale() {
        let shown = [1.0 / 3.0, 2.5, -0.0, 123_456.0, 1.234_56e-7].map(|x| Rounded(x).to_string());
        assert_eq!(shown, ["0.33333", "2.5", "0", "123460", "1.2346e-7"]);
    }
}
