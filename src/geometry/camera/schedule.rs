//! When the camera is where.
//!
//! The start, the end, and each key that has a time, a hold or an ease is a stop. Between two
//! stops with known times, what the holds leave is shared out by distance. Keys that only set
//! values take the time at which the camera passes them, so they never change its pace.

use super::channel::{Channel, KeyedValue, SAME_MOMENT, ShotSpan};
use super::key::{KeyTime, PlacedKey};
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

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    pub span: ShotSpan,
    pub distance: Channel<f64>,
    /// In the order in which the keys were given.
    pub key_times: Vec<KeyTime>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Stop {
    /// The key's index as given; none for the ends of the path.
    key: Option<usize>,
    distance: f64,
    /// The claim on time of the way here from the stop before: its length, or more for a pan.
    way: f64,
    time: Option<f64>,
    hold: f64,
    ease: f64,
}

impl Schedule {
    pub(super) fn new(keys: &[PlacedKey], path: &Curve, pace: Timing) -> Result<Self, CameraError> {
        let mut stops = stops(keys, path);
        let span = ShotSpan { seconds: duration(&stops, pace)?, is_loop: path.is_closed() };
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
            for time in [arrival, departure] {
                span.push(&mut knots, KeyedValue { time, value: stop.distance, ease: stop.ease });
            }
            if let Some(key) = stop.key {
                stop_times[key] = Some(KeyTime { arrival, departure });
            }
        }
        let distance = Channel::through(knots, span, |_, last| last);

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
}

fn stops(keys: &[PlacedKey], path: &Curve) -> Vec<Stop> {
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
        if key.time.is_some() || key.hold > 0.0 || key.ease > 0.0 || is_pan || pans_to(order + 1) {
            let way = if is_pan { pan_way } else { distance - passed };
            stops.push(Stop {
                key: Some(index),
                distance,
                way,
                time: key.time,
                hold: key.hold,
                ease: key.ease,
            });
            passed = distance;
        }
    }
    stops.push(Stop { distance: path.length(), way: path.length() - passed, ..Stop::default() });
    stops
}

/// The sums over a run of stops: of the ways between them, and of the holds before the last.
fn way_and_holds(run: &[Stop]) -> (f64, f64) {
    run.array_windows().fold((0.0, 0.0), |(way, holds), [from, to]| (way + to.way, holds + from.hold))
}

fn duration(stops: &[Stop], pace: Timing) -> Result<f64, CameraError> {
    let timed = stops.iter().rposition(|stop| stop.time.is_some()).unwrap_or(0);
    let last_time = stops[timed].time.unwrap_or(0.0);
    let (way_left, holds_left) = way_and_holds(&stops[timed..]);
    let fixed = last_time + holds_left;
    Ok(match pace {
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
        let (way, holds) = way_and_holds(&stops[from..=to]);
        let earliest = arrivals[from] + holds;
        let (spare, moment) = (time - earliest, SAME_MOMENT * span.seconds);
        let moves = stops[to].distance > stops[from].distance;
        if spare < -moment || (moves && spare <= moment) {
            return Err(match stops[to].key {
                Some(key) => CameraError::TooEarly { key, time, earliest },
                None => CameraError::TooShort { seconds: time, needed: earliest },
            });
        }
        for stop in from + 1..to {
            let travel = if way > 0.0 { spare.max(0.0) * stops[stop].way / way } else { 0.0 };
            arrivals[stop] = arrivals[stop - 1] + stops[stop - 1].hold + travel;
        }
        arrivals[to] = time;
        from = to;
    }
    Ok(arrivals)
}
