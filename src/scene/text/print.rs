//! From a description to scene text, laid out as a person would.
//!
//! What fits on a line stays on it; anything longer gets a line for each entry.

use std::fmt::Write;

use super::tree::{Bracketed, Brackets, Value};
use crate::scene::Diagnostic;
use crate::scene::description::Description;

/// The columns that a line may fill.
pub(crate) const WIDTH: usize = 100;

pub(crate) const INDENT: &str = "    ";

/// The text of a whole scene.
pub(crate) fn print(description: &Description) -> Result<String, Diagnostic> {
    let mut text = String::new();
    Printer { out: &mut text, newline: "\n" }.entry(None, &Value::of(description)?, "", false);
    Ok(text + "\n")
}

/// Appends values to a text.
pub(crate) struct Printer<'a> {
    pub out: &'a mut String,
    pub newline: &'static str,
}

impl Printer<'_> {
    /// Writes `key: value` on a line that has `indent`. If `flat`, a point leaves out a z of 0.
    pub(crate) fn entry(&mut self, key: Option<&Value>, value: &Value, indent: &str, flat: bool) {
        if let Some(key) = key {
            one_line(self.out, key, false);
            self.out.push_str(": ");
        }
        match value.group() {
            Some(group) if !value.is_plain() && !self.fits(value, group) => self.broken(group, indent),
            _ => one_line(self.out, value, flat),
        }
    }

    fn fits(&self, value: &Value, group: &Bracketed) -> bool {
        let holds_items = group.keys.iter().any(|key| key.text().is_some());
        if holds_items || group.name == "Scene" || leaves(value) > WIDTH {
            return false;
        }
        let mut line = String::new();
        one_line(&mut line, value, false);
        column(self.out) + line.len() < WIDTH
    }

    fn broken(&mut self, group: &Bracketed, indent: &str) {
        let [open, close] = brackets(group.shape);
        self.out.extend([group.name, open]);
        if let (Brackets::Tuple, [only]) = (group.shape, &group.values[..]) {
            self.entry(None, only, indent, false);
        } else {
            let (inner, flat) = (format!("{indent}{INDENT}"), is_flat(group));
            for (index, value) in group.values.iter().enumerate() {
                self.out.extend([self.newline, &inner]);
                self.entry(group.keys.get(index), value, &inner, flat);
                self.out.push(',');
            }
            self.out.extend([self.newline, indent]);
        }
        self.out.push_str(close);
    }
}

/// How far the last line of `text` reaches, counted no further than a line may.
pub(crate) fn column(text: &str) -> usize {
    text.bytes().rev().take(WIDTH).take_while(|&byte| byte != b'\n').count()
}

fn leaves(value: &Value) -> usize {
    value.group().map_or(1, |group| group.values.iter().take(WIDTH + 1).map(leaves).sum())
}

fn is_flat(group: &Bracketed) -> bool {
    group.shape == Brackets::List && group.values.iter().all(Value::is_flat_point)
}

fn brackets(shape: Brackets) -> [&'static str; 2] {
    match shape {
        Brackets::Tuple | Brackets::Fields => ["(", ")"],
        Brackets::List => ["[", "]"],
        Brackets::Map => ["{", "}"],
    }
}

fn one_line(out: &mut String, value: &Value, flat: bool) {
    // Writing to a string cannot fail. Both forms of a number are the shortest that read back.
    let _ = match value {
        Value::Number(0.0) => write!(out, "0"),
        Value::Number(number) if (1e-5..1e15).contains(&number.abs()) => write!(out, "{number}"),
        Value::Number(number) => write!(out, "{number:e}"),
        Value::Index(index) => write!(out, "{index}"),
        Value::Flag(flag) => write!(out, "{flag}"),
        Value::Word(word) => write!(out, "{word}"),
        Value::Text(text) => write!(out, "{text:?}"),
        Value::Bracketed(group) => {
            let [open, close] = brackets(group.shape);
            let count = if flat && value.is_flat_point() { 2 } else { group.values.len() };
            let flat = is_flat(group);
            out.extend([group.name, open]);
            for (index, value) in group.values[..count].iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                if let Some(key) = group.keys.get(index) {
                    one_line(out, key, false);
                    out.push_str(": ");
                }
                one_line(out, value, flat);
            }
            out.write_str(close)
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::text::parse::parse;

    #[test]
    fn a_tidy_scene_prints_as_it_was_written() {
        let text = r#"Scene(
    version: 1,
    up: Z,
    curves: {
        "flat \"é\"\n": Spline(points: [(0, 0), (4, -1.5), (1e-7, 2e20)], closed: true),
        "long": Spline(
            points: [
                (0.123456789012345, 0.123456789012345, 0.1),
                (1000000.5, 0.123456789012345, 0),
                (3, 4, 5),
            ],
            blend: Position,
        ),
    },
    cameras: {
        "fly": Camera(path: "long", look_at: Point((1, 2, 0)), keys: [Key(point: 1, fov: 30)]),
    },
)
"#;
        assert_eq!(print(&parse(text).unwrap()).unwrap(), text);
    }
}
