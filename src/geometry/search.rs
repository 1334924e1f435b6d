//! Searches along one parameter that need no derivative.

/// The last value between `low` and `high` for which `holds` is true, if it is for all below that
/// and none above. It stops after `steps` halvings, or when no number is left between the ends.
pub(crate) fn bisect([mut low, mut high]: [f64; 2], steps: usize, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..steps {
        let middle = f64::midpoint(low, high);
        if middle <= low || middle >= high {
            break;
        }
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The peak of a function that has one between `low` and `high`, by golden-section search.
pub(crate) fn golden_peak([mut low, mut high]: [f64; 2], value: impl Fn(f64) -> f64) -> f64 {
    const SHRINK: f64 = 0.618_033_988_749_895;
    /// A peak is flat, so a bracket a millionth as wide gives it to twelve digits.
    const STEPS: usize = 30;
    let mut best_at = low + SHRINK * (high - low);
    let mut best = value(best_at);
    for _ in 0..STEPS {
        let probe_at = high + SHRINK * (low - high);
        let probe = value(probe_at);
        if probe > best {
            (high, best_at, best) = (best_at, probe_at, probe);
        } else {
            (low, high) = (high, probe_at);
        }
    }
    best
}
