//! Positions and frames at constant speed along a path of 1,000 points.

use std::hint::black_box;

use arcrail::geometry::{FrameMode, Frames, Spline};
use arcrail::glam::DVec3;
use bevy_math::Vec3;
use bevy_math::cubic_splines::{CubicCardinalSpline, CubicGenerator};

use crate::inputs::{curvo_through, path};
use crate::timing::{heading, on_one_thread, race, row, unevenness, verdict};

const POINTS: usize = 1000;
const POSITIONS: usize = 1_000_000;

/// curvo needs seconds for these.
const FRAMES: usize = 20_000;

/// How much the arc length between samples varies. `between` gives a point about halfway from one
/// sample to the next, from which Huygens's rule makes an arc of the chord.
fn speed_variation(samples: &[DVec3], between: impl Fn(usize) -> DVec3) -> String {
    let arc = |(index, &[from, to]): (usize, &[DVec3; 2])| {
        let middle = between(index);
        (4.0 * (from.distance(middle) + middle.distance(to)) - from.distance(to)) / 3.0
    };
    format!("speed varies by {:.1e}", unevenness(samples.array_windows().enumerate().map(arc)))
}

pub fn positions() {
    let points = path(POINTS);
    let spline = Spline::new(points.clone());
    let curve = spline.build().unwrap();
    let peer =
        CubicCardinalSpline::new_catmull_rom(points.iter().map(|point| point.as_vec3())).to_curve().unwrap();
    let pace = peer.segments().len() as f32 / (POSITIONS - 1) as f32;
    let (mut ours, mut theirs) = (vec![DVec3::ZERO; POSITIONS], vec![Vec3::ZERO; POSITIONS]);
    let mut rebuilt = ours.clone();
    let [our_time, their_time, with_build] = on_one_thread(|| {
        race([
            &mut || curve.sample_positions(black_box(&mut ours)),
            &mut || {
                (0..).zip(black_box(&mut theirs)).for_each(|(k, slot)| *slot = peer.position(k as f32 * pace))
            },
            &mut || spline.build().unwrap().sample_positions(black_box(&mut rebuilt)),
        ])
    });

    let exact = |k: f64| curve.position(k * curve.length() / (POSITIONS - 1) as f64);
    let miss = (0..).zip(&ours).map(|(k, point)| point.distance(exact(f64::from(k)))).fold(0.0, f64::max);
    let error = format!("{}, {miss:.1e} off the curve", speed_variation(&ours, |k| exact(k as f64 + 0.5)));
    let theirs: Vec<_> = theirs.iter().map(|point| point.as_dvec3()).collect();
    heading("1,000,000 positions along 1,000 points, one thread");
    row("arcrail", our_time, our_time, &error);
    row("arcrail, building the curve too", with_build, our_time, "");
    row("bevy_math Catmull-Rom, f32", their_time, our_time, &speed_variation(&theirs, |k| theirs[k]));
    verdict("no slower than bevy_math", our_time <= their_time);
}

pub fn frames() {
    let points = path(POINTS);
    let frames_of = |count| {
        let curve = Spline::new(points.clone()).build().unwrap();
        (Frames::new(&curve, FrameMode::RotationMinimizing, DVec3::Y).sample(count), curve)
    };
    let peer = curvo_through(&points);
    let divide = || {
        let places = peer.try_divide_by_count(FRAMES - 1).unwrap();
        let parameters: Vec<_> = places.iter().map(|place| place.parameter()).collect();
        black_box(peer.compute_frenet_frames(&parameters));
        parameters
    };
    let mut parameters = Vec::new();
    let [our_time, million, fitting, dividing] = on_one_thread(|| {
        race([
            &mut || drop(black_box(frames_of(FRAMES))),
            &mut || drop(black_box(frames_of(POSITIONS))),
            &mut || drop(black_box(curvo_through(&points))),
            &mut || parameters = divide(),
        ])
    });

    let our_error = |count: usize| {
        let (frames, curve) = frames_of(count);
        let positions: Vec<_> = frames.iter().map(|frame| frame.position).collect();
        speed_variation(&positions, |k| {
            curve.position((k as f64 + 0.5) * curve.length() / (count - 1) as f64)
        })
    };
    let peer_at = |parameter| DVec3::from_slice(peer.point_at(parameter).coords.as_slice());
    let theirs: Vec<_> = parameters.iter().copied().map(peer_at).collect();
    let their_error = speed_variation(&theirs, |k| peer_at(f64::midpoint(parameters[k], parameters[k + 1])));
    heading("20,000 frames along 1,000 points, set-up included, one thread");
    row("arcrail", our_time, our_time, &our_error(FRAMES));
    row("curvo", fitting + dividing, our_time, &their_error);
    row("curvo, without its set-up", dividing, our_time, "");
    row("arcrail, 1,000,000 frames", million, our_time, &our_error(POSITIONS));
    verdict("20× as fast as curvo", fitting + dividing >= 20.0 * our_time);
}
