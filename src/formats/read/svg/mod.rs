//! SVG: every subpath of every visible shape is a part.
//!
//! Only geometry is read, in `f64` and with circular arcs kept exact. Nothing outside the file is
//! ever opened. [`walk`] follows the elements, [`path`] turns a shape's commands into curves, and
//! [`paint`] sorts them into fills and lines.

mod paint;
mod path;
mod shapes;
mod style;
#[cfg(test)]
mod tests;
mod viewport;
mod walk;

use glam::DVec3;
use roxmltree::{Document, Node, ParsingOptions};
use xmlparser::{EntityDefinition, Token, Tokenizer};

use super::contents::Recording;
use super::error::{Notice, ReadError, Result, counted, quoted};
use crate::formats::drawing::Units;
use crate::limits::{MAX_SVG_BYTES, MAX_SVG_ELEMENTS};
use viewport::Viewport;
use walk::Walk;

/// Each costs another copy and another parse of the text.
const MAX_UNDECLARED: usize = 4;

pub(super) fn read(text: &str, units: Units) -> Result<Recording> {
    // XML allows nothing before its declaration, but pasting often leaves a blank line there.
    let content = text.trim_start();
    let skipped_lines = text[..text.len() - content.len()].matches('\n').count();
    read_document(content, units, 0)
        .map_err(|error| ReadError { line: error.line.map(|line| line + skipped_lines), ..error })
}

/// `declared` counts the namespaces that have been added to the text.
fn read_document(text: &str, units: Units, declared: usize) -> Result<Recording> {
    check_expanded_size(text)?;
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: 4 * MAX_SVG_ELEMENTS as u32, ..Default::default() };
    let document = match Document::parse_with_options(text, options) {
        Ok(document) => document,
        Err(roxmltree::Error::NodesLimitReached) => return Err(walk::too_many_elements()),
        Err(roxmltree::Error::UnknownNamespace(prefix, _)) if declared < MAX_UNDECLARED => {
            return read_document(&declaring(&prefix, text), units, declared + 1);
        }
        Err(error) => return Err(ReadError::damaged(format!("the XML is cut off or not valid: {error}"))),
    };
    let (viewport, is_sized) = Viewport::of_page(document.root_element(), units)?;
    let Walk { parts, canvas, boxed, texts, outside, .. } = Walk::through(&document, viewport)?;
    if parts.is_empty() {
        let remedy = "convert its text and pictures to paths, and show any hidden layers";
        return Err(ReadError::new("the drawing has no visible path or shape", remedy));
    }
    let unit = if is_sized { super::drawing::unit_name(units) } else { "its own units" };
    let mut notices =
        vec![Notice::note(format!("read as SVG, in {unit}, with y negated so that it is upright"))];
    if let Some(line) = boxed {
        notices.push(Notice::warning(format!(
            "`transform-box` is not followed, so the shape in line {line} may be out of place; apply its transform"
        )));
    }
    if texts > 0 {
        notices.push(Notice::note(format!(
            "left out {}; convert text to paths to keep it",
            counted(texts, "text")
        )));
    }
    if let Some(reference) = outside {
        notices.push(Notice::warning(format!("left out {}, which is not in this file", quoted(&reference))));
    }
    Ok(Recording { drawing: Some(canvas.finish().into()), ..Recording::new(parts, DVec3::Z).noting(notices) })
}

/// The text with a namespace declared on its root. Some files leave that to their DTD, and those
/// cut from a web page leave it out.
fn declaring(prefix: &str, text: &str) -> String {
    let root = tokens(text).find(|token| matches!(token, Token::ElementStart { .. }));
    let (head, rest) = text.split_at(root.map_or(0, |root| root.span().end()));
    let namespace = if prefix == "xlink" { walk::XLINK } else { prefix };
    format!(r#"{head} xmlns:{prefix}="{namespace}"{rest}"#)
}

fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    Tokenizer::from(text).map_while(std::result::Result::ok)
}

/// Refuses a text that is too large, or that its entities could make so.
fn check_expanded_size(text: &str) -> Result<()> {
    let mut longest = 0;
    for token in tokens(text).take_while(|token| !matches!(token, Token::ElementStart { .. })) {
        if let Token::EntityDeclaration { definition: EntityDefinition::EntityValue(value), .. } = token {
            if value.contains('&') {
                return Err(ReadError::new("an XML entity is made from others", "save it as plain SVG"));
            }
            longest = longest.max(value.len());
        }
    }
    let size = text.len().saturating_add(longest.saturating_mul(text.matches('&').count()));
    if size > MAX_SVG_BYTES {
        let cause = format!("the drawing is larger than the limit of {} MiB", MAX_SVG_BYTES >> 20);
        return Err(ReadError::new(cause, "remove its embedded pictures, or split it"));
    }
    Ok(())
}

fn line_of(node: Node) -> usize {
    node.document().text_pos_at(node.range().start).row as usize
}

/// The value of an attribute, if the element has it.
fn attribute<'a, T, E>(
    node: Node<'a, '_>,
    name: &str,
    parse: impl FnOnce(&'a str) -> std::result::Result<T, E>,
) -> Result<Option<T>> {
    let Some(text) = node.attribute(name).map(str::trim).filter(|text| !["", "auto", "none"].contains(text))
    else {
        return Ok(None);
    };
    let invalid =
        |_| ReadError::damaged(format!("`{name}` cannot be {}", quoted(text))).at_line(line_of(node));
    parse(text).map(Some).map_err(invalid)
}
