//! Arc-splines and offsets in scenes, SVG in, and SVG, DXF and G-code out.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

use arcrail::glam::DVec2;

use crate::support::{Sandbox, assert_near, in_repository};

const PLATE: &str = r#"curves: {
    "plate": Spline(points: [(0, 0), (40, 0), (40, 20), (0, 20)], closed: true, sharp: [0, 1, 2, 3]),
    "cut": Offset(curve: "plate", distance: 3),
    "wave": Spline(points: [(5, 5), (15, 14), (25, 6), (35, 15)]),
}"#;

fn length(sandbox: &Sandbox, file: &str, curve: &str) -> f64 {
    sandbox.run(&format!("check {file} --json")).json()["curves"][curve]["length"].as_f64().unwrap()
}

const LAYER: u16 = 8;
const BULGE: u16 = 42;
const CLOSED: u16 = 70;

/// A DXF file's records of one kind, each as its values by group code.
fn dxf_records<'a>(drawing: &'a str, kind: &str) -> Vec<HashMap<u16, &'a str>> {
    let lines: Vec<_> = drawing.lines().collect();
    let groups: Vec<(u16, _)> =
        lines.chunks(2).map(|pair| (pair[0].trim().parse().unwrap(), pair[1])).collect();
    let records = groups.chunk_by(|_, next| next.0 != 0).filter(|record| record[0].1 == kind);
    records.map(|record| record.iter().copied().collect()).collect()
}

/// The length that a program cuts, and its count of arcs, with the checks that a controller makes.
pub(crate) fn cut(program: &str) -> (f64, usize) {
    let (mut at, mut length, mut arcs) = (DVec2::ZERO, 0.0, 0);
    for line in program.lines().filter(|line| line.contains(" X")) {
        assert!(!line.contains('e') && line.len() < 80, "{line}");
        let word = |letter| {
            line.split(' ').find_map(|word| word.strip_prefix(letter)).unwrap().parse::<f64>().unwrap()
        };
        let end = DVec2::new(word('X'), word('Y'));
        if word('G') == 1.0 {
            length += at.distance(end);
        } else if word('G') > 1.0 {
            let from = -DVec2::new(word('I'), word('J'));
            let to = end - at + from;
            assert!(
                end != at && from.length() > 0.002 && (from.length() - to.length()).abs() < 2e-4,
                "{line}"
            );
            let turn = from.perp_dot(to).atan2(from.dot(to)) * if word('G') == 3.0 { 1.0 } else { -1.0 };
            (length, arcs) = (length + turn.rem_euclid(TAU) * from.length(), arcs + 1);
        }
        at = end;
    }
    (length, arcs)
}

#[test]
fn check_measures_arc_splines_and_says_what_was_trimmed() {
    let sandbox = Sandbox::with_scene(
        r#"curves: {
        "inner": Offset(curve: "v", distance: -0.5),
        "v": ArcSpline(points: [(-4, 4), (0, 0), (4, 4)], sharp: [1]),
        "s": ArcSpline(points: [(0, 0), (2, 1), (4, 0), (6, 1)], arcs_only: true),
    }"#,
    );
    let report =
        sandbox.run("check scene.ron --json --strict").ends_with(0, &["trimmed at (0, 0.70711, 0)"]).json();
    assert_near(report["curves"]["inner"]["length"].as_f64().unwrap(), 128.0_f64.sqrt() - 1.0, 1e-12);
    assert!((0.01..0.2).contains(&report["curves"]["s"]["max_point_distance"].as_f64().unwrap()));
}

