//! TUM trajectories: `time tx ty tz qx qy qz qw`, camera to world, looking along +Z. Some leave out
//! the time.

use glam::DVec4;

use super::contents::Recording;
use super::error::{Notice, Result};
use super::table::{Columns, Grid, Role, Separator, read_samples};
use super::vehicle::BodyAxes;
use crate::formats::pose::{rotation_from_xyzw, swap_vision_axes};

const ROLES: [Role; 8] = [Role::Time, Role::X, Role::Y, Role::Z, Role::Qx, Role::Qy, Role::Qz, Role::Qw];

/// The same columns under a CSV header `t,x,y,z,…` are a table in our own convention.
pub(super) fn matches(grid: &Grid) -> bool {
    let header_agrees = grid.header.as_ref().is_none_or(|labels| {
        Columns::named(grid).is_ok_and(|named| named == Columns::in_order(&ROLES))
            && (grid.separator == Separator::Spaces || labels[1].text.eq_ignore_ascii_case("tx"))
    });
    lacks_times(grid)
        || (header_agrees
            && grid.mostly(|[_, _, _, _, xyzw @ ..]: [f64; 8]| rotation_from_xyzw(xyzw).is_some()))
}

fn lacks_times(grid: &Grid) -> bool {
    /// A quaternion printed to three decimals is this near to unit length; a colour and a
    /// normal are not.
    const SLACK: f64 = 0.002;
    grid.header.is_none()
        && grid.mostly(|[_, _, _, xyzw @ ..]: [f64; 7]| (DVec4::from(xyzw).length() - 1.0).abs() < SLACK)
}

pub(super) fn read(grid: &Grid) -> Result<Recording> {
    let (roles, mut notices) = match lacks_times(grid) {
        true => (&ROLES[1..], vec![Notice::note("read as TUM poses without times: x, y, z, qx, qy, qz, qw")]),
        false => (&ROLES[..], vec![Notice::note("read as a TUM trajectory: time, x, y, z, qx, qy, qz, qw")]),
    };
    let mut track = read_samples(grid, &Columns::in_order(roles), &mut notices)?;
    // A tracker starts at the origin, unturned.
    let start = track.rotations.iter().flatten().zip(&track.points).next();
    if start.is_some_and(|(rotation, point)| rotation.x > 0.999_999 && point.length() < 1e-6)
        && lacks_times(grid)
    {
        notices.push(Notice::warning(
            "its first quaternion is 1 0 0 0, as if w came first; if it does, move that column to the end",
        ));
    }
    if let Some(axes) = BodyAxes::of_motion(&track) {
        return Ok(axes.recording(vec![track.into()]).noting(notices));
    }
    track.rotations.iter_mut().flatten().for_each(|rotation| *rotation = swap_vision_axes(*rotation));
    Ok(Recording::of_tracked_camera(track).noting(notices))
}
