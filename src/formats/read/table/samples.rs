//! From the chosen columns to one long track.

use glam::{DQuat, DVec3};

use super::columns::{Columns, Role};
use super::grid::{Grid, numeric_width, wrong_width};
use super::labels::Label;
use super::number::{self, DecimalMark, Number, may_be_thousands};
use super::rows::{Row, Separator};
use crate::formats::pose::rotation_from_xyzw;
use crate::formats::read::error::{Notice, ReadError, Result, quoted};
use crate::formats::read::geographic::place;
use crate::formats::read::times::{parse_date_time, parse_time_of_day};
use crate::formats::read::track::Track;
use crate::geometry::curve::points::is_in_range;
use crate::limits::MAX_COORDINATE;
use crate::number::round_to_step;

const SECONDS_A_DAY: f64 = 86_400.0;

/// The years 1990 to 2100, in days since 1900.
const SPREADSHEET_DATES: std::ops::Range<f64> = 32_874.0..73_051.0;

/// Times since 1970 are about 1e9 seconds, so their size tells their unit: least size, unit, name.
const EPOCH_UNITS: [(f64, f64, &str); 3] =
    [(1e17, 1e-9, "nanoseconds"), (1e14, 1e-6, "microseconds"), (1e11, 1e-3, "milliseconds")];

/// One sample a row. A geographic track's points are still [`place`]s.
pub(crate) fn read_samples(grid: &Grid, columns: &Columns, notices: &mut Vec<Notice>) -> Result<Track> {
    let mut reader =
        SampleReader { grid, columns, mark: None, every_mark_may_group: true, has_whole_numbers: false };
    let (mut points, mut rotations, mut fovs) = (Vec::with_capacity(grid.rows.len()), Vec::new(), Vec::new());
    let mut clock = Clock::default();
    let width = ExpectedWidth::of(grid);
    let scale = reader.position_scale(notices);
    let fov_scale = reader.label(Role::Fov).and_then(Label::degrees).unwrap_or(1.0);
    for row in &grid.rows {
        let cells = grid.cells(row);
        width.check(row, &cells)?;
        points.push(reader.position(row, &cells, scale).map_err(|error| error.at_line(row.line))?);
        rotations.extend(reader.rotation(row, &cells)?);
        fovs.extend(reader.value(Role::Fov, row, &cells)?.map(|fov| fov * fov_scale));
        if let Some(cell) = reader.cell(Role::Time, &cells) {
            let number =
                number::parse(cell).map(|number| reader.check_mark(number, cell, row)).transpose()?;
            clock.read(cell, number, row.line);
        }
    }
    notices.extend(reader.decimal_mark_notice());
    let unit = reader.label(Role::Time).and_then(Label::seconds);
    let times = columns.get(Role::Time).and_then(|_| clock.into_seconds(unit, notices));
    let rotations = (!rotations.is_empty()).then_some(rotations);
    Ok(Track { points, times, rotations, fovs: (!fovs.is_empty()).then_some(fovs), ..Track::default() })
}

/// A row that has gained or lost a cell would shift its values into the wrong columns.
enum ExpectedWidth {
    /// Separators hold the place of empty cells, so a row may end early.
    AtMost(usize),
    /// Up to the last number; a label after it may have any number of words.
    Exactly(usize),
}

impl ExpectedWidth {
    fn of(grid: &Grid) -> Self {
        match &grid.header {
            Some(labels) if grid.separator != Separator::Spaces => Self::AtMost(labels.len()),
            _ => {
                let mut widths: Vec<_> =
                    grid.sample().iter().map(|row| numeric_width(&grid.cells(row))).collect();
                widths.sort_unstable();
                Self::Exactly(widths[widths.len() / 2])
            }
        }
    }

    fn check(&self, row: &Row, cells: &[&str]) -> Result<()> {
        match *self {
            Self::AtMost(width) if numeric_width(cells) > width => Err(wrong_width(row, cells.len(), width)),
            Self::Exactly(width) if cells.len() < width || numeric_width(cells) > width => {
                Err(wrong_width(row, cells.len(), width))
            }
            _ => Ok(()),
        }
    }
}

struct SampleReader<'a> {
    grid: &'a Grid<'a>,
    columns: &'a Columns,
    /// The first decimal mark seen, and its line.
    mark: Option<(DecimalMark, usize)>,
    every_mark_may_group: bool,
    has_whole_numbers: bool,
}

