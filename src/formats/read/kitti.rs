//! KITTI odometry: a row-major 3×4 matrix a line, camera to world, looking along +Z.

use super::contents::Recording;
use super::error::{Notice, ReadError, Result};
use super::table::Grid;
use super::track::Track;
use crate::formats::pose::{Pose, rotation_from_matrix, split_rows, swap_vision_axes};

/// The rate at which the data set was recorded. The format holds no times.
const FRAMES_A_SECOND: f64 = 10.0;

pub(super) fn matches(grid: &Grid) -> bool {
    grid.mostly(|rows| pose(rows).is_some())
}

fn pose(rows: [f64; 12]) -> Option<Pose> {
    let (matrix, position) = split_rows(&rows);
    Some(Pose { position, rotation: swap_vision_axes(rotation_from_matrix(matrix)?) })
}

pub(super) fn read(grid: &Grid, fps: Option<f64>) -> Result<Recording> {
    let read_row = |row| {
        let pose = pose(grid.numbers(row)?);
        pose.ok_or_else(|| ReadError::damaged("the matrix is no rotation").at_line(row.line))
    };
    let poses: Vec<Pose> = grid.rows.iter().map(read_row).collect::<Result<_>>()?;
    let fps = fps.unwrap_or(FRAMES_A_SECOND);
    let times = Some((0..poses.len()).map(|frame| frame as f64 / fps).collect());
    let notice = Notice::note(format!("read as KITTI poses, at {fps} a second (`--input-fps`)"));
    Ok(Recording::of_tracked_camera(Track { times, ..Track::of_poses(poses) }).noting([notice]))
}
