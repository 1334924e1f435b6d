//! Arc length along one segment, and its inverse.
//!
//! The segment's speed is fitted with Chebyshev series, on spans that are halved until the series
//! converge, and integrated term by term. After that neither direction evaluates the segment:
//! length is a polynomial, and its inverse a few Newton steps on that polynomial.

use std::array::from_fn;
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

use wide::f64x4;

use super::Segment;

const NODES: usize = 16;

/// The relative error in speed at which a span is good enough.
const SPEED_TOLERANCE: f64 = 1e-8;

/// A span whose error is below this share of the length is left alone; round a cusp the relative
/// error in speed never falls.
const NEGLIGIBLE: f64 = 1e-14;

/// Enough to close in on two cusps; it bounds the work where rounding noise prevents convergence.
const MAX_SPANS: usize = 96;

/// Enough for bisection alone to reach full precision.
const MAX_STEPS: usize = 60;

/// Each Chebyshev polynomial at the nodes, in fours.
static COSINES: LazyLock<[[f64x4; NODES / 4]; NODES]> = LazyLock::new(|| {
    let cosine = |k: usize, node: usize| (PI * k as f64 * (node as f64 + 0.5) / NODES as f64).cos();
    from_fn(|k| from_fn(|four| f64x4::from(from_fn::<_, 4, _>(|lane| cosine(k, 4 * four + lane)))))
});

/// `POWERS[k][j]` is the coefficient of xʲ in the Chebyshev polynomial k.
const POWERS: [[f64; NODES + 1]; NODES + 1] = {
    let mut table = [[0.0; NODES + 1]; NODES + 1];
    (table[0][0], table[1][1]) = (1.0, 1.0);
    let mut index = 2 * (NODES + 1);
    while index < (NODES + 1) * (NODES + 1) {
        let (k, j) = (index / (NODES + 1), index % (NODES + 1));
        table[k][j] = if j > 0 { 2.0 * table[k - 1][j - 1] } else { 0.0 } - table[k - 2][j];
        index += 1;
    }
    table
};

#[derive(Clone, Debug)]
pub(crate) struct ArcLength {
    total: f64,
    spans: Spans,
}

#[derive(Clone, Debug)]
enum Spans {
    /// The parameter is proportional to length.
    Needless,
    Kept(Arc<[LengthSpan]>),
    /// There were so many. A huge curve has no room for them, and fits them again when asked.
    Dropped(usize),
}

/// Work that goes along a curve looks a few segments ahead and back, as a difference in time does.
const REMEMBERED: usize = 8;

thread_local! {
    /// The segments that were fitted again last, the newest first.
    static REFITTED: RefCell<VecDeque<(Segment, ArcLength)>> = const { RefCell::new(VecDeque::new()) };
}

#[derive(Clone, Copy, Debug)]
struct LengthSpan {
    start: f64,
    width: f64,
    /// The length of the segment before this span.
    before: f64,
    /// Length within the span, by x from -1 to 1, is `middle` plus x times this polynomial.
    powers: [[f64; 4]; NODES / 4],
    middle: f64,
}

/// A span that may yet be halved.
struct Trial {
    span: LengthSpan,
    /// The last two terms of the speed's series, in units of length.
    error: f64,
}

impl ArcLength {
    pub(crate) fn of(segment: &Segment) -> Self {
        if let Some(total) = segment.uniform_length() {
            return Self { total, spans: Spans::Needless };
        }
        let mut trials = vec![Trial::fit(segment, 0.0, 1.0)];
        while trials.len() < MAX_SPANS {
            let negligible = NEGLIGIBLE * trials.iter().map(|trial| trial.span.length()).sum::<f64>();
            let worst = (0..trials.len())
                .filter(|&i| trials[i].error > negligible.max(SPEED_TOLERANCE * trials[i].span.length()))
                .max_by(|&a, &b| trials[a].error.total_cmp(&trials[b].error));
            let Some(worst) = worst else { break };
            let (start, half) = (trials[worst].span.start, 0.5 * trials[worst].span.width);
            trials[worst] = Trial::fit(segment, start, half);
            trials.insert(worst + 1, Trial::fit(segment, start + half, half));
        }
        let mut total = 0.0;
        let placed = |Trial { span, .. }: &Trial| {
            let before = total;
            total += span.length();
            LengthSpan { before, ..*span }
        };
        let spans = trials.iter().map(placed).collect();
        Self { total, spans: Spans::Kept(spans) }
    }

    pub(crate) fn total(&self) -> f64 {
        self.total
    }

    pub(crate) fn span_count(&self) -> usize {
        match &self.spans {
            Spans::Needless => 0,
            Spans::Kept(spans) => spans.len(),
            Spans::Dropped(count) => *count,
        }
    }

    pub(crate) fn drop_spans(&mut self) {
        if let Spans::Kept(spans) = &self.spans {
            self.spans = Spans::Dropped(spans.len());
        }
    }

