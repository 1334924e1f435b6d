//! When the camera is where.
//!
//! The start, the end, and each key that has a time, a hold or an ease is a stop. Between two
//! stops with known times, what the holds leave is shared out by distance. Keys that only set
//! values take the time at which the camera passes them, so they never change its pace.
//!
//! Paced by view, every key is a stop, and time is shared out by the change of the picture.

use super::channel::Channel;
use super::key::{KeyTime, PlacedKey};
use super::keyed::{KeyedValue, SAME_MOMENT, ShotSpan};
use super::pace::ViewChange;
use super::progress::Travel;
use super::trace::SampleGrid;
use super::{CameraError, Shot};
use crate::geometry::Curve;

/// Far below this many seconds, the products of rates overflow.
const BRIEFEST: f64 = 1e-50;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Timing {
    #[default]
    Unset,
    Seconds(f64),
    Speed(f64),
}

/// What a shot says about time, besides its keys.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tempo {
    pub timing: Timing,
    pub smooth: Option<f64>,
    pub ease: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub span: ShotSpan,
    pub distance: Travel,
    /// In the order in which the keys were given.
    pub key_times: Vec<KeyTime>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Stop {
    /// The key's index as given; none for the ends of the path.
    key: Option<usize>,
    distance: f64,
    /// The length of the way here from the stop before, or what a pan counts as.
    way: f64,
    /// That way's claim on time.
    claim: f64,
    /// Seconds that it loses in slowing down, which are made up so that it cruises like the others.
    slowing: f64,
    time: Option<f64>,
    hold: f64,
    ease: f64,
}

impl Schedule {
    /// The shot is paced by `view` if there is one, and else by distance.
    pub(super) fn new(
        keys: &[PlacedKey],
        path: &Curve,
        tempo: Tempo,
        view: Option<ViewChange>,
    ) -> Result<Self, CameraError> {
        let Tempo { timing, smooth, ease } = tempo;
        let mut stops = stops(keys, path, view.is_some());
        let span = ShotSpan { seconds: duration(&stops, timing)?, is_loop: path.is_closed(), smooth, ease };
        if let Some(view) = &view {
            claim_by_view(&mut stops, view, span);
        }
        let progress = view.and_then(|view| view.progress);
        if span.seconds < BRIEFEST {
            return Err(CameraError::TooBrief { seconds: span.seconds });
        }
        let end = stops.len() - 1;
        stops[end].time = Some(span.seconds);
        let arrivals = arrivals(&stops, span)?;

        let mut knots = Vec::with_capacity(stops.len());
        let mut stop_times = vec![None; keys.len()];
        for (stop, arrival) in stops.iter().zip(arrivals) {
            let departure = arrival + stop.hold;
            let value =
                progress.as_ref().map_or(stop.distance, |progress| progress.at_distance(stop.distance));
            for time in [arrival, departure] {
                span.push(&mut knots, KeyedValue { time, value, ease: stop.ease });
            }
            if let Some(key) = stop.key {
                stop_times[key] = Some(KeyTime { arrival, departure });
            }
        }
        let distance = Travel { by_time: Channel::through(knots, span, |_, last| last), progress };

        let mut key_times = vec![KeyTime::default(); keys.len()];
        let mut previous = KeyTime::default();
        for placed in keys {
            previous = stop_times[placed.index].unwrap_or_else(|| {
                let time = distance.time_of(placed.distance).max(previous.departure);
                KeyTime { arrival: time, departure: time }
            });
            key_times[placed.index] = previous;
        }
        Ok(Self { span, distance, key_times })
    }

    /// From when to when each key holds.
    pub(super) fn holds(&self) -> Vec<[f64; 2]> {
        let spans = self.key_times.iter().map(|times| [times.arrival, times.departure]);
        spans.filter(|[from, to]| from < to).collect()
    }

    /// The times at which to sample a motion along `path` to average it, if the shot is smooth.
    pub(super) fn grid(&self, path: &Curve, is_loop: bool) -> Option<SampleGrid> {
        /// Fewer would miss the wiggles of a noisy track, and mistake them for slow turns.
        const PER_SEGMENT: usize = 4;
        Some(SampleGrid::new(
            self.span.seconds,
            self.span.smooth?,
            PER_SEGMENT * path.segments().len(),
            is_loop,
        ))
    }
}

