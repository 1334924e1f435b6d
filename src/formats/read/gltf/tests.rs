use base64::Engine;

use glam::DVec3;

use crate::formats::read::tests::{error_after, fixture, paths, read, read_as};
use crate::formats::read::{Contents, ReadOptions, Recording};
use crate::geometry::Bounds;

#[test]
fn a_model_is_measured_through_its_hierarchy() {
    let Ok(Contents::Model(model)) = read(&fixture("triangle.glb"), &ReadOptions::default()) else {
        panic!()
    };
    assert_eq!(model.bounds, Bounds { min: DVec3::new(2.0, 0.0, 0.0), max: DVec3::new(4.0, 4.0, 6.0) });
}

#[test]
fn sparse_cubic_keys_are_sampled_between() {
    // From x = 0 at slope 0 to x = 8 at slope 12, two seconds later, is x = t³.
    let mut floats = [0.0_f32; 20];
    (floats[1], floats[11], floats[14]) = (2.0, 12.0, 8.0);
    let data = base64::engine::general_purpose::STANDARD.encode(floats.map(f32::to_le_bytes).concat());
    let text = format!(
        r#"{{"asset": {{}}, "nodes": [{{"camera": 0}}], "cameras": [{{}}],
        "animations": [{{"samplers": [{{"input": 0, "output": 1, "interpolation": "CUBICSPLINE"}}],
            "channels": [{{"sampler": 0, "target": {{"node": 0, "path": "translation"}}}}]}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR"}},
            {{"bufferView": 0, "byteOffset": 8, "componentType": 5126, "count": 6, "type": "VEC3"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 80}}], "buffers": [{{"uri": "data:;base64,{data}"}}]}}"#
    );
    let recording = paths(read_as("a.gltf", text, &ReadOptions::default()));
    let track = recording.tracks().next().unwrap();
    assert_eq!(track.points.len(), 61);
    for (point, time) in track.points.iter().zip(track.times.as_ref().unwrap()) {
        assert!((point.x - time.powi(3)).abs() < 1e-12);
    }
}

#[test]
fn claims_are_checked_before_they_are_believed() {
    let faults = [
        (r#""count": 3"#, r#""count": 4000000000"#, "accessor 0 claims more data"),
        (
            r#""buffer": 0, "byteLength": 108"#,
            r#""buffer": 0, "byteLength": 109"#,
            "buffer view 0 claims more",
        ),
        (r#""camera": 0,"#, r#""camera": 0, "children": [0],"#, "lies in a cycle"),
        (r#""count": 3"#, r#""count": 3, "sparse": {}"#, "accessor 0 is sparse"),
        (r#""children": [1]"#, r#""children": [1, 1]"#, "two parents"),
        (r#""output": 2"#, r#""output": 9"#, "accessor 9, which it lacks"),
        ("data:application", "missing%20file.bin?", "missing file.bin"),
    ];
    for (old, new, expected) in faults {
        let message = error_after("flight.gltf", old, new);
        assert!(message.contains(expected), "{message}");
    }
    let short = read_as("a.glb", *b"glTF\x02\0\0\0\x04\0\0\0", &ReadOptions::default());
    assert!(short.unwrap_err().cause.contains("another length"));
}

fn flight_after(changes: &[(&str, &str)]) -> Recording {
    let mut text = std::fs::read_to_string(fixture("flight.gltf")).unwrap();
    for (old, new) in changes {
        assert!(text.contains(old), "{old}");
        text = text.replacen(old, new, 1);
    }
    paths(read_as("a.gltf", text, &ReadOptions::default()))
}

#[test]
fn the_aspect_is_that_of_the_camera_that_moves() {
    let unused = r#""cameras": [{"perspective": {"yfov": 1, "aspectRatio": 3}}, "#;
    let recording = flight_after(&[(r#""cameras": ["#, unused), (r#""camera": 0,"#, r#""camera": 1,"#)]);
    assert_eq!(recording.aspect, Some(4.0 / 3.0));
}

#[test]
fn lost_rotations_are_a_warning() {
    let recording = flight_after(&[(r#""camera": 0,"#, r#""camera": 0, "scale": [0, 0, 0],"#)]);
    assert!(recording.notices.iter().any(|notice| notice.is_warning && notice.text.contains("rotations")));
}
