//! A tube of a million triangles, with normals and UVs, from 1,000 points.

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use arcrail::geometry::{Profile, Resolution, Spline, SurfaceMesh, Sweep};
use arcrail::glam::{DVec3, Vec3};
use curvo::prelude::{NurbsCurve3D, NurbsSurface, SurfaceTessellation3D};
use nalgebra::{Point3, Vector3};

use crate::inputs::{curvo_through, path};
use crate::timing::{heading, on_one_thread, race, row, unevenness, verdict};

/// With this variable set, the benchmark times the one contestant that it names, once.
pub const CHILD: &str = "ARCRAIL_BENCH_TUBE";

const STEPS: usize = 16_000;
const SIDES: usize = 32;
const RADIUS: f64 = 0.1;

fn ours(points: &[DVec3]) -> SurfaceMesh {
    let rail = Spline::new(points.iter().copied()).build().unwrap();
    let sweep = Sweep::new(Profile::Circle(RADIUS)).caps(false);
    sweep.resolution(Resolution::Grid { steps: STEPS, sides: SIDES }).build(&rail).unwrap().mesh()
}

fn curvo(points: &[DVec3]) -> SurfaceTessellation3D<f64> {
    let circle = NurbsCurve3D::try_circle(&Point3::origin(), &Vector3::x(), &Vector3::y(), RADIUS).unwrap();
    NurbsSurface::try_sweep(&circle, &curvo_through(points), Some(3))
        .unwrap()
        .regular_tessellate(SIDES, STEPS)
}

/// Allocates the same four buffers, and writes to every element.
fn fill_buffers() {
    let vertices = 0..((STEPS + 1) * (SIDES + 1)) as u32;
    let vectors = || vertices.clone().map(|k| [k as f32; 3]).collect::<Vec<_>>();
    let uvs: Vec<_> = vertices.clone().map(|k| [k as f32; 2]).collect();
    black_box((vectors(), vectors(), uvs, (0..(6 * STEPS * SIDES) as u32).collect::<Vec<_>>()));
}

pub fn as_child(contestant: &str) -> ExitCode {
    let (points, start) = (path(1000), Instant::now());
    if contestant == "arcrail" {
        drop(black_box(ours(&points)))
    } else {
        fill_buffers()
    }
    print!("{}", start.elapsed().as_secs_f64());
    ExitCode::SUCCESS
}

/// Our best time and the buffers', each in a new process, where the allocator has nothing to reuse.
fn first_times() -> [f64; 2] {
    const RUNS: usize = 30;
    let time = |contestant| {
        let output = Command::new(std::env::current_exe().unwrap()).env(CHILD, contestant).output().unwrap();
        String::from_utf8_lossy(&output.stdout).parse::<f64>().unwrap()
    };
    (0..RUNS).fold([f64::INFINITY; 2], |[ours, buffers], _| {
        [ours.min(time("arcrail")), buffers.min(time("buffers"))]
    })
}

/// The best time and the vertices, unless Node or three.js is missing.
fn three(points: &[DVec3]) -> Option<(f64, Vec<DVec3>)> {
    let points: Vec<_> = points.iter().map(DVec3::to_array).collect();
    let job = format!(
        r#"{{"points": {points:?}, "steps": {STEPS}, "sides": {SIDES}, "radius": {RADIUS}, "runs": 8}}"#
    );
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/three/tube.js");
    let mut node =
        Command::new("node").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    node.stdin.take()?.write_all(job.as_bytes()).ok()?;
    let output = node.wait_with_output().ok()?.stdout;
    let numbers: Vec<_> = output.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();
    let (&seconds, positions) = numbers.split_first()?;
    Some((seconds.into(), positions.as_chunks().0.iter().map(|&xyz| Vec3::from(xyz).as_dvec3()).collect()))
}

/// What the vertices alone tell: how round the rings are, and how evenly they are spaced.
fn error(vertices: &[DVec3]) -> String {
    let rings = vertices.chunks_exact(SIDES + 1).map(|ring| &ring[..SIDES]);
    let centers: Vec<_> = rings.clone().map(|ring| ring.iter().sum::<DVec3>() / SIDES as f64).collect();
    assert_eq!(centers.len(), STEPS + 1);
    let radii =
        rings.zip(&centers).flat_map(|(ring, center)| ring.iter().map(|vertex| vertex.distance(*center)));
    let radius = radii.map(|radius| (radius / RADIUS - 1.0).abs()).fold(0.0, f64::max);
    let spacing = unevenness(centers.array_windows().map(|[from, to]| from.distance(*to)));
    format!("radius varies by {radius:.1e}, spacing by {spacing:.1e}")
}

pub fn run() {
    let points = path(1000);
    let [our_time, fill_time] = race([&mut || drop(black_box(ours(&points))), &mut fill_buffers]);
    let [alone] = on_one_thread(|| race([&mut || drop(black_box(ours(&points)))]));
    let [our_first, fill_first] = first_times();
    let mut theirs = Vec::new();
    let [curvo_time] = race([&mut || theirs = curvo(&points).points().clone()]);

    let vertices: Vec<_> = ours(&points).positions.iter().map(|&xyz| Vec3::from(xyz).as_dvec3()).collect();
    let ring_by_ring = (0..=STEPS).flat_map(|step| (0..=SIDES).map(move |side| side * (STEPS + 1) + step));
    let theirs: Vec<_> =
        ring_by_ring.map(|index| DVec3::from_slice(theirs[index].coords.as_slice())).collect();
    heading("A tube of 16,000 × 32 cells with normals and UVs, from 1,000 points");
    row(&format!("arcrail, {} threads", rayon::current_num_threads()), our_time, our_time, &error(&vertices));
    row("arcrail, one thread", alone, our_time, "");
    row("allocating and filling the buffers", fill_time, our_time, "");
    row("arcrail, in a new process", our_first, our_time, "");
    row("the buffers, in a new process", fill_first, our_time, "");
    row("curvo", curvo_time, our_time, &error(&theirs));
    match three(&points) {
        Some((three_time, vertices)) => {
            row("three.js TubeGeometry", three_time, our_time, &error(&vertices));
            verdict("20× as fast as three.js", three_time >= 20.0 * our_time);
        }
        None => println!("  three.js did not run; it needs Node, and `npm install` in benches/three"),
    }
    verdict("20× as fast as curvo", curvo_time >= 20.0 * our_time);
    verdict("at most 3× the buffers' time, in a new process", our_first <= 3.0 * fill_first);
    verdict("at most 4× the buffers' time, when repeated", our_time <= 4.0 * fill_time);
}
