//! Walking the old text and the new tree together.

use super::plan;
use crate::scene::Diagnostic;
use crate::scene::description::Description;
use crate::scene::edit::history::Origins;
use crate::scene::text::outline;
use crate::scene::text::outline::Outline;
use crate::scene::text::parse::parse;
use crate::scene::text::print::Printer;
use crate::scene::text::tree::{Bracketed, Brackets, Value};

/// `text`, changed as little as will make it say `new`. The result has been read back.
pub(crate) fn splice(text: &str, new: &Description, origins: &Origins) -> Result<String, Diagnostic> {
    let old = parse(text)?;
    let root = outline::root(text);
    let mut splicer = Splicer {
        out: text[..root.start].to_owned(),
        newline: if text.contains("\r\n") { "\r\n" } else { "\n" },
        in_line_comment: false,
        origins,
    };
    splicer.value(&text[root.clone()], Some(&Value::of(&old)?), &Value::of(new)?, "");
    let spliced = splicer.out + &text[root.end..];
    match parse(&spliced) {
        Ok(read_back) if read_back == *new => Ok(spliced),
        _ => Err(Diagnostic::error(
            "the edits cannot be fitted into this file's text; use Save As, which writes the scene afresh",
        )),
    }
}

pub(super) struct Splicer<'a> {
    pub out: String,
    pub newline: &'static str,
    /// Whether `out` ends inside a `//` comment.
    pub in_line_comment: bool,
    origins: &'a Origins,
}

impl Splicer<'_> {
    /// Writes `new` in the place of `text`, which says `old`, or else a default. `field` holds it.
    pub(super) fn value(&mut self, text: &str, old: Option<&Value>, new: &Value, field: &str) {
        if old == Some(new) {
            return self.out.push_str(text);
        }
        let Some(outline) = Outline::of(text) else { return self.print(None, new, false) };
        if outline.name() == "Some" {
            let inner = plan::Kept { key: None, old, new: Some(new) };
            return self.group(&outline, &plan::SplicePlan::only(inner), Brackets::Tuple, field);
        }
        let Some(group) = new.group() else { return self.print(None, new, false) };
        let empty = Bracketed::empty(group.name, group.shape);
        let old = match old {
            Some(old) => old.group().filter(|old| old.shape == group.shape && old.name == group.name),
            None => matches!(group.shape, Brackets::List | Brackets::Map).then_some(&empty),
        };
        let is_bare = outline.slots.is_empty() && !text.contains('/');
        let plan = old
            .filter(|_| !is_bare)
            .and_then(|old| plan::SplicePlan::of(&outline, old, group, field, self.origins));
        match plan {
            Some(plan) => self.group(&outline, &plan, group.shape, field),
            None => self.print(None, new, false),
        }
    }

    pub(super) fn print(&mut self, key: Option<&Value>, value: &Value, flat: bool) {
        let indent = if value.is_plain() { String::new() } else { self.indent() };
        Printer { out: &mut self.out, newline: self.newline }.entry(key, value, &indent, flat);
    }

    /// The blanks that start the line being written.
    pub(super) fn indent(&self) -> String {
        let line = self.out.rsplit('\n').next().unwrap_or_default();
        line.chars().take_while(|&c| c == ' ' || c == '\t').collect()
    }
}
