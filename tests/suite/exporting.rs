//! Exports from the library, and what they have in common.

use std::io;

use arcrail::glam::DVec3;
use arcrail::scene::Scene;
use arcrail::scene::export::{ExportError, ExportOptions, Format, Sampling};

use crate::support::{Sandbox, assert_near};

const SCENE: &str = r#"
    curves: {"path": Spline(points: [(8, 0), (0, 8), (-8, 0), (0, -8)], closed: true)},
    surfaces: {"2 \"tall\"": RoundedPrism(outline: [(1, 1), (3, 1), (3, 4), (1, 4)], height: 7, radius: 0.5)},
    cameras: {"path": Camera(path: "path", seconds: 10, look_at: Point((0, 0, 1)))},
    up: Z"#;

#[test]
fn the_library_writes_what_the_command_writes() {
    let sandbox = Sandbox::with_scene(SCENE);
    let scene = Scene::open(sandbox.path("scene.ron")).unwrap();
    let mut options = ExportOptions::default();
    options.tolerance = Some(0.05);
    for name in [
        "csv",
        "obj",
        "stl",
        "ply",
        "glb",
        "usd",
        "chan",
        "nerfstudio",
        "tum",
        "kitti",
        "svg",
        "dxf",
        "gcode",
    ] {
        let mut bytes = Vec::new();
        let said = scene.export(Format::named(name).unwrap(), &options, &mut bytes).unwrap();
        let messages: Vec<_> = said.iter().map(|said| said.message()).collect();
        sandbox
            .run(&format!("export scene.ron -o out --format {name} --tolerance 0.05"))
            .ends_with(0, &messages);
        assert!(bytes == std::fs::read(sandbox.path("out")).unwrap(), "{name}");
    }
}

#[test]
fn bad_options_write_nothing_and_a_full_writer_is_an_error() {
    let scene = Scene::parse(&format!("Scene({SCENE})"), ".").unwrap();
    type Spoil = fn(&mut ExportOptions);
    let faults: [(Spoil, &str); 4] = [
        (|options| options.sampling = Some(Sampling::Count(0)), "`sampling`"),
        (|options| options.tolerance = Some(f64::NAN), "`tolerance`"),
        (|options| options.fps = Some(0.0), "`fps`"),
        (|options| options.machining.feed = Some(-1.0), "`machining`"),
    ];
    for (spoil, field) in faults {
        let (mut options, mut bytes) = (ExportOptions::default(), Vec::new());
        spoil(&mut options);
        let refusal = scene.export(Format::Obj, &options, &mut bytes).unwrap_err();
        assert!(refusal.to_string().contains(field) && bytes.is_empty(), "{refusal}");
    }
    let full = scene.export(Format::Svg, &ExportOptions::default(), &mut [0; 9][..]);
    assert!(matches!(full, Err(ExportError::Write(error)) if error.kind() == io::ErrorKind::WriteZero));
}

#[test]
fn a_loop_takes_a_whole_number_of_equal_steps_at_any_rate() {
    let sandbox = Sandbox::with_scene(SCENE);
    for (fps, frames) in [(29.97, 300), (23.976, 240), (24.02, 240)] {
        let rows = sandbox
            .run(&format!("export scene.ron -o - --fps {fps}"))
            .ends_with(0, &["whole number of frames"])
            .rows();
        assert_eq!((rows.len(), rows[7][0]), (frames, 7.0 / fps));
        let at = |frame: usize| DVec3::from_slice(&rows[frame % frames][1..]);
        (1..frames)
            .for_each(|frame| assert_near(at(frame).distance(at(frame + 1)), at(0).distance(at(1)), 1e-9));
    }
    // Exact as it is, and too far from a whole number.
    for (fps, frames) in [(30.0, 300), (1.04, 11)] {
        let outcome = sandbox.run(&format!("export scene.ron -o - --fps {fps}"));
        assert!(outcome.stderr.is_empty() && outcome.rows().len() == frames, "{fps}");
    }
}

#[test]
fn an_obj_line_has_two_indices_a_record() {
    let text = Sandbox::with_scene(SCENE)
        .run("export scene.ron -o - --format obj --only path --count 4")
        .succeeds()
        .stdout;
    assert_eq!(
        Vec::from_iter(text.lines().filter(|line| line.starts_with('l'))),
        ["l 1 2", "l 2 3", "l 3 1"]
    );
}

#[test]
fn usd_has_valid_names_its_own_axes_and_w_first() {
    let sandbox = Sandbox::with_scene(SCENE);
    sandbox.run("export scene.ron -o a.usda --fps 24").succeeds();
    let text = sandbox.read("a.usda");
    let prims: Vec<_> = text.lines().map(str::trim).filter(|line| line.starts_with("def ")).collect();
    assert_eq!(
        prims,
        [
            r#"def Xform "root""#,
            r#"def Camera "path""#,
            r#"def Mesh "_2__tall_""#,
            r#"def BasisCurves "path_2""#
        ]
    );
    assert!(
        ["upAxis = \"Z\"", "timeCodesPerSecond = 24", "endTimeCode = 239"]
            .iter()
            .all(|line| text.contains(line))
    );
    let first = |attribute: &str| -> Vec<f64> {
        let samples = text.split_once(&format!("{attribute}.timeSamples")).unwrap().1;
        samples.split(['(', ')']).nth(1).unwrap().split(", ").map(|number| number.parse().unwrap()).collect()
    };
    let row = &sandbox.run("export scene.ron -o - --fps 24").rows()[0];
    assert_eq!(
        (first("translate"), first("orient")),
        (row[1..4].to_vec(), vec![row[7], row[4], row[5], row[6]])
    );
}
