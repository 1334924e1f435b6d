//! Finding the header and the data among titles, comments and totals.

use super::labels::{self, Label};
use super::number::{self, looks_numeric};
use super::rows::{Row, Separator, count_numbers, rows};
use crate::formats::read::error::{Notice, ReadError, Result, counted, quoted};
use crate::formats::read::source::count_byte;
use crate::limits::MAX_POINTS;

/// The layout is judged from this many rows at the top.
const SAMPLE_ROWS: usize = 100;

/// A header is among this many comments just above the data.
const HEADER_COMMENTS: usize = 16;

/// The rows of a table, not yet split into cells. There is at least one.
pub(crate) struct Grid<'a> {
    pub separator: Separator,
    /// One label a column.
    pub header: Option<Vec<Label>>,
    pub rows: Vec<Row<'a>>,
    pub notices: Vec<Notice>,
}

impl<'a> Grid<'a> {
    pub(crate) fn parse(text: &'a str) -> Result<Self> {
        // Twice the limit leaves room for a blank line or a comment after every point.
        if count_byte(text.as_bytes(), b'\n') > 2 * MAX_POINTS {
            return Err(ReadError::too_many_points());
        }
        let (mut data, mut comments) = (Vec::new(), Vec::new());
        let mut after_gap = false;
        for row in rows(text) {
            let row = row?;
            after_gap |= row.after_gap;
            if !row.is_comment() {
                data.push(Row { after_gap: std::mem::take(&mut after_gap), ..row });
            } else if data.len() < SAMPLE_ROWS {
                comments.push(row);
            }
        }
        let separator = Separator::detect(&data[..data.len().min(SAMPLE_ROWS)]);
        let mut grid = Self { separator, header: None, rows: data, notices: Vec::new() };
        grid.take_header(&comments);
        grid.drop_totals();
        match grid.rows.len() {
            0 => Err(ReadError::new(
                "it has no rows of numbers, and is in no other format that can be read",
                "a point list has x, y and perhaps z on each line",
            )),
            count if count > MAX_POINTS => Err(ReadError::too_many_points()),
            _ => Ok(grid),
        }
    }

