//! Which column holds what: by the user's choice, by the header, or by the only sensible reading.

use super::grid::Grid;
use super::labels::{Label, Match};
use super::number::{self, looks_numeric};
use super::rows::Row;
use crate::formats::pose::rotation_from_xyzw;
use crate::formats::read::error::{Notice, ReadError, Result, quoted};
use crate::formats::read::times::{parse_date_time, parse_time_of_day};

const HOW_TO_CHOOSE: &str =
    "choose with `--columns x=2,y=3,z=4` (`columns` in a scene), by name or by number from 1";

/// Messages list at most this many columns.
const MOST_LISTED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    X,
    Y,
    Longitude,
    Latitude,
    Z,
    Time,
    Qx,
    Qy,
    Qz,
    Qw,
    Fov,
    Part,
}

impl Role {
    pub(super) const POSITION: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub(super) const QUATERNION: [Self; 4] = [Self::Qx, Self::Qy, Self::Qz, Self::Qw];
    const NAMED: [(Self, &str); 12] = [
        (Self::X, "x"),
        (Self::Y, "y"),
        (Self::Latitude, "lat"),
        (Self::Longitude, "lon"),
        (Self::Z, "z"),
        (Self::Time, "t"),
        (Self::Qx, "qx"),
        (Self::Qy, "qy"),
        (Self::Qz, "qz"),
        (Self::Qw, "qw"),
        (Self::Fov, "fov"),
        (Self::Part, "id"),
    ];

    pub(super) fn is_coordinate(self) -> bool {
        matches!(self, Self::X | Self::Y | Self::Z | Self::Latitude | Self::Longitude)
    }
}

/// The column of each role, counted from 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Columns([Option<usize>; Role::NAMED.len()]);

impl Columns {
    pub(crate) fn in_order(roles: &[Role]) -> Self {
        Self::default().with(roles.iter().copied().zip(0..))
    }

    fn with(mut self, columns: impl IntoIterator<Item = (Role, usize)>) -> Self {
        columns.into_iter().for_each(|(role, column)| self.0[role as usize] = Some(column));
        self
    }

