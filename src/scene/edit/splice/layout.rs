//! Rewriting one pair of brackets, so that added and removed entries follow its layout.
//!
//! A comment beside a list's entry or an item, and one directly above an item, goes when that is
//! deleted. Every other comment stays.

use super::Splicer;
use super::plan::{Added, Kept, SplicePlan};
use crate::scene::text::outline::{Outline, Slot, ends_in_line_comment};
use crate::scene::text::print::{INDENT, WIDTH, column};
use crate::scene::text::tree::{Brackets, Value};

/// Room for one more point on a line.
const POINT_COLUMNS: usize = 24;

/// How a pair of brackets is laid out, and how far it has been written.
struct Flow<'a> {
    /// For an entry that starts a line.
    indent: String,
    one_per_line: bool,
    /// Whether its points are written `(x, y)`.
    flat: bool,
    last_has_comma: bool,
    /// Entries still to be written.
    left: usize,
    /// The space that the next entry inherits, from one that was removed or pushed along.
    inherited: Option<&'a str>,
}

impl Splicer<'_> {
    pub(super) fn group(&mut self, outline: &Outline, plan: &SplicePlan, shape: Brackets, field: &str) {
        let slots = &outline.slots;
        let own_indent = if plan.is_rearranged() { self.indent() } else { String::new() };
        let line_start = slots.iter().find_map(|slot| slot.lead.rsplit_once('\n').map(|(_, start)| start));
        let is_flat = |slot: &Slot| Outline::of(slot.value).is_some_and(|point| point.slots.len() == 2);
        let mut flow = Flow {
            indent: line_start
                .map_or_else(|| format!("{own_indent}{INDENT}"), |start| blanks(start).to_owned()),
            one_per_line: slots.iter().all(|slot| slot.lead.contains('\n')),
            flat: shape == Brackets::List && slots.first().is_some_and(is_flat),
            last_has_comma: slots.last().is_none_or(|slot| slot.before_comma.is_some()),
            left: plan.kept.iter().flatten().count() + plan.added.len(),
            inherited: None,
        };

        self.out.push_str(outline.opening);
        self.space(outline.head, &flow.indent);
        let mut added = plan.added.iter().peekable();
        for at in 0..=slots.len() {
            while let Some(added) = added.next_if(|added| added.before == at) {
                self.add(added, slots.first().filter(|_| at == 0), &mut flow);
            }
            let Some(slot) = slots.get(at) else { break };
            let ends_line =
                slots.get(at + 1).map_or(outline.tail, |next| next.lead).starts_with(['\r', '\n']);
            match plan.kept[at] {
                Some(kept) => {
                    self.keep(slot, kept, if shape == Brackets::Fields { slot.key } else { field }, &mut flow)
                }
                None => self.remove(slot, shape, ends_line, &mut flow),
            }
        }
        self.space(outline.tail, &own_indent);
        self.leave_comment(&own_indent);
        self.out.push_str(outline.closing);
    }

    fn keep(&mut self, slot: &Slot, kept: Kept, field: &str, flow: &mut Flow) {
        let is_plain = slot.lead.chars().all(|c| c == ' ');
        self.space(flow.inherited.take().filter(|_| is_plain).unwrap_or(slot.lead), &flow.indent);
        self.leave_comment(&flow.indent);
        match kept.key {
            Some(key) => self.print(None, key, false),
            None => self.out.push_str(slot.key),
        }
        self.out.push_str(slot.colon);
        match kept.new {
            Some(new) => self.value(slot.value, kept.old, new, field),
            None => self.out.push_str(slot.value),
        }
        let before_comma = slot.before_comma.unwrap_or_default();
        self.out.push_str(before_comma);
        self.comma(flow);
        self.space(slot.trail, &flow.indent);
    }

    /// `pushed` is the first slot, if the entry goes before it.
    fn add<'a>(&mut self, added: &Added, pushed: Option<&Slot<'a>>, flow: &mut Flow<'a>) {
        let is_item = added.key.and_then(Value::text).is_some();
        let is_full = column(&self.out) + POINT_COLUMNS > WIDTH && !matches!(added.value, Value::Number(_));
        match (flow.inherited.take(), pushed) {
            _ if flow.one_per_line => self.new_line(&flow.indent),
            (Some(space), _) => self.space(space, &flow.indent),
            (None, Some(first)) if first.lead.contains('\n') => self.new_line(&flow.indent),
            (None, Some(first)) => self.space(blanks(first.lead), &flow.indent),
            _ if is_item || is_full => self.new_line(&flow.indent),
            _ => self.space(" ", &flow.indent),
        }
        flow.inherited = pushed.map(|_| " ");
        self.leave_comment(&flow.indent);
        self.print(added.key, added.value, flow.flat);
        self.comma(flow);
    }

    fn remove<'a>(&mut self, slot: &Slot<'a>, shape: Brackets, ends_line: bool, flow: &mut Flow<'a>) {
        let keeps_remark = shape == Brackets::Fields && slot.trail.contains('/');
        match slot.lead.rfind('\n') {
            Some(_) if keeps_remark => {
                self.space(slot.lead, &flow.indent);
                self.space(slot.trail.trim_start(), &flow.indent);
            }
            Some(line) if ends_line => {
                let above = slot.lead[..line].trim_end_matches('\r');
                let is_item = slot.key.ends_with(['"', '#']);
                self.space(if is_item { without_heading(above) } else { above }, &flow.indent);
            }
            // The comment at the end of a shared line is about all of it.
            _ if ends_line => {
                if let Some(space) = flow.inherited.take().filter(|space| space.contains('/')) {
                    self.space(space.trim_end(), &flow.indent);
                }
                self.space(slot.trail, &flow.indent);
            }
            _ => flow.inherited = flow.inherited.or(Some(slot.lead)),
        }
    }

    fn comma(&mut self, flow: &mut Flow) {
        flow.left -= 1;
        if flow.left > 0 || flow.last_has_comma {
            self.out.push(',');
        }
    }

    /// Writes blanks and comments.
    fn space(&mut self, space: &str, indent: &str) {
        if space.starts_with(['\r', '\n']) || space.contains('/') {
            if !space.starts_with(['\r', '\n']) {
                self.leave_comment(indent);
            }
            self.in_line_comment = ends_in_line_comment(space);
        } else if self.in_line_comment {
            return;
        }
        self.out.push_str(space);
    }

    fn leave_comment(&mut self, indent: &str) {
        if self.in_line_comment {
            self.new_line(indent);
        }
    }

    fn new_line(&mut self, indent: &str) {
        self.out.extend([self.newline, indent]);
        self.in_line_comment = false;
    }
}

fn blanks(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches([' ', '\t']).len()]
}

/// The lines above an item, without the `//` comments that touch it and the blank line over those.
fn without_heading(mut above: &str) -> &str {
    while let Some((rest, line)) = above.rsplit_once('\n')
        && (line.trim().is_empty() || line.trim_start().starts_with("//") && !line.contains("*/"))
    {
        above = rest.trim_end_matches('\r');
        if line.trim().is_empty() {
            break;
        }
    }
    above
}