impl SampleReader<'_> {
    fn label(&self, role: Role) -> Option<&Label> {
        self.grid.header.as_ref()?.get(self.columns.get(role)?)
    }

    fn cell<'c>(&self, role: Role, cells: &[&'c str]) -> Option<&'c str> {
        Some(cells.get(self.columns.get(role)?).copied().unwrap_or_default())
    }

    fn value(&mut self, role: Role, row: &Row, cells: &[&str]) -> Result<Option<f64>> {
        let Some((column, cell)) = self.columns.get(role).zip(self.cell(role, cells)) else {
            return Ok(None);
        };
        let number = number::parse(cell).ok_or_else(|| self.grid.not_a_number(row, column, cell))?;
        self.check_mark(number, cell, row).map(Some)
    }

    /// The number's value, if its decimal mark is that of the numbers before it.
    fn check_mark(&mut self, number: Number, cell: &str, row: &Row) -> Result<f64> {
        self.has_whole_numbers |= number.mark.is_none();
        if let Some(mark) = number.mark {
            let (first_mark, first_line) = *self.mark.get_or_insert((mark, row.line));
            if mark != first_mark {
                let cause = format!("{} has another decimal mark than line {first_line}", quoted(cell));
                let remedy = "use points or commas throughout, and none between thousands";
                return Err(ReadError::new(cause, remedy).at_line(row.line));
            }
            self.every_mark_may_group &= may_be_thousands(cell);
        }
        Ok(number.value)
    }

    fn decimal_mark_notice(&self) -> Option<Notice> {
        let (mark, line) = self.mark?;
        let doubt = |marks: &str| {
            Notice::warning(format!(
                "{marks}, as on line {line}, are read as decimal {marks}; if they group thousands, save the file without them"
            ))
        };
        // Spreadsheets separate by semicolons where a point groups thousands.
        let points_may_group = self.grid.separator == Separator::Character(';') && self.has_whole_numbers;
        match (mark, self.every_mark_may_group) {
            (DecimalMark::Comma, true) => Some(doubt("commas")),
            (DecimalMark::Comma, false) => Some(Notice::note("commas are read as decimal commas")),
            (DecimalMark::Point, may_group) => (may_group && points_may_group).then(|| doubt("points")),
        }
    }

    /// The factors that bring x, y and z to the unit of x, or places to degrees and metres.
    fn position_scale(&self, notices: &mut Vec<Notice>) -> DVec3 {
        let metres = |role| self.label(role).and_then(Label::metres);
        if self.columns.is_geographic() {
            let degrees = |role| self.label(role).and_then(Label::degrees).unwrap_or(1.0);
            return DVec3::new(
                degrees(Role::Longitude),
                degrees(Role::Latitude),
                metres(Role::Z).unwrap_or(1.0),
            );
        }
        let scale =
            Role::POSITION.map(|role| metres(role).zip(metres(Role::X)).map_or(1.0, |(own, x)| own / x));
        if scale != [1.0; 3] {
            notices
                .push(Notice::note("the coordinates have different units, and are converted to that of x"));
        }
        scale.into()
    }

    fn position(&mut self, row: &Row, cells: &[&str], scale: DVec3) -> Result<DVec3> {
        let is_geographic = self.columns.is_geographic();
        let [first, second] =
            if is_geographic { [Role::Longitude, Role::Latitude] } else { [Role::X, Role::Y] };
        let x = self.value(first, row, cells)?.unwrap_or_default() * scale.x;
        let y = self.value(second, row, cells)?.unwrap_or_default() * scale.y;
        // A receiver that sees too few satellites logs a place without an elevation.
        let lacks_elevation = is_geographic && self.cell(Role::Z, cells) == Some("");
        let z = if lacks_elevation { None } else { self.value(Role::Z, row, cells)?.map(|z| z * scale.z) };
        let point = DVec3::new(x, y, z.unwrap_or_default());
        if !is_in_range(point) {
            return Err(ReadError::damaged(format!("a coordinate is beyond ±{MAX_COORDINATE:e}")));
        }
        if is_geographic { place(y, x, z) } else { Ok(point) }
    }

    fn rotation(&mut self, row: &Row, cells: &[&str]) -> Result<Option<DQuat>> {
        let mut xyzw = [0.0; 4];
        for (component, role) in xyzw.iter_mut().zip(Role::QUATERNION) {
            let Some(value) = self.value(role, row, cells)? else { return Ok(None) };
            *component = value;
        }
        let not_unit = || ReadError::damaged("the quaternion's length is not 1").at_line(row.line);
        rotation_from_xyzw(xyzw).map(Some).ok_or_else(not_unit)
    }
}

/// The time column: numbers, dates or times of day.
#[derive(Default)]
struct Clock {
    /// NaN where a time is missing.
    values: Vec<f64>,
    has_numbers: bool,
    latest_time_of_day: f64,
    first_unreadable: Option<(String, usize)>,
}

impl Clock {
    fn read(&mut self, cell: &str, number: Option<f64>, line: usize) {
        self.has_numbers |= number.is_some();
        let value = number.or_else(|| parse_date_time(cell)).or_else(|| {
            let time = parse_time_of_day(cell)?;
            let midnights = ((self.latest_time_of_day - time) / SECONDS_A_DAY).round().max(0.0);
            self.latest_time_of_day = time + midnights * SECONDS_A_DAY;
            Some(self.latest_time_of_day)
        });
        if value.is_none() && !cell.is_empty() {
            self.first_unreadable.get_or_insert_with(|| (quoted(cell), line));
        }
        self.values.push(value.unwrap_or(f64::NAN));
    }

    fn into_seconds(self, unit: Option<f64>, notices: &mut Vec<Notice>) -> Option<Vec<f64>> {
        if let Some((cell, line)) = self.first_unreadable {
            notices.push(Notice::warning(format!(
                "the time {cell} on line {line} cannot be read; write seconds, or 2024-12-31 23:59:59"
            )));
        }
        let mut known = self.values.iter().copied().filter(|value| !value.is_nan());
        let Some(start) = known.next() else {
            notices.push(Notice::warning("the time column holds no times"));
            return None;
        };
        let is_same_day = known.next_back().is_some_and(|end| (end - start).abs() < 1.0);
        if unit.is_none() && self.has_numbers && is_same_day && SPREADSHEET_DATES.contains(&start) {
            let text =
                "the times look like a spreadsheet's dates; if they are, name the column `time [days]`";
            notices.push(Notice::warning(text));
        }
        let by_size = || {
            let &(_, unit, name) = EPOCH_UNITS.iter().find(|&&(least, ..)| start >= least)?;
            notices.push(Notice::note(format!("by their size, the times are {name}")));
            Some(unit)
        };
        let unit = unit.filter(|_| self.has_numbers).or_else(by_size).unwrap_or(1.0);
        // Times since 1970 fill an f64, so the last digits of their differences are noise.
        let resolution = 4.0 * f64::EPSILON * start.abs() * unit;
        Some(self.values.iter().map(|value| round_to_step((value - start) * unit, resolution)).collect())
    }
}
