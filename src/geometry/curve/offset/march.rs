//! Cubics within a tolerance of the true offset of one segment.
//!
//! It marches along the segment. Each step is fitted by the curvature-matching system and its error
//! is measured. The error grows with the sixth power of the step, which predicts the longest step
//! that fits far better than halving would. A step ends at each cusp of the offset.

use glam::DVec2;
use wide::f64x4;

use super::system::System;
use super::trace::{Four, PowerCubic, Probes, STATIONARY, Source, Station};

/// Where in a step its error is measured. The first four also watch for cusps and sharp turns.
const PROBES: [[f64; 4]; 2] = [[0.2, 0.44, 0.56, 0.8], [0.08, 0.32, 0.68, 0.92]];

/// Probes a gap g apart in the cubic's parameter see all but this times g² of its greatest error.
const UNSEEN: f64 = 5.0;

/// The cosine of the widest turn between probes that cannot hide a detour.
const WIDEST_TURN: f64 = 0.6;

/// The share of the tolerance that a predicted step aims for.
const AIM: f64 = 0.7;

/// A step this short is taken whatever its error, which is then rounding noise.
const SHORTEST_STEP: f64 = STATIONARY / 64.0;

/// A tolerance of 1e-12 of the size needs a few hundred.
const MAX_ATTEMPTS: usize = 20_000;

const MAX_CUSP_STEPS: usize = 60;

/// A cusp is placed to this share of the step in which it was found.
const CUSP_PRECISION: f64 = 1e-6;

/// One cubic of the result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub controls: [DVec2; 4],
    /// Whether it runs against its source, as the inside of a loop does.
    pub is_backward: bool,
}

/// The tolerance cannot be met.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stalled;

pub(super) struct March<'a, S> {
    pub source: &'a S,
    pub distance: f64,
    pub tolerance: f64,
}

impl<S: Source> March<'_, S> {
    /// The stretches between the source's cusps.
    pub(super) fn stretches(&self) -> impl Iterator<Item = [Station; 2]> {
        let mut from = 0.0;
        self.source.stops().into_iter().flatten().chain([1.0]).map(move |to| {
            let ends = [self.station(from, 1.0), self.station(to, -1.0)];
            from = to;
            ends
        })
    }

    pub(super) fn run(
        &self,
        [mut start, last]: [Station; 2],
        mut emit: impl FnMut(Step),
    ) -> Result<(), Stalled> {
        let (mut goal, mut step) = (last, last.t - start.t);
        for _ in 0..MAX_ATTEMPTS {
            let rest = goal.t - start.t;
            let end = if step >= rest { goal } else { self.station(start.t + step, -1.0) };
            step = end.t - start.t;
            let probes = self.probes(&start, step, 0);
            let can_shorten = step > SHORTEST_STEP;
            if can_shorten && let Some(cusp) = self.first_cusp(&start, &probes, &end) {
                goal = cusp;
                continue;
            }
            if can_shorten && turns_sharply(&start, &probes, &end) {
                step *= 0.6;
                continue;
            }
            let heading = probes.speed.as_array()[1].signum();
            let (controls, error) = self.fit(&start, &probes, &end, heading);
            let excess = error / self.tolerance;
            let growth = f64::from(((AIM / excess) as f32).powf(1.0 / 6.0));
            if excess > 1.0 && can_shorten {
                step *= growth.max(if excess.is_finite() { 0.3 } else { 0.7 });
                continue;
            }
            emit(Step { controls, is_backward: heading < 0.0 });
            if end.t == last.t {
                return Ok(());
            }
            (start, step) = (end, step * growth.clamp(1.0, 3.0));
            if end.t == goal.t {
                (goal, step) = (last, step.max(0.5 * (last.t - start.t)));
            }
            // Trying for the goal costs one attempt, and may save a cubic.
            if 1.3 * step > goal.t - start.t {
                step = goal.t - start.t + SHORTEST_STEP;
            }
        }
        Err(Stalled)
    }

    /// The handle lengths of the one cubic that fits a whole stretch best, if the system is solvable.
    pub(super) fn best_handles(&self, [start, end]: [Station; 2]) -> Option<DVec2> {
        let probes = self.probes(&start, end.t - start.t, 0);
        let system = system_between(&start, &end);
        let near = system.solution_from(natural_handles(&start, &end));
        let all =
            near.into_iter().chain(system.solutions(LONGEST_HANDLE * start.position.distance(end.position)));
        self.best_of(all.filter(|handles| handles.min_element() > 0.0), &start, &probes, &end)
    }

    fn station(&self, t: f64, side: f64) -> Station {
        Station::on(self.source, self.distance, t, side)
    }

    #[inline]
    fn probes(&self, start: &Station, step: f64, set: usize) -> Probes {
        Probes::on(self.source, self.distance, f64x4::from(PROBES[set]) * step + start.t)
    }

    /// The cubic for one step, and its error.
    #[inline]
    fn fit(&self, start: &Station, probes: &Probes, end: &Station, heading: f64) -> ([DVec2; 4], f64) {
        let natural = natural_handles(start, end);
        let system = system_between(start, end);
        let runs_along = |handles: &DVec2| (*handles * heading).min_element() >= 0.0 && handles.is_finite();
        // A cusp has no curvature to match.
        let solution = match [start.speed == 0.0, end.speed == 0.0] {
            [true, true] => Some(system.parabola_handles()),
            [true, false] => Some(DVec2::new(0.0, heading * system.lone_handle(1))),
            [false, true] => Some(DVec2::new(heading * system.lone_handle(0), 0.0)),
            [false, false] => system.solution_near(natural).filter(runs_along),
        };
        let solution = solution.filter(runs_along);
        let controls = controls(start, end, solution.unwrap_or(natural));
        let (error, [s1, s3, s4, s6]) = error_at(&controls, probes, 0);
        if error > self.tolerance {
            return (controls, error);
        }
        let (between, [s0, s2, s5, s7]) = error_at(&controls, &self.probes(start, end.t - start.t, 1), 1);
        // The error rises slowly from the ends, so a gap there hides less.
        let gaps =
            [0.5 * s0, s1 - s0, s2 - s1, s3 - s2, s4 - s3, s5 - s4, s6 - s5, s7 - s6, 0.5 * (1.0 - s7)];
        let gap = gaps.into_iter().fold(0.0, f64::max);
        let error = error.max(between) / (1.0 - UNSEEN * gap * gap).max(0.1);
        // Without a solution only a shorter step can be G2, unless this one is as good as straight.
        let is_final = solution.is_some() || system.bulge() < self.tolerance;
        (controls, if is_final { error } else { f64::INFINITY })
    }

    fn best_of(
        &self,
        solutions: impl Iterator<Item = DVec2>,
        start: &Station,
        probes: &Probes,
        end: &Station,
    ) -> Option<DVec2> {
        let judged =
            solutions.map(|handles| (handles, error_at(&controls(start, end, handles), probes, 0).0));
        judged.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(handles, _)| handles)
    }

    /// The first place where the offset's speed changes sign, by the Illinois method.
    #[inline]
    fn first_cusp(&self, start: &Station, probes: &Probes, end: &Station) -> Option<Station> {
        let ([t0, t1, t2, t3], [v0, v1, v2, v3]) = (probes.t.to_array(), probes.speed.to_array());
        let samples = [(start.t, start.speed), (t0, v0), (t1, v1), (t2, v2), (t3, v3), (end.t, end.speed)];
        let &[(mut old, mut old_speed), (mut new, mut new_speed)] =
            samples.array_windows().find(|[a, b]| a.1 * b.1 < 0.0)?;
        let precision = CUSP_PRECISION * (end.t - start.t);
        let mut cusp = *end;
        for _ in 0..MAX_CUSP_STEPS {
            cusp = self.station(new - new_speed * (new - old) / (new_speed - old_speed), -1.0);
            if (cusp.t - new).abs() < precision {
                break;
            } else if cusp.speed * new_speed < 0.0 {
                (old, old_speed) = (new, new_speed);
            } else {
                old_speed *= 0.5;
            }
            (new, new_speed) = (cusp.t, cusp.speed);
        }
        (cusp.t > start.t).then_some(Station { speed: 0.0, ..cusp })
    }
}

