//! The elements that a drawing shows, in order, with each `use` expanded.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::paint::{Canvas, Paintwork};
use super::path::Pen;
use super::style::{DISPLAY, Styles, TRANSFORM_BOX, TRANSFORM_ORIGIN, VISIBILITY};
use super::viewport::Viewport;
use super::{line_of, shapes};
use crate::formats::read::contents::{Part, check_part_count};
use crate::formats::read::error::{ReadError, Result};
use crate::limits::{MAX_NESTING, MAX_POINTS, MAX_SVG_BYTES, MAX_SVG_ELEMENTS};

const SVG: &str = "http://www.w3.org/2000/svg";
pub(super) const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Trying a style rule on an element is about as much work as reading so many bytes.
const BYTES_PER_RULE: usize = 8;

/// What an element takes over from the one that holds or shows it.
#[derive(Clone, Copy)]
struct Inherited<'a> {
    viewport: Viewport,
    is_visible: bool,
    paint: Paintwork,
    depth: usize,
    /// The `use` that refers to this very element.
    shown_by: Option<Node<'a, 'a>>,
}

pub(super) struct Walk<'a> {
    pub parts: Vec<Part>,
    pub canvas: Canvas,
    /// The line of the first element that is transformed about its own box, which is not measured.
    pub boxed: Option<usize>,
    /// How many text elements were passed over.
    pub texts: usize,
    /// The first reference that leads nowhere in this file.
    pub outside: Option<String>,
    styles: Styles<'a>,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    /// What has been read so far, counting each use anew.
    elements: usize,
    bytes: usize,
    points: usize,
}

impl<'a> Walk<'a> {
    pub(super) fn through(document: &'a Document<'a>, viewport: Viewport) -> Result<Self> {
        // Of two elements with one id, the first counts.
        let by_id =
            document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect();
        let styles = Styles::of(document);
        let paint = Paintwork::default().of(&styles.of_element(document.root_element()));
        let mut walk = Self {
            parts: Vec::new(),
            canvas: Canvas::default(),
            boxed: None,
            texts: 0,
            outside: None,
            styles,
            by_id,
            elements: 0,
            bytes: 0,
            points: 0,
        };
        walk.children(
            document.root_element(),
            Inherited { viewport, is_visible: true, paint, depth: 1, shown_by: None },
        )?;
        Ok(walk)
    }

    fn children(&mut self, node: Node<'a, 'a>, inherited: Inherited<'a>) -> Result<()> {
        // Comments and text count as work too, since a `use` passes them again and again.
        self.bytes += BYTES_PER_RULE * node.children().count();
        node.children().filter(Node::is_element).try_for_each(|child| self.element(child, inherited))
    }

    fn element(&mut self, node: Node<'a, 'a>, outer: Inherited<'a>) -> Result<()> {
        self.charge(node, outer.depth)?;
        let is_svg = node.tag_name().namespace().is_none_or(|namespace| namespace == SVG);
        let style = self.styles.of_element(node);
        if !is_svg || style.property(DISPLAY) == Some("none") {
            return Ok(());
        }
        let is_visible = match style.property(VISIBILITY) {
            Some("hidden" | "collapse") => false,
            Some("visible") => true,
            _ => outer.is_visible,
        };
        let is_boxed = style.property(TRANSFORM_BOX).is_some_and(|value| value != "view-box");
        if is_boxed && node.has_attribute("transform") {
            self.boxed.get_or_insert_with(|| line_of(node));
        }
        let viewport = outer.viewport.transformed(node, style.property(TRANSFORM_ORIGIN))?;
        let paint = outer.paint.of(&style);
        let inner = Inherited { viewport, is_visible, paint, depth: outer.depth + 1, shown_by: None };
        match node.tag_name().name() {
            "g" | "a" => self.children(node, inner),
            "symbol" if outer.shown_by.is_none() => Ok(()),
            "svg" | "symbol" => {
                self.children(node, Inherited { viewport: viewport.inside(node, outer.shown_by)?, ..inner })
            }
            "switch" => {
                let is_plain =
                    |child: &Node| child.is_element() && !child.has_attribute("requiredExtensions");
                node.children().find(is_plain).map_or(Ok(()), |child| self.element(child, inner))
            }
            "use" => self
                .follow(node, Inherited { viewport: viewport.shifted(node)?, shown_by: Some(node), ..inner }),
            _ if !is_visible => Ok(()),
            "text" => {
                self.texts += 1;
                Ok(())
            }
            _ => self.shape(node, viewport, paint).map_err(|error| error.at_line(line_of(node))),
        }
    }

    fn charge(&mut self, node: Node, depth: usize) -> Result<()> {
        self.elements += 1;
        self.bytes += node.attributes().map(|attribute| 1 + attribute.value().len()).sum::<usize>();
        self.bytes += BYTES_PER_RULE * self.styles.rule_count();
        if depth > MAX_NESTING {
            let cause = format!("its groups and `use` elements nest deeper than the limit of {MAX_NESTING}");
            return Err(
                ReadError::new(cause, "ungroup them, or remove a `use` of itself").at_line(line_of(node))
            );
        }
        if self.elements > MAX_SVG_ELEMENTS || self.bytes > MAX_SVG_BYTES {
            Err(too_many_elements())
        } else {
            Ok(())
        }
    }

    fn follow(&mut self, node: Node<'a, 'a>, inherited: Inherited<'a>) -> Result<()> {
        let reference = node.attribute("href").or(node.attribute((XLINK, "href"))).unwrap_or("").trim();
        match reference.strip_prefix('#').and_then(|id| self.by_id.get(id)) {
            Some(&target) => self.element(target, inherited),
            None => {
                self.outside.get_or_insert_with(|| reference.to_owned());
                Ok(())
            }
        }
    }

    fn shape(&mut self, node: Node, viewport: Viewport, paint: Paintwork) -> Result<()> {
        let title = node.first_element_child().filter(|child| child.has_tag_name("title"));
        let name = title.and_then(|title| title.text()).or(node.attribute("id"));
        let mut pen = Pen::new(viewport.to_scene);
        shapes::commands(node, &viewport, &mut |command| {
            self.points += 1;
            if self.points > MAX_POINTS {
                return Err(ReadError::too_many_points());
            }
            pen.follow(command)?;
            check_part_count(self.parts.len() + pen.curves.len())
        })?;
        pen.lift()?;
        self.canvas.add(&pen.curves, paint);
        self.parts.extend(pen.curves.into_iter().map(|curve| Part::drawn(name, curve)));
        check_part_count(self.parts.len())
    }
}

pub(super) fn too_many_elements() -> ReadError {
    let cause = format!(
        "with every `use` and style applied, it is over the limit of {MAX_SVG_ELEMENTS} elements or {} MiB",
        MAX_SVG_BYTES >> 20
    );
    ReadError::new(cause, "export only the paths that you need")
}
