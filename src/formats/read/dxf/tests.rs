use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::*;
use crate::formats::read::Shape;
use crate::geometry::testing::{assert_near, assert_same_point};
use crate::geometry::{Curve, Region};

/// A text from sections whose lines are written as words.
fn text(sections: &[(&str, &str)]) -> String {
    let sections: String =
        sections.iter().map(|(name, words)| format!("0 SECTION 2 {name} {words} 0 ENDSEC ")).collect();
    (sections + "0 EOF").split_whitespace().map(|word| format!("{word}\n")).collect()
}

fn drawn(entities: &str) -> Recording {
    read(&text(&[("ENTITIES", entities)]), Units::Millimetres).unwrap()
}

fn curves(recording: &Recording) -> Vec<Curve> {
    let curve = |part: &Part| if let Shape::Curve(curve) = &part.shape { curve.clone() } else { panic!() };
    recording.parts.iter().map(curve).collect()
}

/// The region, and all warnings.
fn region(recording: &Recording) -> (Region, String) {
    let (region, notices) = recording.drawing.as_ref().unwrap().region().unwrap();
    let warnings = recording.notices.iter().chain(&notices).filter(|notice| notice.is_warning);
    (region, warnings.map(|notice| notice.text.as_str()).collect())
}

fn lines(legs: &[[f64; 4]]) -> String {
    legs.iter().map(|[a, b, c, d]| format!("0 LINE 10 {a} 20 {b} 11 {c} 21 {d} ")).collect()
}

const SQUARE: [[f64; 4]; 4] =
    [[0.0, 0.0, 4.0, 0.0], [0.0, 4.0, 4.0, 4.0], [0.0, 0.0, 0.0, 4.0], [4.0, 4.0, 4.0, 0.0]];

