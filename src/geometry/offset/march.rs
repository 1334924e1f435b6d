//! Cubics within a tolerance of the true offset of one segment.
//!
//! It marches along the segment. Each step is fitted by the curvature-matching system and its error
//! is measured at probes: four if the step is gentle, sixteen if it is wild, and otherwise eight. A
//! step that fails is shortened. A step ends at each cusp of the offset.

use std::ops::Range;

use glam::DVec2;
use wide::f64x4;

use super::step_size::StepSize;
use super::system::System;
use super::trace::{FourVec2, OffsetPoint, PowerCubic, Probes, STATIONARY, SmoothSegment};

/// The shares of a step at which its error is measured, in sets of four for vector instructions.
/// A curvature-matched cubic errs most near its middle, so the first set clusters there; each
/// further set fills the gaps. The first also watches for cusps and sharp turns.
const PROBES: [[f64; 4]; 4] =
    [[0.26, 0.44, 0.56, 0.74], [0.13, 0.35, 0.65, 0.87], [0.07, 0.3, 0.5, 0.8], [0.2, 0.39, 0.61, 0.93]];

/// Probes can miss the peak of the error, so the greatest that they find is taken to be only this
/// share of it: with one, two and four sets of probes. The shares were tuned on random cubics.
const SEEN: [f64; 3] = [0.8, 0.84, 0.91];

/// The *slip* is how far the cubic's parameter at a probe is from the source's. It bunches the
/// probes on the cubic, so the share that they see falls by this times its square.
const UNSEEN_BY_SLIP: f64 = 4.0;

/// However great the slip, the probes are taken to see this share, or no step would ever pass.
const LEAST_SEEN: f64 = 0.25;

/// The cosine of the widest turn between probes, 60°, that cannot hide a detour.
const WIDEST_TURN: f64 = 0.5;

/// A step that turns by less than the angle of this cosine, 37°, has one hump of error, which one
/// set of probes finds.
const GENTLE_TURN: f64 = 0.8;

/// Past a right angle, and beside a cusp, the error can have narrow peaks, which take all four sets.
const WILD_TURN: f64 = 0.0;

/// The slips below which one set of probes is enough, and above which all four are needed.
const GENTLE_SLIP: f64 = 0.05;
const WILD_SLIP: f64 = 0.08;

/// Handles in this ratio, and together so many chords long, give the error one broad peak near the
/// middle. With others the step is never gentle, and is wild as soon as it turns more than gently.
const EVEN_HANDLES: Range<f64> = 0.5..2.0;
const USUAL_HANDLES: Range<f64> = 0.6..1.0;

/// Handles that together are longer than so many chords can make a kink between the probes.
const KINKING_HANDLES: f64 = 1.52;

/// Handles longer than this many chords make a loop, never a fit.
const LONGEST_HANDLE: f64 = 8.0;

/// A step this short is taken whatever its error, which is then rounding noise. It is well below
/// what counts as standing still, so that a march can pass a stationary point.
const SHORTEST_STEP: f64 = STATIONARY / 64.0;

/// Ends a march that cannot succeed. A tolerance of 1e-12 of the size needs a few hundred attempts.
const MAX_ATTEMPTS: usize = 20_000;

/// More than even bisection would need to exhaust the digits of an `f64`.
const MAX_CUSP_STEPS: usize = 60;

/// A cusp is placed to this share of its step. The offset stands still there, so the error in
/// position is about the square of that.
const CUSP_PRECISION: f64 = 1e-5;

/// One cubic of the result.
#[derive(Clone, Copy, Debug)]
pub(super) struct FittedCubic {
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

impl<S: SmoothSegment> March<'_, S> {
    /// The stretches between the source's cusps.
    pub(super) fn stretches(&self) -> impl Iterator<Item = [OffsetPoint; 2]> {
        let mut from = 0.0;
        self.source.stops().into_iter().flatten().chain([1.0]).map(move |to| {
            let ends = [self.station(from, 1.0), self.station(to, -1.0)];
            from = to;
            ends
        })
    }

