//! From text to rows, and from a row to its cells.

use super::number;
use crate::formats::read::error::{ReadError, Result};
use crate::limits::MAX_ROW_BYTES;

/// A quoted cell may hold this many line breaks. Past that, the quote is taken for a stray.
const MAX_LINES_IN_CELL: usize = 32;

/// What a failed formula leaves in a cell. It starts like a comment but is none.
const FORMULA_ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    /// Counted from 1.
    pub line: usize,
    pub text: &'a str,
    /// Whether an empty row comes before it.
    pub after_gap: bool,
}

impl Row<'_> {
    pub(super) fn is_comment(&self) -> bool {
        let text = self.text.trim_start();
        ["#", "//", "%", "```"].iter().any(|mark| text.starts_with(mark))
            && !FORMULA_ERRORS.iter().any(|error| text.starts_with(error))
    }
}

/// The rows that are not empty.
pub(crate) fn rows(text: &str) -> impl Iterator<Item = Result<Row<'_>>> {
    /// DOS programs end a file with this.
    const END_OF_FILE: char = '\u{1A}';
    let (mut rest, mut next_line, mut after_gap) = (text, 1, false);
    std::iter::from_fn(move || {
        while !rest.is_empty() {
            let (length, lines) = row_extent(rest);
            let row = Row { line: next_line, text: rest[..length].trim_end_matches(['\r', '\n']), after_gap };
            (rest, next_line) = (&rest[length..], next_line + lines);
            if length > MAX_ROW_BYTES {
                let cause = format!("the row is longer than the limit of {MAX_ROW_BYTES} bytes");
                return Some(Err(ReadError::new(cause, "write one point a line").at_line(row.line)));
            }
            let is_filler = |c: char| c.is_whitespace() || ",;|\"".contains(c) || c == END_OF_FILE;
            after_gap = row.text.chars().all(is_filler);
            if !after_gap {
                return Some(Ok(row));
            }
        }
        None
    })
}

/// The bytes and the lines that the first row of `text` takes.
fn row_extent(text: &str) -> (usize, usize) {
    let has_odd_quotes = |line: &str| line.contains('"') && line.matches('"').count() % 2 == 1;
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().unwrap_or_default();
    let opens_cell = |(before, _): (&str, &str)| before.is_empty() || before.ends_with([',', ';', '\t']);
    if has_odd_quotes(first) && first.split_once('"').is_some_and(opens_cell) {
        let mut length = first.len();
        for (count, line) in (2..).zip(lines.take(MAX_LINES_IN_CELL)) {
            length += line.len();
            if has_odd_quotes(line) {
                return (length, count);
            }
        }
    }
    (first.len(), 1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Character(char),
    Spaces,
}

impl Separator {
    const COMMA: Self = Self::Character(',');
    /// These are never part of a number, so finding numbers between them settles the matter.
    const CERTAIN: [Self; 3] = [Self::Character('\t'), Self::Character(';'), Self::Character('|')];

    /// The separator that makes numbers of the most of `sample`.
    pub(super) fn detect(sample: &[Row]) -> Self {
        let [commas, spaces] = [Self::COMMA, Self::Spaces].map(|separator| separator.fit(sample));
        let is_plausible = |separator: &Self| {
            let fit = separator.fit(sample);
            fit.rows > 0 && 2 * fit.rows >= commas.rows.max(spaces.rows) && !separator.leaves_lists(sample)
        };
        let occurs = |separator: &Self| sample.iter().any(|row| separator.cells(row.text).len() > 1);
        match Self::CERTAIN.into_iter().find(is_plausible) {
            Some(separator) => separator,
            None if spaces > commas => Self::Spaces,
            None if commas.rows > 0 => Self::COMMA,
            None => Self::CERTAIN.into_iter().chain([Self::COMMA]).find(occurs).unwrap_or(Self::Spaces),
        }
    }

    fn fit(self, sample: &[Row]) -> SeparatorFit {
        let mut fit = SeparatorFit { rows: 0, numbers_over_words: 0 };
        for cells in sample.iter().map(|row| self.cells(row.text)) {
            let numbers = count_numbers(&cells);
            if numbers >= 2 {
                fit.rows += 1;
                fit.numbers_over_words += 2 * numbers as isize - cells.len() as isize;
            }
        }
        fit
    }

    /// Whether a cell is itself several numbers, as when tabs and spaces are mixed.
    fn leaves_lists(self, sample: &[Row]) -> bool {
        let is_list = |cell: &&str| {
            let words = Self::Spaces.cells(cell);
            words.len() > 1 && count_numbers(&words) == words.len()
        };
        self == Self::Character('\t') && sample.iter().any(|row| self.cells(row.text).iter().any(is_list))
    }

    /// The cells of a row, without quotes, padding, or empty cells at the end.
    pub(crate) fn cells(self, row: &str) -> Vec<&str> {
        let mut cells = Vec::with_capacity(8);
        let mut rest = without_brackets(row);
        while !rest.is_empty() {
            rest = rest.trim_start_matches(|c: char| c == ' ' || (c == '\t' && self == Self::Spaces));
            if self == Self::Spaces && rest.starts_with('#') && !cells.is_empty() {
                break;
            }
            let quoted = closing_quote(rest).unwrap_or(0);
            let length = match self {
                Self::Character(separator) => rest[quoted..].find(separator),
                Self::Spaces => rest[quoted..].find([' ', '\t']),
            };
            let (cell, after) = rest.split_at(length.map_or(rest.len(), |length| quoted + length));
            cells.push(cell.trim_matches(|c: char| c.is_whitespace() || c == '"'));
            rest = after.get(1..).unwrap_or_default();
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct SeparatorFit {
    /// Rows with at least two numbers.
    rows: usize,
    numbers_over_words: isize,
}

pub(super) fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| number::parse(cell).is_some()).count()
}

/// Where the quotes that open `text` close. A doubled quote stands for a quote.
fn closing_quote(text: &str) -> Option<usize> {
    let mut quotes = text.strip_prefix('"')?.match_indices('"').map(|(at, _)| at + 1).peekable();
    loop {
        let at = quotes.next()?;
        if quotes.next_if_eq(&(at + 1)).is_none() {
            return Some(at);
        }
    }
}

/// Unity prints a point as `(1, 2, 3)`, Grasshopper as `{1, 2, 3}` and Python as `[1, 2, 3],`.
fn without_brackets(row: &str) -> &str {
    let inside = row.trim().strip_prefix(['(', '{', '[']);
    let inside = inside.and_then(|inside| inside.trim_end_matches(',').strip_suffix([')', '}', ']']));
    inside.filter(|inside| !inside.contains([')', '}', ']'])).unwrap_or(row)
}
