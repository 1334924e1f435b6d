//! A bound on how fast the frame rolls.
//!
//! Of all rolls within the bound, take the highest that is nowhere above the wished one and the
//! lowest that is nowhere below it. Their mean is within the bound too, equals the wish away from
//! the fast places, and starts as early as it ends late, so it is the same in both directions.
//! It starts and ends abruptly, so each limited stretch becomes a cubic where the bound allows.

use std::f64::consts::TAU;
use std::ops::Range;

use super::stations::Station;

/// The slopes at the stations estimate the steepest between them; this covers the estimate's error.
const SLOPE_MARGIN: f64 = 1.05;

/// Staying a little under the limit keeps a rate measured between sampled frames under it too.
const HEADROOM: f64 = 0.995;

/// A roll that moved by fewer radians than this is still the wished one.
const UNMOVED: f64 = 1e-12;

/// A cubic that stays within this many radians of a limited roll can stand in for it.
const MAX_SOFTENING: f64 = 0.5;

/// `limit` gives the steepest slope that is allowed between two distances.
pub(super) fn apply(stations: &mut [Station], limit: impl Fn([f64; 2]) -> f64, closed: bool) {
    let last = stations.len() - 1;
    let spans = || stations.array_windows().map(|[from, to]| [from.distance, to.distance]);
    let mut limits: Vec<_> = spans().map(|span| HEADROOM * limit(span)).collect();
    let mut rises: Vec<_> = spans().zip(&limits).map(|([from, to], limit)| limit * (to - from)).collect();
    let mut wished: Vec<_> = stations.iter().map(|station| station.roll).collect();
    if closed {
        let stretch = fit_lap(&mut wished, &rises);
        limits.iter_mut().chain(&mut rises).for_each(|bound| *bound *= stretch);
    }

    let below = envelope(wished.clone(), &rises, closed);
    let above = envelope(wished.iter().map(|roll| -roll).collect(), &rises, closed);
    let limited = |i: usize| 0.5 * (below[i] - above[i]);
    let moved: Vec<_> = (0..=last).map(|i| (limited(i) - stations[i].roll).abs() > UNMOVED).collect();
    for (index, station) in stations.iter_mut().enumerate() {
        station.roll = limited(index);
    }
    let mut straightened = vec![false; last];
    for index in 0..last {
        let (from, to) = (stations[index], stations[index + 1]);
        let length = to.distance - from.distance;
        let mean = if length > 0.0 { (to.roll - from.roll) / length } else { 0.0 };
        if moved[index] || moved[index + 1] || steepest(from.slopes, mean) * SLOPE_MARGIN > limits[index] {
            straightened[index] = true;
            stations[index].follows_guide = false;
            stations[index].slopes = [mean; 2];
        }
    }
    let mut start = 0;
    for run in straightened.chunk_by(|a, b| a == b) {
        if run[0] {
            soften(stations, start..start + run.len(), &limits);
        }
        start += run.len();
    }
}

/// About the steepest slope of a cubic with these slopes at its ends and this mean slope.
fn steepest([leaving, arriving]: [f64; 2], mean: f64) -> f64 {
    let halfway = 1.5 * mean - 0.25 * (leaving + arriving);
    leaving.abs().max(arriving.abs()).max(halfway.abs())
}

/// Whole turns are free at the seam: sheds those for which a lap has no time. Returns the factor
/// by which the bound must give way to close the loop.
fn fit_lap(wished: &mut [f64], rises: &[f64]) -> f64 {
    let allowed: f64 = rises.iter().sum();
    let lap = wished[wished.len() - 1] - wished[0];
    let turns = ((lap.abs() - allowed) / TAU).ceil().clamp(0.0, (lap.abs() / TAU).round());
    let shed = (turns * TAU).copysign(lap);
    let mut risen = 0.0;
    for (roll, rise) in wished[1..].iter_mut().zip(rises) {
        risen += rise;
        *roll -= shed * risen / allowed;
    }
    ((lap - shed).abs() / allowed).max(1.0)
}

/// The highest function with steps within `rises` that is nowhere above `values`.
fn envelope(mut values: Vec<f64>, rises: &[f64], closed: bool) -> Vec<f64> {
    let last = values.len() - 1;
    let lap = values[last] - values[0];
    // A second lap carries the bound across the seam.
    for _ in 0..=usize::from(closed) {
        for i in 0..last {
            values[i + 1] = values[i + 1].min(values[i] + rises[i]);
        }
        if closed {
            values[0] = values[0].min(values[last] - lap);
        }
        for i in (0..last).rev() {
            values[i] = values[i].min(values[i + 1] + rises[i]);
        }
        if closed {
            values[last] = values[last].min(values[0] + lap);
        }
    }
    values
}

/// Replaces the roll over `cells` by the cubic that leaves and rejoins the wished roll smoothly,
/// if that is much the same roll and within the limits.
fn soften(stations: &mut [Station], cells: Range<usize>, limits: &[f64]) {
    let (first, last) = (stations[cells.start], stations[cells.end]);
    let length = last.distance - first.distance;
    if length <= 0.0 {
        return;
    }
    let leaving = cells.start.checked_sub(1).map_or(first.slopes[0], |before| stations[before].slopes[1]);
    let arriving = if cells.end < limits.len() { last.slopes[0] } else { stations[cells.end - 1].slopes[1] };
    let mean = (last.roll - first.roll) / length;
    let (square, cube) = (3.0 * mean - 2.0 * leaving - arriving, leaving + arriving - 2.0 * mean);
    let share = |station: &Station| (station.distance - first.distance) / length;
    let roll = |t: f64| first.roll + length * t * (leaving + t * (square + t * cube));
    let slope = |t: f64| leaving + t * (2.0 * square + 3.0 * t * cube);
    let turning_point = if cube == 0.0 { 0.0 } else { -square / (3.0 * cube) };

    let fits = cells.clone().all(|cell| {
        let [from, to] = [share(&stations[cell]), share(&stations[cell + 1])];
        let is_allowed = |t: f64| slope(t).abs() <= limits[cell];
        [from, to, turning_point.max(from).min(to)].into_iter().all(is_allowed)
            && (roll(from) - stations[cell].roll).abs() <= MAX_SOFTENING
    });
    if fits {
        for cell in cells {
            let [from, to] = [share(&stations[cell]), share(&stations[cell + 1])];
            (stations[cell].roll, stations[cell].slopes) = (roll(from), [from, to].map(slope));
        }
    }
}
