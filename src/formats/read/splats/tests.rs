use std::sync::Arc;

use glam::{DMat3, DQuat, DVec3, Mat3, Vec3};

use super::Splats;
use super::harmonics::{basis, coefficients};
use crate::formats::read::Contents;
use crate::formats::read::error::Result;
use crate::formats::read::tests::{as_scene, opened, read_after, read_as};

pub(in crate::formats::read) fn splats(contents: Result<Contents>) -> Arc<Splats> {
    match contents {
        Ok(Contents::Splats(splats)) => splats,
        other => panic!("expected splats, not {other:?}"),
    }
}

fn sample(name: &str) -> Arc<Splats> {
    splats(Ok(opened(&format!("splats/{name}"))))
}

impl Splats {
    pub(in crate::formats::read) fn covariance(&self, index: usize) -> DMat3 {
        let [xx, xy, xz, yy, yz, zz] = self.splats[index].covariance;
        Mat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]).as_dmat3()
    }

    /// The base colour is coefficient 0.
    pub(in crate::formats::read) fn coefficient(&self, index: usize, k: usize) -> DVec3 {
        let own = &self.harmonics[index * self.stride()..];
        let values = if k == 0 { &self.splats[index].color[..] } else { &own[3 * (k - 1)..] };
        Vec3::from([0, 1, 2].map(|channel| values[channel].to_f32())).into()
    }

    pub(in crate::formats::read) fn color(&self, index: usize, sight: DVec3) -> DVec3 {
        let weights = [1.0].into_iter().chain(basis(sight)).take(coefficients(self.degree) + 1);
        weights.enumerate().map(|(k, weight)| weight * self.coefficient(index, k)).sum()
    }
}

#[test]
fn a_trained_splat_is_decoded_from_its_logarithms() {
    let found = sample("plain.ply");
    assert_eq!((found.splats.len(), found.degree, found.stride(), found.up), (4, 3, 48, DVec3::NEG_Y));
    assert_eq!((found.center(0), size_of_val(&found.splats[0])), (DVec3::new(1.0, 2.0, 3.0), 48));
    assert!((found.splats[0].opacity - 0.75).abs() < 1e-6);
    // Scales of 0.1, 0.2 and 0.3, turned by 45° about Z.
    let expected = DMat3::from_cols_array(&[0.025, -0.015, 0.0, -0.015, 0.025, 0.0, 0.0, 0.0, 0.09]);
    assert!(found.covariance(0).abs_diff_eq(expected, 1e-7));
    assert_eq!([0, 2].map(|k| found.coefficient(0, k).to_array()), [[0.25, 0.5, 0.75], [0.125, 0.25, 0.375]]);
}

/// The tolerances are half a step of each format, for centre, shape, colour and harmonics.
#[test]
fn every_format_gives_the_same_splats() {
    let expected = sample("plain.ply");
    for (name, degree, [center, shape, color, harmonic]) in [
        ("compressed.ply", 3, [2e-3, 0.01, 3e-3, 0.017]),
        ("bare.splat", 0, [0.0, 0.02, 3e-3, 0.0]),
        ("v2.spz", 3, [2e-4, 0.1, 5e-3, 5e-3]),
        ("v3.spz", 3, [2e-4, 0.07, 5e-3, 5e-3]),
        ("v4.spz", 3, [2e-4, 0.07, 5e-3, 5e-3]),
        ("zipped.sog", 3, [1e-4, 0.02, 1e-3, 0.017]),
        ("folder", 3, [1e-4, 0.02, 1e-3, 0.017]),
        ("folder/meta.json", 3, [1e-4, 0.02, 1e-3, 0.017]),
        ("points.gltf", 3, [0.0, 1e-5, 0.0, 0.0]),
    ] {
        let found = sample(name);
        assert_eq!(
            (found.splats.len(), found.degree, found.is_antialiased),
            (4, degree, name == "v4.spz"),
            "{name}"
        );
        for index in 0..4 {
            assert!(found.center(index).abs_diff_eq(expected.center(index), center), "{name} {index}");
            assert!((found.splats[index].opacity - expected.splats[index].opacity).abs() < 2e-3, "{name}");
            let size = expected.covariance(index).diagonal().element_sum();
            assert!(
                found.covariance(index).abs_diff_eq(expected.covariance(index), shape * size),
                "{name} {index}"
            );
            for k in 0..=coefficients(degree) {
                let tolerance = if k == 0 { color } else { harmonic };
                let is_near =
                    found.coefficient(index, k).abs_diff_eq(expected.coefficient(index, k), tolerance);
                assert!(is_near, "{name} {index} {k}");
            }
        }
    }
}

