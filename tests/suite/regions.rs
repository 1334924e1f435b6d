//! Regions in scenes, and from SVG and DXF drawings.

use std::f64::consts::PI;

use crate::support::{Sandbox, assert_near, in_repository};

fn with_copy(path: &str, name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(name, std::fs::read(in_repository(path)).unwrap());
    sandbox
}

#[test]
fn a_dxf_opens_and_imports_with_its_region() {
    let sandbox = with_copy("tests/fixtures/formats/plate.dxf", "plate.dxf");
    sandbox.run("import plate.dxf -o scene.ron").succeeds();
    for file in ["plate.dxf", "scene.ron"] {
        let report = sandbox.run(&format!("check {file} --json")).json();
        assert_eq!(report["curves"].as_object().unwrap().len(), 6);
        assert_eq!(report["regions"]["region"]["holes"], 5);
        assert_near(report["regions"]["region"]["area"].as_f64().unwrap(), 2520.0 + 147.0 * PI, 1e-3);
    }
}

#[test]
fn a_drawing_in_inches_is_cut_in_inches() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.svg",
        r#"<svg width="2in" height="1in" viewBox="0 0 2 1"><rect width="2" height="1"/></svg>"#,
    );
    sandbox.write("scene.ron", r#"Scene(curves: {"a": File(path: "a.svg")})"#);
    for (input, corner) in [
        ("a.svg --units inch", "X2 Y-1\n"),
        ("scene.ron --units inch", "X2 Y-1\n"),
        ("a.svg", "X50.8 Y-25.4\n"),
    ] {
        let program = sandbox.run(&format!("export {input} -o - --format ngc")).succeeds().stdout;
        assert!(program.contains(corner), "{program}");
    }
}

#[test]
fn one_curve_of_a_drawing_notes_the_loops_that_it_leaves_out() {
    let sandbox = with_copy("tests/frozen/v1/bored.svg", "bored.svg");
    sandbox.write("scene.ron", r#"Scene(curves: {"a": File(path: "bored.svg")})"#);
    sandbox.run("check scene.ron --strict").ends_with(0, &["leaves out 1 other loop", "`regions`"]);
}

#[test]
fn loops_that_cross_are_named_with_the_place() {
    let square = |x: u8| {
        format!("Rounded(points: [({x}, {x}), (9, {x}), (9, 9), ({x}, 9)], closed: true, radius: Radius(0))")
    };
    let curves = format!(r#"curves: {{"a": {}, "b": {}}}"#, square(0), square(5));
    Sandbox::with_scene(&format!(r#"{curves}, regions: {{"r": Loops(curves: ["a", "b"])}}"#))
        .run("check scene.ron")
        .ends_with(1, &[r#""b" crosses or touches "a" at (9, "#]);
}
