//! EuRoC ground truth: nanoseconds, position and a quaternion with w first, body to world.

use std::f64::consts::FRAC_1_SQRT_2;

use glam::{DQuat, DVec3};

use super::contents::Recording;
use super::error::{Notice, Result};
use super::table::{Columns, Grid, Role, read_samples};
use crate::formats::pose::rotation_from_xyzw;

const ROLES: [Role; 8] = [Role::Time, Role::X, Role::Y, Role::Z, Role::Qw, Role::Qx, Role::Qy, Role::Qz];

/// The vehicle's cameras look along its body's +Z, with the body's +X up.
const CAMERA_TO_BODY: DQuat = DQuat::from_xyzw(FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0, 0.0);

pub(super) fn matches(grid: &Grid) -> bool {
    match &grid.header {
        Some(labels) => labels.iter().any(|label| label.key() == "qrsw"),
        None => {
            grid.mostly(|[_, _, _, _, w, x, y, z, ..]: [f64; 17]| rotation_from_xyzw([x, y, z, w]).is_some())
        }
    }
}

pub(super) fn read(grid: &Grid) -> Result<Recording> {
    let named = Columns::named(grid)?;
    let columns = if named.has_all(&ROLES) { named } else { Columns::in_order(&ROLES) };
    let text = "read as EuRoC ground truth; the camera looks along the body's +Z, with its +X up";
    let mut notices = vec![Notice::note(text), columns.describe(grid)];
    let mut track = read_samples(grid, &columns, &mut notices)?;
    track.rotations.iter_mut().flatten().for_each(|rotation| *rotation *= CAMERA_TO_BODY);
    Ok(Recording::new([track], DVec3::Z).noting(notices))
}