    pub(crate) fn cells(&self, row: &Row<'a>) -> Vec<&'a str> {
        self.separator.cells(row.text)
    }

    pub(crate) fn sample(&self) -> &[Row<'a>] {
        &self.rows[..self.rows.len().min(SAMPLE_ROWS)]
    }

    /// Whether most rows at the top are `N` numbers that pass `test`. One bad row then gets the
    /// message of its own format, instead of making the file some other format.
    pub(crate) fn mostly<const N: usize>(&self, test: impl Fn([f64; N]) -> bool) -> bool {
        let passing = self.sample().iter().filter(|row| self.numbers(row).is_ok_and(&test));
        2 * passing.count() > self.sample().len()
    }

    /// A row that must be exactly `N` numbers.
    pub(crate) fn numbers<const N: usize>(&self, row: &Row<'a>) -> Result<[f64; N]> {
        let cells = self.cells(row);
        if cells.len() != N {
            return Err(wrong_width(row, cells.len(), N));
        }
        let mut values = [0.0; N];
        for (column, cell) in cells.into_iter().enumerate() {
            values[column] = number::parse(cell).ok_or_else(|| self.not_a_number(row, column, cell))?.value;
        }
        Ok(values)
    }

    /// A column as messages name it.
    pub(super) fn column_name(&self, column: usize) -> String {
        match self.header.as_ref().and_then(|labels| labels.get(column)) {
            Some(label) if !label.text.is_empty() => quoted(&label.text),
            _ => format!("column {}", column + 1),
        }
    }

    pub(crate) fn not_a_number(&self, row: &Row, column: usize, cell: &str) -> ReadError {
        let found = if cell.is_empty() { "empty".to_owned() } else { quoted(cell) };
        let cause = format!("{} is {found}, not a finite number", self.column_name(column));
        ReadError::new(cause, "write a plain number there, or delete the row").at_line(row.line)
    }

    /// Moves what stands above the data out of `rows`, and keeps the column names among it.
    fn take_header(&mut self, comments: &[Row]) {
        let start = self.data_start();
        let above: Vec<Row> = self.rows.drain(..start).collect();
        let Some(first) = self.rows.first() else { return };
        let width = self.cells(first).len();
        let labelled = |row: &Row| labels::of_row(row.text, self.separator);
        let named = above.iter().rposition(|row| labels::name_a_position(&labelled(row)));
        let commented =
            comments.iter().rev().filter(|comment| comment.line < first.line).take(HEADER_COMMENTS).find_map(
                |comment| Some((comment.line, labels::of_comment(comment.text, self.separator, width)?)),
            );
        let unknown =
            above.last().map(|row| (row.line, labelled(row))).filter(|(_, names)| names.len() == width);
        let found = named.map(|row| (above[row].line, labelled(&above[row]))).or(commented).or(unknown);
        let mut titles = above.len();
        if let Some((line, mut header)) = found {
            if let Some(units) = above.iter().find(|row| row.line > line) {
                labels::add_units(&mut header, &self.cells(units));
            }
            // R writes a quoted name before each row, and no label above it.
            if header.len() + 1 == width && self.has_row_names() {
                header.insert(0, Label::new(""));
            }
            titles = above.partition_point(|row| row.line < line);
            self.header = Some(header);
        }
        if titles > 0 {
            self.notices.push(Notice::note(format!("skipped {} above the table", counted(titles, "row"))));
        }
    }

    /// Whether the rows start with `"1"`, `"2"` and so on, and go on without quotes.
    fn has_row_names(&self) -> bool {
        (1..).zip(self.sample()).all(|(number, row): (usize, &Row)| {
            row.text.strip_prefix(&format!("\"{number}\"")).is_some_and(|rest| !rest.ends_with('"'))
        })
    }

    /// Between spaces, a name of two words or a column without one shifts the names after it.
    pub(super) fn shifted_header_notice(&self) -> Option<Notice> {
        let names = self.header.as_ref().filter(|_| self.separator == Separator::Spaces)?.len();
        let rows = || self.sample().iter().map(|row| self.cells(row));
        let (widest, numbers) =
            (rows().map(|cells| cells.len()).max()?, rows().map(|cells| numeric_width(&cells)).max()?);
        (!(numbers..=widest).contains(&names)).then(|| {
            Notice::warning(format!(
                "the header has {names} words for {widest} columns, so a name may stand over the wrong one; \
                 write each name as one word, or choose by number with `--columns`"
            ))
        })
    }

    /// The index of the first row of data. A damaged row counts as data, so that it is reported.
    fn data_start(&self) -> usize {
        let sample: Vec<Vec<&str>> = self.sample().iter().map(|row| self.cells(row)).collect();
        let names_columns = |row: &Row| labels::name_a_position(&labels::of_row(row.text, self.separator));
        let has_numbers = |cells: &&Vec<&str>| count_numbers(cells) >= 2;
        let numeric: Vec<&Vec<&str>> = sample.iter().filter(has_numbers).collect();
        let typical = numeric.get(numeric.len() / 2);
        let is_data = |cells: &Vec<&str>| {
            let is_shared = |(cell, other): (&&str, &&str)| looks_numeric(cell) && looks_numeric(other);
            typical.is_some_and(|typical| {
                (cells.len() == typical.len() && cells.iter().zip(*typical).any(is_shared))
                    || (has_numbers(&cells) && looks_numeric(cells[0]))
            })
        };
        // A header below many rows of data starts a second table, not the first.
        let header = self.sample().iter().position(names_columns).filter(|&header| {
            sample[..header].iter().filter(|cells| is_data(cells) && looks_numeric(cells[0])).count() < 2
        });
        let start = match header {
            Some(header) => {
                (header + 1..sample.len()).find(|&row| sample[row].iter().any(|c| looks_numeric(c)))
            }
            None => sample.iter().position(is_data),
        };
        start.unwrap_or(self.rows.len())
    }

    fn drop_totals(&mut self) {
        const TOTALS: [&str; 7] = ["total", "totals", "sum", "summe", "average", "mean", "count"];
        let separator = self.separator;
        let is_total = |row: &mut Row| {
            let first = separator.cells(row.text).into_iter().find(|cell| !cell.is_empty());
            first.is_some_and(|cell| TOTALS.contains(&cell.trim_end_matches(':').to_lowercase().as_str()))
        };
        if let Some(row) = self.rows.pop_if(is_total) {
            self.notices.push(Notice::note(format!("skipped the totals on line {}", row.line)));
        }
    }
}

/// The number of cells up to the last that is meant for a number.
pub(super) fn numeric_width(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| looks_numeric(cell)).map_or(0, |last| last + 1)
}

pub(super) fn wrong_width(row: &Row, found: usize, expected: usize) -> ReadError {
    let cause = format!("the row has {} where {expected} are expected", counted(found, "value"));
    let remedy = "correct or delete it (decimal commas need semicolons or tabs between the values)";
    ReadError::new(cause, remedy).at_line(row.line)
}
