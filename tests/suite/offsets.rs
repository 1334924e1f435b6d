//! Offsets of regions in scenes, and as tool paths.

use std::f64::consts::{PI, TAU};

use arcrail::geometry::{Curve, Offset, Region};
use arcrail::glam::DVec3;
use arcrail::scene::Scene;
use arcrail::scene::export::{ExportOptions, Format};

use crate::drawings::cut;
use crate::support::{Sandbox, assert_near, in_repository};

/// A plate with a window, a washer in that window, and a pin hole.
const PLATE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg"><path fill-rule="evenodd" d="M0 0H60V40H0Z
    M5 5H35V35H5Z M10 20a10 10 0 0 0 20 0a10 10 0 0 0-20 0Z M16 20a4 4 0 0 0 8 0a4 4 0 0 0-8 0Z
    M49 20a1 1 0 0 0 2 0a1 1 0 0 0-2 0Z"/></svg>"#;

const RING: &str = r#"curves: {
        "rim": Spline(points: [(9, 0), (0, 9), (-9, 0)], closed: true),
        "bore": Spline(points: [(4, 0), (0, 4), (-4, 0)], closed: true),
        "mark": Spline(points: [(5, 0), (8, 0)]),
    }"#;

fn with_plate() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("plate.svg", PLATE);
    sandbox
}

/// What a program's comments call each of its cuts, and the length of that cut.
#[track_caller]
fn assert_cuts(program: &str, expected: &[(&str, f64)]) {
    let cuts: Vec<_> = program.split("\n(").skip(1).collect();
    assert_eq!(cuts.len(), expected.len(), "{program}");
    for (text, (title, length)) in cuts.into_iter().zip(expected) {
        assert!(text.starts_with(title), "{title} is not {text}");
        assert_near(cut(text).0, *length, 1e-3);
    }
}

#[test]
fn a_drawing_is_cut_from_the_inside_out() {
    let run = with_plate().run("export plate.svg --offset 0.5 -o - --format ngc").succeeds();
    let (holes, outline) = ([("hole", 116.0), ("hole", PI)], [("outline", 200.0 + PI)]);
    assert_cuts(
        &run.stdout,
        &[&[("hole", 3.5 * TAU), ("outline", 10.5 * TAU)][..], &holes, &outline].concat(),
    );
    assert!(run.stdout.contains("\nG61\n") && !run.stdout.contains("G64") && !run.stderr.contains("warning"));
}

#[test]
fn without_an_offset_a_drawing_is_cut_once() {
    let program = with_plate().run("export plate.svg -o - --format ngc").succeeds().stdout;
    assert_near(cut(&program).0, 320.0 + 15.0 * TAU, 1e-3);
}

