//! A function that is sampled on an even grid, and read back as a cubic B-spline.
//!
//! Whatever was sampled, what is read back has a continuous second derivative.

use rayon::prelude::*;

use super::keyed::Linear;
use super::local_fit::{LocalShape, local_fit};

/// Cells across the window of an average: enough for its bell to be a bell.
const CELLS_PER_WINDOW: f64 = 16.0;

/// Bounds the work. A finer window than this allows is widened.
const MAX_CELLS: f64 = 400_000.0;
const MIN_CELLS: f64 = 64.0;

/// Even steps from 0 to `length`. Round a loop they go on past both ends, so that nothing that is
/// made from the samples can tell where the seam is.
#[derive(Clone, Copy, Debug)]
pub(super) struct SampleGrid {
    length: f64,
    cells: usize,
    /// Samples beyond each end.
    margin: usize,
    /// The width of an average.
    pub window: f64,
}

impl SampleGrid {
    /// Fine enough to average over `window`, and with at least `detail` cells.
    pub(super) fn new(length: f64, window: f64, detail: usize, is_loop: bool) -> Self {
        let window = window.clamp(CELLS_PER_WINDOW * length / MAX_CELLS, length);
        let cells =
            (CELLS_PER_WINDOW * length / window).max(detail as f64).ceil().clamp(MIN_CELLS, MAX_CELLS);
        // Two averages in a row reach a whole window, and a B-spline two cells.
        let margin = if is_loop { (cells * window / length).ceil() as usize + 4 } else { 0 };
        Self { length, cells: cells as usize, margin, window }
    }

    pub(super) fn step(self) -> f64 {
        self.length / self.cells as f64
    }

    /// Where the samples are, in order. Those of a loop start below 0.
    pub(super) fn places(self) -> Vec<f64> {
        let place = |index: usize| self.length * ((index as f64 - self.margin as f64) / self.cells as f64);
        (0..=self.cells + 2 * self.margin).map(place).collect()
    }

    /// A function from 0 to `length`, at each of the places.
    pub(super) fn sample<V: Send>(self, value: impl Fn(f64) -> V + Sync) -> Vec<V> {
        let wrapped = |place: f64| if self.margin > 0 { place.rem_euclid(self.length) } else { place };
        self.places().into_par_iter().map(|place| value(wrapped(place))).collect()
    }

    /// The samples, each averaged over this share of the window.
    pub(super) fn averaged<V: Linear>(self, samples: &[V], share: f64) -> Vec<V> {
        local_fit(&self.places(), samples, 0.5 * share * self.window, LocalShape::Line)
    }

    /// Brings averaged samples to rest during each of the `holds`, which an average would cut short.
    pub(super) fn rest<V: Linear>(self, samples: &mut [V], holds: &[[f64; 2]]) {
        let (places, step, fade) = (self.places(), self.step(), 0.5 * self.window);
        let laps: &[f64] = if self.margin > 0 { &[-1.0, 0.0, 1.0] } else { &[0.0] };
        let shifted = |hold: [f64; 2]| laps.iter().map(move |lap| hold.map(|time| time + lap * self.length));
        let index = |place: f64| places.partition_point(|&other| other < place);
        for [from, to] in holds.iter().copied().flat_map(shifted) {
            let resting = samples[index(from.midpoint(to)).min(places.len() - 1)];
            let (from, to) = (from - 2.0 * step, to + 2.0 * step);
            for near in index(from - fade)..index(to + fade) {
                let away = (from - places[near]).max(places[near] - to).max(0.0);
                samples[near] = resting + samples[near].minus(resting) * smoother_step(away / fade);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trace<V> {
    grid: SampleGrid,
    /// One for each end of a cell, and one more on each side.
    controls: Vec<V>,
}

impl<V: Linear> Trace<V> {
    /// An open trace starts and ends exactly at its first and last samples.
    pub(super) fn new(grid: SampleGrid, samples: &[V]) -> Self {
        let beyond = |end: usize, inner: usize| samples[end] + samples[end].minus(samples[inner]);
        let controls = match grid.margin {
            0 => [&[beyond(0, 1)], samples, &[beyond(grid.cells, grid.cells - 1)]].concat(),
            margin => samples[margin - 1..=margin + grid.cells + 1].to_vec(),
        };
        Self { grid, controls }
    }

    pub(super) fn value(&self, place: f64) -> V {
        let (middle, [a, b, c], t) = self.cell(place);
        let s = 1.0 - t;
        middle
            + (a * -(s * s * s) + b * (1.0 + t * (3.0 + t * (3.0 - 2.0 * t))) + c * (t * t * t)) * (1.0 / 6.0)
    }

    /// The first and second derivatives.
    pub(super) fn derivatives(&self, place: f64) -> [V; 2] {
        let (_, [a, b, c], t) = self.cell(place);
        let (s, per_step) = (1.0 - t, self.grid.step().recip());
        let slope = (a * (0.5 * s * s) + b * (0.5 + s * t) + c * (0.5 * t * t)) * per_step;
        [slope, (b.minus(a) * s + c.minus(b) * t) * per_step * per_step]
    }

    /// The control at the start of the cell, the three steps that shape it, and the share of it.
    fn cell(&self, place: f64) -> (V, [V; 3], f64) {
        let cells = place / self.grid.step();
        let cell = (cells as usize).min(self.grid.cells - 1);
        let near = &self.controls[cell..cell + 4];
        (near[1], [0, 1, 2].map(|i| near[i + 1].minus(near[i])), cells - cell as f64)
    }
}

/// From 0 to 1, with no slope and no bend at either end.
pub(super) fn smoother_step(t: f64) -> f64 {
    t * t * t * (10.0 + t * (6.0 * t - 15.0))
}
