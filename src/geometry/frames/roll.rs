//! One continuous roll from the wishes at the stations.
//!
//! Each wish is taken with the sign, or number of turns, nearest the one before it. Where there is
//! no wish the roll eases from the last to the next. A loop's roll must also make up for what the
//! rotation-minimising frame misses at the seam.

use std::f64::consts::TAU;

use glam::DVec3;

use super::stations::{Guide, Station, carry, roll_to};

/// A wish that changes by more radians than this across a joint jumps there.
const JUMP: f64 = 1e-4;

/// The share of the segment on each side over which a jump is spread.
const JUMP_SPREAD: f64 = 0.25;

/// `angle` less the nearest multiple of `period`. A tie, which symmetric input often gives,
/// goes the same way whatever the rounding noise.
pub(crate) fn wrap(angle: f64, period: f64) -> f64 {
    angle - period * (angle / period - 1e-9).round()
}

/// The roll between two neighbouring stations, by cubic Hermite interpolation.
pub(super) fn between(from: &Station, to: &Station, distance: f64) -> f64 {
    let length = to.distance - from.distance;
    if length <= 0.0 {
        return from.roll;
    }
    let t = ((distance - from.distance) / length).clamp(0.0, 1.0);
    let [leaving, arriving] = from.slopes.map(|slope| slope * length);
    from.roll + (to.roll - from.roll) * smooth_step(t) + t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t)
}

pub(crate) fn smooth_step(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}

pub(super) fn settle(stations: &mut [Station], closed: bool, guide: &Guide) {
    let (length, period) = (stations[stations.len() - 1].distance, guide.period());
    let seam = (closed && length > 0.0).then(|| seam_roll(stations));
    release_jumps(stations, seam, period);
    let guided: Vec<_> = (0..stations.len()).filter(|&i| stations[i].is_guided).collect();
    let (Some(&first), Some(&last)) = (guided.first(), guided.last()) else {
        let slope = seam.map_or(0.0, |seam| seam / length);
        for station in stations {
            (station.roll, station.slopes) = (slope * station.distance, [slope; 2]);
        }
        return;
    };

    stations[first].roll = wrap(stations[first].roll, period);
    for &[from, to] in guided.array_windows() {
        stations[to].roll = stations[from].roll + wrap(stations[to].roll - stations[from].roll, period);
    }
    // The roll that one lap adds.
    let lap = seam.map(|seam| close_loop(stations, &guided, seam, period));

    for &[from, to] in guided.array_windows() {
        if !stations[from].follows_guide {
            let ease = Ease { from: RollMark::of(&stations[from]), to: RollMark::of(&stations[to]) };
            ease.fill(&mut stations[from..=to]);
        }
    }
    let (head, tail) = (RollMark::of(&stations[first]), RollMark::of(&stations[last]));
    let a_lap_on = |mark: RollMark, laps: f64| {
        lap.map(|lap| RollMark { distance: mark.distance + laps * length, roll: mark.roll + laps * lap })
    };
    Ease { from: a_lap_on(tail, -1.0).unwrap_or(head), to: head }.fill(&mut stations[..=first]);
    Ease { from: tail, to: a_lap_on(head, 1.0).unwrap_or(tail) }.fill(&mut stations[last..]);
}

/// The roll at the end of a loop that gives the frame which has none at its start.
fn seam_roll(stations: &[Station]) -> f64 {
    let (start, end) = (&stations[0], &stations[stations.len() - 1]);
    let arrived = carry(end.carried, end.tangent, start.tangent, DVec3::ZERO);
    wrap(roll_to(start.carried, arrived, start.tangent), TAU)
}

/// Drops the wishes round each joint at which they jump, so that the roll is eased there instead.
fn release_jumps(stations: &mut [Station], seam: Option<f64>, period: f64) {
    let last = stations.len() - 1;
    let jumps = |before: usize, after: usize, shift: f64| {
        let (before, after) = (&stations[before], &stations[after]);
        before.is_guided && after.is_guided && wrap(after.roll + shift - before.roll, period).abs() > JUMP
    };
    let inner = (0..last).filter(|&i| stations[i].location.u == 1.0 && jumps(i, i + 1, 0.0));
    let at_seam = seam.filter(|&seam| jumps(last, 0, seam)).map(|_| last);
    let joints: Vec<_> = inner.chain(at_seam).collect();
    for before in joints {
        let after = (before + 1) % stations.len();
        let [arriving, leaving] = [before, after].map(|i| stations[i].location.segment);
        let (head, tail) = (&stations[..=before], &stations[after..]);
        let back = head
            .iter()
            .rev()
            .take_while(|s| s.location.segment == arriving && s.location.u > 1.0 - JUMP_SPREAD);
        let ahead = tail.iter().take_while(|s| s.location.segment == leaving && s.location.u < JUMP_SPREAD);
        let released = (before + 1 - back.count()..=before).chain(after..after + ahead.count());
        for index in released {
            stations[index].is_guided = false;
            stations[index].follows_guide = false;
            stations[index.saturating_sub(1)].follows_guide = false;
        }
    }
}

/// Returns the roll that one lap adds. After an odd number of inflections a continuous binormal
/// comes back reversed, so a half turn goes into the longest stretch that has no wish.
fn close_loop(stations: &mut [Station], guided: &[usize], seam: f64, period: f64) -> f64 {
    let (first, last) = (guided[0], guided[guided.len() - 1]);
    let (head, tail) = (stations[first].roll, stations[last].roll);
    let mut lap = tail + wrap(head + seam - tail, period) - head;
    if wrap(lap - seam, TAU).abs() > 0.25 * TAU {
        let half_turn = -period.copysign(lap);
        let width = |&[from, to]: &[usize; 2]| stations[to].distance - stations[from].distance;
        let gaps = guided.array_windows().filter(|[from, _]| !stations[*from].follows_guide);
        let round_seam = width(&[0, first]) + width(&[last, stations.len() - 1]);
        let widest = gaps.max_by(|a, b| width(a).total_cmp(&width(b))).filter(|gap| width(gap) > round_seam);
        if let Some(&[_, to]) = widest {
            stations[to..].iter_mut().for_each(|station| station.roll += half_turn);
        }
        lap += half_turn;
    }
    lap
}

#[derive(Clone, Copy)]
struct RollMark {
    distance: f64,
    roll: f64,
}

impl RollMark {
    fn of(station: &Station) -> Self {
        Self { distance: station.distance, roll: station.roll }
    }
}

/// A roll that starts and ends at rest.
struct Ease {
    from: RollMark,
    to: RollMark,
}

impl Ease {
    fn fill(&self, stations: &mut [Station]) {
        let (length, change) = (self.to.distance - self.from.distance, self.to.roll - self.from.roll);
        let per_length = if length > 0.0 { length.recip() } else { 0.0 };
        let progress =
            |station: &Station| ((station.distance - self.from.distance) * per_length).clamp(0.0, 1.0);
        for index in 0..stations.len() {
            if !stations[index].is_guided {
                stations[index].roll = self.from.roll + change * smooth_step(progress(&stations[index]));
            }
            if let Some(next) = stations.get(index + 1) {
                let ends = [progress(&stations[index]), progress(next)];
                stations[index].slopes = ends.map(|t| 6.0 * t * (1.0 - t) * change * per_length);
            }
        }
    }
}
