mod captures;
mod damage;
mod logs;
mod models;
mod real_files;

use std::path::{Path, PathBuf};

use glam::DVec3;

use super::error::Result;
use super::*;
use crate::formats::pose::RotationOrder;

/// Reads from the disk.
pub(super) fn read(path: &Path, options: &ReadOptions) -> Result<Contents> {
    super::read(&Files::default(), path, options)
}

fn read_bytes(bytes: Vec<u8>, path: &Path, options: &ReadOptions) -> Result<Contents> {
    let files = Files::in_memory();
    files.supply(path, Some(bytes));
    super::read(&files, path, options)
}

pub(super) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/formats").join(name)
}

pub(super) fn read_as(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Contents> {
    read_bytes(bytes.into(), Path::new(name), options)
}

pub(super) fn paths(contents: Result<Contents>) -> Recording {
    match contents {
        Ok(Contents::Paths(recording)) => recording,
        other => panic!("expected paths, not {other:?}"),
    }
}

fn recording(name: &str) -> Recording {
    paths(read(&fixture(name), &ReadOptions::default()))
}

/// The error for a fixture in which one piece of text has been replaced.
pub(super) fn error_after(name: &str, old: &str, new: &str) -> String {
    let text = std::fs::read_to_string(fixture(name)).unwrap();
    assert!(text.contains(old), "{name} lacks {old}");
    read_as(name, text.replacen(old, new, 1), &ReadOptions::default()).unwrap_err().to_string()
}

fn names(recording: &Recording) -> Vec<Option<&str>> {
    recording.parts.iter().map(|part| part.name.as_deref()).collect()
}

/// Each of these files holds the same three views of the origin, with Z up.
#[test]
fn every_camera_format_gives_the_same_poses() {
    let files = [
        ("poses.csv", true, true),
        ("poses.tum", true, false),
        ("euroc.csv", true, false),
        ("poses.kitti", true, false),
        ("poses.chan", true, true),
        ("camera_path.json", true, true),
        ("camera_path_legacy.json", true, true),
        ("flight.gltf", true, true),
        ("transforms.json", false, true),
        ("cameras.json", false, true),
        ("colmap/images.txt", false, true),
        ("colmap", false, true),
    ];
    let positions = [[4.0, 0.0, 3.0], [3.0, 4.0, 2.0], [-1.0, 5.0, 1.0]].map(DVec3::from);
    for (name, has_times, has_fovs) in files {
        let recording = recording(name);
        assert!(recording.notices.iter().all(|notice| !notice.is_warning), "{name}: {:?}", recording.notices);
        assert!(recording.up == DVec3::Z || name == "flight.gltf", "{name}");
        assert!(recording.aspect.is_none_or(|aspect| aspect == 4.0 / 3.0), "{name}");
        let track = recording.tracks().next().unwrap();
        assert_eq!(
            (track.points.len(), track.times.is_some(), track.fovs.is_some()),
            (3, has_times, has_fovs),
            "{name}"
        );
        for (k, position) in positions.into_iter().enumerate() {
            let rotation = track.rotations.as_ref().unwrap()[k];
            assert!(track.points[k].abs_diff_eq(position, 1e-5), "{name}: {track:?}");
            assert!((rotation * DVec3::NEG_Z).abs_diff_eq(-position.normalize(), 1e-5), "{name}");
            assert!((rotation * DVec3::X).abs_diff_eq(DVec3::Z.cross(position).normalize(), 1e-5), "{name}");
            assert!(track.times.iter().all(|times| (times[k] - 0.1 * k as f64).abs() < 1e-6), "{name}");
            assert!(track.fovs.iter().all(|fovs| (fovs[k] - 60.0).abs() < 1e-5), "{name}");
        }
    }
}

#[test]
fn a_level_vision_camera_has_minus_y_up() {
    let kitti = "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 2\n";
    assert_eq!(paths(read_as("00.txt", kitti, &ReadOptions::default())).up, DVec3::NEG_Y);
}

#[test]
fn a_chan_file_takes_its_order_and_rate_from_the_options() {
    let options =
        ReadOptions { rotation_order: Some(RotationOrder::Zxy), fps: Some(25.0), ..ReadOptions::default() };
    let recording = paths(read_as("a.txt", "7 0 0 0 90 90 0\n8 1 0 0 0 90 90\n", &options));
    let track = recording.tracks().next().unwrap();
    assert!((track.times.as_ref().unwrap()[1] - 0.04).abs() < 1e-12);
    // About Z, X goes to Y, where the turn about Y leaves it.
    assert!((track.rotations.as_ref().unwrap()[1] * DVec3::X).abs_diff_eq(DVec3::Y, 1e-12));
}

#[test]
fn every_cloud_format_gives_the_same_points() {
    for name in ["cloud.ply", "splats.ply", "doubles.ply", "colmap/points3D.txt"] {
        let Ok(Contents::Cloud(cloud)) = read(&fixture(name), &ReadOptions::default()) else {
            panic!("{name}")
        };
        assert_eq!(cloud.positions, [[1.0, 2.0, 3.0], [-4.0, 5.5, 6.0]].map(DVec3::from), "{name}");
        assert_eq!(cloud.colors.as_deref().unwrap(), [[255, 128, 0], [0, 0, 255]], "{name}");
    }
}

#[test]
fn gpx_segments_and_routes_are_parts() {
    let recording = recording("walk.gpx");
    assert_eq!(names(&recording), [Some("Up & down"), Some("Way <home>")]);
    let tracks: Vec<_> = recording.tracks().collect();
    assert_eq!((&tracks[0].times, &tracks[1].times), (&Some(vec![0.0, 60.0, 180.0]), &None));
    assert!(tracks[0].points[2].abs_diff_eq(DVec3::new(78.847, 0.0, 110.0), 1e-3));
}

#[test]
fn geojson_has_longitude_first() {
    let recording = recording("world.geojson");
    assert_eq!(names(&recording), [Some("Flight"), None]);
    let tracks: Vec<_> = recording.tracks().collect();
    assert_eq!((tracks[0].closed, tracks[1].closed), (Some(false), Some(true)));
    assert!(tracks[0].points[1].abs_diff_eq(DVec3::Y * recording.sphere.unwrap().radius, 1e-9));
}

#[test]
fn obj_records_join_up_to_a_junction() {
    let recording = recording("branches.obj");
    assert_eq!(names(&recording), ["Fork", "Fork", "Fork", "Ring"].map(Some));
    let tracks: Vec<_> = recording.tracks().collect();
    assert_eq!(tracks[0].points, [0.0, 1.0, 2.0].map(|x| DVec3::X * x));
    assert_eq!((tracks[3].points.len(), tracks[3].closed), (4, Some(true)));
}

#[test]
fn a_fault_is_named_with_its_line() {
    let faults = [
        ("poses.tum", " 3 4 2 ", " 3 nan 2 ", "line 3: `ty` is `nan`, not a finite number"),
        ("poses.tum", " 3 4 2 ", " 3 4 ", "line 3: the row has 7 values where 8 are expected"),
        ("poses.kitti", "\n-0.8 ", "\n0.8 ", "line 2: the matrix is no rotation"),
        ("poses.chan", "\t3\t4\t2", "\t3\t4", "line 2: the row has 7 values where 8"),
        ("colmap/images.txt", " 1 shot 9", " shot 9", "line 3: `shot` is not a camera id"),
        ("colmap/points3D.txt", "0 0 255", "0 0 256", "line 3: `256` is not a colour"),
        ("camera_path.json", ", 0, 0, 0, 1]", ", 0, 0, 1]", "line 8: invalid length 15"),
        ("camera_path.json", "\n  ]\n}", "", "the JSON is cut off"),
        ("camera_path.json", "{", "// mine\n{", "line 1: the JSON is not valid"),
        ("world.geojson", "[90, 0]", "[0, 91]", "line 4: the latitude 91.0 is beyond"),
        ("walk.gpx", "lat=\"45.001\"", "lat=\"45,001\"", "line 9: `45,001` is not a finite number"),
        ("walk.gpx", "</gpx>", "", "cut off inside `gpx`"),
        ("branches.obj", "l 3 4", "l 3 9", "line 9: `9` is not one of the 5 vertices"),
        ("cloud.ply", "vertex 3", "vertex 4", "claims 4 of `vertex`"),
        ("cloud.ply", "vertex 3", "vertex 4000000000000", "more than the file holds"),
        ("cloud.ply", "-4 5.5", "-4 five", "line 16: value 2 of the vertex"),
        ("cloud.ply", "float y", "flat y", "line 6: its header is not valid PLY"),
    ];
    for (name, old, new, expected) in faults {
        let message = error_after(name, old, new);
        assert!(message.contains(expected), "{name}: {message}");
    }
}

#[test]
fn what_is_no_path_says_why() {
    let sheared = r#"{"camera_to_world": [[1, 1, 0, 0], [0, 1, 0, 0], [0, 0, 1, 5]]}"#;
    let files = [
        (" \n", "it is empty"),
        ("x,y\n", "no rows of numbers"),
        ("1,2\n", "only one point"),
        (
            &format!(r#"{{"camera_path": [{sheared}, {sheared}]}}"#),
            "in one place, so it is no path (matrix 0",
        ),
        ("{\"name\": 1}", "it is JSON, but"),
        ("[{\"x\": 1, \"y\": 2}]", "it is a JSON list, but entry 0"),
        ("// mine\n[{\"x\": 1, \"y\": 2}]", "line 1: the JSON is not valid"),
        ("<kml></kml>", "of the kind `kml`"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "no polylines"),
        ("1 PINHOLE 640 480 1 1 1 1\n", "open the images.txt"),
    ];
    for (text, expected) in files {
        let message = read_as("file", text, &ReadOptions::default()).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn no_fixture_panics_wherever_it_is_cut_off() {
    let mut refused = 0;
    for entry in std::fs::read_dir(fixture("")).unwrap() {
        let path = entry.unwrap().path();
        let Ok(bytes) = std::fs::read(&path) else { continue };
        for length in (0..bytes.len()).step_by(3) {
            let start = &bytes[..length];
            refused += usize::from(read_bytes(start.to_vec(), &path, &ReadOptions::default()).is_err());
            assert!(!ply::is_binary(start) || ply::read(start, length as u64).is_err());
        }
    }
    assert!(refused > 1000);
}

fn warnings(name: &str, text: &str) -> Vec<String> {
    let notices = paths(read_as(name, text, &ReadOptions::default())).notices;
    notices.into_iter().filter(|notice| notice.is_warning).map(|notice| notice.text).collect()
}

#[test]
fn unreadable_gpx_times_are_a_warning() {
    let text = std::fs::read_to_string(fixture("walk.gpx")).unwrap().replace("2024-05-01T", "5/1/24 ");
    let expected = "the time `5/1/24 10:00:00Z` cannot be read; write it as 2024-12-31T23:59:59Z";
    assert_eq!(warnings("walk.gpx", &text), [expected]);
}

#[test]
fn many_flawed_parts_share_one_warning() {
    let rows: String = (0..500).map(|id| format!("{id},0,0,{id}\n{id},0,1,{id}\n")).collect();
    let warnings = warnings("a.csv", &format!("id,t,x,y\n{rows}"));
    assert_eq!((warnings.len(), &*warnings[10]), (11, "490 more parts had bad times or fields of view"));
}

#[test]
fn a_choice_that_has_no_effect_is_named() {
    let options = ReadOptions {
        format: Some(InputFormat::Tum),
        columns: Some("2,3,4".to_owned()),
        fps: Some(5.0),
        rotation_order: Some(RotationOrder::Zxy),
        ..ReadOptions::default()
    };
    let notices = paths(read(&fixture("poses.tum"), &options)).notices;
    for choice in ["columns", "--input-fps", "--input-order"] {
        let is_named = |notice: &Notice| notice.text.contains(choice) && notice.text.contains("not used");
        assert!(notices.iter().any(is_named), "{choice}");
    }
}

#[test]
fn numeric_entities_in_gpx_are_read_once() {
    let text = r#"<gpx><trk><name>Caf&#233; &#x263A; &amp;#65; R&D &#xD800;</name><trkseg>
        <trkpt lat="&#52;5" lon="7"><ele>&#49;0&#10;</ele></trkpt><trkpt lat="45" lon="7.001"/></trkseg></trk></gpx>"#;
    let recording = paths(read_as("a.gpx", text, &ReadOptions::default()));
    assert_eq!(names(&recording), [Some("Café ☺ &#65; R&D &#xD800;")]);
    assert!(recording.tracks().next().unwrap().points[1].abs_diff_eq(DVec3::new(78.847, 0.0, 10.0), 1e-3));
}

#[test]
fn a_well_known_file_that_is_not_read_is_refused_by_its_name() {
    let files: [(&str, &[u8], &str); 10] = [
        ("a", b"<?xml version='1.0'?><kml/>", "KML"),
        ("a.kmz", b"PK\x03\x04\0\0", "KMZ"),
        ("a", b"Kaydara FBX Binary  \0\x1A\0", "FBX"),
        ("a", b"; FBX 7.4.0 project file\n1 2 3\n4 5 6", "FBX"),
        ("a", b"\xEF\xBB\xBF1\r\n00:00:00,000 --> 00:00:00,033\r\n[latitude: 1]", "SRT"),
        ("a", b"# .PCD v0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n4 5 6", "PCD"),
        ("a", b"VERSION 0.7\nFIELDS x y z\nDATA binary\n\0\0\0\0", "PCD"),
        ("a", b"LASF\0\0\0\0", "LAS"),
        ("a", b"\x93NUMPY\x01\0", "LLFF"),
        ("a", br#"{"path": [{"R": [0, 0, 0, 1], "T": [0, 0, 0]}]}"#, "instant-ngp"),
    ];
    for (name, bytes, expected) in files {
        let error = read_as(name, bytes, &ReadOptions::default()).unwrap_err();
        assert!(error.cause.contains(expected) && error.cause.ends_with("cannot be read"), "{error}");
    }
}

/// Reads a fixture as the file that a user opens.
pub(super) fn opened(name: &str) -> Contents {
    read(&fixture(name), &as_scene()).unwrap_or_else(|error| panic!("{error}"))
}

pub(super) fn as_scene() -> ReadOptions {
    ReadOptions { purpose: Purpose::Scene, ..ReadOptions::default() }
}

/// Reads as an asset loader does, fetching from the disk what `change` makes of each wanted file.
pub(super) fn read_in_memory(
    path: &Path,
    options: &ReadOptions,
    change: impl Fn(&Path, Vec<u8>) -> Vec<u8>,
) -> Result<Contents> {
    let files = Files::in_memory();
    loop {
        let (contents, wanted) = (super::read(&files, path, options), files.wanted());
        if wanted.is_empty() {
            return contents;
        }
        for path in wanted {
            files.supply(&path, std::fs::read(&path).ok().map(|bytes| change(&path, bytes)));
        }
    }
}

/// Reads a fixture in which one piece of text has been replaced, among its neighbours.
pub(super) fn read_after(name: &str, options: &ReadOptions, old: &str, new: &str) -> Result<Contents> {
    read_in_memory(&fixture(name), options, |path, bytes| {
        if !path.ends_with(name) {
            return bytes;
        }
        let at = bytes.windows(old.len()).position(|run| run == old.as_bytes());
        let at = at.unwrap_or_else(|| panic!("{name} lacks {old}"));
        [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat()
    })
}

#[test]
fn files_in_memory_give_what_the_disk_gives() {
    for name in ["colmap", "colmap_rig_bin", "splats/folder", "splats/points.gltf", "models/box.obj"] {
        let fetched = read_in_memory(&fixture(name), &as_scene(), |_, bytes| bytes).unwrap();
        assert_eq!(format!("{fetched:?}"), format!("{:?}", opened(name)), "{name}");
    }
    let missing = read_in_memory(&fixture("gone"), &as_scene(), |_, bytes| bytes);
    assert_eq!(missing.unwrap_err().cause, "there is no such file");
}
