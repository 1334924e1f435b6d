//! The logs of vehicles and trackers, and drone missions.

use glam::DQuat;

use super::*;
use crate::formats::pose::swap_vision_axes;

fn log(text: impl Into<Vec<u8>>) -> Recording {
    paths(read_as("log.txt", text, &ReadOptions::default()))
}

/// Where the camera of one sample looks, and its up.
fn view(recording: &Recording, sample: usize) -> [DVec3; 2] {
    let rotation = recording.tracks().next().unwrap().rotations.as_ref().unwrap()[sample];
    [DVec3::NEG_Z, DVec3::Y].map(|axis| (rotation * axis * 1e6).round() / 1e6)
}

/// Rows of time, position and x y z w for 20 poses.
fn rows(separator: &str, pose: impl Fn(f64) -> (DVec3, DQuat)) -> String {
    let row = |k: u32| {
        let (position, rotation) = pose(f64::from(k) / 10.0);
        let numbers = [&[f64::from(k) / 10.0][..], &position.to_array(), &rotation.to_array()].concat();
        Vec::from_iter(numbers.iter().map(f64::to_string)).join(separator) + "\n"
    };
    (0..20).map(row).collect()
}

/// A left turn from the origin along +X.
fn turning(time: f64) -> (DVec3, DQuat) {
    (DVec3::new(time.sin(), 1.0 - time.cos(), 0.0), DQuat::from_rotation_z(time))
}

#[test]
fn a_vehicles_camera_looks_where_it_heads() {
    let ros = std::fs::read_to_string(fixture("cases/ros-odometry.csv")).unwrap();
    let straight = "pose.position.x,pose.position.y,pose.orientation.x,pose.orientation.y,pose.orientation.z,\
        pose.orientation.w\n0,0,0,0,0,1\n1,0,0,0,0,1\n";
    let unmarked = format!("t,x,y,z,qx,qy,qz,qw\n{}", rows(",", turning));
    for text in [&ros, straight, &unmarked, &rows(" ", turning)] {
        let recording = log(text);
        assert_eq!((view(&recording, 0), recording.up), ([DVec3::X, DVec3::Z], DVec3::Z), "{text}");
    }
    assert_eq!(view(&log(ros.replace("base_link", "camera_optical")), 0), [DVec3::Z, DVec3::NEG_Y]);
}

#[test]
fn airsim_has_z_down() {
    let recording = log("VehicleName\tTimeStamp\tPOS_X\tPOS_Y\tPOS_Z\tQ_W\tQ_X\tQ_Y\tQ_Z\tImageFile\n\
        Car\t1597175835440\t0\t0\t0\t0.707107\t0\t0\t-0.707107\ta.png\nCar\t1597175835940\t0\t-1\t0\t1\t0\t0\t0\tb.png\n");
    assert_eq!((view(&recording, 0), recording.up), ([DVec3::NEG_Y, DVec3::NEG_Z], DVec3::NEG_Z));
    assert_eq!(recording.tracks().next().unwrap().times, Some(vec![0.0, 0.5]));
}

#[test]
fn a_camera_that_trucks_is_no_vehicle() {
    let trucking = format!("t,x,y,z,qx,qy,qz,qw\n{}", rows(",", |time| (DVec3::X * time, DQuat::IDENTITY)));
    let recording = log(trucking);
    assert_eq!((view(&recording, 0), recording.up), ([DVec3::NEG_Z, DVec3::Y], DVec3::Y));
}

#[test]
fn a_drone_that_looks_down_has_z_up_whichever_way_it_flies() {
    for (heading, turn, pitch) in
        [(0.0, 0.0, 0.0), (1.6, 0.0, 0.0), (3.1, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 0.5)]
    {
        let pose = |time: f64| {
            let yaw = DQuat::from_rotation_z(heading + turn * time);
            (yaw * DVec3::Y * time + DVec3::Z * 30.0, swap_vision_axes(yaw * DQuat::from_rotation_x(pitch)))
        };
        assert_eq!(log(rows(" ", pose)).up, DVec3::Z, "{heading} {turn} {pitch}");
    }
}

#[test]
fn bare_axes_are_a_quaternion_only_if_their_values_say_so() {
    for header in ["sec,pos_x,pos_y,pos_z,x,y,z,w", "t,px,py,pz,w,x,y,z", "t,x,y,z,x,y,z,w"] {
        let recording = log(format!("{header}\n0,5,6,7,0,0,0,1\n1,8,9,7,0,0.6,0,0.8\n"));
        let track = recording.tracks().next().unwrap();
        assert!(track.points[1] == DVec3::new(8.0, 9.0, 7.0) && track.rotations.is_some(), "{header}");
    }
    let weighted = log("x,y,z,w\n5,6,7,1\n8,9,7,2\n");
    assert_eq!(weighted.tracks().next().unwrap().points[1], DVec3::new(8.0, 9.0, 7.0));
    let unclear = read_as("a.csv", "pos_x,pos_y,x,y\n1,2,3,4\n5,6,7,8\n", &ReadOptions::default());
    assert!(unclear.unwrap_err().cause.contains("both `x`, `pos_x` could be x"));
}

#[test]
fn seven_columns_are_poses_without_times() {
    let recording = log("0 0 0 0 0 0 1\n0.5 0 2 0 0 0 1\n");
    assert_eq!((view(&recording, 1), recording.up), ([DVec3::Z, DVec3::NEG_Y], DVec3::NEG_Y));
    assert_eq!(recording.tracks().next().unwrap().times, None);
    assert!(warnings("a.txt", "0 0 0 1 0 0 0\n0.5 0 2 1 0 0 0\n")[0].contains("as if w came first"));
}

#[test]
fn motive_has_a_part_for_each_rigid_body_without_its_lost_frames() {
    let recording = recording("motive.csv");
    assert_eq!((names(&recording), recording.up), (vec![Some("drone"), Some("wand")], DVec3::Y));
    let tracks: Vec<_> = recording.tracks().collect();
    assert_eq!(tracks[0].points, [[10.5, 200.0, -30.0], [14.0, 210.0, -30.0]].map(DVec3::from));
    assert_eq!((&tracks[0].times, tracks[1].points.len()), (&Some(vec![0.0, 0.5]), 3));
    assert_eq!(view(&recording, 1), [DVec3::new(-0.96, 0.0, -0.28), DVec3::Y]);
}

#[test]
fn a_mission_has_its_headings_its_gimbal_its_speeds_and_its_waits() {
    let recording = recording("litchi.csv");
    let track = recording.tracks().next().unwrap();
    assert!(
        track.points[1].abs_diff_eq(DVec3::new(78.847, 0.0, 30.48), 1e-3)
            && track.points[2] == track.points[1]
    );
    for (time, expected) in track.times.iter().flatten().zip([0.0, 7.8847, 9.8847, 9.8847 + 111.132 / 5.0]) {
        assert!((time - expected).abs() < 1e-3, "{time}");
    }
    assert_eq!(
        [0, 1].map(|sample| view(&recording, sample)),
        [[DVec3::X, DVec3::Z], [DVec3::NEG_Z, DVec3::Y]]
    );
    // The last waypoint faces south, to a point on the ground beneath the second.
    assert!(view(&recording, 3)[0].abs_diff_eq(DVec3::new(0.0, -111.132, -30.48).normalize(), 1e-5));
}