/// Handles longer than this many chords make a loop, never a fit.
const LONGEST_HANDLE: f64 = 8.0;

fn system_between(start: &Station, end: &Station) -> System {
    let curvatures = DVec2::new(start.turning, end.turning) / DVec2::new(start.speed, end.speed);
    System::new([start.position, end.position], [start.tangent, end.tangent], curvatures)
}

/// The handles that keep the source's parameter.
fn natural_handles(start: &Station, end: &Station) -> DVec2 {
    DVec2::new(start.speed, end.speed) * ((end.t - start.t) / 3.0)
}

fn controls(start: &Station, end: &Station, handles: DVec2) -> [DVec2; 4] {
    let (from, to) = (start.position, end.position);
    [from, from + start.tangent * handles.x, to - end.tangent * handles.y, to]
}

#[inline]
fn turns_sharply(start: &Station, probes: &Probes, end: &Station) -> bool {
    let inner = |lane| probes.tangent.lane(lane);
    let tangents = [start.tangent, inner(0), inner(1), inner(2), inner(3), end.tangent];
    !tangents.array_windows().all(|[a, b]| a.dot(*b) > WIDEST_TURN)
}

/// The greatest distance from `probes` to a cubic, and the cubic's parameters beside them.
///
/// Newton's method looks for the cubic's point on each probe's normal; where it falls short the
/// error is overstated, never hidden.
#[inline]
fn error_at(controls: &[DVec2; 4], probes: &Probes, set: usize) -> (f64, [f64; 4]) {
    const NEWTON_STEPS: usize = 3;
    let [a, b, c, d] = PowerCubic::of(*controls).0;
    let terms = [Four::splat(a) - probes.position, Four::splat(b), Four::splat(c), Four::splat(d)];
    let along = [0, 1, 2, 3].map(|power| terms[power].dot(probes.tangent));
    let mut s = f64x4::from(PROBES[set]);
    for _ in 0..NEWTON_STEPS {
        let (squared, cubic) = (s * s, along[3] * s);
        let value = along[0] + along[1] * s + (along[2] + cubic) * squared;
        s -= value / (along[1] + (along[2] * 2.0 + cubic * 3.0) * s);
    }
    let s = s.max(f64x4::ZERO).min(f64x4::ONE);
    let miss = terms[0] + terms[1] * s + (terms[2] + terms[3] * s) * (s * s);
    let [a, b, c, d] = miss.dot(miss).to_array();
    (if (a + b + c + d).is_nan() { f64::INFINITY } else { a.max(b).max(c.max(d)).sqrt() }, s.to_array())
}
