use std::fs;
use std::path::Path;

use glam::{DQuat, DVec3};
use tempfile::TempDir;

use crate::formats::pose::RotationOrder;
use crate::formats::read::{Contents, Files, ReadOptions, Shape, Track, read};
use crate::geometry::CameraPose;
use crate::geometry::testing::{assert_near, assert_same_point};
use crate::scene::export::{Destination, Export, ExportError, ExportOptions, Format};
use crate::scene::{Diagnostic, Scene, Severity};

const FPS: f64 = 24.0;

/// A shot that turns, rolls and zooms, `shift` along X from the origin.
fn scene(up: &str, shift: f64) -> Scene {
    let points = [(6.0, 2, 0), (0.0, 3, 5), (-4.0, 1, 1), (1.0, 2, -4)].map(|(x, y, z)| (x + shift, y, z));
    let text = format!(
        r#"Scene(up: {up}, curves: {{"path": Spline(points: {points:?})}}, cameras: {{"fly": Camera(
            path: "path", seconds: 3, aspect: 2, look_at: Point(({shift}, 0.5, 0)),
            keys: [Key(point: 1, fov: 30, roll: 20), Key(point: 2, hold: 0.25)])}})"#
    );
    Scene::parse(&text, ".").unwrap()
}

fn export(
    scene: &Scene,
    format: Format,
    path: &Path,
    order: RotationOrder,
) -> Result<Vec<Diagnostic>, ExportError> {
    let options = ExportOptions { fps: Some(FPS), rotation_order: order, ..ExportOptions::default() };
    Export::run(scene, format, &options, &Destination::File(path.to_owned()))
}

/// What reading the export gives: its track and its aspect ratio.
fn round_trip(scene: &Scene, format: Format, rotation_order: RotationOrder) -> (Track, Option<f64>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("shot");
    export(scene, format, &path, rotation_order).unwrap();
    let options =
        ReadOptions { fps: Some(FPS), rotation_order: Some(rotation_order), ..ReadOptions::default() };
    let Contents::Paths(mut recording) = read(&Files::default(), &path, &options).unwrap() else {
        panic!("{format:?} is no path")
    };
    let Shape::Track(track) = recording.parts.remove(0).shape else { panic!("{format:?} is no track") };
    (track, recording.aspect)
}

/// Checks each frame of `track` against the scene's camera, turned by `turn`.
#[track_caller]
fn assert_same_poses(track: &Track, scene: &Scene, turn: DQuat, tolerance: f64) {
    assert_eq!(track.points.len(), 73);
    for (frame, (&found, &turned)) in track.points.iter().zip(track.rotations.as_ref().unwrap()).enumerate() {
        let time = frame as f64 / FPS;
        let CameraPose { position, rotation, fov } = scene.camera("fly").unwrap().pose(time);
        assert_same_point(found, turn * position, tolerance);
        DVec3::AXES
            .iter()
            .for_each(|&axis| assert_same_point(turned * axis, turn * rotation * axis, tolerance));
        track.times.iter().for_each(|times| assert_near(times[frame], time, tolerance));
        track.fovs.iter().for_each(|fovs| assert_near(fovs[frame], fov, 10.0 * tolerance));
    }
}

#[test]
fn every_pose_format_reads_back_to_the_same_poses() {
    let scene = scene("Y", 0.0);
    for (format, order, has_fov, aspect) in [
        (Format::Tum, RotationOrder::Xyz, false, None),
        (Format::Kitti, RotationOrder::Xyz, false, None),
        (Format::Chan, RotationOrder::Xyz, true, None),
        (Format::Chan, RotationOrder::Zxy, true, None),
        (Format::Colmap, RotationOrder::Xyz, true, Some(2.0)),
        (Format::Nerfstudio, RotationOrder::Xyz, true, Some(2.0)),
    ] {
        let (track, found_aspect) = round_trip(&scene, format, order);
        assert_eq!((track.fovs.is_some(), found_aspect), (has_fov, aspect), "{format:?}");
        assert_same_poses(&track, &scene, DQuat::IDENTITY, 1e-12);
    }
}

