//! Loading and sorting 3 million Gaussian splats of degree 3.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use arcrail::scene::Scene;

use crate::timing::{on_one_thread, race, verdict};

/// With this variable set, the job only opens the scene that it names, and reports what that took.
const CHILD: &str = "ARCRAIL_BENCH_SPLATS";

const COUNT: usize = 3_000_000;

/// The camera starts outside the cube, and sees all of it.
const SCENE: &str = r#"Scene(
    curves: {"path": Spline(points: [(16, 12, 23), (8, 6, 11.5)])},
    cameras: {"shot": Camera(path: "path", fov: 70)},
    backdrop: ["cube.ply"],
)"#;

/// A cube of splats in no order, laid out as trainers write them.
fn write_ply(path: &Path) {
    let numbered = |stem: &'static str, count| (0..count).map(move |k| format!("{stem}_{k}"));
    let mut columns = Vec::new();
    columns.extend(["x", "y", "z", "nx", "ny", "nz"].map(|name| (name.to_owned(), -10.0..10.0)));
    columns.extend(numbered("f_dc", 3).chain(numbered("f_rest", 45)).map(|name| (name, -0.5..0.5)));
    columns.push(("opacity".to_owned(), -3.0..3.0));
    columns.extend(numbered("scale", 3).map(|name| (name, -6.0..-3.0)));
    columns.extend(numbered("rot", 4).map(|name| (name, -1.0..1.0_f32)));

    let (mut out, mut random) = (BufWriter::new(File::create(path).unwrap()), fastrand::Rng::with_seed(1));
    let properties: String = columns.iter().map(|(name, _)| format!("property float {name}\n")).collect();
    write!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {COUNT}\n{properties}end_header\n")
        .unwrap();
    for (_, range) in (0..COUNT).flat_map(|_| &columns) {
        out.write_all(&(range.start + random.f32() * (range.end - range.start)).to_le_bytes()).unwrap();
    }
    out.flush().unwrap();
}

/// Prints seconds and megabytes. Only Linux tells the second; elsewhere it is NaN.
fn open_as_child(scene: &Path) {
    let start = Instant::now();
    let _scene = black_box(Scene::open(scene).unwrap());
    let seconds = start.elapsed().as_secs_f64();
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    let kibibytes = peak.and_then(|word| word.parse().ok()).unwrap_or(f64::NAN);
    print!("{seconds} {}", kibibytes * 1024.0 / 1e6);
}

/// In a new process, whose peak of memory is the scene's own.
fn seconds_and_megabytes_to_open(scene: &Path) -> [f64; 2] {
    let output =
        Command::new(std::env::current_exe().unwrap()).arg("splats").env(CHILD, scene).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let said = String::from_utf8_lossy(&output.stdout);
    [0, 1].map(|word| said.split_whitespace().nth(word).unwrap().parse().unwrap())
}

pub fn run() {
    if let Some(scene) = std::env::var_os(CHILD) {
        return open_as_child(scene.as_ref());
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.ron");
    write_ply(&folder.path().join("cube.ply"));
    fs::write(&path, SCENE).unwrap();
    let [seconds, megabytes] = seconds_and_megabytes_to_open(&path);

    let scene = Scene::open(&path).unwrap();
    let pose = scene.camera("shot").unwrap().pose(0.0);
    let sort = || assert_eq!(black_box(scene.splats_far_to_near(&pose, 16.0 / 9.0)).len(), COUNT);
    let [together] = race([&mut || sort()]);
    let [alone] = on_one_thread(|| race([&mut || sort()]));

    println!("\n3 million splats of degree 3, from a PLY file, all in sight");
    println!("  opening the scene: {seconds:.2} s, {megabytes:.0} MB at the peak");
    let threads = rayon::current_num_threads();
    println!("  sorting: {:.1} ms on {threads} threads, {:.1} ms on one", together * 1e3, alone * 1e3);
    verdict("opens in 5 s and 1.5 GB", seconds <= 5.0 && megabytes <= 1500.0);
    verdict("sorts in 60 ms", together <= 0.06);
}
