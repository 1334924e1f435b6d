//! The plugin's time for many followers on one path, and from a moved point to a new mesh.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use arcrail::geometry::Resolution;
use arcrail::plugin::{Along, ArcrailPlugin, Follower, Profile, Spline, Sweep};
use bevy::prelude::*;

fn main() {
    followers();
    moved_point(16, 256, 16);
    moved_point(1000, 16_000, 32);
}

/// An app with a wavy loop through so many points.
fn app_with_path(points: u32) -> (App, Entity) {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, AssetPlugin::default(), ArcrailPlugin)).init_asset::<Mesh>();
    let point = |k: u32| {
        let t = f64::from(k) * TAU / f64::from(points);
        let reach = 400.0 + 150.0 * (7.0 * t).cos();
        [reach * t.cos(), 20.0 * (5.0 * t).sin(), reach * t.sin()]
    };
    let spline = Spline::new((0..points).map(point)).closed(true);
    let path = app.world_mut().spawn((spline, Transform::default())).id();
    (app, path)
}

fn median_time(rounds: usize, mut job: impl FnMut()) -> Duration {
    let timed = |_| {
        let start = Instant::now();
        job();
        start.elapsed()
    };
    let mut times: Vec<_> = (0..rounds).map(timed).collect();
    times.sort();
    times[rounds / 2]
}

fn followers() {
    const FOLLOWERS: u32 = 10_000;
    let (mut app, path) = app_with_path(100);
    let car = |k: u32| (Follower::at(f64::from(k) * 7.3).speed(20.0).offset([2.0, 0.0, 0.0]), Along(path));
    app.world_mut().spawn_batch((0..FOLLOWERS).map(car));
    println!("{FOLLOWERS} followers: {:.2?} a frame", median_time(300, || app.update()));
}

fn moved_point(points: u32, steps: usize, sides: usize) {
    /// Leaves the cores to the builds, as a game that waits for its screen does.
    const BETWEEN_FRAMES: Duration = Duration::from_millis(1);
    let (mut app, path) = app_with_path(points);
    let sweep = Sweep::new(Profile::Circle(0.1)).resolution(Resolution::Grid { steps, sides });
    let tube = app.world_mut().spawn((sweep, Along(path))).id();
    let mesh = |app: &App| app.world().get::<Mesh3d>(tube).map(|mesh| mesh.id());
    let mut longest_frames = Vec::new();
    let time = median_time(40, || {
        let (before, mut longest) = (mesh(&app), Duration::ZERO);
        app.world_mut().get_mut::<Spline>(path).unwrap().points[5].y += 0.01;
        loop {
            longest = longest.max(median_time(1, || app.update()));
            if mesh(&app) != before {
                return longest_frames.push(longest);
            }
            std::thread::sleep(BETWEEN_FRAMES);
        }
    });
    longest_frames.sort();
    let frame = longest_frames[longest_frames.len() / 2];
    println!(
        "A moved point of {points} to a mesh of {steps} × {sides}: {time:.2?}, longest frame {frame:.2?}"
    );
}
