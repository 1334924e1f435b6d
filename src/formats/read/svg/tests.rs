use std::f64::consts::{PI, TAU};

use super::*;
use crate::formats::read::Shape;
use crate::geometry::Curve;
use crate::geometry::segment::Segment;
use crate::geometry::testing::{assert_near, assert_same_point};

fn read(text: &str) -> Result<Recording> {
    super::read(text, Units::Millimetres)
}

fn drawing(attributes: &str, body: &str) -> Result<Recording> {
    let namespaces = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
    read(&format!("<svg {namespaces} {attributes}>\n{body}</svg>"))
}

fn curves_of(recording: Recording) -> Vec<Curve> {
    let curve =
        |shape| if let Shape::Curve(curve) = shape { curve } else { panic!("a drawing has no tracks") };
    recording.parts.into_iter().map(|part| curve(part.shape)).collect()
}

fn curves(body: &str) -> Vec<Curve> {
    curves_of(drawing("", body).unwrap())
}

#[track_caller]
fn assert_at(curve: &Curve, share: f64, [x, y]: [f64; 2]) {
    assert_same_point(curve.position(share * curve.length()), DVec3::new(x, y, 0.0), 1e-9);
}

#[test]
fn shapes_have_their_exact_lengths() {
    for (shape, length, closed) in [
        (r#"<circle cx="5" r="2"/>"#, 2.0 * TAU, true),
        (r#"<circle r="2" transform="rotate(31) scale(-3 3)"/>"#, 6.0 * TAU, true),
        (r#"<rect width="4" height="2" ry="1"/>"#, 4.0 + TAU, true),
        (r#"<rect width="4" height="1in"/>"#, 200.0, true),
        (r#"<polygon points="0,0 3,0 3,4"/>"#, 12.0, true),
        (r#"<polyline points="0,0 3,0 3,4"/>"#, 7.0, false),
        (r#"<line x2="3" y2="4"/>"#, 5.0, false),
        (r#"<path d="M0 0h3v4L0 0"/>"#, 12.0, true),
        (r#"<path d="M1 0A1 1 0 1 0 0 1"/>"#, 1.5 * PI, false),
        (r#"<path d="M0 0a.1 .1 0 0 0 2 0"/>"#, PI, false),
        (r#"<path d="M0 0Q.5 0 1 1"/>"#, 5.0_f64.sqrt() / 2.0 + 2.0_f64.asinh() / 4.0, false),
    ] {
        let curve = &curves(shape)[0];
        assert_near(curve.length(), length, 1e-10);
        assert_eq!(curve.is_closed(), closed, "{shape}");
    }
}

#[test]
fn the_picture_is_upright_and_arcs_sweep_the_right_way() {
    let [arch, wave] = &curves(r#"<path d="M0 10a1 1 0 0 1 2 0m1 0c0 1 1 1 1 0s1-1 1 0"/>"#)[..] else {
        panic!()
    };
    assert!(matches!(arch.segments(), [Segment::Arc(_)]));
    assert_at(arch, 0.5, [1.0, -9.0]);
    assert_at(wave, 0.75, [4.5, -9.25]);
}

#[test]
fn an_ellipse_is_within_a_millionth() {
    for shape in [r#"<ellipse rx="2" ry="1"/>"#, r#"<circle r="1" transform="scale(2 1)"/>"#] {
        let ellipse = &curves(shape)[0];
        for point in ellipse.flatten(1e-4) {
            assert_near((point.x / 2.0).hypot(point.y), 1.0, 1e-6);
        }
        assert_near(ellipse.length(), 9.688_448_2, 1e-5);
    }
}

#[test]
fn uses_groups_and_symbols_place_their_shapes() {
    let found = curves(
        r##"<defs><path id="dash" d="M0 0h1"/></defs><symbol id="s" viewBox="0 0 2 2"><use href="#dash"/></symbol>
        <g transform="translate(10 0)"><use xlink:href="#dash" x="2" transform="rotate(90)"/></g>
        <use href="#s" width="20" height="10"/>"##,
    );
    assert_eq!(found.len(), 2);
    assert_at(&found[0], 1.0, [10.0, -3.0]);
    assert_at(&found[1], 1.0, [10.0, 0.0]);
}

#[test]
fn a_page_with_a_physical_size_is_read_in_millimetres() {
    let length = |page| curves_of(drawing(page, r#"<path d="M0 0h96"/>"#).unwrap())[0].length();
    assert_near(length(r#"width="2in" height="1in" viewBox="0 0 96 48""#), 50.8, 1e-12);
    assert_near(length(r#"width="100mm""#), 25.4, 1e-12);
    assert_near(length(r#"width="500" viewBox="0 0 96 48""#), 96.0, 0.0);
}

#[test]
fn what_is_hidden_or_outside_the_file_is_left_out() {
    let recording = drawing(
        "",
        r#"<style>.off{display:none}</style><line class="off" x2="1"/><g style="display: none"><line x2="2"/></g>
        <g visibility="hidden"><line x2="3"/><line id="seen" x2="4" visibility="visible"/></g>
        <clipPath><line x2="5"/></clipPath><text>A</text><use href="other.svg#a"/><image href="other.svg"/>"#,
    )
    .unwrap();
    assert_eq!(recording.parts.iter().map(|part| part.name.as_deref()).collect::<Vec<_>>(), [Some("seen")]);
    assert!(
        recording.notices[1].text.contains("1 text") && recording.notices[2].text.contains("`other.svg#a`")
    );
}

#[test]
fn faults_and_excesses_are_named() {
    let doubling: String = (0..40)
        .map(|k| format!(r##"<g id="g{}"><use href="#g{k}"/><use href="#g{k}"/></g>"##, k + 1))
        .collect();
    for (body, cause) in [
        (r#"<path d="M0 0L1 x"/>"#.to_owned(), "line 2: a path's data"),
        (r#"<rect width="1,5" height="1"/>"#.to_owned(), "line 2: `width` cannot be `1,5`"),
        (r#"<polygon points="0 0 1 1 2"/>"#.to_owned(), "pairs of numbers"),
        (r#"<path d="M0 0L1e300 0"/>"#.to_owned(), "too large"),
        (r##"<g id="a"><use href="#a"/></g>"##.to_owned(), "nest deeper"),
        (format!(r#"<line id="g0" x2="1"/>{doubling}"#), "limit of 10000"),
        ("<g>".to_owned(), "not valid"),
        ("<text>A</text>".to_owned(), "no visible path"),
    ] {
        let error = drawing("", &body).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let nested = r#"<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><svg id="&b;"/>"#;
    assert!(read(nested).unwrap_err().cause.contains("entity"));
}

#[test]
fn namespaces_need_not_be_declared() {
    let text = r##"<svg><line id="a" own:kind="stroke" x2="1"/><use xlink:href="#a" y="2"/></svg>"##;
    assert_at(&curves_of(read(text).unwrap())[1], 1.0, [1.0, -2.0]);
}

/// Its area, and all warnings.
fn filled(attributes: &str, body: &str) -> (f64, String) {
    let (region, notices) = drawing(attributes, body).unwrap().drawing.unwrap().region().unwrap();
    (
        region.area(),
        notices.iter().filter(|notice| notice.is_warning).map(|notice| notice.text.as_str()).collect(),
    )
}

#[test]
fn the_region_is_what_the_fill_rules_paint() {
    let nested = r#"d="M0 0h4v4h-4z M1 1h2v2h-2z""#;
    for (attributes, body, area) in [
        ("", format!("<path {nested}/>"), 16.0),
        ("", r#"<path d="M0 0h4v4h-4z M1 1v2h2v-2z"/>"#.to_owned(), 12.0),
        (r#"fill-rule="evenodd""#, format!("<g><path {nested}/></g>"), 12.0),
        ("", format!(r#"<style>.a{{fill-rule:evenodd}}</style><path class="a" {nested}/>"#), 12.0),
        (
            r#"fill-rule="evenodd""#,
            r#"<rect width="2" height="2"/><rect x="1" width="2" height="1"/>"#.to_owned(),
            5.0,
        ),
        ("", r#"<path d="M0 0h4v4"/>"#.to_owned(), 8.0),
        ("", r#"<path fill="none" d="M0 0h24v24H0z"/><circle r="1"/>"#.to_owned(), PI),
    ] {
        let (found, warnings) = filled(attributes, &body);
        assert!((found - area).abs() < 1e-9 && warnings.is_empty(), "{body}: {found} {warnings}");
    }
}

#[test]
fn without_fills_the_region_is_what_the_lines_enclose() {
    let body =
        r#"<path d="M-3 -3h6v6"/><line x1="-3" y1="3" x2="3" y2="3"/><path d="M-3 -3v6"/><circle r="1"/>"#;
    let (area, warnings) = filled(r#"fill="none" stroke="red""#, body);
    assert!((area - (36.0 - PI)).abs() < 1e-9 && warnings.is_empty(), "{area} {warnings}");
}

#[test]
fn a_region_that_differs_from_the_picture_is_a_warning() {
    for (other, warning) in [
        (r#"<circle r="1" fill="white"/>"#, "white shapes"),
        (r#"<circle r="1" clip-path="url(#a)"/>"#, "clip paths"),
        (r#"<circle r="3" fill="none" stroke="red"/>"#, "1 unfilled path (one starts at (3, 0))"),
    ] {
        let (area, warnings) = filled("", &format!(r#"<circle r="2"/>{other}"#));
        assert!((area - 2.0 * TAU).abs() < 1e-9 && warnings.contains(warning), "{area} {warnings}");
    }
}

#[test]
fn a_transform_turns_about_its_origin() {
    for origin in [r#"transform-origin="50 50""#, r#"style="transform-origin: center""#] {
        let body = format!(r#"<rect x="40" y="45" width="20" height="10" transform="rotate(90)" {origin}/>"#);
        let bounds = curves_of(drawing(r#"viewBox="0 0 100 100""#, &body).unwrap())[0].bounds();
        assert_same_point(bounds.min, DVec3::new(45.0, -60.0, 0.0), 1e-12);
        assert_same_point(bounds.max, DVec3::new(55.0, -40.0, 0.0), 1e-12);
    }
}
