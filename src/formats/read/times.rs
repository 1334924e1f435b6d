//! Recorded times: reading dates, and mending clocks that stall or step back.

use chrono::{DateTime, NaiveDateTime, NaiveTime, Timelike};

use super::error::{Notice, counted};
use super::track::Track;
use crate::limits::MAX_COORDINATE;

/// With a larger share of bad times than this, the clock is not believed at all.
const MOST_BAD_TIMES: f64 = 0.2;

/// Seconds since 1970 of a date and time whose day and month are not in doubt. Without a zone it is UTC.
pub(super) fn parse_date_time(text: &str) -> Option<f64> {
    // In `05/01/24` any number could be the year, but the parser would take the first.
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    if text.len() - after_digits.len() < 4 && after_digits.starts_with(['/', '-']) {
        return None;
    }
    let zoneless = |format| NaiveDateTime::parse_from_str(text.trim_end_matches('Z'), format).ok();
    let formats = [
        "%Y-%m-%dT%H:%M:%S%.f",
        "%Y-%m-%d %H:%M:%S%.f",
        "%Y/%m/%d %H:%M:%S%.f",
        "%d.%m.%Y %H:%M:%S%.f",
        "%d %B %Y %H:%M:%S%.f",
    ];
    let zoned = DateTime::parse_from_rfc3339(text).ok().or_else(|| text.parse().ok());
    let moment = match zoned {
        Some(moment) => moment.to_utc(),
        None => formats.into_iter().find_map(zoneless)?.and_utc(),
    };
    Some(moment.timestamp() as f64 + f64::from(moment.timestamp_subsec_nanos()) * 1e-9)
}

/// Seconds since midnight of `hh:mm:ss`.
pub(super) fn parse_time_of_day(text: &str) -> Option<f64> {
    let time = NaiveTime::parse_from_str(text, "%H:%M:%S%.f").ok()?;
    Some(f64::from(time.num_seconds_from_midnight()) + f64::from(time.nanosecond()) * 1e-9)
}

/// Makes a track's times start at 0 and increase strictly, or drops them. NaN is a missing time.
///
/// The fewest samples are left out that put the rest in order. One whose time is missing or
/// repeated is in order, and gets a time between its neighbours'.
pub(super) fn mend_times(track: &mut Track) -> Vec<Notice> {
    let Some(mut times) = track.times.take() else { return Vec::new() };
    let is_kept = longest_ordered(&times);
    let Some((&start, _)) = times.iter().zip(&is_kept).find(|&(time, &kept)| kept && time.is_finite()) else {
        return Vec::new();
    };
    let total = times.len();
    let (mut in_order, mut latest, mut good) = (Vec::with_capacity(total), f64::NEG_INFINITY, 0);
    for (index, time) in times.iter_mut().enumerate().filter(|&(index, _)| is_kept[index]) {
        *time -= start;
        in_order.push(index);
        if *time > latest && *time <= MAX_COORDINATE {
            (latest, good) = (*time, good + 1);
        } else {
            *time = f64::NAN;
        }
    }
    let mut times: Vec<f64> = in_order.iter().map(|&index| times[index]).collect();
    let is_believed = good >= 2 && (total - good) as f64 <= MOST_BAD_TIMES * total as f64;
    if !(is_believed && fill_gaps(&mut times)) {
        let bad = total - good;
        return vec![Notice::warning(format!(
            "{bad} of {total} times are missing or fail to increase, so no times are used"
        ))];
    }
    let mut notices = Vec::new();
    if in_order.len() < total {
        let dropped = counted(total - in_order.len(), "point");
        notices.push(Notice::warning(format!("left out {dropped} whose time is out of order")));
        *track = track.select(&in_order);
    }
    if good < in_order.len() {
        let mended = counted(in_order.len() - good, "missing or repeated time");
        notices.push(Notice::warning(format!("estimated {mended} from the neighbours")));
    }
    track.times = Some(times);
    notices
}