#[test]
fn a_glb_camera_is_upright_and_precise_far_from_the_origin() {
    for (up, turn) in [("Y", DQuat::IDENTITY), ("Z", DQuat::from_rotation_arc(DVec3::Z, DVec3::Y))] {
        for shift in [0.0, 1e7 + 0.3] {
            let scene = scene(up, shift);
            let (track, aspect) = round_trip(&scene, Format::Glb, RotationOrder::Xyz);
            assert_eq!((track.fovs.is_some(), aspect), (true, Some(2.0)));
            assert_same_poses(&track, &scene, turn, 2e-6);
        }
    }
}

#[test]
fn a_dropped_zoom_is_a_warning() {
    let folder = TempDir::new().unwrap();
    for (format, name, drops) in [
        (Format::Tum, "tum.txt", true),
        (Format::Kitti, "kitti.txt", true),
        (Format::Colmap, "images.txt", true),
        (Format::Colmap, "model", false),
        (Format::Chan, "shot.chan", false),
    ] {
        let said = export(&scene("Y", 0.0), format, &folder.path().join(name), RotationOrder::Xyz).unwrap();
        let warns =
            |said: &Diagnostic| said.severity() == Severity::Warning && said.message().contains("zoom");
        assert_eq!(said.iter().any(warns), drops, "{name}");
    }
}

#[test]
fn a_colmap_reconstruction_is_never_overwritten() {
    let (folder, scene) = (TempDir::new().unwrap(), scene("Y", 0.0));
    let write = || export(&scene, Format::Colmap, folder.path(), RotationOrder::Xyz);
    write().unwrap();
    write().unwrap();
    let points = folder.path().join("points3D.txt");
    fs::write(&points, "1 0 0 0 9 9 9 0.5\n").unwrap();
    assert!(write().unwrap_err().to_string().contains("another COLMAP model"));
    assert_eq!(fs::read_to_string(points).unwrap(), "1 0 0 0 9 9 9 0.5\n");
}

#[test]
fn a_glb_mesh_stands_upright_in_its_place() {
    let prism = "RoundedPrism(outline: [(1, 1), (3, 1), (3, 4), (1, 4)], height: 7, radius: 0.5)";
    let scene = Scene::parse(&format!(r#"Scene(up: Z, surfaces: {{"tower": {prism}}})"#), ".").unwrap();
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("tower.glb");
    export(&scene, Format::Glb, &path, RotationOrder::Xyz).unwrap();
    let Contents::Model(model) = read(&Files::default(), &path, &ReadOptions::default()).unwrap() else {
        panic!("it is no model")
    };
    assert_same_point(model.bounds.min, DVec3::new(1.0, 0.0, -4.0), 1e-6);
    assert_same_point(model.bounds.max, DVec3::new(3.0, 7.0, -1.0), 1e-6);
}

#[test]
fn a_colmap_folder_that_was_read_is_never_overwritten() {
    let folder = TempDir::new().unwrap();
    export(&scene("Y", 0.0), Format::Colmap, folder.path(), RotationOrder::Xyz).unwrap();
    let (read, images) = (Scene::open(folder.path()).unwrap(), folder.path().join("images.txt"));
    let refusal = export(&read, Format::Colmap, &images, RotationOrder::Xyz).unwrap_err();
    assert!(refusal.to_string().contains("is read by the scene"));
    export(&read, Format::Tum, &folder.path().join("shot.tum"), RotationOrder::Xyz).unwrap();
}

#[test]
fn a_colmap_model_is_replaced_whole_or_not_at_all() {
    let (folder, scene) = (TempDir::new().unwrap(), scene("Y", 0.0));
    let [cameras, images] = ["cameras.txt", "images.txt"].map(|name| folder.path().join(name));
    export(&scene, Format::Colmap, folder.path(), RotationOrder::Xyz).unwrap();
    let lenses = fs::read_to_string(&cameras).unwrap() + "# old\n";
    fs::write(&cameras, &lenses).unwrap();
    let mut permissions = fs::metadata(&images).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&images, permissions).unwrap();
    assert!(export(&scene, Format::Colmap, folder.path(), RotationOrder::Xyz).is_err());
    assert_eq!(fs::read_to_string(&cameras).unwrap(), lenses);
}

#[test]
fn glb_says_that_a_scene_with_minus_y_up_is_not_turned() {
    let folder = TempDir::new().unwrap();
    let said = export(&scene("MinusY", 0.0), Format::Glb, &folder.path().join("a.glb"), RotationOrder::Xyz);
    assert!(said.unwrap().iter().any(|said| said.message().contains("upside down")));
}