#[test]
fn a_curve_in_space_has_no_offset_and_no_drawing() {
    let knot = r#""knot": Spline(points: [(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)])"#;
    Sandbox::with_scene(&format!(r#"curves: {{{knot}, "o": Offset(curve: "knot", distance: 1)}}"#))
        .run("check scene.ron")
        .ends_with(1, &["curve \"o\"", "\"knot\" has no offset", "not planar"]);
    let sandbox = Sandbox::with_scene(&format!(
        r#"curves: {{{knot}, "floor": Spline(points: [(0, 1, 0), (1, 1, 1), (3, 1, 0)])}}"#
    ));
    sandbox
        .run("export scene.ron -o a.svg")
        .ends_with(0, &["\"knot\": it is left out", "direction (0, 1, 0)"]);
    sandbox.run("export scene.ron -o a.svg --only knot").ends_with(1, &["cannot be drawn"]);
}

#[test]
fn an_svg_reads_back_as_the_same_curves() {
    let sandbox = Sandbox::with_scene(PLATE);
    sandbox.run("export scene.ron -o plate.svg --units mm --tolerance 1e-5").succeeds();
    assert_near(length(&sandbox, "plate.svg", "path_1"), 120.0 + 3.0 * TAU, 1e-8);
    assert_near(length(&sandbox, "plate.svg", "path_2"), length(&sandbox, "scene.ron", "wave"), 1e-4);
    let rows = sandbox.run("export plate.svg -o - --only path_2 --count 2").rows();
    assert_near(DVec2::new(rows[1][1], rows[1][2]).distance(DVec2::new(35.0, 15.0)), 0.0, 1e-9);
    sandbox.write(
        "use.ron",
        r#"Scene(curves: {"a": File(path: "plate.svg", part: 1), "b": Offset(curve: "a", distance: -4)})"#,
    );
    assert_near(length(&sandbox, "use.ron", "b"), 112.0, 1e-6);
}

#[test]
fn a_dxf_holds_true_arcs_on_named_layers() {
    let sandbox = Sandbox::with_scene(PLATE);
    sandbox.run("export scene.ron -o plate.dxf").succeeds();
    let drawing = sandbox.read("plate.dxf");
    let on_layer = |kind| dxf_records(&drawing, kind).into_iter().filter(|record| record[&LAYER] == "cut");
    assert_eq!(on_layer("POLYLINE").map(|outline| outline[&CLOSED]).collect::<Vec<_>>(), ["1"]);
    let bulges: Vec<f64> = on_layer("VERTEX").map(|vertex| vertex[&BULGE].parse().unwrap()).collect();
    assert_eq!(bulges.len(), 8);
    assert_near(bulges.iter().map(|bulge| 4.0 * bulge.atan()).sum(), TAU, 1e-12);
}

#[test]
fn g_code_cuts_the_curve_with_few_arcs_and_takes_its_options() {
    let sandbox = Sandbox::with_scene(PLATE);
    let program =
        |flags: &str| sandbox.run(&format!("export scene.ron -o - --format gcode {flags}")).succeeds().stdout;
    let outline = program("--only cut --units inch --feed 30 --depth 0.125 --safe-height 0.5 --spindle 9000");
    for part in ["G20", "G0 Z0.5\nS9000 M3", "G1 Z-0.125 F10\nF30\n", "G3 X43 Y0 I0 J3\n", "M5\nM2\n"] {
        assert!(outline.contains(part), "{part:?} is not in {outline}");
    }
    assert_near(cut(&outline).0, 120.0 + 6.0 * PI, 1e-9);
    let (wave, arcs) = cut(&program("--only wave"));
    assert_near(wave, length(&sandbox, "scene.ron", "wave"), 1e-2);
    assert!(arcs < 30, "{arcs}");
    sandbox.run("export scene.ron -o a.ngc --depth -1").ends_with(2, &["counted downward"]);
    sandbox.run("export scene.ron -o a.ngc --tolerance 1e-8").ends_with(1, &["2e-6 or more"]);
}

#[test]
fn tiny_and_nearly_straight_arcs_far_from_the_origin_stay_sound() {
    for (size, bulge) in
        [(1e-4, 0.5), (2e-3, 1.0), (0.02, 0.3), (1.0, 1e-5), (100.0, 1e-7), (1e3, 1e-4), (1e3, 1e-2)]
    {
        let [x0, x1, x2, y] = [98765.4321, 98765.4321 + 0.5 * size, 98765.4321 + size, 54321.12345];
        let points = format!("({x0}, {y}), ({x1}, {}), ({x2}, {y})", y + 0.5 * size * bulge);
        let sandbox = Sandbox::with_scene(&format!(r#"curves: {{"a": Spline(points: [{points}])}}"#));
        for flags in ["", "--tolerance 0.002"] {
            let program =
                sandbox.run(&format!("export scene.ron -o - --format ngc {flags}")).succeeds().stdout;
            assert_near(cut(&program).0, length(&sandbox, "scene.ron", "a"), 1e-3);
        }
    }
}

#[test]
fn a_name_stays_text() {
    let line = "Spline(points: [(0, 0), (9, 9)])";
    let sandbox = Sandbox::with_scene(&format!(
        r#"curves: {{"MSG,)\nM3 </title>&!é": {line}, "a b": {line}, "A_B": {line}}}"#
    ));
    for format in ["svg", "dxf", "ngc"] {
        sandbox.run(&format!("export scene.ron -o a.{format}")).succeeds();
    }
    let said = sandbox.run("check a.svg").ends_with(0, &["0: MSG,) M3 </title>&!é"]).stderr;
    assert_eq!(said.matches("read as SVG").count(), 1);
    assert!(sandbox.read("a.ngc").contains("\n(curve MSG,__M3 __title____)\n"));
    let drawing = sandbox.read("a.dxf");
    let layers: Vec<_> = dxf_records(&drawing, "POLYLINE").iter().map(|outline| outline[&LAYER]).collect();
    assert_eq!(layers, ["MSG___M3___title____", "a_b", "A_B$2"]);
}

#[test]
#[ignore = "reads ../shared/data"]
fn real_drawings_load_and_export() {
    for (name, parts) in
        [("feather_github_icon_arcs", 2), ("flag_korea_arcs_nested_transforms", 20), ("kanji_ei_strokes", 5)]
    {
        let sandbox = Sandbox::new();
        sandbox.write(
            "in.svg",
            std::fs::read(in_repository(&format!("../shared/data/svg/{name}.svg"))).unwrap(),
        );
        let report = sandbox.run("check in.svg --json").json();
        let curves = report["curves"].as_object().unwrap();
        assert_eq!(curves.len(), parts, "{name}");
        let length: f64 = curves.values().map(|curve| curve["length"].as_f64().unwrap()).sum();
        assert_near(
            cut(&sandbox.run("export in.svg -o - --format ngc").succeeds().stdout).0,
            length,
            1e-3 * length,
        );
    }
}
