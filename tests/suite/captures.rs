//! The folders that COLMAP, nerfstudio and splat trainers leave, opened as they come.

use std::fs;

use arcrail::glam::{DMat4, DVec3};
use arcrail::scene::Scene;
use serde_json::{Value, json};

use crate::support::{Sandbox, assert_near, in_repository};

/// A sandbox with each fixture, or the files of each fixture's folder, copied to a place.
fn laid_out(copies: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (fixture, place) in copies {
        let (from, to) = (in_repository("tests/fixtures/formats").join(fixture), sandbox.path(place));
        let files = match fs::read_dir(&from) {
            Ok(files) => {
                files.map(Result::unwrap).map(|file| (file.path(), to.join(file.file_name()))).collect()
            }
            Err(_) => vec![(from, to)],
        };
        for (from, to) in files {
            fs::create_dir_all(to.parent().unwrap()).unwrap();
            fs::copy(from, to).unwrap();
        }
    }
    sandbox
}

/// The texts in quotes after `backdrop` in the scene that a file stands for.
fn backdrop_of(sandbox: &Sandbox, file: &str) -> Vec<String> {
    sandbox.run(&format!("import {file} -o saved.ron")).succeeds();
    sandbox.run("check saved.ron").succeeds();
    let text = sandbox.read("saved.ron");
    text.rsplit_once("backdrop").unwrap().1.split('"').skip(1).step_by(2).map(str::to_owned).collect()
}

#[test]
fn a_colmap_project_opens_its_largest_model_in_binary_before_text() {
    let sandbox =
        laid_out(&[("colmap", "p/sparse/0"), ("colmap", "p/sparse/1"), ("colmap_rig_bin", "p/sparse/1")]);
    for folder in ["p", "p/sparse", "p/sparse/1"] {
        assert_eq!(backdrop_of(&sandbox, folder), ["p/sparse/1/points3D.bin", "p/sparse/1/images.bin"]);
    }
    let report = sandbox.run("check p --json").json();
    for name in ["path", "path_1"] {
        assert_near(report["curves"][name]["length"].as_f64().unwrap(), 19.0, 1e-9);
    }
    let dense = laid_out(&[("colmap", "p/sparse/0"), ("cloud.ply", "p/dense/0/fused.ply")]);
    assert_eq!(backdrop_of(&dense, "p"), ["p/dense/0/fused.ply", "p/sparse/0/images.txt"]);
}

#[test]
fn a_trainers_folder_shows_its_longest_training_or_says_why_not() {
    let [early, late] =
        ["o/point_cloud/iteration_7000/point_cloud.ply", "o/point_cloud/iteration_30000/point_cloud.ply"];
    let splat = "splats/plain.ply";
    let sandbox = laid_out(&[
        ("cameras.json", "o/cameras.json"),
        ("cloud.ply", "o/input.ply"),
        (splat, early),
        (splat, late),
    ]);
    for opened in ["o", "o/cameras.json", late] {
        assert_eq!(backdrop_of(&sandbox, opened), [late, "o/cameras.json"]);
        assert_eq!(Scene::open(sandbox.path(opened)).unwrap().up(), DVec3::Z);
    }
    sandbox.write(late, &fs::read(sandbox.path(late)).unwrap()[..2000]);
    sandbox.run("check o").ends_with(0, &["a model is not shown", "iteration_30000", "cut off"]);
    assert_eq!(backdrop_of(&sandbox, "o"), ["o/input.ply", "o/cameras.json"]);
}

#[test]
fn nerfstudios_splats_are_taken_out_of_training_space() {
    let sandbox = laid_out(&[("cases/nerfstudio", "n"), ("splats/plain.ply", "n/exports/splat/splat.ply")]);
    assert_eq!(backdrop_of(&sandbox, "n"), ["n/exports/splat/splat.ply", "n/transforms.json"]);
    let text = sandbox.read("saved.ron");
    assert!(
        text.contains("scale: 5.41587") && text.contains("translate: (5.67554124052, -1.58412010427, 1.5)"),
        "{text}"
    );
    fs::rename(sandbox.path("n/dataparser_transforms.json"), sandbox.path("d.json")).unwrap();
    sandbox.run("check n").ends_with(0, &["splat.ply is in nerfstudio's training space", "--dataparser"]);
    assert_eq!(backdrop_of(&sandbox, "n --dataparser d.json").len(), 2);
}

fn transforms(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.read("n/transforms.json")).unwrap()
}

#[test]
fn scattered_photographs_open_with_no_path_but_are_no_curve() {
    let sandbox = laid_out(&[("cases/nerfstudio", "n")]);
    let mut file = transforms(&sandbox);
    for (index, frame) in file["frames"].as_array_mut().unwrap().iter_mut().enumerate() {
        frame["file_path"] = format!("{}.jpg", index * 11 % 24).into();
    }
    sandbox.write("n/transforms.json", file.to_string());
    let report = sandbox.run("check n --json --strict").ends_with(0, &["24 views are scattered"]).json();
    assert_eq!(
        (&report["curves"], backdrop_of(&sandbox, "n")),
        (&json!({}), vec!["n/transforms.json".to_owned()])
    );
    assert_eq!(sandbox.run("check n --json --simplify 0").json()["curves"]["path"]["points"], 24);
    sandbox.write("scene.ron", r#"Scene(curves: {"a": File(path: "n")})"#);
    sandbox.run("check scene.ron").ends_with(1, &["scattered and no path"]);
}

fn matrix(numbers: &Value) -> DMat4 {
    let rows = numbers
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|row| row.as_array().cloned().unwrap_or(vec![row.clone()]));
    let numbers: Vec<f64> =
        rows.map(|number| number.as_f64().unwrap()).take(12).chain([0.0, 0.0, 0.0, 1.0]).collect();
    DMat4::from_cols_slice(&numbers).transpose()
}