    pub(crate) fn get(&self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    pub(crate) fn has_all(&self, roles: &[Role]) -> bool {
        roles.iter().all(|&role| self.get(role).is_some())
    }

    pub(super) fn forget(&mut self, roles: &[Role]) {
        roles.iter().for_each(|&role| self.0[role as usize] = None);
    }

    pub(super) fn is_geographic(&self) -> bool {
        self.has_all(&[Role::Latitude, Role::Longitude])
    }

    fn has_position(&self) -> bool {
        self.is_geographic() || self.has_all(&[Role::X, Role::Y])
    }

    /// The user's choice: `x=East,y=North,t=1`, where bare names and numbers are x, y and z in turn.
    pub(super) fn chosen(choice: &str, grid: &Grid) -> Result<Self> {
        let (mut columns, mut axes) = (Self::default(), Role::POSITION.into_iter());
        let refuse = |cause: String| ReadError::new(cause, HOW_TO_CHOOSE);
        let role_of = |name: &str| Label::new(name).role().map(|(role, _)| role);
        for entry in choice.split(',').map(str::trim) {
            let (role, name) = match entry.split_once('=') {
                Some((role, name)) => (role_of(role), name.trim()),
                None => match role_of(entry) {
                    Some(role) if !Role::POSITION.contains(&role) => (Some(role), entry),
                    _ if columns.is_geographic() => (Some(Role::Z), entry),
                    _ => (axes.next(), entry),
                },
            };
            let role = role.filter(|&role| columns.get(role).is_none()).ok_or_else(|| {
                let roles = Role::NAMED.map(|(_, name)| name).join(", ");
                refuse(format!("the column choice {} needs a role of its own, among {roles}", quoted(entry)))
            })?;
            let column = find_column(name, grid).ok_or_else(|| {
                refuse(format!("it has no column {}, only {}", quoted(name), list(grid, 0..width(grid))))
            })?;
            columns = columns.with([(role, column)]);
        }
        let has_any = |roles: &[Role]| roles.iter().any(|&role| columns.get(role).is_some());
        let is_mixed = has_any(&[Role::X, Role::Y]) && has_any(&[Role::Latitude, Role::Longitude]);
        if !columns.has_position() || is_mixed {
            return Err(refuse("the column choice needs either x and y, or lat and lon".into()));
        }
        if has_any(&Role::QUATERNION) && !columns.has_all(&Role::QUATERNION) {
            return Err(refuse("a rotation needs all of qx, qy, qz and qw".into()));
        }
        Ok(columns)
    }

    /// The columns that the header names. They may lack a position.
    pub(crate) fn named(grid: &Grid) -> Result<Self> {
        let labels = grid.header.as_deref().unwrap_or_default();
        let mut roles: Vec<_> = labels.iter().map(Label::role).collect();
        if let Some(quaternion) = bare_quaternion(grid) {
            for (column, role) in quaternion.into_iter().zip(Role::QUATERNION) {
                roles[column] = Some((role, Match::Axis));
            }
        }
        let has_width = labels.iter().any(|label| label.key() == "width");
        let mut columns = Self::default();
        for (role, name) in Role::NAMED {
            let x_stem = columns.get(Role::X).and_then(|x| labels[x].stem());
            let mut candidates: Vec<(Match, usize)> = Vec::new();
            for (column, label) in labels.iter().enumerate() {
                let Some((_, fit)) = roles[column].filter(|&(named, _)| named == role) else { continue };
                let is_of_other_vector = fit == Match::Compound
                    && role.is_coordinate()
                    && x_stem.is_some()
                    && label.stem() != x_stem;
                let is_box_size = has_width && label.key() == "height";
                if !is_of_other_vector && !is_box_size {
                    candidates.push((fit, column));
                }
            }
            candidates.sort();
            if let [(best, first), (next, second), ..] = candidates[..]
                && (best == next || (best == Match::Axis && labels[second].is_position()))
                && role.is_coordinate()
            {
                let cause = format!("both {} could be {name}", list(grid, [first, second]));
                return Err(ReadError::new(cause, HOW_TO_CHOOSE));
            }
            columns = columns.with(candidates.first().map(|&(_, column)| (role, column)));
        }
        if columns.has_all(&[Role::X, Role::Y]) {
            columns.forget(&[Role::Latitude, Role::Longitude]);
        } else if columns.is_geographic() {
            columns.forget(&[Role::X, Role::Y]);
            columns.forget(&Role::QUATERNION);
        }
        if !columns.has_all(&Role::QUATERNION) {
            columns.forget(&Role::QUATERNION);
        }
        Ok(columns)
    }

    /// The header's columns, or else the only sensible reading. In an XYZ file, whatever follows
    /// the third column is colour, normal or intensity.
    pub(super) fn detected(grid: &Grid, is_xyz: bool, notices: &mut Vec<Notice>) -> Result<Self> {
        let mut columns = Self::named(grid)?;
        if columns.has_position() {
            notices.extend(grid.shifted_header_notice());
            return Ok(columns);
        }
        let unclear = |why: &str| {
            let cause =
                format!("it is unclear which of {} are x, y and z: {why}", list(grid, 0..width(grid)));
            Err(ReadError::new(cause, HOW_TO_CHOOSE))
        };
        if [Role::X, Role::Y, Role::Latitude, Role::Longitude].iter().any(|&role| columns.get(role).is_some())
        {
            return unclear("the header names only one of x and y, or of latitude and longitude");
        }
        let mut free = unnamed_numeric_columns(grid, &mut columns);
        let first = free.first().map(|&column| ColumnTrend::of(grid, column));
        match (free.len(), first) {
            (2 | 3, _) if is_xyz => {}
            (3, Some(ColumnTrend::Counts)) => notices.push(Notice::warning(format!(
                "{} is read as x, but counts up like an index; if it is one, {HOW_TO_CHOOSE}",
                grid.column_name(free[0])
            ))),
            (2 | 3, _) => {}
            (4, Some(ColumnTrend::Counts)) => drop(free.remove(0)),
            (4.., Some(ColumnTrend::Ticks | ColumnTrend::Other)) if is_xyz => {}
            (4, Some(ColumnTrend::Ticks)) if columns.get(Role::Time).is_none() => {
                let column = free.remove(0);
                columns = columns.with([(Role::Time, column)]);
                let name = grid.column_name(column);
                let text =
                    format!("{name} rises evenly, so it is read as time; if it is not, {HOW_TO_CHOOSE}");
                notices.push(Notice::warning(text));
            }
            (0 | 1, _) => return unclear("fewer than two hold numbers"),
            _ => return unclear("more than three hold numbers, and no header names them"),
        }
        if grid.header.is_some() {
            let text =
                format!("the header names no x and y, so its columns are taken in order; or {HOW_TO_CHOOSE}");
            notices.push(Notice::warning(text));
        }
        Ok(columns.with(Role::POSITION.into_iter().zip(free)))
    }

    /// Says which columns are used, and which are not.
    pub(crate) fn describe(&self, grid: &Grid) -> Notice {
        let described = |(role, name)| Some(format!("{name} from {}", grid.column_name(self.get(role)?)));
        let used: Vec<String> = Role::NAMED.into_iter().filter_map(described).collect();
        let unused: Vec<usize> = (0..width(grid)).filter(|&column| !self.0.contains(&Some(column))).collect();
        let rest =
            if unused.is_empty() { String::new() } else { format!("; not used: {}", list(grid, unused)) };
        Notice::note(format!("read {}{rest}", used.join(", ")))
    }
}

/// The columns of a quaternion whose header names only its axes: a `w`, and an `x`, a `y` and a `z`
/// that come just before or after it. Its values must have unit length.
fn bare_quaternion(grid: &Grid) -> Option<[usize; 4]> {
    let axes: Vec<_> = grid.header.as_ref()?.iter().map(Label::bare_axis).collect();
    let run = |order: [usize; 4]| axes.windows(4).position(|run| run == order.map(Some));
    let last = run([0, 1, 2, 3]).map(|x| [x, x + 1, x + 2, x + 3]);
    let first = run([3, 0, 1, 2]).map(|w| [w + 1, w + 2, w + 3, w]);
    [last, first].into_iter().flatten().find(|columns| {
        let is_unit = |row: &&Row| {
            let cells = grid.cells(row);
            let value =
                |column: usize| cells.get(column).and_then(|cell| number::value(cell)).unwrap_or(f64::NAN);
            rotation_from_xyzw(columns.map(value)).is_some()
        };
        2 * grid.sample().iter().filter(is_unit).count() > grid.sample().len()
    })
}

pub(super) fn width(grid: &Grid) -> usize {
    grid.header.as_ref().map_or(0, Vec::len).max(grid.cells(&grid.rows[0]).len())
}

fn list(grid: &Grid, columns: impl IntoIterator<Item = usize>) -> String {
    let mut columns = columns.into_iter();
    let mut names: Vec<_> =
        columns.by_ref().take(MOST_LISTED).map(|column| grid.column_name(column)).collect();
    names.extend(columns.next().map(|_| "…".to_owned()));
    names.join(", ")
}

fn find_column(name: &str, grid: &Grid) -> Option<usize> {
    let labels = grid.header.as_deref().unwrap_or_default();
    let key = Label::new(name).key();
    let exact = labels.iter().position(|label| label.text == name);
    let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width(grid));
    exact.or_else(numbered).or_else(|| labels.iter().position(|label| !key.is_empty() && label.key() == key))
}

