//! Public files as users bring them. They are other people's, so they lie outside the repository.

use std::fs;
use std::path::PathBuf;

use arcrail::glam::DVec3;
use arcrail::scene::Scene;

use crate::support::{Outcome, Sandbox, assert_near, in_repository};

fn data(name: &str) -> PathBuf {
    in_repository("../shared/data").join(name)
}

fn open(name: &str) -> Scene {
    Scene::open(data(name)).unwrap_or_else(|error| panic!("{error}"))
}

fn says(scene: &Scene, words: &str) -> bool {
    scene.diagnostics().iter().any(|said| said.message().contains(words))
}

#[test]
#[ignore = "reads ../shared/data"]
fn every_file_flies_or_says_why_it_is_no_path() {
    let no_paths = ["cameras.txt", "no_keyframes.json"];
    let scattered = ["liberty/images.txt", "transforms_train.json"];
    let sources = fs::read_to_string(data("SOURCES.tsv")).unwrap();
    for name in sources.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        if no_paths.iter().any(|end| name.ends_with(end)) {
            assert!(Scene::open(data(name)).unwrap_err().to_string().contains("no path"), "{name}");
            continue;
        }
        let scene = open(name);
        if scattered.iter().any(|end| name.ends_with(end)) {
            assert!(scene.curves().next().is_none() && says(&scene, "no path"), "{name}");
            continue;
        }
        let flight = scene.camera("camera").unwrap();
        let poses = [0.0, 0.3, 0.7].map(|share| flight.pose(share * flight.seconds()));
        assert!(
            poses.iter().all(|pose| pose.position.is_finite() && pose.rotation.is_normalized()),
            "{name}"
        );
        assert_ne!(poses[0].position, poses[1].position, "{name}");
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn parts_loops_and_up_are_found() {
    let files = [
        ("csv_drone/crazyswarm_waypoints_3_drones.csv", 3, false, DVec3::Z),
        ("csv_tracks/f1tenth_monza_raceline_semicolons.csv", 1, true, DVec3::Z),
        ("csv_tracks/suzuka_centreline.csv", 1, true, DVec3::Z),
        ("euroc/MH_04_groundtruth_first3000.csv", 1, false, DVec3::Z),
        ("geojson/ne_110m_coastline.geojson", 134, true, DVec3::Z),
        ("gpx/blue_hills_trail_network.gpx", 13, false, DVec3::Z),
        ("gpx/korita_zbevnica_multitrack.gpx", 3, false, DVec3::Z),
        ("kitti/00_orb_first2000.txt", 1, false, DVec3::NEG_Y),
        ("knots/hopf_link_two_loops.xyz", 2, true, DVec3::Z),
        ("nerfstudio_camera_path/legacy_viewer_cycle_96.json", 1, true, DVec3::Z),
        ("obj_lines/earbuds_branching.obj", 3, false, DVec3::Y),
        ("obj_lines/figure_eight_knot.obj", 1, true, DVec3::Y),
        ("tum/fr1_xyz_groundtruth.txt", 1, false, DVec3::Z),
        ("tum/fr2_desk_orb_keyframes_mono.txt", 1, false, DVec3::NEG_Y),
    ];
    for (name, parts, closed, up) in files {
        let scene = open(name);
        assert_eq!(
            (scene.curves().count(), scene.curve("path").unwrap().is_closed(), scene.up()),
            (parts, closed, up),
            "{name}"
        );
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn clean_lists_keep_every_point() {
    let files = [
        ("csv_tracks/suzuka_centreline.csv", 1161),
        ("knots/trefoil_3_1.xyz", 47),
        ("knots/knot_7_2.xyz", 86),
        ("obj_lines/figure_eight_knot.obj", 272),
        ("nerfstudio_camera_path/new_viewer_cycle_150.json", 150),
        ("gltf/animated_camera_blender.glb", 101),
    ];
    for (name, points) in files {
        assert_eq!(open(name).curve("path").unwrap().control_points().len(), points, "{name}");
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn a_simplified_recording_is_where_it_was_recorded_at_every_moment() {
    let name = "euroc/V1_02_groundtruth_first3000.csv";
    let scene = open(name);
    let flight = scene.camera("camera").unwrap();
    let numbers =
        |line: &str| Vec::from_iter(line.split(',').map(|cell| cell.trim().parse::<f64>().unwrap()));
    let rows: Vec<_> = fs::read_to_string(data(name)).unwrap().lines().skip(1).map(numbers).collect();
    for row in &rows {
        let flown = flight.pose((row[0] - rows[0][0]) * 1e-9).position;
        assert_near(flown.distance(DVec3::from_slice(&row[1..])), 0.0, 0.01);
    }
    // It stands for its first three seconds.
    assert_near(flight.distance(3.0), 0.0, 0.005);
}

#[test]
#[ignore = "reads ../shared/data"]
fn a_car_looks_where_it_drives_and_a_drone_stays_upright() {
    let car = open("kitti/04_groundtruth.txt");
    let [now, later] = [10.0, 10.5].map(|time| car.camera("camera").unwrap().pose(time));
    assert!((now.rotation * DVec3::NEG_Z).dot((later.position - now.position).normalize()) > 0.99);
    let drone = open("euroc/V1_02_groundtruth_first3000.csv");
    assert!((drone.camera("camera").unwrap().pose(1.0).rotation * DVec3::Y).z > 0.9);
}

#[test]
#[ignore = "reads ../shared/data"]
fn captures_and_logs_start_where_they_should_and_the_right_way_up() {
    let files = [
        ("3dgs_output", [-2.0239, 1.5094, -3.1718], Some(48.73), Some(DVec3::NEG_Y)),
        ("colmap_bin", [0.4642, -2.6339, 2.6143], Some(18.22), None),
        ("nerfstudio_loop_camera_path.json", [3.8397, -0.301_046, 0.9589], None, Some(DVec3::Z)),
        ("airsim_rec.txt", [-0.000076, 0.0, 0.14994], None, Some(DVec3::NEG_Z)),
        ("optitrack.csv", [89.1559, 222.6303, -144.5563], None, Some(DVec3::Y)),
        ("ros_odometry_2.csv", [560.6459, 998.6683, -942.0998], None, None),
        ("seven_columns.txt", [0.0; 3], None, Some(DVec3::NEG_Y)),
    ];
    for (name, start, fov, up) in files {
        let path = data("captures/poses").join(name);
        let mut export = Sandbox::new().command();
        let export =
            export.current_dir(data("")).arg("export").arg(path).args("-o - --fps 1 --simplify 0".split(' '));
        let first = &Outcome::of(export).rows()[0];
        assert!(DVec3::from_slice(&first[1..]).abs_diff_eq(start.into(), 1e-4), "{name}: {first:?}");
        fov.iter().for_each(|&fov| assert_near(first[8], fov, 0.005));
        assert!(up.is_none_or(|up| up == open(&format!("captures/poses/{name}")).up()), "{name}");
    }
    assert_eq!(open("captures/poses/3dgs_output/input.ply").up(), DVec3::NEG_Y);
    let finished = open("captures/poses/nerfstudio_loop_camera_path.json");
    assert_eq!(finished.curve("path").unwrap().control_points().len(), 148);
    assert!(says(&open("captures/poses/blender_camera_move.glb"), "0: Projects, 1: Resume, 2: White Board"));
    assert!(says(&open("captures/interiors/dungeon.obj"), "10133 triangles, with y up"));
}
