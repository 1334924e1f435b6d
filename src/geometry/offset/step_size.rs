//! How long a step the march tries next.
//!
//! A cubic's error grows with the sixth power of its length, so each attempt tells what would just
//! have fitted, and two tell whether the curve is getting easier. The constants gave the fewest
//! attempts and cubics on random input; none of them bears on the error.

/// The share of the tolerance that a predicted step aims for. Higher, more attempts fail.
const AIM: f64 = 0.72;

/// The shortest retry, and the retry after an attempt that gave no error to go by.
const SHORTEST_RETRY: f64 = 0.25;
const BLIND_RETRY: f64 = 0.78;

/// Bounds on how much an error, and the trend, may change the step: a nearly straight stretch says
/// little of the bend after it.
const MOST_GROWTH: f64 = 4.0;
const TRENDS: [f64; 2] = [0.66, 3.0];

/// The share of the last change of step that is expected to go on.
const TREND_KEPT: f64 = 0.75;

/// A goal within so many steps is tried at once: that costs one attempt, and may save a cubic.
const WORTH_TRYING: f64 = 2.6;

#[derive(Clone, Copy, Debug)]
pub(super) struct StepSize {
    pub step: f64,
    /// The step that would have met the aim last time.
    ideal: Option<f64>,
}

impl StepSize {
    pub(super) fn new(step: f64) -> Self {
        Self { step, ideal: None }
    }

    /// After a step whose error was `excess` times the tolerance, which is too much.
    #[inline]
    pub(super) fn shorten(&mut self, excess: f64) {
        self.step *=
            if excess.is_finite() { rough_root(AIM / excess, 6).max(SHORTEST_RETRY) } else { BLIND_RETRY };
    }

    /// After a step that fitted, with `rest` still to go.
    #[inline]
    pub(super) fn advance(&mut self, excess: f64, rest: f64) {
        let ideal = self.step * rough_root(AIM / excess, 6).clamp(SHORTEST_RETRY, MOST_GROWTH);
        let trend =
            self.ideal.replace(ideal).map_or(1.0, |before| (1.0 - TREND_KEPT) + TREND_KEPT * ideal / before);
        let step = ideal * trend.clamp(TRENDS[0], TRENDS[1]);
        self.step = if WORTH_TRYING * step > rest { rest } else { step };
    }
}

/// A root within 5%, from the bits of a positive number, which are nearly its logarithm.
#[inline]
pub(super) fn rough_root(value: f64, degree: u64) -> f64 {
    /// The bits of 1, less what centres the error.
    const ONE: u64 = 0.97_f64.to_bits();
    f64::from_bits(value.abs().to_bits() / degree + (ONE - ONE / degree))
}
