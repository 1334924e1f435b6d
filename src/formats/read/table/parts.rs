//! Telling the paths of one table apart: by an id column, or by blank lines.

use glam::DVec3;
use indexmap::IndexMap;

use super::grid::Grid;
use super::number;
use super::rows::Separator;
use crate::formats::read::contents::{Part, check_part_count};
use crate::formats::read::error::{Notice, Result, counted};
use crate::formats::read::track::Track;

/// Below this an f64 holds every whole number. Longer ids are compared as text.
const EXACT_IDS: f64 = 1e15;

/// One part for each id, unless the ids only number the rows.
pub(super) fn split_by_id(grid: &Grid, column: usize, track: &Track) -> Result<Option<Vec<Part>>> {
    let mut groups: IndexMap<String, Vec<usize>> = IndexMap::new();
    let mut id = String::new();
    for (index, row) in grid.rows.iter().enumerate() {
        // An empty id continues the part above, as a merged cell does.
        if let Some(cell) = grid.cells(row).get(column).filter(|cell| !cell.is_empty()) {
            let number = number::parse(cell).filter(|id| id.value.abs() < EXACT_IDS);
            id = number.map_or_else(|| (*cell).to_owned(), |id| id.value.to_string());
        }
        groups.entry(id.clone()).or_default().push(index);
        if 2 * groups.len() > grid.rows.len() {
            return Ok(None);
        }
    }
    check_part_count(groups.len())?;
    let part = |(id, rows): (String, Vec<usize>)| Part::named(Some(&id), track.select(&rows));
    Ok(Some(groups.into_iter().map(part).collect()))
}

/// Splits at the blank lines that separate paths, and not at those that only space out one path.
pub(super) fn split_at_gaps(grid: &Grid, track: Track, notices: &mut Vec<Notice>) -> Result<Vec<Part>> {
    let count = grid.rows.len();
    let is_gap = |row: usize| row == 0 || row == count || grid.rows[row].after_gap;
    let is_plain_list = grid.header.is_none() || grid.separator == Separator::Spaces;
    let separates = |row: usize| {
        if is_gap(row - 1) || is_gap(row + 1) {
            return false;
        }
        let [before, across, after] =
            [row - 1, row, row + 1].map(|to| track.points[to] - track.points[to - 1]);
        match &track.times {
            Some(times) => times[row] < times[row - 1],
            None if is_plain_list => !(continues(before, across) && continues(across, after)),
            None => across.length() > JUMP * before.length().max(after.length()),
        }
    };
    let gaps: Vec<usize> = (1..count).filter(|&row| is_gap(row)).collect();
    let mut starts: Vec<usize> = gaps.iter().copied().filter(|&row| separates(row)).collect();
    if starts.len() < gaps.len() {
        let joined = counted(gaps.len() - starts.len(), "blank line");
        notices.push(Notice::note(format!("the path goes on across {joined}; an id column would split it")));
    }
    if starts.is_empty() {
        return Ok(vec![track.into()]);
    }
    check_part_count(starts.len() + 1)?;
    notices.push(Notice::note(format!("blank lines split it into {} parts", starts.len() + 1)));
    starts.insert(0, 0);
    starts.push(count);
    Ok(starts.windows(2).map(|ends| track.select(&Vec::from_iter(ends[0]..ends[1])).into()).collect())
}

/// A step this many times its neighbour is a jump to somewhere else.
const JUMP: f64 = 3.0;

/// Whether two steps are of like length and at most 60° apart.
fn continues(first: DVec3, second: DVec3) -> bool {
    let (a, b) = (first.length(), second.length());
    a.max(b) <= JUMP * a.min(b) && first.dot(second) >= 0.5 * a * b
}
