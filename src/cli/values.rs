//! Checks on the values of flags.

pub(super) fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("give a positive number".to_owned())
}

pub(super) fn not_negative(text: &str) -> Result<f64, String> {
    if text.parse() == Ok(0.0) {
        Ok(0.0)
    } else {
        positive(text).map_err(|_| "give 0 or a positive number".to_owned())
    }
}

pub(super) fn at_least<const LEAST: usize>(text: &str) -> Result<usize, String> {
    text.parse().ok().filter(|&value| value >= LEAST).ok_or(format!("give a whole number, {LEAST} or more"))
}
