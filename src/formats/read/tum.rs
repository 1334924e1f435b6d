//! TUM trajectories: `time tx ty tz qx qy qz qw`, camera to world, looking along +Z.

use super::contents::Recording;
use super::error::{Notice, Result};
use super::table::{Columns, Grid, Role, Separator, read_samples};
use crate::formats::pose::{rotation_from_xyzw, swap_vision_axes};

const ROLES: [Role; 8] = [Role::Time, Role::X, Role::Y, Role::Z, Role::Qx, Role::Qy, Role::Qz, Role::Qw];

/// The same columns under a CSV header `t,x,y,z,…` are a table in our own convention.
pub(super) fn matches(grid: &Grid) -> bool {
    let header_agrees = grid.header.as_ref().is_none_or(|labels| {
        Columns::named(grid).is_ok_and(|named| named == Columns::in_order(&ROLES))
            && (grid.separator == Separator::Spaces || labels[1].text.eq_ignore_ascii_case("tx"))
    });
    header_agrees && grid.mostly(|[_, _, _, _, xyzw @ ..]: [f64; 8]| rotation_from_xyzw(xyzw).is_some())
}

pub(super) fn read(grid: &Grid) -> Result<Recording> {
    let mut notices = vec![Notice::note("read as a TUM trajectory: time, x, y, z, qx, qy, qz, qw")];
    let mut track = read_samples(grid, &Columns::in_order(&ROLES), &mut notices)?;
    track.rotations.iter_mut().flatten().for_each(|rotation| *rotation = swap_vision_axes(*rotation));
    Ok(Recording::with_guessed_up([track]).noting(notices))
}