    pub(super) fn run(
        &self,
        [mut start, last]: [OffsetPoint; 2],
        mut emit: impl FnMut(FittedCubic),
    ) -> Result<(), Stalled> {
        let (mut goal, mut size) = (last, StepSize::new(last.t - start.t));
        for _ in 0..MAX_ATTEMPTS {
            let end =
                if size.step >= goal.t - start.t { goal } else { self.station(start.t + size.step, -1.0) };
            size.step = end.t - start.t;
            let probes = self.probes(&start, size.step, 0);
            let can_shorten = size.step > SHORTEST_STEP;
            if can_shorten && let Some(cusp) = self.first_cusp(&start, &probes, &end) {
                goal = cusp;
                continue;
            }
            if can_shorten && turns_sharply(&start, &probes, &end) {
                size.shorten(f64::INFINITY);
                continue;
            }
            let heading = probes.speed.as_array()[1].signum();
            let (controls, error) = self.fit(&start, &probes, &end, heading);
            if can_shorten && error > self.tolerance {
                size.shorten(error / self.tolerance);
                continue;
            }
            emit(FittedCubic { controls, is_backward: heading < 0.0 });
            if end.t == last.t {
                return Ok(());
            } else if end.t == goal.t {
                (goal, size) = (last, StepSize::new(last.t - end.t));
            } else {
                size.advance(error / self.tolerance, goal.t - end.t);
            }
            start = end;
        }
        Err(Stalled)
    }

    /// The handle lengths of the one cubic that fits a whole stretch best, if the system is solvable.
    pub(super) fn best_handles(&self, [start, end]: [OffsetPoint; 2]) -> Option<DVec2> {
        let probes = self.probes(&start, end.t - start.t, 0);
        let system = system_between(&start, &end);
        let near = system.solution_from(natural_handles(&start, &end));
        let all =
            near.into_iter().chain(system.solutions(LONGEST_HANDLE * start.position.distance(end.position)));
        self.best_of(all.filter(|handles| handles.min_element() > 0.0), &start, &probes, &end)
    }

    fn station(&self, t: f64, side: f64) -> OffsetPoint {
        OffsetPoint::on(self.source, self.distance, t, side)
    }

    #[inline(always)]
    fn probes(&self, start: &OffsetPoint, step: f64, set: usize) -> Probes {
        Probes::on(self.source, self.distance, f64x4::from(PROBES[set]) * step + start.t)
    }

    /// The cubic for one step, and its error.
    #[inline(always)]
    fn fit(
        &self,
        start: &OffsetPoint,
        probes: &Probes,
        end: &OffsetPoint,
        heading: f64,
    ) -> ([DVec2; 4], f64) {
        let natural = natural_handles(start, end);
        let system = system_between(start, end);
        let chord = start.position.distance(end.position);
        let runs_along = |handles: &DVec2| {
            (*handles * heading).cmpge(DVec2::ZERO).all()
                && handles.element_sum().abs() <= KINKING_HANDLES * chord
        };
        // A cusp has no curvature to match.
        let solution = match [start.speed == 0.0, end.speed == 0.0] {
            [true, true] => Some(system.parabola_handles()),
            [true, false] => Some(DVec2::new(0.0, heading * system.lone_handle(1))),
            [false, true] => Some(DVec2::new(heading * system.lone_handle(0), 0.0)),
            [false, false] => system.solution_near(natural),
        };
        let solution = solution.filter(runs_along);
        let handles = solution.unwrap_or(natural);
        let controls = controls(start, end, handles);
        // Without a solution only a shorter step can be G2, unless this one is as good as straight.
        if solution.is_none() && system.bulge() >= self.tolerance {
            return (controls, f64::INFINITY);
        }
        let (mut error, slip) = error_at(&controls, probes, 0, self.tolerance);
        let turn = start.tangent.dot(end.tangent);
        let is_even = EVEN_HANDLES.contains(&(handles.x / handles.y))
            && USUAL_HANDLES.contains(&(handles.element_sum().abs() / chord));
        let is_gentle = turn > GENTLE_TURN && slip < GENTLE_SLIP && is_even;
        let is_wild = turn < if is_even { WILD_TURN } else { GENTLE_TURN }
            || slip > WILD_SLIP
            || start.speed * end.speed == 0.0;
        let wildness = usize::from(!is_gentle) + usize::from(is_wild);
        let seen = (SEEN[wildness] - slip * slip * UNSEEN_BY_SLIP).max(LEAST_SEEN);
        for set in 1..1 << wildness {
            if error <= seen * self.tolerance {
                let probes = self.probes(start, end.t - start.t, set);
                error = larger(error, error_at(&controls, &probes, set, self.tolerance).0);
            }
        }
        (controls, error / seen)
    }

