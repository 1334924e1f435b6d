//! OptiTrack Motive's CSV. Rows of type, name and quantity stand above its columns, and each rigid
//! body is a part.

use glam::DVec3;
use indexmap::IndexMap;

use super::contents::{Part, Recording, check_part_count};
use super::error::{Notice, ReadError, Result, counted, excerpt, quoted};
use super::table::{Row, Separator, parse_number, rows};
use super::track::Track;
use crate::formats::pose::rotation_from_xyzw;
use crate::limits::MAX_POINTS;

/// The names of the columns are among this many rows at the top.
const HEADER_ROWS: usize = 20;

/// The cells of a file's first row, which are names and values in turn, and their separator.
fn settings(row: &str) -> Option<(Separator, Vec<&str>)> {
    let split = [',', ';', '\t'].map(Separator::Character).map(|separator| (separator, separator.cells(row)));
    split.into_iter().find(|(_, cells)| cells.len() > 1 && cells[0].eq_ignore_ascii_case("format version"))
}

pub(super) fn matches(head: &str) -> bool {
    rows(head).take(HEADER_ROWS).flatten().any(|row| settings(row.text).is_some())
}

/// One thing that was tracked, and its columns.
#[derive(Default)]
struct Tracked {
    position: [Option<usize>; 3],
    rotation: [Option<usize>; 4],
    track: Track,
}

pub(super) fn read(text: &str) -> Result<Recording> {
    let mut rows = rows(text);
    let unknown = |what| ReadError::damaged(format!("it lacks the {what} of a Motive export"));
    let first = rows.by_ref().take(HEADER_ROWS).flatten().find_map(|row| settings(row.text));
    let (separator, settings) = first.ok_or_else(|| unknown("row that starts with `Format Version`"))?;
    let mut header: Vec<Vec<&str>> = Vec::new();
    while !header.last().is_some_and(|cells| starts_with(cells, 0, "frame")) {
        let row = rows.next().filter(|_| header.len() < HEADER_ROWS);
        header.push(separator.cells(row.ok_or_else(|| unknown("row that starts with `Frame`"))??.text));
    }
    let mut things = tracked(&header).ok_or_else(|| unknown("columns of positions"))?;
    check_part_count(things.len())?;
    let (mut lost, mut kept) = (0, 0);
    for row in rows {
        let row = row?;
        let cells = separator.cells(row.text);
        for thing in things.values_mut() {
            *(if thing.take(&cells, &row)? { &mut kept } else { &mut lost }) += 1;
        }
        if kept > MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
    }

    let setting =
        |name: &str| settings.windows(2).find(|pair| pair[0].eq_ignore_ascii_case(name)).map(|pair| pair[1]);
    let units = setting("length units")
        .map_or(String::new(), |units| format!(", in {}", excerpt(units, 20).to_lowercase()));
    let aim = match things.values().any(|thing| thing.track.rotations.is_some()) {
        true => "the camera looks along the body's -Z, with its +Y up",
        false => "it has no quaternions, so the camera looks along the path",
    };
    let mut notices = vec![Notice::note(format!("read as an OptiTrack recording{units}; {aim}"))];
    if lost > 0 {
        notices.push(Notice::note(format!("left out {} in which tracking was lost", counted(lost, "frame"))));
    }
    let parts = things.into_iter().map(|(name, thing)| Part::named(Some(name), thing.track));
    Ok(Recording::new(parts, DVec3::Y).noting(notices))
}

fn starts_with(cells: &[&str], column: usize, word: &str) -> bool {
    cells.get(column).is_some_and(|cell| cell.to_lowercase().starts_with(word))
}

/// The rigid bodies by name, or failing those whatever else has a position.
fn tracked<'a>(header: &[Vec<&'a str>]) -> Option<IndexMap<&'a str, Tracked>> {
    let [.., quantities, axes] = header else { return None };
    let labelled = |word| header.iter().find(|cells| starts_with(cells, 1, word));
    let (types, names) = (labelled("type")?, labelled("name")?);
    let is_body =
        |column: usize| types.get(column).is_some_and(|kind| kind.eq_ignore_ascii_case("rigid body"));
    let has_bodies = (0..types.len()).any(is_body);
    let mut things: IndexMap<&str, Tracked> = IndexMap::new();
    for (column, name) in names.iter().enumerate().filter(|&(column, _)| is_body(column) == has_bodies) {
        let is_axis = |axis: &&str| axes.get(column).is_some_and(|own| own.eq_ignore_ascii_case(axis));
        let Some(axis) = ["x", "y", "z", "w"].iter().position(is_axis) else { continue };
        let thing = things.entry(name).or_default();
        if starts_with(quantities, column, "rotation") {
            thing.rotation[axis] = Some(column);
        } else if starts_with(quantities, column, "position") && axis < 3 {
            thing.position[axis] = Some(column);
        }
    }
    things.retain(|_, thing| thing.position.iter().all(Option::is_some));
    (!things.is_empty()).then_some(things)
}

impl Tracked {
    /// Takes a row's sample, and tells whether it has one.
    fn take(&mut self, cells: &[&str], row: &Row) -> Result<bool> {
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column)).copied().unwrap_or("");
        if self.position.iter().all(|&column| cell(column).is_empty()) {
            return Ok(false);
        }
        let number = |column: Option<usize>| {
            let cause =
                || format!("column {} is {}, not a number", column.unwrap_or(0) + 1, quoted(cell(column)));
            parse_number(cell(column)).ok_or_else(|| ReadError::damaged(cause()).at_line(row.line))
        };
        let [x, y, z] = self.position.map(number);
        self.track.points.push(DVec3::new(x?, y?, z?));
        self.track.times.get_or_insert_default().push(number(Some(1))?);
        if self.rotation.iter().all(Option::is_some) {
            let [x, y, z, w] = self.rotation.map(number);
            let rotation = rotation_from_xyzw([x?, y?, z?, w?]);
            let rotation = rotation
                .ok_or_else(|| ReadError::damaged("the quaternion's length is not 1").at_line(row.line))?;
            self.track.rotations.get_or_insert_default().push(rotation);
        }
        Ok(true)
    }
}
