//! Photographs: their lenses, their rigs and their up.

use super::*;

fn warns(recording: &Recording, word: &str) -> bool {
    recording.notices.iter().any(|notice| notice.is_warning && notice.text.contains(word))
}

fn first_fov(recording: &Recording) -> Option<f64> {
    Some(recording.tracks().next()?.fovs.as_ref()?[0])
}

#[test]
fn each_camera_of_a_rig_is_a_path_in_text_and_in_binary() {
    for name in ["cases/colmap_rig", "colmap_rig_bin"] {
        let recording = recording(name);
        assert_eq!(
            (names(&recording), recording.up),
            (vec![Some("camera 1"), Some("camera 2")], DVec3::Z),
            "{name}"
        );
        let tracks: Vec<_> = recording.tracks().collect();
        assert!(tracks[0].points[19].abs_diff_eq(DVec3::X * 19.0, 1e-12), "{name}");
        assert!((tracks[0].points[7].distance(tracks[1].points[7]) - 0.2).abs() < 1e-12);
        assert!((first_fov(&recording).unwrap() - 56.74).abs() < 0.005);
        assert_eq!(recording.scenery.len(), usize::from(name.ends_with("bin")));
    }
}

#[test]
fn binary_points_are_those_of_the_text() {
    let [binary, text] = ["colmap_rig_bin", "colmap"].map(|folder| {
        let options = ReadOptions { purpose: Purpose::Backdrop, ..ReadOptions::default() };
        let Ok(Contents::Cloud(cloud)) = read(&fixture(folder), &options) else { panic!("{folder}") };
        let mut points =
            Vec::from_iter(cloud.colors.clone().unwrap().into_iter().zip(cloud.positions.clone()));
        points.sort_by_key(|&(color, _)| color);
        points
    });
    assert_eq!(binary, text);
}

#[test]
fn the_field_of_view_follows_the_lens_model() {
    for (name, fov) in
        [("colmap_SIMPLE_DIVISION", 39.60), ("colmap_OPENCV_FISHEYE", 103.13), ("record3d", 68.88)]
    {
        assert!((first_fov(&recording(&format!("cases/{name}"))).unwrap() - fov).abs() < 0.005, "{name}");
    }
    let fisheye =
        paths(read_after("cases/record3d/transforms.json", &as_scene(), "OPENCV", "OPENCV_FISHEYE"));
    assert!((first_fov(&fisheye).unwrap() - (960.0_f64 / 700.0).to_degrees()).abs() < 1e-9);
    let change =
        |_: &Path, bytes| String::from_utf8(bytes).unwrap().replace("SIMPLE_DIVISION", "NEW").into_bytes();
    let unknown = paths(read_in_memory(&fixture("cases/colmap_SIMPLE_DIVISION"), &as_scene(), change));
    assert!(first_fov(&unknown).is_none() && warns(&unknown, "`NEW` is unknown"));
}

#[test]
fn a_camera_without_perspective_is_a_warning_and_gives_no_field_of_view() {
    for (name, kind) in [
        ("colmap_EQUIRECTANGULAR", "equirectangular"),
        ("ns360.json", "equirectangular"),
        ("ortho.gltf", "orthographic"),
    ] {
        let recording = recording(&format!("cases/{name}"));
        assert!(warns(&recording, kind) && first_fov(&recording).is_none(), "{name}");
    }
}

#[test]
fn transforms_go_by_their_cameras_up() {
    assert_eq!(["cases/record3d", "cases/nerfstudio"].map(|name| recording(name).up), [DVec3::Y, DVec3::Z]);
}

#[test]
fn training_space_is_where_nerfstudio_puts_its_own_cameras() {
    let dataparser =
        Dataparser::read(&Files::default(), &fixture("cases/nerfstudio").join(Dataparser::FILE)).unwrap();
    let [raw, trained] = ["transforms.json", "transforms_train.json"].map(|name| {
        let options = ReadOptions { purpose: Purpose::Backdrop, ..ReadOptions::default() };
        let Ok(Contents::Photos(photos)) = read(&fixture("cases/nerfstudio").join(name), &options) else {
            panic!()
        };
        photos
    });
    assert_eq!((trained.space, trained.photos.len()), (PoseSpace::Trained, 24));
    for (from, to) in raw.photos.iter().zip(&trained.photos) {
        let moved = dataparser.to_training(raw.space).transform_point3(from.pose.position);
        assert!(from.name == to.name && moved.abs_diff_eq(to.pose.position, 1e-12));
    }
}

#[test]
fn a_matrix_in_a_string_is_read_by_where_its_last_row_lies() {
    let key = |numbers: &str| format!(r#"{{"matrix": "[{numbers}]"}}"#);
    let [rows, columns] =
        [key("0,-1,0,1, 1,0,0,2, 0,0,1,3, 0,0,0,1"), key("0,1,0,0, -1,0,0,0, 0,0,1,0, 4,5,6,1")];
    let recording = paths(read_as("a.json", format!(r#"{{"keyframes": [{rows}, {columns}]}}"#), &as_scene()));
    let track = recording.tracks().next().unwrap();
    assert_eq!(track.points, [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]].map(DVec3::from));
    assert!(
        track.rotations.iter().flatten().all(|&rotation| (rotation * DVec3::X).abs_diff_eq(DVec3::Y, 1e-12))
    );
}

#[test]
fn each_animation_is_a_take_of_its_own_name() {
    let recording = recording("cases/takes.gltf");
    assert_eq!(names(&recording), [Some("dolly"), Some("crane")]);
    let tracks: Vec<_> = recording.tracks().collect();
    assert_eq!([0, 1].map(|take| *tracks[take].times.iter().flatten().last().unwrap()), [2.0, 4.0]);
    assert!(tracks[0].rotations.iter().flatten().all(|rotation| rotation.is_near_identity()));
}

#[test]
fn only_the_actions_that_blender_writes_for_one_shot_play_together() {
    let text = std::fs::read_to_string(fixture("cases/takes.gltf")).unwrap();
    let rigged = text
        .replace(r#""nodes": [0, 1]"#, r#""nodes": [1]"#)
        .replace(r#"{"mesh": 0}"#, r#"{"children": [0]}"#);
    let rigged = rigged.replacen(r#""node": 0"#, r#""node": 1"#, 1);
    let as_actions = |text: &str| text.replace("dolly", "EmptyAction").replace("crane", "CameraAction.001");
    let takes = [as_actions(&rigged), rigged, as_actions(&text)];
    assert_eq!(takes.map(|text| paths(read_as("a.gltf", text, &as_scene())).parts.len()), [1, 2, 2]);
}

#[test]
fn photographs_take_the_nearest_axis_for_up_unless_none_is_near() {
    for (degrees, is_levelled) in [(20.0, false), (43.0, true), (170.0, false), (-80.0, false)] {
        let askew = glam::DQuat::from_rotation_z(f64::to_radians(degrees));
        let frame = |k: u32| {
            let turn =
                askew * glam::DQuat::from_rotation_y(f64::from(k) / 2.0) * glam::DQuat::from_rotation_x(-0.9);
            let rows = crate::formats::pose::row_major(turn, turn * DVec3::Z);
            format!(r#"{{"file_path": "{k}", "transform_matrix": {rows:?}}}"#)
        };
        let text = format!(r#"{{"frames": [{}]}}"#, Vec::from_iter((0..12).map(frame)).join(","));
        let (found, level) = (paths(read_as("a.json", text, &as_scene())).up, askew * DVec3::Y);
        assert!(
            found.abs_diff_eq(if is_levelled { level } else { level.round() }, 1e-3),
            "{degrees}: {found}"
        );
    }
}