fn stops(keys: &[PlacedKey], path: &Curve, every_key: bool) -> Vec<Stop> {
    // A pan on the spot that is given no time takes as long as an average leg.
    let pan_way = if path.length() > 0.0 { path.length() / path.segments().len() as f64 } else { 1.0 };
    let pans_to = |index: usize| {
        let (Some(from), Some(to)) = (keys.get(index.wrapping_sub(1)), keys.get(index)) else { return false };
        from.distance == to.distance && from.key.contradicts(&to.key)
    };
    let mut stops = vec![Stop { time: Some(0.0), ..Stop::default() }];
    let mut passed = 0.0;
    for (order, &PlacedKey { key, index, distance }) in keys.iter().enumerate() {
        let is_pan = pans_to(order);
        let is_timed = key.time.is_some() || key.hold > 0.0 || key.ease > 0.0;
        if every_key || is_timed || is_pan || pans_to(order + 1) {
            let way = if is_pan { pan_way } else { distance - passed };
            stops.push(Stop {
                key: Some(index),
                distance,
                way,
                claim: way,
                slowing: 0.0,
                time: key.time,
                hold: key.hold,
                ease: key.ease,
            });
            passed = distance;
        }
    }
    let way = path.length() - passed;
    stops.push(Stop { distance: path.length(), way, claim: way, ..Stop::default() });
    stops
}

/// Sets the claims of the stops, of which there is one for each key.
fn claim_by_view(stops: &mut [Stop], view: &ViewChange, span: ShotSpan) {
    /// A way that changes nothing in the picture still needs some time: this share of the mean.
    const LEAST: f64 = 1e-3;
    let mean = view.legs.iter().sum::<f64>() / view.legs.len() as f64;
    let moving: Vec<_> = (1..stops.len()).filter(|&stop| stops[stop].way > 0.0).collect();
    for (order, &index) in moving.iter().enumerate() {
        let ease = |stop: &Stop, is_end: bool| match stop.hold > 0.0 {
            true => 1.0,
            false => stop.ease.max(if is_end && !span.is_loop { span.ease } else { 0.0 }),
        };
        let eases = ease(&stops[index - 1], order == 0) + ease(&stops[index], order + 1 == moving.len());
        stops[index].slowing = 0.5 * eases * span.smooth.unwrap_or(0.0);
        stops[index].claim = if mean > 0.0 { view.legs[index - 1].max(LEAST * mean) } else { 1.0 };
    }
}

/// The sums over a run of stops: of the ways between them, and of the holds before the last.
fn way_and_holds(run: &[Stop]) -> (f64, f64) {
    run.array_windows().fold((0.0, 0.0), |(way, holds), [from, to]| (way + to.way, holds + from.hold))
}

fn duration(stops: &[Stop], timing: Timing) -> Result<f64, CameraError> {
    let timed = stops.iter().rposition(|stop| stop.time.is_some()).unwrap_or(0);
    let last_time = stops[timed].time.unwrap_or(0.0);
    let (way_left, holds_left) = way_and_holds(&stops[timed..]);
    let fixed = last_time + holds_left;
    Ok(match timing {
        Timing::Seconds(seconds) => seconds,
        Timing::Speed(_) if way_left == 0.0 && fixed == 0.0 => return Err(CameraError::NoLength),
        Timing::Speed(speed) => fixed + way_left / speed,
        Timing::Unset if way_left == 0.0 && timed > 0 && fixed > 0.0 => fixed,
        Timing::Unset if fixed < Shot::DEFAULT_SECONDS => Shot::DEFAULT_SECONDS,
        Timing::Unset => {
            let (way, holds) = way_and_holds(&stops[..=timed]);
            let has_moved = way > 0.0 && last_time > holds;
            fixed + if has_moved { way_left * (last_time - holds) / way } else { Shot::DEFAULT_SECONDS }
        }
    })
}

/// The time of every stop, given that of the first and the last.
fn arrivals(stops: &[Stop], span: ShotSpan) -> Result<Vec<f64>, CameraError> {
    let mut arrivals = vec![0.0; stops.len()];
    let mut from = 0;
    for (to, time) in stops.iter().enumerate().skip(1).filter_map(|(to, stop)| Some((to, stop.time?))) {
        let (_, holds) = way_and_holds(&stops[from..=to]);
        let earliest = arrivals[from] + holds;
        let (spare, moment) = (time - earliest, SAME_MOMENT * span.seconds);
        let moves = stops[to].distance > stops[from].distance;
        if spare < -moment || (moves && spare <= moment) {
            return Err(match stops[to].key {
                Some(key) => CameraError::TooEarly { key, time, earliest },
                None => CameraError::TooShort { seconds: time, needed: earliest },
            });
        }
        let sum = |figure: fn(&Stop) -> f64| stops[from + 1..=to].iter().map(figure).sum::<f64>();
        let (spare, claims, slowing) = (spare.max(0.0), sum(|stop| stop.claim), sum(|stop| stop.slowing));
        // Ramps take no more than half of a leg.
        let made_up = if slowing > 0.5 * spare { 0.5 * spare / slowing } else { 1.0 };
        for stop in from + 1..to {
            let cruise =
                if claims > 0.0 { (spare - made_up * slowing) * stops[stop].claim / claims } else { 0.0 };
            let travel = cruise + made_up * stops[stop].slowing;
            arrivals[stop] = arrivals[stop - 1] + stops[stop - 1].hold + travel;
        }
        arrivals[to] = time;
        from = to;
    }
    Ok(arrivals)
}
