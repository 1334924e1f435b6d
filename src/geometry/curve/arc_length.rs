//! Arc length along one segment, and its inverse.
//!
//! The segment's speed is fitted with Chebyshev series, on spans that are halved until the series
//! converge, and integrated term by term. After that neither direction evaluates the segment:
//! length is a polynomial, and its inverse a few Newton steps on that polynomial.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::segment::Segment;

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

/// `COSINES[k][j]` is the Chebyshev polynomial k at node j.
static COSINES: LazyLock<[[f64; NODES]; NODES]> =
    LazyLock::new(|| from_fn(|k| from_fn(|j| (PI * k as f64 * (j as f64 + 0.5) / NODES as f64).cos())));

#[derive(Clone, Debug)]
pub(super) struct ArcLength {
    total: f64,
    /// Empty where the parameter is proportional to length.
    spans: Box<[Span]>,
}

#[derive(Clone, Copy, Debug)]
struct Span {
    start: f64,
    width: f64,
    /// The length of the segment before this span.
    before: f64,
    /// Length within the span, as a Chebyshev series on -1..1.
    series: [f64; NODES + 1],
}

impl ArcLength {
    pub(super) fn of(segment: &Segment) -> Self {
        if let Some(total) = segment.uniform_length() {
            return Self { total, spans: Box::default() };
        }
        let mut spans = vec![Span::fit(segment, 0.0, 1.0)];
        while spans.len() < MAX_SPANS {
            let negligible = NEGLIGIBLE * spans.iter().map(Span::length).sum::<f64>();
            let worst = (0..spans.len())
                .filter(|&i| spans[i].error() > negligible.max(SPEED_TOLERANCE * spans[i].length()))
                .max_by(|&a, &b| spans[a].error().total_cmp(&spans[b].error()));
            let Some(worst) = worst else { break };
            let (start, half) = (spans[worst].start, 0.5 * spans[worst].width);
            spans[worst] = Span::fit(segment, start, half);
            spans.insert(worst + 1, Span::fit(segment, start + half, half));
        }
        let mut total = 0.0;
        for span in &mut spans {
            span.before = total;
            total += span.length();
        }
        Self { total, spans: spans.into() }
    }

    pub(super) fn total(&self) -> f64 {
        self.total
    }

    /// Parameters that crowd where the speed changes fast, as it does round a hairpin.
    pub(super) fn probes(&self, per_span: u32) -> impl Iterator<Item = f64> {
        let whole = self.spans.is_empty().then_some((0.0, 1.0));
        let spans = self.spans.iter().map(|span| (span.start, span.width)).chain(whole);
        spans
            .flat_map(move |(start, width)| {
                (0..per_span).map(move |k| start + width * f64::from(k) / f64::from(per_span))
            })
            .chain([1.0])
    }

    pub(super) fn distance(&self, u: f64) -> f64 {
        if self.spans.is_empty() || u <= 0.0 || u >= 1.0 {
            return self.total * u.clamp(0.0, 1.0);
        }
        let span = &self.spans[self.spans[1..].partition_point(|span| span.start <= u)];
        let (length, _) = span.length_and_slope(2.0 * (u - span.start) / span.width - 1.0);
        (span.before + length).clamp(0.0, self.total)
    }

    pub(super) fn parameter(&self, distance: f64) -> f64 {
        if distance <= 0.0 {
            0.0
        } else if distance >= self.total {
            1.0
        } else if self.spans.is_empty() {
            distance / self.total
        } else {
            let span = &self.spans[self.spans[1..].partition_point(|span| span.before <= distance)];
            span.start + 0.5 * span.width * (span.solve(distance - span.before) + 1.0)
        }
    }
}

impl Span {
    fn fit(segment: &Segment, start: f64, width: f64) -> Self {
        let cosines = &*COSINES;
        let speeds = cosines[1].map(|x| segment.jet::<2>(start + 0.5 * width * (x + 1.0))[1].length());
        let speed_series: [f64; NODES] = from_fn(|k| {
            let sum: f64 = speeds.iter().zip(&cosines[k]).map(|(speed, cos)| speed * cos).sum();
            sum * width / NODES as f64
        });
        let term = |k: usize| speed_series.get(k).copied().unwrap_or(0.0);
        let mut series = [0.0; NODES + 1];
        for k in 1..=NODES {
            series[k] = (term(k - 1) - term(k + 1)) / (2 * k) as f64;
            // The constant term makes the length zero at -1.
            series[0] += if k % 2 == 1 { series[k] } else { -series[k] };
        }
        Self { start, width, before: 0.0, series }
    }

    fn length(&self) -> f64 {
        self.series.iter().sum()
    }

    /// The last two terms of the speed's series, in units of length.
    fn error(&self) -> f64 {
        4.0 * NODES as f64 * (self.series[NODES - 1].abs() + self.series[NODES].abs())
    }

    /// Clenshaw's recurrence, differentiated alongside.
    fn length_and_slope(&self, x: f64) -> (f64, f64) {
        let (mut value, mut last_value, mut slope, mut last_slope) = (0.0, 0.0, 0.0, 0.0);
        for &term in self.series[1..].iter().rev() {
            (slope, last_slope) = (2.0 * value - last_slope + 2.0 * x * slope, slope);
            (value, last_value) = (term - last_value + 2.0 * x * value, value);
        }
        (self.series[0] + x * value - last_value, value + x * slope - last_slope)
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
