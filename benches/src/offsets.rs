//! The untrimmed offsets of 10,000 cubics.

use std::hint::black_box;

use arcrail::geometry::CubicOffset;
use arcrail::glam::DVec2;
use fastrand::Rng;
use kurbo::offset::offset_cubic;
use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveDeriv, ParamCurveNearest, Point};
use rayon::prelude::*;

use crate::timing::{heading, race, row, verdict};

const CUBICS: usize = 10_000;

/// Points of each true offset whose distance from the result is measured.
const SAMPLES: u32 = 200;

/// A cubic in the unit square, and a distance of 0.01 to 0.1 to its right or left.
type Job = ([DVec2; 4], f64);

fn cubic(controls: [DVec2; 4]) -> CubicBez {
    let [p0, p1, p2, p3] = controls.map(|control| Point::new(control.x, control.y));
    CubicBez::new(p0, p1, p2, p3)
}

fn ours(&(controls, distance): &Job, tolerance: f64, cubics: &mut Vec<[DVec2; 4]>) {
    cubics.clear();
    CubicOffset::new(controls, distance).approximate(tolerance, cubics).unwrap();
}

/// kurbo's positive side is the left.
fn theirs(&(controls, distance): &Job, tolerance: f64, path: &mut BezPath) {
    offset_cubic(cubic(controls), -distance, tolerance, path);
}

/// The greatest distance from the true offset to `result`, by kurbo's own `nearest`.
fn error(&(controls, distance): &Job, result: &[CubicBez]) -> f64 {
    let (source, mut worst, mut last) = (cubic(controls), 0.0_f64, 0);
    for t in (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES)) {
        let exact = source.eval(t) - source.deriv().eval(t).to_vec2().normalize().turn_90() * distance;
        let mut least = f64::INFINITY;
        for index in (last..result.len()).chain(0..last) {
            let miss = result[index].nearest(exact, 1e-11).distance_sq.sqrt();
            if miss < least {
                (least, last) = (miss, index);
            }
            if least <= worst {
                break;
            }
        }
        worst = worst.max(least);
    }
    worst
}

/// The number of cubics in all results, and the errors in words.
fn judge(jobs: &[Job], tolerance: f64, result: impl Fn(&Job) -> Vec<CubicBez> + Sync) -> (usize, String) {
    let judge_one = |job| {
        let result = result(job);
        (result.len(), error(job, &result))
    };
    let (counts, errors): (Vec<_>, Vec<_>) = jobs.par_iter().map(judge_one).unzip();
    let (count, over) = (counts.iter().sum(), errors.iter().filter(|&&error| error > tolerance).count());
    let worst = errors.into_iter().fold(0.0, f64::max);
    (count, format!("{count} cubics, worst error {worst:.2e}, {over} over the tolerance"))
}

pub fn run() {
    let mut random = Rng::with_seed(1);
    let job = |_| {
        let controls = [(); 4].map(|()| DVec2::new(random.f64(), random.f64()));
        (controls, (0.01 + 0.09 * random.f64()) * if random.bool() { 1.0 } else { -1.0 })
    };
    let jobs: Vec<Job> = (0..CUBICS).map(job).collect();
    for (tolerance, factor) in [(1e-3, 1.3), (1e-6, 1.0)] {
        let (mut cubics, mut path) = (Vec::new(), BezPath::new());
        let [our_time, their_time] = race([
            &mut || jobs.iter().for_each(|job| ours(job, tolerance, black_box(&mut cubics))),
            &mut || jobs.iter().for_each(|job| theirs(job, tolerance, black_box(&mut path))),
        ]);
        let (our_count, our_error) = judge(&jobs, tolerance, |job| {
            let mut cubics = Vec::new();
            ours(job, tolerance, &mut cubics);
            cubics.into_iter().map(cubic).collect()
        });
        let (their_count, their_error) = judge(&jobs, tolerance, |job| {
            let mut path = BezPath::new();
            theirs(job, tolerance, &mut path);
            path.segments().map(|segment| segment.to_cubic()).collect()
        });
        heading(&format!("Offsets of 10,000 cubics within {tolerance:e}, one thread"));
        row("arcrail, G2", our_time, our_time, &our_error);
        row("kurbo, G1", their_time, our_time, &their_error);
        verdict(&format!("at most {factor}× kurbo's time"), our_time <= factor * their_time);
        verdict("no more cubics than kurbo", our_count <= their_count);
    }
}
