//! The plugin's time for a frame with many followers on one path.

use std::time::Instant;

use arcrail::plugin::{Along, ArcrailPlugin, Follower, Spline};
use bevy::prelude::*;

const FOLLOWERS: u32 = 10_000;
const FRAMES: usize = 300;

fn main() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, ArcrailPlugin));
    let point = |k: u8| {
        let t = f64::from(k) * std::f64::consts::TAU / 100.0;
        let reach = 400.0 + 150.0 * (7.0 * t).cos();
        [reach * t.cos(), 20.0 * (5.0 * t).sin(), reach * t.sin()]
    };
    let path =
        app.world_mut().spawn((Spline::new((0..100).map(point)).closed(true), Transform::default())).id();
    let car = |k: u32| (Follower::at(f64::from(k) * 7.3).speed(20.0).offset([2.0, 0.0, 0.0]), Along(path));
    app.world_mut().spawn_batch((0..FOLLOWERS).map(car));

    let mut frame = || {
        let start = Instant::now();
        app.update();
        start.elapsed()
    };
    let first = frame();
    let mut times: Vec<_> = (0..FRAMES).map(|_| frame()).collect();
    times.sort();
    let (least, median) = (times[0], times[FRAMES / 2]);
    println!("{FOLLOWERS} followers: median {median:.2?} a frame, least {least:.2?}, first {first:.2?}");
}