    fn best_of(
        &self,
        solutions: impl Iterator<Item = DVec2>,
        start: &OffsetPoint,
        probes: &Probes,
        end: &OffsetPoint,
    ) -> Option<DVec2> {
        let judged =
            solutions.map(|handles| (handles, error_at(&controls(start, end, handles), probes, 0, 0.0).0));
        judged.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(handles, _)| handles)
    }

    /// The first place where the offset's speed changes sign, by the Illinois method.
    #[inline(always)]
    fn first_cusp(&self, start: &OffsetPoint, probes: &Probes, end: &OffsetPoint) -> Option<OffsetPoint> {
        let sign = (if start.speed == 0.0 { end.speed } else { start.speed }).signum();
        if (probes.speed * sign).simd_gt(f64x4::ZERO).all() && end.speed * sign >= 0.0 {
            return None;
        }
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
        (cusp.t > start.t).then_some(OffsetPoint { speed: 0.0, ..cusp })
    }
}

fn system_between(start: &OffsetPoint, end: &OffsetPoint) -> System {
    let curvatures = DVec2::new(start.turning, end.turning) / DVec2::new(start.speed, end.speed);
    System::new([start.position, end.position], [start.tangent, end.tangent], curvatures)
}

/// The handles that keep the source's parameter.
fn natural_handles(start: &OffsetPoint, end: &OffsetPoint) -> DVec2 {
    DVec2::new(start.speed, end.speed) * ((end.t - start.t) / 3.0)
}

fn controls(start: &OffsetPoint, end: &OffsetPoint, handles: DVec2) -> [DVec2; 4] {
    let (from, to) = (start.position, end.position);
    [from, from + start.tangent * handles.x, to - end.tangent * handles.y, to]
}

#[inline(always)]
fn turns_sharply(start: &OffsetPoint, probes: &Probes, end: &OffsetPoint) -> bool {
    let FourVec2 { x, y } = probes.tangent;
    let ([x0, x1, x2, x3], [y0, y1, y2, y3]) = (x.to_array(), y.to_array());
    let before =
        FourVec2 { x: [start.tangent.x, x0, x1, x2].into(), y: [start.tangent.y, y0, y1, y2].into() };
    !(before.dot(probes.tangent).simd_gt(f64x4::splat(WIDEST_TURN)).all()
        && end.tangent.dot(DVec2::new(x3, y3)) > WIDEST_TURN)
}

/// The greatest distance from `probes` to a cubic, and of its parameter from theirs.
///
/// Newton's method looks for the cubic's point on each probe's normal; where it falls short the
/// error is overstated, never hidden.
#[inline(always)]
fn error_at(controls: &[DVec2; 4], probes: &Probes, set: usize, tolerance: f64) -> (f64, f64) {
    /// It starts a slip away from the answer, and each step doubles the digits.
    const NEWTON_STEPS: usize = 3;
    /// What is left after a step is far less than what it removed, so it stops at so many tolerances.
    const NEAR_ENOUGH: f64 = 4.0;
    let [a, b, c, d] = PowerCubic::of(*controls).0;
    let terms =
        [FourVec2::splat(a) - probes.position, FourVec2::splat(b), FourVec2::splat(c), FourVec2::splat(d)];
    let along = [0, 1, 2, 3].map(|power| terms[power].dot(probes.tangent));
    let mut s = f64x4::from(PROBES[set]);
    for _ in 0..NEWTON_STEPS {
        let (squared, cubic) = (s * s, along[3] * s);
        let value = along[0] + along[1] * s + (along[2] + cubic) * squared;
        let slope = along[1] + (along[2] * 2.0 + cubic * 3.0) * s;
        s -= value / slope;
        if value.abs().simd_lt(f64x4::splat(NEAR_ENOUGH * tolerance)).all() {
            break;
        }
    }
    let s = s.fast_max(f64x4::ZERO).fast_min(f64x4::ONE);
    let miss = terms[0] + terms[1] * s + (terms[2] + terms[3] * s) * (s * s);
    let squares = miss.dot(miss);
    let error = if squares.is_nan().any() { f64::INFINITY } else { largest(squares).sqrt() };
    (error, largest((s - f64x4::from(PROBES[set])).abs()))
}

fn largest(four: f64x4) -> f64 {
    let [a, b, c, d] = four.to_array();
    larger(larger(a, b), larger(c, d))
}

/// One instruction, where `f64::max` spends several on NaN.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
