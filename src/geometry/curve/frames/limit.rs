//! A bound on how fast the frame rolls.
//!
//! Of all rolls within the bound, take the highest that is nowhere above the wished one and the
//! lowest that is nowhere below it. Their mean is within the bound too, equals the wish away from
//! the fast places, and starts as early as it ends late, so it is the same in both directions.

use std::f64::consts::TAU;

use super::stations::Station;

/// The slopes at the stations estimate the steepest between them; this covers the estimate's error.
const SLOPE_MARGIN: f64 = 1.05;

/// Staying a little under the limit keeps a rate measured between sampled frames under it too.
const HEADROOM: f64 = 0.995;

/// A roll that moved by fewer radians than this is still the wished one.
const UNMOVED: f64 = 1e-12;

pub(super) fn apply(stations: &mut [Station], limit: f64, closed: bool) {
    let last = stations.len() - 1;
    let length = stations[last].distance;
    let mut wished: Vec<_> = stations.iter().map(|station| station.roll).collect();
    let mut limit = limit * HEADROOM;
    if closed {
        // Whole turns are free at the seam: shed those for which a lap has no time.
        let lap = wished[last] - wished[0];
        let turns = ((lap.abs() - limit * length) / TAU).ceil().clamp(0.0, (lap.abs() / TAU).round());
        let shed = (turns * TAU).copysign(lap);
        for (roll, station) in wished.iter_mut().zip(&*stations) {
            *roll -= shed * station.distance / length;
        }
        limit = limit.max((lap - shed).abs() / length);
    }

    let below = envelope(stations, wished.clone(), limit, closed);
    let above = envelope(stations, wished.iter().map(|roll| -roll).collect(), limit, closed);
    let limited = |i: usize| 0.5 * (below[i] - above[i]);
    let moved: Vec<_> = (0..=last).map(|i| (limited(i) - stations[i].roll).abs() > UNMOVED).collect();
    for (index, station) in stations.iter_mut().enumerate() {
        station.roll = limited(index);
    }
    for index in 0..last {
        let (from, to) = (stations[index], stations[index + 1]);
        let length = to.distance - from.distance;
        let mean = if length > 0.0 { (to.roll - from.roll) / length } else { 0.0 };
        let [leaving, arriving] = from.slopes;
        let halfway = 1.5 * mean - 0.25 * (leaving + arriving);
        let steepest = leaving.abs().max(arriving.abs()).max(halfway.abs());
        if moved[index] || moved[index + 1] || steepest * SLOPE_MARGIN > limit {
            stations[index].follows_guide = false;
            stations[index].slopes = [mean; 2];
        }
    }
}

/// The highest function with slopes within `limit` that is nowhere above `values`.
fn envelope(stations: &[Station], mut values: Vec<f64>, limit: f64, closed: bool) -> Vec<f64> {
    let last = values.len() - 1;
    let lap = values[last] - values[0];
    let rise = |i: usize| limit * (stations[i + 1].distance - stations[i].distance);
    // A second lap carries the bound across the seam.
    for _ in 0..=usize::from(closed) {
        for i in 0..last {
            values[i + 1] = values[i + 1].min(values[i] + rise(i));
        }
        if closed {
            values[0] = values[0].min(values[last] - lap);
        }
        for i in (0..last).rev() {
            values[i] = values[i].min(values[i + 1] + rise(i));
        }
        if closed {
            values[last] = values[last].min(values[0] + lap);
        }
    }
    values
}
