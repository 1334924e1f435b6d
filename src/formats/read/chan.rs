//! `.chan` files: `frame tx ty tz rx ry rz [fov]`, with Euler angles and field of view in degrees.

use glam::DVec3;

use super::contents::Recording;
use super::error::{Notice, Result};
use super::table::Grid;
use super::track::{PointKind, Track};
use crate::formats::pose::{Pose, RotationOrder};

/// The format holds no frame rate. This is the one at which we write it by default.
const FRAMES_A_SECOND: f64 = 30.0;

/// Rows of seven or eight numbers without a header, counted by the first.
pub(super) fn matches(grid: &Grid) -> bool {
    let frame = |row| grid.cells(row).first()?.parse::<i64>().ok();
    let frames: Option<Vec<i64>> = grid.sample().iter().map(frame).collect();
    grid.header.is_none()
        && frames.is_some_and(|frames| frames.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
        && (grid.mostly(|_: [f64; 7]| true) || has_fovs(grid))
}

fn has_fovs(grid: &Grid) -> bool {
    grid.mostly(|_: [f64; 8]| true)
}

pub(super) fn read(grid: &Grid, order: RotationOrder, fps: Option<f64>) -> Result<Recording> {
    let (fps, has_fovs) = (fps.unwrap_or(FRAMES_A_SECOND), has_fovs(grid));
    let (mut poses, mut times, mut fovs) = (Vec::new(), Vec::new(), Vec::new());
    for row in &grid.rows {
        let [frame, x, y, z, angles @ ..] = if has_fovs {
            let [start @ .., fov] = grid.numbers::<8>(row)?;
            fovs.push(fov);
            start
        } else {
            grid.numbers::<7>(row)?
        };
        poses.push(Pose { position: DVec3::new(x, y, z), rotation: order.rotation(angles.into()) });
        times.push(frame / fps);
    }
    let track = Track {
        times: Some(times),
        fovs: has_fovs.then_some(fovs),
        kind: PointKind::Designed,
        ..Track::of_poses(poses)
    };
    Ok(Recording::with_guessed_up([track]).noting([Notice::note(format!(
        "read as .chan, at {fps} frames a second (`--input-fps`) and in the rotation order {order} \
         (`--input-order`; Blender's is xyz, Nuke's zxy)"
    ))]))
}