#[test]
fn each_entity_encloses_its_area() {
    let w = FRAC_1_SQRT_2;
    let quarter = format!(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {w} 41 1 10 1 20 0 30 0 10 1 20 1 30 0 10 0 20 1 30 0 "
    );
    let arch = "0 SPLINE 71 3 40 0 40 0 40 0 40 0 40 1 40 2 40 2 40 2 40 2 10 0 20 0 10 0 20 1 10 2 20 1 10 4 20 1 10 4 20 0 ";
    let ring: String = (0..24)
        .map(|k| f64::from(k) * TAU / 24.0)
        .map(|a| format!("11 {} 21 {} 31 0 ", a.cos(), a.sin()))
        .collect();
    for (entities, area, tolerance) in [
        ("0 CIRCLE 10 5 20 5 40 2".to_owned(), 4.0 * PI, 1e-10),
        ("0 ARC 40 1 50 90 51 0 ".to_owned() + &lines(&[[0.0, 1.0, 1.0, 0.0]]), 0.75 * PI + 0.5, 1e-10),
        ("0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2 42 -1".to_owned(), 8.0, 1e-10),
        (
            "0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 2 20 0 0 SEQEND".to_owned(),
            0.5 * PI,
            1e-10,
        ),
        ("0 ELLIPSE 11 3 21 4 40 0.4 41 0 42 6.283185".to_owned(), 10.0 * PI, 1e-4),
        (quarter + &lines(&[[0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]), 0.25 * PI, 1e-6),
        (arch.to_owned() + &lines(&[[0.0, 0.0, 4.0, 0.0]]), 3.5, 1e-10),
        (format!("0 SPLINE 70 1 71 3 {ring}"), PI, 1e-4),
    ] {
        let (region, _) = region(&drawn(&entities));
        assert!((region.area() - area).abs() < tolerance, "{entities}: {}", region.area());
    }
}

#[test]
fn loose_lines_join_in_any_order_and_direction() {
    let recording = drawn(&(lines(&SQUARE) + "0 CIRCLE 8 bore 10 2 20 2 40 1"));
    assert_same_point(curves(&recording)[0].position(5.0), DVec3::new(4.0, 1.0, 0.0), 1e-12);
    assert_eq!(recording.parts[1].name.as_deref(), Some("BORE"));
    let (region, warnings) = region(&recording);
    assert_near(region.area(), 16.0 - PI, 1e-10);
    assert_eq!(warnings, "");
}

#[test]
fn repeats_and_stray_lines_do_not_break_an_outline() {
    let strays = lines(&[[0.0, 0.0, 4.0, 4.0], [4.0, 0.0, 6.0, -1.0]]);
    let bore = "0 CIRCLE 10 3 20 1 40 0.5 0 ARC 10 3 20 1 40 0.5 50 30 51 390 ";
    let recording = drawn(&(strays + &lines(&SQUARE).repeat(2) + bore));
    assert!(recording.notices.iter().any(|notice| notice.text.contains("5 lines drawn on top")));
    let (region, warnings) = region(&recording);
    assert_near(region.area(), 16.0 - 0.25 * PI, 1e-10);
    assert!(warnings.contains("2 open paths, of which the longest runs from (0, 0) to (4, 4)"), "{warnings}");
}

#[test]
fn a_narrow_gap_is_closed_with_a_warning_and_a_wide_one_is_refused() {
    let with_gap = |gap: f64| drawn(&(lines(&[[gap, 0.0, 4.0, 0.0]]) + &lines(&SQUARE[1..])));
    assert_eq!(region(&with_gap(1e-6)).1, "");
    assert!(region(&with_gap(3e-4)).1.contains("closed 1 gap between lines, up to 0.0003 wide at (0, 0)"));
    let refusal = with_gap(0.1).drawing.unwrap().region().unwrap_err().cause;
    assert!(refusal.contains("1 open path, which runs from (0.1, 0) to (0, 0)"), "{refusal}");
}

#[test]
fn inserts_and_mirrored_planes_place_their_shapes() {
    let blocks =
        "0 BLOCK 2 Hook 10 1 20 0 0 ARC 10 1 40 1 50 0 51 90 0 ENDBLK 0 BLOCK 2 unused 0 HATCH 0 ENDBLK";
    let entities = "0 INSERT 2 HOOK 10 10 41 -2 42 2 50 90 70 2 44 5 0 ARC 10 3 40 1 50 0 51 90 230 -1";
    let recording = read(&text(&[("BLOCKS", blocks), ("ENTITIES", entities)]), Units::Millimetres).unwrap();
    let ends = [[[10.0, -2.0], [8.0, 0.0]], [[10.0, 3.0], [8.0, 5.0]], [[-4.0, 0.0], [-3.0, 1.0]]];
    assert_eq!((recording.parts.len(), recording.notices.len()), (3, 1));
    for (curve, [start, end]) in curves(&recording).iter().zip(ends) {
        assert_same_point(curve.position(0.0), DVec3::new(start[0], start[1], 0.0), 1e-12);
        assert_same_point(curve.position(curve.length()), DVec3::new(end[0], end[1], 0.0), 1e-12);
    }
    assert_same_point(curves(&recording)[2].point(0.0).tangent, DVec3::Y, 1e-12);
}

#[test]
fn a_stated_unit_is_converted() {
    let length = |unit: u8, units| {
        let text = text(&[("HEADER", &format!("9 $INSUNITS 70 {unit}")), ("ENTITIES", "0 LINE 11 2")]);
        curves(&read(&text, units).unwrap())[0].length()
    };
    assert_near(length(1, Units::Millimetres), 50.8, 1e-12);
    assert_near(length(1, Units::Inches), 2.0, 1e-12);
    assert_eq!([length(0, Units::Inches), length(4, Units::Millimetres)], [2.0; 2]);
}

#[test]
fn what_is_left_out_is_said() {
    let layers = "0 TABLE 2 LAYER 0 LAYER 2 Ice 70 1 62 7 0 LAYER 2 Off 70 0 62 -7 0 ENDTAB";
    let entities = "0 LINE 11 1 31 1 0 LINE 8 ICE 11 2 0 HATCH 8 off 0 LINE 67 1 11 3 0 MTEXT 0 HATCH 10 x 0 INSERT 2 gone";
    let recording = read(&text(&[("TABLES", layers), ("ENTITIES", entities)]), Units::Millimetres).unwrap();
    assert_eq!(recording.parts.len(), 1);
    let expected = ["own units", "1 MTEXT", "1 HATCH", "2 hidden shapes", "`GONE`", "1 deep in z"];
    assert_eq!(recording.notices.len(), expected.len());
    for (notice, words) in recording.notices.iter().zip(expected) {
        assert!(notice.text.contains(words), "{}", notice.text);
    }
}

#[test]
fn faults_and_excesses_are_named() {
    let whole = text(&[("ENTITIES", "0 LINE 11 1")]);
    let inserting = |block: &str, insert: &str| {
        text(&[
            ("BLOCKS", &format!("0 BLOCK 2 a {block} 0 ENDBLK")),
            ("ENTITIES", &format!("0 INSERT 2 a {insert}")),
        ])
    };
    for (text, cause) in [
        (whole.replace("11\n1", "11\n1,5"), "line 8: `1,5` in group 11"),
        (whole.replace("11\n1", "11\nNaN"), "line 8: `NaN`"),
        (whole.replace("LINE\n", "LINE\nx\n"), "line 7: `x` is no group code"),
        (whole.replace("0\nENDSEC\n0\nEOF\n", ""), "cut off"),
        (text(&[("ENTITIES", "0 SPLINE 71 3 40 0 10 0 20 0 10 1 20 1")]), "2 control points and 1 knots"),
        (text(&[("ENTITIES", "0 TEXT")]), "no visible line"),
        (inserting("0 INSERT 2 a", ""), "nested deeper"),
        (inserting("", "70 30000 71 30000"), "limit of 500000 entities"),
        (inserting("0 LINE 11 1e15", "41 1e15"), "too large"),
    ] {
        let error = read(&text, Units::Millimetres).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