    fn spans_of(&self, segment: &Segment) -> Option<Cow<'_, Arc<[LengthSpan]>>> {
        match &self.spans {
            Spans::Needless => None,
            Spans::Kept(spans) => Some(Cow::Borrowed(spans)),
            Spans::Dropped(_) => REFITTED.with_borrow_mut(|recent| {
                let index = recent.iter().position(|(fitted, _)| fitted == segment).unwrap_or_else(|| {
                    recent.truncate(REMEMBERED - 1);
                    recent.push_front((segment.clone(), Self::of(segment)));
                    0
                });
                recent[index].1.spans_of(segment).map(|spans| Cow::Owned(spans.into_owned()))
            }),
        }
    }

    /// Calls `probe` at parameters that crowd where the speed changes fast, as it does round a hairpin.
    pub(crate) fn probe(&self, segment: &Segment, per_span: u32, mut probe: impl FnMut(f64)) {
        let mut cover = |start: f64, width: f64, count: u32| {
            (0..count).for_each(|k| probe(start + width * f64::from(k) / f64::from(count)));
        };
        // Two spans are the two halves.
        match (self.span_count() > 2).then(|| self.spans_of(segment)).flatten() {
            Some(spans) => spans.iter().for_each(|span| cover(span.start, span.width, per_span)),
            None => cover(0.0, 1.0, per_span * self.span_count().max(1) as u32),
        }
        probe(1.0);
    }

    pub(crate) fn distance(&self, segment: &Segment, u: f64) -> f64 {
        let is_inside = u > 0.0 && u < 1.0;
        let Some(spans) = is_inside.then(|| self.spans_of(segment)).flatten() else {
            return self.total * u.clamp(0.0, 1.0);
        };
        let span = &spans[spans[1..].partition_point(|span| span.start <= u)];
        let (length, _) = span.length_and_slope(2.0 * (u - span.start) / span.width - 1.0);
        (span.before + length).clamp(0.0, self.total)
    }

    pub(crate) fn parameter(&self, segment: &Segment, distance: f64) -> f64 {
        if distance <= 0.0 {
            0.0
        } else if distance >= self.total {
            1.0
        } else if let Some(spans) = self.spans_of(segment) {
            let span = &spans[spans[1..].partition_point(|span| span.before <= distance)];
            span.start + 0.5 * span.width * (span.solve(distance - span.before) + 1.0)
        } else {
            distance / self.total
        }
    }
}

impl Trial {
    fn fit(segment: &Segment, start: f64, width: f64) -> Self {
        let cosines = &*COSINES;
        let nodes = cosines[1].map(|x| x * (0.5 * width) + (start + 0.5 * width));
        let speeds = nodes.map(|u| segment.speeds(u));
        let speed_series: [f64; NODES] = from_fn(|k| {
            let [a, b, c, d] = from_fn(|j| speeds[j] * cosines[k][j]);
            sum((a + b) + (c + d)) * (width / NODES as f64)
        });
        let term = |k: usize| speed_series.get(k).copied().unwrap_or(0.0);
        // The series of the length. Its terms fall fast, so plain powers lose no digits.
        let series: [f64; NODES] = from_fn(|k| (term(k) - term(k + 2)) * (0.5 / (k + 1) as f64));
        let in_powers = |four: usize| {
            let terms = (4 * four..NODES)
                .map(|k| f64x4::from(from_fn::<_, 4, _>(|j| POWERS[k + 1][4 * four + j + 1])) * series[k]);
            terms.fold(f64x4::ZERO, |sum, term| sum + term).to_array()
        };
        let mut span = LengthSpan { start, width, before: 0.0, powers: from_fn(in_powers), middle: 0.0 };
        span.middle = -span.length_and_slope(-1.0).0;
        Self { span, error: 4.0 * NODES as f64 * (series[NODES - 2].abs() + series[NODES - 1].abs()) }
    }
}

impl LengthSpan {
    /// Only the odd powers of x differ between the ends.
    fn length(&self) -> f64 {
        2.0 * self.powers.iter().rev().map(|four| four[0] + four[2]).sum::<f64>()
    }

    /// Horner's scheme in x⁴, on four powers at a time, has a quarter of the steps to wait for.
    #[inline(always)]
    fn length_and_slope(&self, x: f64) -> (f64, f64) {
        let square = x * x;
        let (low, fourth) = (f64x4::from([1.0, x, square, square * x]), square * square);
        let (mut value, mut slope) = (f64x4::ZERO, f64x4::ZERO);
        for (four, &powers) in self.powers.iter().enumerate().rev() {
            let exponents = f64x4::from([1.0, 2.0, 3.0, 4.0]) + (4 * four) as f64;
            (value, slope) =
                (value * fourth + f64x4::from(powers), slope * fourth + exponents * f64x4::from(powers));
        }
        (self.middle + x * sum(value * low), sum(slope * low))
    }

    /// Newton's method, kept inside a bracket because the speed can fall to zero.
    fn solve(&self, target: f64) -> f64 {
        let (mut low, mut high) = (-1.0, 1.0);
        let mut x = (2.0 * target / self.length() - 1.0).clamp(low, high);
        for _ in 0..MAX_STEPS {
            let (length, slope) = self.length_and_slope(x);
            let step = (target - length) / slope;
            // The error after a step is about its square.
            if step.abs() < 1e-9 {
                return (x + step).clamp(-1.0, 1.0);
            }
            if length < target {
                low = x
            } else {
                high = x
            }
            x = if x + step > low && x + step < high { x + step } else { f64::midpoint(low, high) };
        }
        x
    }
}

/// In a fixed order, so that it is the same on every processor.
#[inline(always)]
fn sum(four: f64x4) -> f64 {
    let [a, b, c, d] = four.to_array();
    (a + c) + (b + d)
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::geometry::Spline;

    #[test]
    fn dropping_the_spans_changes_no_answer() {
        let curve =
            Spline::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z * 4.0, DVec3::ONE]).build().unwrap();
        for segment in curve.segments() {
            let kept = ArcLength::of(segment);
            let mut dropped = kept.clone();
            dropped.drop_spans();
            let [expected, found] = [kept, dropped].map(|length| {
                let mut answers = vec![length.parameter(segment, 0.4)];
                length.probe(segment, 3, |u| answers.push(length.distance(segment, u)));
                answers
            });
            assert_eq!(found, expected);
        }
    }
}
