//! What a viewer would notice in a flight: its peaks, whips and jolts.
//!
//! Whips and jolts are judged over a tenth of a second, about three frames. That lets the tremor
//! of a hand-held recording pass, and catches a snap however brief it is.

use glam::DVec3;
use rayon::prelude::*;

use super::motion::{MotionRates, Turn};
use super::{CameraPose, Flight, Steering};
use crate::geometry::FrameMode;
use crate::geometry::curve::Location;
use crate::geometry::search::golden_peak;
use crate::number::{median, quantile};

/// Seconds between the poses that are judged; two steps make a tenth of a second.
const STEP: f64 = 0.05;

/// Bounds the work on a shot of more than seven hours, by taking longer steps.
const MAX_STEPS: f64 = 500_000.0;

/// Degrees a second beyond which the picture is a blur: it moves by a tenth of its width each frame.
const WHIP_RATE: f64 = 240.0;

/// A jolt changes the velocity by more than this share of the shot's brisk speed, as a corner of
/// 45° does,
const JOLT_OF_SPEED: f64 = 0.75;
/// and by this many times what is usual in the shot,
const JOLT_OF_USUAL: f64 = 6.0;
/// and by more than this share of the scene's size each second.
const JOLT_OF_SIZE: f64 = 0.05;

/// The brisk speed is the one that the camera stays under for this share of the time that it moves.
const BRISK: f64 = 0.9;

/// Faults less than this many seconds apart are one.
const SAME_EPISODE: f64 = 0.3;

/// The cosine of the bank beyond which a camera is on its side: 60°.
const ON_ITS_SIDE: f64 = 0.5;

/// A camera that is on its side for less than this share of its shot is only passing through.
const OVERTURNED_SHARE: f64 = 0.15;

/// Within this sine of the vertical there is no horizon to judge by.
const NO_HORIZON: f64 = 0.2;

/// The search for peaks spreads about this many probes over the segments, each getting 2 to 32.
const SEGMENT_PROBES: usize = 100_000;

/// It also takes this many even steps of time.
const EVEN_PROBES: usize = 2000;

/// A stretch of time in which a figure is too high.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Episode {
    /// When it is highest.
    pub time: f64,
    pub peak: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Review {
    /// Where the view swings too fast, in degrees a second.
    pub whips: Vec<Episode>,
    /// Where it rolls too fast, in degrees a second.
    pub spins: Vec<Episode>,
    /// Where the velocity changes abruptly, in units a second.
    pub jolts: Vec<Episode>,
    /// The share of the time in which a Frenet frame puts the camera on its side or upside down.
    pub overturned: f64,
    /// The fastest swing of the view, in degrees a second.
    pub fastest_turn: f64,
}

impl Review {
    pub(crate) fn is_overturned(&self) -> bool {
        self.overturned > OVERTURNED_SHARE
    }

    /// How much is wrong with the motion: at least 1 for each whip, spin and jolt.
    pub(crate) fn severity(&self) -> f64 {
        let too_fast = self.whips.iter().chain(&self.spins).map(|episode| episode.peak / WHIP_RATE);
        too_fast.sum::<f64>() + self.jolts.len() as f64
    }
}

impl Flight {
    /// Finds what would look wrong in a scene of this size.
    pub(crate) fn review(&self, scene_size: f64) -> Review {
        let steps = (self.seconds() / STEP).ceil().clamp(2.0, MAX_STEPS);
        let step = self.seconds() / steps;
        let mut poses: Vec<_> =
            (0..=steps as usize).into_par_iter().map(|k| self.pose(k as f64 * step)).collect();
        let overturned = self.overturned(poses.len());
        let mut turns: Vec<_> =
            poses.array_windows().map(|[a, b]| Turn::between(a.rotation, b.rotation)).collect();
        turns.push(if self.path().is_closed() { turns[0] } else { turns[turns.len() - 1] });
        let too_fast = |angle: fn(&Turn) -> f64| {
            let rates = turns.array_windows().map(|[a, b]| (angle(a) + angle(b)).abs() / (2.0 * step));
            episodes(rates, WHIP_RATE, step)
        };
        let (whips, spins) = (too_fast(|turn| turn.swing), too_fast(|turn| turn.roll));
        if self.path().is_closed() {
            poses.extend_from_within(1..3);
        }
        let fastest_turn = turns.iter().map(|turn| turn.swing / step).fold(0.0, f64::max);
        Review { whips, spins, jolts: jolts(&poses, step, scene_size), overturned, fastest_turn }
    }

    /// The control point that is nearest along the path at `time`.
    pub(crate) fn nearest_point(&self, time: f64) -> usize {
        let (path, distance) = (self.path(), self.distance(time));
        let away = |point: usize| {
            let away = path.distance_of_point(point).map_or(f64::INFINITY, |at| (at - distance).abs());
            if path.is_closed() { away.min(path.length() - away) } else { away }
        };
        (0..path.control_points().len()).min_by(|&a, &b| away(a).total_cmp(&away(b))).unwrap_or(0)
    }