#[test]
fn a_node_turns_a_splat_with_its_shape_and_its_sheen() {
    let turn = DQuat::from_xyzw(0.1, -0.5, 0.7, 0.5);
    for mirror in [1.0, -1.0] {
        let node = format!(
            r#""mesh": 0, "rotation": {:?}, "scale": [2, 2, {}], "translation": [1e9, 0, 0]"#,
            turn.to_array(),
            2.0 * mirror
        );
        let placed = splats(read_after("splats/points.gltf", &as_scene(), r#""mesh": 0"#, &node));
        let own = sample("points.gltf");
        let linear = DMat3::from_quat(turn) * DMat3::from_diagonal(DVec3::new(2.0, 2.0, 2.0 * mirror));
        for index in 0..4 {
            assert!(placed.center(index).abs_diff_eq(linear * own.center(index) + 1e9 * DVec3::X, 1e-5));
            assert!(
                placed
                    .covariance(index)
                    .abs_diff_eq(linear * own.covariance(index) * linear.transpose(), 1e-6)
            );
            for sight in [DVec3::X, DVec3::new(0.36, -0.48, 0.8)] {
                assert!(
                    placed.color(index, 0.5 * (linear * sight)).abs_diff_eq(own.color(index, sight), 2e-3)
                );
            }
        }
    }
}

/// Flat splats of degree 1, as text.
fn flat(comments: &str, rows: &[&str]) -> Result<Contents> {
    let names = "x y z opacity scale_0 scale_1 rot_0 rot_1 rot_2 rot_3 f_dc_0 f_dc_1 f_dc_2".split(' ');
    let names = names.map(str::to_owned).chain((0..9).map(|k| format!("f_rest_{k}")));
    let properties: String = names.map(|name| format!("property double {name}\n")).collect();
    let header =
        format!("ply\nformat ascii 1.0\n{comments}element vertex {}\n{properties}end_header\n", rows.len());
    let row = |(index, row)| format!("{row} 0 0 0{}\n", format!(" {index}").repeat(9));
    read_as("a.ply", header + &String::from_iter(rows.iter().enumerate().map(row)), &as_scene())
}

#[test]
fn unusable_splats_are_left_out_and_the_others_keep_their_harmonics() {
    let rows = [
        "nan 0 0 0 0 0 1 0 0 0",
        "5e6 0 0 inf 0 0 1 0 0 0",
        "0 0 0 0 0 0 0 0 0 0",
        "5000000.001 0 0 -inf 0 0 1 0 0 0",
    ];
    let found = splats(flat("", &rows));
    assert!(found.notices[0].text.contains("left out 2 splats"));
    assert_eq!(
        [0, 1].map(|index| (found.splats[index].opacity, found.coefficient(index, 3).z)),
        [(1.0, 1.0), (0.0, 3.0)]
    );
    assert!((found.center(1).x - found.center(0).x - 0.001).abs() < 1e-8);
    assert_eq!(found.covariance(0), DMat3::from_diagonal(DVec3::new(1.0, 1.0, 0.0)));
    assert!(flat("", &rows[..1]).unwrap_err().cause.contains("no splats"));
}

#[test]
fn comments_give_the_up_and_the_antialiasing() {
    let comments = "comment Vertical Axis: z\ncomment SplatRenderMode: mip\n";
    let found = splats(flat(comments, &["0 0 0 0 0 0 1 0 0 0", "0 0 9 0 0 0 1 0 0 0"]));
    assert_eq!((found.up, found.is_antialiased), (DVec3::Z, true));
}

#[test]
fn claims_are_checked_before_room_is_made() {
    for (name, old, new, expected) in [
        ("plain.ply", "vertex 4", "vertex 4000000", "more than the file holds"),
        ("plain.ply", "f_rest_44", "other", "no whole degree"),
        ("plain.ply", "opacity", "other", "lack the property `opacity`"),
        ("compressed.ply", "chunk 1", "chunk 0", "one `chunk` for every 256"),
        ("v4.spz", "NGSP\x04\0\0\0\x04\0\0\0", "NGSP\x04\0\0\0\0\0\0\x7F", "limit of 25000000 splats"),
        ("v4.spz", "NGSP\x04\0\0\0\x04\0\0\0", "NGSP\x04\0\0\0\0\0\0\x01", "not those of 16777216 splats"),
        ("v4.spz", "NGSP\x04", "NGSP\x05", "version 5"),
        ("folder/meta.json", "\"count\": 4", "\"count\": 40000000", "limit of 25000000 splats"),
        ("folder/meta.json", "\"count\": 4", "\"count\": 7", "3 × 2 pixels"),
        ("folder/meta.json", "\"version\": 2", "\"version\": 3", "version 3"),
        ("folder/meta.json", "low.webp", "gone.webp", "gone.webp: there is no such file"),
        ("points.gltf", ":SCALE", ":SIZE", "lack `KHR_gaussian_splatting:SCALE`"),
    ] {
        let message = read_after(&format!("splats/{name}"), &as_scene(), old, new).unwrap_err().to_string();
        assert!(message.contains(expected), "{name}: {message}");
    }
}
