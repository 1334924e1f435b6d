//! Indexing a large backdrop, and routing a tour through a real one.

use std::hint::black_box;
use std::path::Path;

use arcrail::geometry::Obstacles;
use arcrail::glam::DVec3;
use arcrail::scene::Scene;
use fastrand::Rng;

use crate::timing::{heading, race, row, verdict};

/// Of a square terrain, which has two triangles in each: a million in all.
const CELLS: u32 = 708;

/// From the round room to the crossing, down the ramp, and by the long corridor to the tower.
const TOUR: &str = "[(40, 12, 0), (0, 12, -20), (-19, 6, -5), (19, 12, -45), (20, 17, -72)]";

/// Hills, with their triangles in no order.
fn terrain() -> Vec<[DVec3; 3]> {
    let corner = |x: u32, z: u32| {
        let (x, z) = (f64::from(x), f64::from(z));
        DVec3::new(x, 20.0 * (0.03 * x).sin() * (0.02 * z).cos(), z)
    };
    let cell = |(x, z)| {
        let (near, far) = (corner(x, z), corner(x + 1, z + 1));
        [[near, corner(x + 1, z), far], [near, far, corner(x, z + 1)]]
    };
    let mut triangles: Vec<_> = (0..CELLS * CELLS).map(|k| (k % CELLS, k / CELLS)).flat_map(cell).collect();
    Rng::with_seed(7).shuffle(&mut triangles);
    triangles
}

/// A `.splat` file with an opaque splat at each point.
fn splat_file(points: &[DVec3]) -> Vec<u8> {
    let splat = |point: &DVec3| {
        let numbers = point.as_vec3().to_array().into_iter().chain([0.5; 3]);
        numbers.flat_map(f32::to_le_bytes).chain([200, 200, 200, 255, 255, 128, 128, 128])
    };
    points.iter().flat_map(splat).collect()
}

fn open(spline: &str, backdrop: &str, folder: &Path) -> Scene {
    let text = format!(r#"Scene(curves: {{"path": Spline({spline})}}, backdrop: ["{backdrop}"])"#);
    Scene::parse(&text, folder).unwrap()
}

pub fn index() {
    let triangles = terrain();
    let points: Vec<_> = triangles.iter().map(|[a, b, c]| (a + b + c) / 3.0).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("hills.splat"), splat_file(&points)).unwrap();
    let overhead = "points: [(0, 50, 0), (700, 50, 700)], clearance: 1";
    let times = race([
        &mut || drop(black_box(Obstacles::from_triangles(triangles.iter().copied()))),
        &mut || drop(black_box(Obstacles::from_points(points.iter().copied()))),
        &mut || drop(black_box(open(overhead, "hills.splat", folder.path()))),
    ]);
    heading("Indexing a million");
    for (name, time) in ["triangles", "points", "splats, and reading them"].into_iter().zip(times) {
        row(name, time, times[0], "");
    }
    verdict("2 s", times.iter().all(|&time| time <= 2.0));
}

pub fn tour(data: &Path) {
    let folder = data.join("captures/interiors");
    if !folder.join("dungeon.obj").is_file() {
        println!("\nThe tour needs captures/interiors/dungeon.obj in the data folder.");
        return;
    }
    heading("Reading, indexing and routing a tour of five points through the dungeon");
    let mut slowest = 0.0_f64;
    for settings in ["clearance: 0.5", "clearance: 0.5, fair: true", "clearance: 0.1", "clearance: 1"] {
        let route = || open(&format!("points: {TOUR}, {settings}"), "dungeon.obj", &folder);
        let [time] = race([&mut || drop(black_box(route()))]);
        row(settings, time, time, &format!("{:.1} long", route().curve("path").unwrap().length()));
        slowest = slowest.max(time);
    }
    verdict("1 s", slowest <= 1.0);
}