    /// The control points at which some episodes happen, unless they are too many to mend one by one.
    pub(crate) fn points_near(&self, episodes: &[Episode]) -> Vec<usize> {
        const MOST: usize = 100;
        let named =
            if episodes.len() > MOST || self.path().control_points().is_empty() { &[] } else { episodes };
        let mut points: Vec<_> = named.iter().map(|episode| self.nearest_point(episode.time)).collect();
        points.dedup();
        points
    }

    /// The greatest size of each figure of the motion, though they may come at different times.
    pub(crate) fn peak_motion(&self) -> MotionRates {
        const FIGURES: [fn(MotionRates) -> f64; 4] = [
            |motion| motion.speed,
            |motion| motion.acceleration,
            |motion| motion.turn_rate,
            |motion| motion.roll_rate.abs(),
        ];
        let times = self.probe_times();
        let higher = |a: (f64, usize), b: (f64, usize)| if b > a { b } else { a };
        let highest = (0..times.len())
            .into_par_iter()
            .map(|probe| {
                let motion = self.motion(times[probe]);
                FIGURES.map(|figure| (figure(motion), probe))
            })
            .reduce(|| [(0.0, 0); 4], |a, b| std::array::from_fn(|figure| higher(a[figure], b[figure])));
        let [speed, acceleration, turn_rate, roll_rate] = std::array::from_fn(|figure| {
            let (sampled, probe) = highest[figure];
            let bracket = [times[probe.saturating_sub(1)], times[(probe + 1).min(times.len() - 1)]];
            golden_peak(bracket, |time| FIGURES[figure](self.motion(time))).max(sampled)
        });
        MotionRates { speed, acceleration, turn_rate, roll_rate }
    }

    /// Times that are dense wherever the path or the keys are. On a huge path they are dense only in
    /// its sharpest bends.
    fn probe_times(&self) -> Vec<f64> {
        let path = self.path();
        let count = path.segments().len();
        let segments: Vec<_> = if count <= SEGMENT_PROBES / 2 {
            (0..count).collect()
        } else {
            let spread = (0..count).step_by(count.div_ceil(SEGMENT_PROBES / 2));
            spread.chain(path.likeliest_segments(|at| path.bend_at(at).curvature())).collect()
        };
        let each = (SEGMENT_PROBES / count).clamp(2, 32);
        let on_path = |probe: usize| {
            let location =
                Location { segment: segments[probe / each], u: (probe % each) as f64 / each as f64 };
            self.time_at_distance(path.distance_at(location))
        };
        let mut times: Vec<_> = (0..segments.len() * each).into_par_iter().map(on_path).collect();
        times.extend((0..=EVEN_PROBES).map(|probe| self.seconds() * (probe as f64 / EVEN_PROBES as f64)));
        times.extend(self.key_times().iter().flat_map(|key| [key.arrival, key.departure]));
        times.par_sort_unstable_by(f64::total_cmp);
        times.dedup_by(|a, b| self.0.schedule.span.is_same_moment(*a, *b));
        times
    }

    fn overturned(&self, steps: usize) -> f64 {
        if self.steering() != Steering::Path(FrameMode::Frenet) {
            return 0.0;
        }
        let world_up = self.0.upright.world_up.normalize_or(DVec3::Y);
        let is_overturned = |&step: &usize| {
            let frame = self.frames().frame(self.distance(self.seconds() * step as f64 / steps as f64));
            let level_up = world_up.reject_from_normalized(frame.tangent);
            level_up.length() > NO_HORIZON && frame.up.dot(level_up.normalize()) < ON_ITS_SIDE
        };
        (0..steps).into_par_iter().filter(is_overturned).count() as f64 / steps as f64
    }
}

fn jolts(poses: &[CameraPose], step: f64, scene_size: f64) -> Vec<Episode> {
    let velocities: Vec<_> = poses.array_windows().map(|[a, b]| (b.position - a.position) / step).collect();
    // The step in between is left out, so that a corner shows in full wherever in a step it is.
    let changes: Vec<_> =
        velocities.array_windows().map(|[before, _, after]| before.distance(*after)).collect();
    let moving = velocities.iter().map(|velocity| velocity.length()).filter(|&speed| speed > 0.0);
    let threshold = (JOLT_OF_SPEED * quantile(moving, BRISK).unwrap_or(0.0))
        .max(JOLT_OF_USUAL * median(changes.iter().copied()).unwrap_or(0.0))
        .max(JOLT_OF_SIZE * scene_size);
    episodes(changes.into_iter(), threshold, step)
}

/// Where `values`, the first of which is one step into the shot, pass `threshold`.
fn episodes(values: impl Iterator<Item = f64>, threshold: f64, step: f64) -> Vec<Episode> {
    let mut episodes: Vec<Episode> = Vec::new();
    let mut latest = f64::NEG_INFINITY;
    for (index, peak) in values.enumerate().filter(|&(_, value)| value > threshold) {
        let time = (index + 1) as f64 * step;
        match episodes.last_mut().filter(|_| time - latest < SAME_EPISODE.max(1.5 * step)) {
            Some(episode) if peak > episode.peak => *episode = Episode { time, peak },
            Some(_) => {}
            None => episodes.push(Episode { time, peak }),
        }
        latest = time;
    }
    episodes
}