#[test]
fn a_cutter_that_does_not_fit_is_reported() {
    let sandbox = with_plate();
    sandbox
        .run("export plate.svg --offset 1.5 -o a.ngc")
        .ends_with(0, &["warning", "3 wide", "holes from 3 to 2"]);
    sandbox.run("export plate.svg --offset -20 -o a.ngc").ends_with(1, &["leaves nothing"]);
    sandbox.run("export plate.svg --offset nan -o a.ngc").ends_with(2, &["give a number"]);
    sandbox.run("export plate.svg --offset 1 -o a.stl").ends_with(2, &["SVG, DXF and G-code"]);
    Sandbox::with_scene(r#"curves: {"a": Spline(points: [(0, 0), (1, 1)])}"#)
        .run("export scene.ron --offset 1 -o a.svg")
        .ends_with(1, &["no curve is closed"]);
}

#[test]
fn a_written_region_reads_back_with_its_holes() {
    let sandbox = with_plate();
    let area = 61.0 * 41.0 - (1.0 - 0.25 * PI) - 29.0 * 29.0 + PI * (10.5 * 10.5 - 3.5 * 3.5 - 0.25);
    for file in ["cut.svg", "cut.dxf"] {
        sandbox.run(&format!("export plate.svg --offset 0.5 -o {file}")).succeeds();
        sandbox.write("back.ron", format!(r#"Scene(regions: {{"a": File(path: "{file}")}})"#));
        let report = sandbox.run("check back.ron --json").json();
        assert_near(report["regions"]["a"]["area"].as_f64().unwrap(), area, 1e-4);
        assert_eq!(report["regions"]["a"]["holes"], 3);
    }
}

#[test]
fn a_scene_offsets_regions_and_cuts_each_line_once() {
    let sandbox = Sandbox::with_scene(&format!(
        r#"{RING}, regions: {{
            "cut": Offset(region: "ring", distance: 1, tolerance: 1e-6),
            "ring": Loops(curves: ["rim", "bore"]),
            "gone": Offset(region: "ring", distance: -3),
        }}"#
    ));
    let report = sandbox.run("check scene.ron --json").ends_with(0, &["nothing is left of \"ring\""]).json();
    assert_near(report["regions"]["cut"]["area"].as_f64().unwrap(), 91.0 * PI, 1e-9);
    assert_eq!(report["regions"]["gone"]["loops"], 0);
    let all =
        sandbox.run("export scene.ron -o - --format ngc").ends_with(0, &["3 items", "it is empty"]).stdout;
    let cut = [("hole in cut", 3.0 * TAU), ("outline of cut", 10.0 * TAU)];
    let ring = [("hole in ring", 4.0 * TAU), ("outline of ring", 9.0 * TAU)];
    assert_cuts(&all, &[&[("curve mark", 3.0)][..], &cut, &ring].concat());
    assert_cuts(&sandbox.run("export scene.ron -o - --format ngc --only cut").succeeds().stdout, &cut);
}

#[test]
fn the_frozen_sample_keeps_its_areas() {
    let scene = Scene::open(in_repository("tests/frozen/v1/region-offsets.ron")).unwrap();
    for (name, area) in [("grown", 91.0 * PI), ("shrunk", 39.0 * PI)] {
        assert_near(scene.region(name).unwrap().area(), area, 1e-9);
    }
}

#[test]
fn the_library_offsets_closed_curves_as_a_region() {
    let mut options = ExportOptions::default();
    options.offset = Some(1.0);
    let (scene, mut program) = (Scene::parse(&format!("Scene({RING})"), ".").unwrap(), Vec::new());
    let said = scene.export(Format::Gcode, &options, &mut program).unwrap();
    assert_cuts(&String::from_utf8(program).unwrap(), &[("hole", 3.0 * TAU), ("outline", 10.0 * TAU)]);
    assert!(
        matches!(&said[..], [warning] if warning.to_string().contains("\"mark\": it is left out")),
        "{said:?}"
    );
}

#[test]
fn an_offset_that_crosses_its_source_says_so() {
    let eight = "Spline(points: [(2, 1), (3, 0), (2, -1), (-2, 1), (-3, 0), (-2, -1)], closed: true)";
    Sandbox::with_scene(&format!(r#"curves: {{"8": {eight}, "lane": Offset(curve: "8", distance: 0.2)}}"#))
        .run("check scene.ron")
        .ends_with(0, &["warning", "\"8\" crosses itself"]);
}

fn distance_to(region: &Region, point: DVec3) -> f64 {
    let gap = |curve: &Curve| point.distance(point.clamp(curve.bounds().min, curve.bounds().max));
    let mut loops: Vec<_> = region.loops().map(|curve| (gap(curve), curve)).collect();
    loops.sort_by(|a, b| a.0.total_cmp(&b.0));
    loops.into_iter().fold(f64::INFINITY, |least, (gap, curve)| {
        if gap < least { least.min(curve.position(curve.nearest(point)).distance(point)) } else { least }
    })
}

/// The offset is at its distance everywhere, and is everywhere that a point beside the source is.
#[test]
#[ignore = "reads ../shared/data"]
fn real_drawings_offset_both_ways() {
    const SAMPLES: u32 = 12;
    let along = |curve: &Curve| {
        let at = |k: u32| curve.point(curve.length() * (f64::from(k) + 0.37) / f64::from(SAMPLES));
        (0..SAMPLES).map(at).collect::<Vec<_>>()
    };
    let files =
        std::fs::read_dir(in_repository("../shared/data/drawings")).unwrap().map(|file| file.unwrap().path());
    let files: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|end| end == "svg" || end == "dxf")).collect();
    assert!(files.len() >= 14);
    for file in files {
        let scene = Scene::open(&file).unwrap();
        let (_, source) = scene.regions().next().unwrap();
        let size = source.bounds().unwrap().size();
        for share in [0.002, -0.002, 0.012, -0.012, 0.05, -0.05] {
            let (distance, tolerance, case) = (share * size, 1e-5 * size, format!("{file:?} by {share}"));
            let result = source.offset(Offset::new(distance).tolerance(tolerance)).expect(&case);
            assert!((result.area() - source.area()) * distance > 0.0, "{case}");
            for on in result.loops().flat_map(along) {
                assert!((distance_to(source, on.position) - distance.abs()).abs() <= tolerance, "{case}");
            }
            for on in source.loops().flat_map(along) {
                let beside = on.position + on.tangent.cross(DVec3::Z) * distance;
                let is_clear = distance_to(source, beside) > distance.abs() - 1e-9 * size;
                assert!(!is_clear || distance_to(&result, beside) <= tolerance, "{case} misses {beside}");
            }
        }
    }
}
