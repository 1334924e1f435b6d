//! Rounded curves and surfaces in scenes: their reports, their errors and their files.

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;
use std::fs;

use arcrail::glam::{DVec3, Vec3};
use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Property};

use crate::support::{Outcome, Sandbox, assert_near, in_repository};

const LINE: &str = r#"curves: {"line": Spline(points: [(0, 0, 0), (0, 0, -5)])}"#;

fn sweep(fields: &str) -> Sandbox {
    Sandbox::with_scene(&format!(r#"{LINE}, surfaces: {{"bar": Sweep(rail: "line", {fields})}}"#))
}

/// A sharp box of volume 24, and a rounded one, both `shift` along x.
fn boxes(shift: f64) -> Sandbox {
    let prism = |x: f64, radius: f64| {
        let (left, right) = (x + shift, x + shift + 4.0);
        format!(
            "RoundedPrism(outline: [({left}, 0), ({right}, 0), ({right}, 3), ({left}, 3)], height: 2, radius: {radius})"
        )
    };
    Sandbox::with_scene(&format!(
        r#"surfaces: {{"a #1\nv 9": {}, "b": {}}}"#,
        prism(0.0, 0.0),
        prism(5.0, 0.5)
    ))
}

const BOXES_VOLUME: f64 = 24.0 + 17.0 + 5.0 * PI / 3.0;

/// Checks that every edge has its twin, and returns the volume.
#[track_caller]
fn solid_volume(vertices: &[DVec3], triangles: &[[usize; 3]]) -> f64 {
    let edges: HashSet<_> = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).collect();
    assert_eq!(edges.len(), 3 * triangles.len());
    assert!(edges.iter().all(|&(from, to)| edges.contains(&(to, from))));
    let corners = triangles.iter().map(|triangle| triangle.map(|corner| vertices[corner] - vertices[0]));
    corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn check_reports_radii_and_measures_surfaces_between_curves_and_cameras() {
    let sandbox = Sandbox::with_scene(
        r#"curves: {"pipe": Rounded(points: [(0, 0, 0), (9, 0, 0), (9, 7, 0), (9, 7, 6)], corners: {1: Radius(2)})},
        surfaces: {
            "tube": Sweep(rail: "pipe", profile: Circle(0.2)),
            "open": Sweep(rail: "pipe", profile: Rectangle(0.2, 0.1), caps: false),
        }"#,
    );
    let text = sandbox.run("check scene.ron --json --strict").succeeds().stdout;
    assert!(
        ["\"curves\"", "\"surfaces\"", "\"cameras\""].map(|section| text.find(section).unwrap()).is_sorted()
    );
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    let (pipe, tube, open) =
        (&report["curves"]["pipe"], &report["surfaces"]["tube"], &report["surfaces"]["open"]);
    for (point, radius) in [0.0, 2.0, 5.0, 0.0].into_iter().enumerate() {
        assert_near(pipe["radii"][point].as_f64().unwrap(), radius, 1e-12);
    }
    let length = pipe["length"].as_f64().unwrap();
    assert_near(tube["volume"].as_f64().unwrap() / (0.04 * PI * length), 1.0, 0.005);
    assert_near(open["area"].as_f64().unwrap() / (0.6 * length), 1.0, 0.001);
    assert!(tube["watertight"] == true && open["watertight"] == false && open["volume"].is_null());
}

#[test]
fn scale_and_twist_are_a_number_for_the_end_or_a_list() {
    for (fields, volume) in
        [("scale: 2", 35.0 / 3.0), ("scale: [2, 2]", 20.0), ("scale: (3, 0)", 15.0), ("twist: 90", 5.0)]
    {
        let report =
            sweep(&format!("profile: Rectangle(1, 1), {fields}")).run("check scene.ron --json").json();
        assert_near(report["surfaces"]["bar"]["volume"].as_f64().unwrap() / volume, 1.0, 0.002);
    }
}

#[test]
fn errors_name_the_item_the_cause_and_the_way_out() {
    for (fields, parts) in [
        ("profile: Circle(-1)", &["`Circle` is -1.0", "positive"][..]),
        ("profile: Curve(\"lime\")", &["did you mean `line`?"]),
        ("profile: Bezier([(0, 0), (1, 1, 1), (2, 1), (3, 0)])", &["point 1 of `profile` has a z"]),
        ("profile: Circle(1), thickness: 1.5", &["surface \"bar\"", "lower `thickness`"]),
        ("profile: Circle(1), twist: \"left\"", &["expected a number for the end"]),
    ] {
        sweep(fields).run("check scene.ron").ends_with(1, parts);
    }
    let fine = sweep("profile: Circle(1)");
    fine.run("export scene.ron -o bar.stl --tolerance 1e-9").ends_with(1, &["finer than a mesh", "or more"]);
    fine.run("export scene.ron -o line.csv --tolerance 1e-9").succeeds();
    for (fields, parts) in [
        ("radius: Radius(5)", &["scene.ron:1:46", "at point 1: the largest that fits is 3;"][..]),
        ("radius: 2.5", &["as in `Radius(2.5)`"]),
        ("corners: {1: Auto, 1: Radius(1)}", &["point 1 has two rules"]),
        ("corners: {3: Auto}", &["names point 3, but there are 3 points"]),
    ] {
        let scene = format!(r#"curves: {{"c": Rounded(points: [(0, 0), (4, 0), (4, 3)], {fields})}}"#);
        Sandbox::with_scene(&scene).run("check scene.ron").ends_with(1, parts);
    }
}

#[test]
fn a_scene_of_too_many_triangles_is_refused_before_any_is_made() {
    let tori: String =
        (0..5).map(|k| format!(r#""s{k}": Sweep(rail: "ring", profile: Circle(1)),"#)).collect();
    let ring = r#"curves: {"ring": Spline(points: [(3, 0), (0, 3), (-3, 0)], closed: true)}"#;
    Sandbox::with_scene(&format!("{ring}, surfaces: {{{tori}}}"))
        .run("check scene.ron --tolerance 1e-5")
        .ends_with(1, &["surface \"s4\"", "limit of 20000000 triangles"]);
}

#[test]
fn a_fold_is_a_warning_that_names_its_span() {
    Sandbox::with_scene(
        r#"curves: {"c": Rounded(points: [(0, 0), (10, 0), (10, 10)], radius: Radius(0.5), transition: Exact)},
        surfaces: {"s": Sweep(rail: "c", profile: Circle(1))}"#,
    )
    .run("check scene.ron --strict")
    .ends_with(1, &["warning", "folds over itself from 9.5 to 10.285"]);
}

#[test]
fn obj_holds_whole_solids_under_one_word_names_even_far_away() {
    let text = boxes(1e7).run("export scene.ron -o - --format obj").succeeds().stdout;
    let records = |keyword: &'static str| text.lines().filter_map(move |line| line.strip_prefix(keyword));
    let words = |record: &str| {
        <[String; 3]>::try_from(record.split(' ').map(String::from).collect::<Vec<_>>()).unwrap()
    };
    let index =
        |corner: String, part: usize| corner.split('/').nth(part).unwrap().parse::<usize>().unwrap() - 1;
    let vertices: Vec<_> =
        records("v ").map(|record| DVec3::from(words(record).map(|x| x.parse().unwrap()))).collect();
    let triangles: Vec<_> =
        records("f ").map(|record| words(record).map(|corner| index(corner, 0))).collect();
    assert_near(solid_volume(&vertices, &triangles), BOXES_VOLUME, 0.01);
    assert_eq!(records("o ").collect::<Vec<_>>(), ["a__1_v_9", "b"]);
    let last_normal = records("f ").flat_map(words).map(|corner| index(corner, 2)).max().unwrap();
    assert_eq!([records("vn ").count(), records("vt ").count()], [last_normal + 1; 2]);
}

#[test]
fn obj_curves_read_back() {
    let sandbox =
        Sandbox::with_scene(r#"curves: {"ring": Spline(points: [(1, 0), (0, 1), (-1, 0)], closed: true)}"#);
    sandbox.run("export scene.ron -o ring.obj --count 200").succeeds();
    let ring = &sandbox.run("check ring.obj --json --simplify 0").json()["curves"]["path"];
    assert_eq!(ring["closed"], true);
    assert_near(ring["length"].as_f64().unwrap(), 2.0 * PI, 1e-9);
    sandbox.run("export scene.ron -o ring.stl").ends_with(1, &["needs a surface"]);
}

#[test]
fn stl_holds_whole_solids_and_says_what_will_not_print() {
    let sandbox = boxes(0.0);
    assert_eq!(sandbox.run("export scene.ron -o boxes.stl").succeeds().stderr, "");
    let mesh = stl_io::read_stl(&mut fs::File::open(sandbox.path("boxes.stl")).unwrap()).unwrap();
    let vertices: Vec<_> = mesh.vertices.iter().map(|vertex| Vec3::from(vertex.0).as_dvec3()).collect();
    let triangles: Vec<_> = mesh.faces.iter().map(|face| face.vertices).collect();
    assert_near(solid_volume(&vertices, &triangles), BOXES_VOLUME, 0.01);
    boxes(1e7).run("export scene.ron -o far.stl").ends_with(0, &["warning", "far from the origin"]);
    sweep("profile: Circle(1), caps: false")
        .run("export scene.ron -o open.stl")
        .ends_with(0, &["not watertight"]);
}

#[test]
fn ply_holds_whole_solids_in_doubles_where_it_must() {
    for (shift, kind) in [(0.0, "property float x"), (1e7, "property double x")] {
        let sandbox = boxes(shift);
        sandbox.run("export scene.ron -o boxes.ply").succeeds();
        let bytes = fs::read(sandbox.path("boxes.ply")).unwrap();
        assert!(String::from_utf8_lossy(&bytes[..200]).contains(kind));
        let payload = Parser::<DefaultElement>::new().read_ply(&mut &bytes[..]).unwrap().payload;
        let number = |property: &Property| match *property {
            Property::Float(x) => f64::from(x),
            Property::Double(x) => x,
            _ => panic!("{property:?} is no coordinate"),
        };
        let corners = |face: &DefaultElement| match &face["vertex_indices"] {
            Property::ListInt(corners) => [0, 1, 2].map(|corner| corners[corner] as usize),
            other => panic!("{other:?} is no list"),
        };
        let vertices: Vec<_> = payload["vertex"]
            .iter()
            .map(|at| DVec3::from(["x", "y", "z"].map(|axis| number(&at[axis]))))
            .collect();
        assert_near(
            solid_volume(&vertices, &payload["face"].iter().map(corners).collect::<Vec<_>>()),
            BOXES_VOLUME,
            0.01,
        );
    }
}

#[test]
fn the_gallerys_solids_are_watertight_and_its_bands_tangent() {
    let solids = [
        ("convex-corner", "case"),
        ("g1-and-g2", "g1"),
        ("g1-and-g2", "g2"),
        ("thick-channel", "channel"),
        ("thick-channel", "pipe"),
    ];
    let bands = [
        ("convex-corner", "band"),
        ("concave-corner", "band"),
        ("two-rail-band", "band"),
        ("rounded-canal", "canal"),
    ];
    for (scene, name) in solids.into_iter().chain(bands) {
        let sandbox = Sandbox::new();
        sandbox.write("scene.ron", fs::read(in_repository(&format!("scenes/{scene}.ron"))).unwrap());
        let surface = &sandbox.run("check scene.ron --json --strict").json()["surfaces"][name];
        assert_eq!(surface["watertight"], solids.contains(&(scene, name)), "{scene}");
        assert_near(surface["max_normal_jump"].as_f64().unwrap(), 0.0, 1e-6);
    }
}

#[test]
fn no_surface_of_the_gallery_has_a_flaw_and_its_spiral_prisms_are_g2() {
    let paths = fs::read_dir(in_repository("scenes")).unwrap().map(|entry| entry.unwrap().path());
    let has_surfaces = |path: &_| fs::read_to_string(path).is_ok_and(|text| text.contains("surfaces: {"));
    let mut jumps = HashMap::new();
    for path in paths.filter(has_surfaces) {
        let report = Outcome::of(Sandbox::new().command().args(["check", "--json"]).arg(&path)).json();
        let said = [&report["warnings"], &report["notes"]].map(ToString::to_string).concat();
        assert!(!said.contains("surface \\\""), "{said}");
        for (name, surface) in report["surfaces"].as_object().unwrap() {
            let item = format!("{} {name}", path.file_stem().unwrap().display());
            jumps.insert(item, surface["max_curvature_jump"].as_f64().unwrap());
        }
    }
    assert_near(jumps["smooth-corner g1"], 1.0 / 1.8, 0.01);
    for item in ["smooth-corner g2", "nameplate letters", "nameplate plate"] {
        assert_near(jumps[item], 0.0, 1e-3);
    }
}

#[test]
fn a_tube_that_runs_into_itself_is_a_warning_with_both_places() {
    let sandbox = Sandbox::with_scene(
        r#"curves: {"r": Rounded(points: [(0, 0), (20, 0), (20, 10), (10, 10), (10, -10)], radius: Radius(3))},
        surfaces: {"s": Sweep(rail: "r", profile: Circle(1))}"#,
    );
    for command in ["check scene.ron", "export scene.ron -o s.stl"] {
        let said = sandbox.run(command).succeeds().stderr;
        assert!(said.contains("runs into itself near (10, 0, 0), at 10 and again at 46.1 along"), "{said}");
    }
}

#[test]
fn a_waist_too_narrow_for_the_radius_is_named_with_one_that_fits() {
    let scene = |radius: &str| {
        let outline = "[(0, 0), (10, 4.5), (20, 0), (20, 10), (10, 5.5), (0, 10)]";
        Sandbox::with_scene(&format!(
            r#"surfaces: {{"p": RoundedPrism(outline: {outline}, height: 4, radius: {radius})}}"#
        ))
    };
    let said = scene("1").run("check scene.ron").stderr;
    // Each fillet widens the waist by r·(sec θ − 1), where tan θ = 0.45, so 1 + 0.193·r = 2·r.
    assert!(said.contains("the largest that fits is 0.553;") && said.contains("near (10"), "{said}");
    scene("0.553").run("check scene.ron --strict").succeeds();
}