/// Marks the longest selection of times that never decrease, and the missing ones. Of two that
/// exclude each other it keeps the earlier.
fn longest_ordered(times: &[f64]) -> Vec<bool> {
    // Patience sorting from the end: `heads[n]` starts the best selection of n + 1 times so far.
    let (mut heads, mut successors) = (Vec::<usize>::new(), vec![None; times.len()]);
    for (index, &time) in times.iter().enumerate().rev().filter(|(_, time)| time.is_finite()) {
        let length = heads.partition_point(|&head| times[head] >= time);
        successors[index] = heads[..length].last().copied();
        match heads.get_mut(length) {
            Some(head) => *head = index,
            None => heads.push(index),
        }
    }
    let mut is_kept: Vec<_> = times.iter().map(|time| !time.is_finite()).collect();
    for index in std::iter::successors(heads.last().copied(), |&index| successors[index]) {
        is_kept[index] = true;
    }
    is_kept
}

/// Replaces each NaN along the line through the nearest two times, and starts the times at 0.
/// Tells whether they then increase strictly, which rounding can prevent.
fn fill_gaps(times: &mut [f64]) -> bool {
    let known: Vec<usize> = (0..times.len()).filter(|&index| !times[index].is_nan()).collect();
    for index in 0..times.len() {
        if times[index].is_nan() {
            let next = known.partition_point(|&known| known < index).clamp(1, known.len() - 1);
            let (before, after) = (known[next - 1], known[next]);
            let step = (times[after] - times[before]) / (after - before) as f64;
            times[index] = times[before] + step * (index as f64 - before as f64);
        }
    }
    let start = times[0];
    times.iter_mut().for_each(|time| *time -= start);
    times.is_sorted_by(|earlier, later| earlier < later)
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;

    fn mended(times: &[f64]) -> (Track, Vec<String>) {
        let points = (0..times.len()).map(|x| DVec3::X * x as f64).collect();
        let mut track = Track { points, times: Some(times.to_vec()), ..Track::default() };
        let notices = mend_times(&mut track).into_iter().map(|notice| notice.text).collect();
        (track, notices)
    }

    #[test]
    fn a_repeated_or_missing_time_is_estimated() {
        for times in [[10.0, 11.0, 11.0, 13.0, 14.0], [f64::NAN, 11.0, 12.0, 13.0, 14.0]] {
            let (track, notices) = mended(&times);
            assert_eq!(track.times.unwrap(), [0.0, 1.0, 2.0, 3.0, 4.0]);
            assert_eq!(notices, ["estimated 1 missing or repeated time from the neighbours"]);
        }
    }

    #[test]
    fn a_sample_out_of_order_is_left_out() {
        let (track, notices) = mended(&[0.0, 2.0, 1.0, 3.0, 4.0]);
        assert_eq!(track.points.iter().map(|point| point.x).collect::<Vec<_>>(), [0.0, 1.0, 3.0, 4.0]);
        assert_eq!(notices, ["left out 1 point whose time is out of order"]);
    }

    #[test]
    fn times_far_in_the_future_cost_only_their_own_points() {
        let (track, _) = mended(&[9e9, 1.0, 2.0, 3.0, 8e9, 5.0, 6.0, 7.0, 8.0, 9.0]);
        assert_eq!(track.times.unwrap(), [0.0, 1.0, 2.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    }

    #[test]
    fn a_stopped_clock_costs_no_points() {
        let (track, notices) = mended(&[5.0, 4.0, 5.0, 5.0]);
        assert_eq!((track.points.len(), track.times, notices.len()), (4, None, 1));
    }

    #[test]
    fn dates_are_read_with_and_without_a_zone() {
        for text in [
            "1970-01-02T01:00:01.5+01:00",
            "1970-01-02 00:00:01.5",
            "1970-01-02T00:00:01.5Z",
            "02.01.1970 00:00:01.5",
            "2 Jan 1970 00:00:01.5",
        ] {
            assert_eq!(parse_date_time(text), Some(86_401.5), "{text}");
        }
        for text in ["01/02/2024 10:00:00", "05/01/24 10:00:00", "05-01-24 10:00:00Z"] {
            assert_eq!(parse_date_time(text), None, "{text}");
        }
    }
}
