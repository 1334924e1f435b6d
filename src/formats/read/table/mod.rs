//! Tables of points: CSV, TSV and XYZ, as people and spreadsheets save them.
//!
//! A wrong column is the worst fault, since it still gives a curve. So the columns used are always
//! reported, a guess is a warning, and where no reading stands out the user is asked to choose.

mod columns;
mod grid;
mod labels;
mod number;
mod parts;
mod rows;
mod samples;
#[cfg(test)]
mod tests;

use super::contents::Recording;
use super::error::{Notice, Result};
use super::geographic::place_on_earth;
use super::track::PointKind;
use super::vehicle::BodyAxes;
use crate::geometry::Bounds;
pub(super) use columns::{Columns, Role};
pub(super) use grid::Grid;
pub(super) use number::{may_be_thousands, value as parse_number};
pub(super) use rows::{Row, Separator, rows};
pub(super) use samples::read_samples;

pub(super) fn read(grid: &Grid, choice: Option<&str>, is_xyz: bool) -> Result<Recording> {
    let mut notices = Vec::new();
    let mut columns = match choice {
        Some(choice) => Columns::chosen(choice, grid)?,
        None => Columns::detected(grid, is_xyz, &mut notices)?,
    };
    let mut track = read_samples(grid, &columns, &mut notices)?;
    // No tracker logs a field of view with each pose; a tool that made the shot does.
    let is_shot = track.fovs.is_some() && track.rotations.is_some();
    if is_shot {
        track.kind = PointKind::Designed;
    }
    let axes =
        BodyAxes::of_table(grid, &columns).or_else(|| BodyAxes::of_motion(&track).filter(|_| !is_shot));
    let by_id = columns.get(Role::Part).map(|column| parts::split_by_id(grid, column, &track));
    let parts = match by_id.transpose()?.flatten() {
        Some(parts) => parts,
        None => {
            columns.forget(&[Role::Part]);
            parts::split_at_gaps(grid, track, &mut notices)?
        }
    };
    notices.insert(0, columns.describe(grid));
    if columns.is_geographic() {
        return Ok(place_on_earth(parts).noting(notices));
    }
    if let Some(axes) = axes {
        return Ok(axes.recording(parts).noting(notices));
    }
    let recording = Recording::with_guessed_up(parts);
    let x_label = grid.header.as_ref().zip(columns.get(Role::X)).and_then(|(labels, x)| labels.get(x));
    let may_be_degrees =
        choice.is_none() && columns.get(Role::Qw).is_none() && x_label.is_none_or(|x| x.metres().is_none());
    if may_be_degrees && recording.bounds().is_some_and(looks_like_degrees) {
        notices.push(Notice::warning(
            "x and y look like degrees; if they are, say which is which, as in `--columns lat=1,lon=2`",
        ));
    }
    Ok(recording.noting(notices))
}

/// Whether x and y stay in a small patch, far from both axes and within the range of degrees.
fn looks_like_degrees(bounds: Bounds) -> bool {
    /// A day's walk or drive, and a small part of its distance from zero.
    const PATCH: f64 = 0.5;
    const LEAST_DISTANCE_IN_PATCHES: f64 = 50.0;
    let (center, extent) = (bounds.center().truncate().abs(), (bounds.max - bounds.min).truncate());
    extent.max_element() < PATCH
        && extent.min_element() > 0.0
        && center.min_element() > LEAST_DISTANCE_IN_PATCHES * extent.max_element()
        && center.min_element() <= 90.0
        && center.max_element() <= 180.0
}
