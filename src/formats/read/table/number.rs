//! Numbers as spreadsheets write them in any locale.

/// The character that stood between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Number {
    pub value: f64,
    pub mark: Option<DecimalMark>,
}

/// A finite number. A lone comma is a decimal comma; thousands may be grouped where that is certain.
pub(super) fn parse(cell: &str) -> Option<Number> {
    let number = match cell.parse() {
        Ok(value) => Number { value, mark: cell.contains('.').then_some(DecimalMark::Point) },
        Err(_) if looks_numeric(cell) => parse_localised(cell)?,
        Err(_) => return None,
    };
    number.value.is_finite().then_some(number)
}

fn parse_localised(cell: &str) -> Option<Number> {
    let plain: String = cell.chars().map(plain_character).collect();
    let lone_mark = plain.rfind(['.', ',']).filter(|&at| !plain[..at].contains(&plain[at..=at]));
    let (whole, fraction) = plain.split_at(lone_mark.unwrap_or(plain.len()));
    let mut groups = whole.trim_start_matches(['-', '+']).split(['.', ',', '\'']);
    let first = groups.next()?;
    if fraction == "," || !groups.all(|group| group.len() == 3 && (1..=3).contains(&first.len())) {
        return None;
    }
    let value = (whole.replace(['.', ',', '\''], "") + &fraction.replace(',', ".")).parse().ok()?;
    let mark = if fraction.starts_with(',') { DecimalMark::Comma } else { DecimalMark::Point };
    Some(Number { value, mark: lone_mark.map(|_| mark) })
}

/// The ASCII for a typeset minus, a space between thousands or a full-width character.
fn plain_character(character: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    match character {
        '−' | '–' => '-',
        '\u{A0}' | '\u{202F}' | '\u{2009}' | '’' => '\'',
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET).unwrap_or(character),
        _ => character,
    }
}

/// Whether a cell was meant for a number, even if it is none, as `1.5m` or `NaN`.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let mut characters = cell.chars().map(plain_character).skip_while(|c| "+-.,".contains(*c));
    characters.next().is_some_and(|c| c.is_ascii_digit()) || cell.parse::<f64>().is_ok()
}

/// Whether a number's mark could as well group thousands, as in `1,234` or `1.234`.
pub(crate) fn may_be_thousands(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+']);
    digits.split_once([',', '.']).is_some_and(|(whole, fraction)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
    })
}

/// The value of a cell, with either decimal mark.
pub(crate) fn value(cell: &str) -> Option<f64> {
    parse(cell).map(|number| number.value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_locale_gives_the_same_value() {
        let cells = [
            "-1234.5",
            "-1234,5",
            "−1.234,5",
            "-1,234.5",
            "-1\u{A0}234,5",
            "-1'234.5",
            "-1,2345E3",
            "-１２３４.５",
        ];
        for cell in cells {
            assert_eq!(parse(cell).map(|number| number.value), Some(-1234.5), "{cell}");
        }
    }

    #[test]
    fn other_text_is_no_number() {
        for cell in
            ["", "NaN", "inf", "1e999", "1,2,3", "1.5,2.5", "01.02.2024", "1 2", "5m", "5,", ",", "é,é"]
        {
            assert_eq!(parse(cell), None, "{cell}");
        }
    }
}
