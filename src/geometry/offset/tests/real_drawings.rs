//! Other people's outlines, in `../shared/data/drawings`.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::outlines::{bulged, variants};
use crate::geometry::planar::Plane;
use crate::geometry::region::signed_area;
use crate::geometry::{Curve, CurveError, Offset, Region};

/// These are somewhere exactly twice the distance wide. A path goes through there, but a region parts.
const JUST_WIDE_ENOUGH: [&str; 3] =
    ["closed_rectangle_into_overlapping_line", "closed_pline5", "closed_pline7"];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/drawings")
}

#[derive(Deserialize)]
struct Case {
    name: String,
    closed: bool,
    vertices: Vec<[f64; 3]>,
    left_offset: f64,
    lengths: Vec<f64>,
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_cases_of_cavalier_contours_hold_however_they_are_given() {
    let cases: Vec<Case> =
        serde_json::from_slice(&std::fs::read(folder().join("cavalier_offsets.json")).unwrap()).unwrap();
    assert_eq!(cases.len(), 51);
    for Case { name, closed, vertices, left_offset, lengths } in cases {
        for (source, offset) in variants(&bulged(&vertices, closed), closed, -left_offset) {
            let (result, longest) = (offset.build(&source), lengths.iter().copied().reduce(f64::max));
            assert_lengths(&name, result.as_ref().ok(), longest.as_slice());
            assert!(matches!(result, Ok(_) | Err(CurveError::NothingLeft { .. })), "{name}: {result:?}");

            if closed
                && !JUST_WIDE_ENOUGH.contains(&name.as_str())
                && let Ok(region) = Region::from_loops([source.clone()])
            {
                let distance = offset.distance * signed_area(&source, &Plane::XY).signum();
                assert_lengths(&name, region.offset(Offset::new(distance)).unwrap().loops(), &lengths);
            }
        }
    }
}

#[track_caller]
fn assert_lengths<'a>(name: &str, curves: impl IntoIterator<Item = &'a Curve>, expected: &[f64]) {
    let mut lengths = [curves.into_iter().map(Curve::length).collect(), expected.to_vec()];
    lengths.iter_mut().for_each(|lengths: &mut Vec<f64>| lengths.sort_by(f64::total_cmp));
    let [found, expected] = lengths;
    // Where two arcs of an offset touch in a cusp, the tolerance leaves its tip this uncertain.
    let agree =
        found.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() < 1e-5 * expected);
    assert!(agree && found.len() == expected.len(), "{name}: {found:?}, not {expected:?}");
}