/// The first frame of the camera path that `arguments` export, which must say `said`.
fn first_frame(sandbox: &Sandbox, arguments: &str, said: &[&str]) -> DMat4 {
    let path = sandbox.run(&format!("export {arguments} -o - --format nerfstudio")).ends_with(0, said).json();
    assert!(
        path.get("default_fov").is_none()
            && path["keyframes"][0]["matrix"] == path["camera_path"][0]["camera_to_world"]
    );
    matrix(&path["camera_path"][0]["camera_to_world"])
}

#[test]
fn a_camera_path_is_written_in_training_space_once() {
    let sandbox = laid_out(&[("cases/nerfstudio", "n")]);
    let raw = matrix(&transforms(&sandbox)["frames"][0]["transform_matrix"]);
    let trained = matrix(
        &serde_json::from_str::<Value>(&sandbox.read("n/transforms_train.json")).unwrap()[0]["transform"],
    );
    sandbox.run("import n -o saved.ron").succeeds();
    sandbox.run("import n --up 1,2,3 -o levelled.ron").succeeds();
    sandbox.run("export n -o n/camera_path.json").succeeds();
    for input in [
        "n",
        "n/transforms.json",
        "saved.ron",
        "levelled.ron",
        "n/transforms_train.json",
        "n/camera_path.json",
    ] {
        assert!(first_frame(&sandbox, input, &[]).abs_diff_eq(trained, 1e-8), "{input}");
    }
    fs::rename(sandbox.path("n/dataparser_transforms.json"), sandbox.path("d.json")).unwrap();
    assert!(first_frame(&sandbox, "saved.ron", &["warning", "--dataparser"]).abs_diff_eq(raw, 1e-8));
    assert!(first_frame(&sandbox, "saved.ron --dataparser d.json", &[]).abs_diff_eq(trained, 1e-8));
    sandbox.write("d.json", r#"{"transform": [[2, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0]]}"#);
    sandbox.run("export saved.ron --dataparser d.json -o a.json").ends_with(1, &["d.json", "no rotation"]);
}

#[test]
fn what_was_applied_to_a_capture_is_not_applied_twice() {
    let sandbox = laid_out(&[("cases/nerfstudio", "n")]);
    let mut file = transforms(&sandbox);
    let turn = json!([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0]]);
    (file["applied_transform"], file["applied_scale"]) = (turn.clone(), json!(2));
    sandbox.write("n/transforms.json", file.to_string());
    sandbox.write("n/dataparser_transforms.json", json!({"transform": turn, "scale": 6}).to_string());
    let mut expected = matrix(&file["frames"][0]["transform_matrix"]);
    expected.w_axis = (3.0 * expected.w_axis.truncate()).extend(1.0);
    assert!(first_frame(&sandbox, "n", &[]).abs_diff_eq(expected, 1e-8));
}

#[test]
fn every_model_and_file_of_splats_opens_with_an_orbit() {
    let sandbox = laid_out(&[("models", "."), ("splats/v3.spz", "a.spz"), ("splats/folder", "sog")]);
    let files = [
        ("box.obj", DVec3::Y),
        ("box.stl", DVec3::Z),
        ("box.ply", DVec3::Z),
        ("box-draco.glb", DVec3::Y),
        ("a.spz", DVec3::Y),
    ];
    for (name, up) in files {
        let scene = Scene::open(sandbox.path(name)).unwrap();
        assert!(scene.up() == up && scene.curve("path").unwrap().is_closed(), "{name}");
    }
    assert_eq!(backdrop_of(&sandbox, "sog --up x"), ["sog"]);
    assert_eq!(Scene::open(sandbox.path("saved.ron")).unwrap().up(), DVec3::X);
    sandbox.run("export sog -o sog/meta.json --format csv").ends_with(1, &["is read by the scene"]);
    Sandbox::with_scene("up: Toward(0, 0, 0)").run("check scene.ron").ends_with(1, &["up has no direction"]);
}

#[test]
fn a_mission_keeps_to_its_legs_and_rests_where_it_waits() {
    let sandbox = laid_out(&[("cases/survey.csv", "survey.csv"), ("litchi.csv", "litchi.csv")]);
    let path = &sandbox.run("check survey.csv --json --strict").json()["curves"]["path"];
    assert_near(path["max_stray"].as_f64().unwrap(), 0.0, 1e-9);
    assert_near(path["length"].as_f64().unwrap(), 4.0 * 89.66 + 3.0 * 17.766, 0.05);
    let frames = sandbox.run("export litchi.csv -o - --fps 1").rows();
    assert!(frames[8][1..] == frames[9][1..] && frames[7][1] < frames[8][1]);
    sandbox.write("grouped.csv", sandbox.read("litchi.csv").replace(",2000,", ",\"2,000\","));
    assert_eq!(sandbox.run("export grouped.csv -o - --fps 1").rows(), frames);
}

#[test]
fn a_finished_shot_keeps_every_frame_however_it_shakes() {
    let row = |k: u32| format!("{k} {} {} 0 0 0 0\n", f64::from(k) / 100.0, 1e-3 * f64::from(k * k).sin());
    let sandbox = Sandbox::new();
    sandbox.write("a.chan", String::from_iter((1..=300).map(row)));
    assert_eq!(sandbox.run("check a.chan --json").json()["curves"]["path"]["points"], 300);
    sandbox.run("check a.chan --simplify 0.01").ends_with(0, &["simplified from 300"]);
}
