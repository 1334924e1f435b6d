//! Results do not depend on the number of threads.

use arcrail::geometry::Spline;
use arcrail::glam::DVec3;

use crate::support::{Outcome, Sandbox};

/// Enough points that every stage is split into several tasks.
fn wave(height: f64) -> impl Iterator<Item = DVec3> {
    (0..2100).map(f64::from).map(move |k| DVec3::new(k, (0.2 * k).sin(), height * (0.13 * k).cos()))
}

#[test]
fn commands_write_the_same_bytes() {
    let list = |height| wave(height).map(|p| format!("({}, {}, {}),", p.x, p.y, p.z)).collect::<String>();
    let sandbox = Sandbox::with_scene(&format!(
        r#"curves: {{
            "path": Spline(points: [{}]), "flat": Spline(points: [{}]), "beside": Offset(curve: "flat", distance: 0.3),
        }},
        cameras: {{"camera": Camera(path: "path", seconds: 20)}}"#,
        list(1.0),
        list(0.0)
    ));
    for command in [
        "check scene.ron --json",
        "export scene.ron -o - --only camera",
        "export scene.ron -o - --format dxf",
    ] {
        let [one, three] = ["1", "3"].map(|threads| {
            Outcome::of(sandbox.command().args(command.split(' ')).env("RAYON_NUM_THREADS", threads))
                .succeeds()
                .stdout
        });
        assert!(one == three && !one.is_empty(), "{command}");
    }
}

#[test]
fn batches_of_positions_are_the_same() {
    let curve = Spline::new(wave(1.0)).build().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let mut positions = vec![DVec3::NAN; 100_000];
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| curve.sample_positions(&mut positions));
        positions
    });
    assert!(one == three);
}