/// The columns that could be coordinates. A column of dates or clock times becomes the time.
fn unnamed_numeric_columns(grid: &Grid, columns: &mut Columns) -> Vec<usize> {
    let sample: Vec<Vec<&str>> = grid.sample().iter().map(|row| grid.cells(row)).collect();
    let mut free = Vec::new();
    for column in 0..width(grid) {
        let mut cells = sample.iter().filter_map(|cells| cells.get(column).copied());
        let label = grid.header.as_ref().and_then(|labels| labels.get(column));
        let is_taken = [Role::Time, Role::Part].iter().any(|&role| columns.get(role) == Some(column));
        if cells.clone().any(|cell| parse_date_time(cell).or_else(|| parse_time_of_day(cell)).is_some()) {
            columns.0[Role::Time as usize].get_or_insert(column);
        } else if !is_taken && !label.is_some_and(Label::is_counter) && cells.any(looks_numeric) {
            free.push(column);
        }
    }
    free
}

/// How the values of a column go on from row to row.
#[derive(Clone, Copy)]
enum ColumnTrend {
    /// 0, 1, 2, … or 1, 2, 3, …
    Counts,
    /// Upward, in steps within half of the first.
    Ticks,
    Other,
}

impl ColumnTrend {
    fn of(grid: &Grid, column: usize) -> Self {
        let value = |row| Some(number::parse(grid.cells(row).get(column)?)?.value);
        let values: Vec<f64> = grid.sample().iter().filter_map(value).collect();
        let [first, second, _, ..] = values[..] else { return Self::Other };
        let mut steps = values.windows(2).map(|pair| pair[1] - pair[0]);
        if (first == 0.0 || first == 1.0) && steps.clone().all(|step| step == 1.0) {
            Self::Counts
        } else if first >= 0.0 && steps.all(|step| (step - (second - first)).abs() < 0.5 * (second - first)) {
            Self::Ticks
        } else {
            Self::Other
        }
    }
}
