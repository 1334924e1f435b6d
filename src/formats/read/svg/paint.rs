//! Which shapes are filled, and by which rule.

use svgtypes::Color;

use super::style::{CLIP_PATH, ElementStyle, FILL, FILL_OPACITY, FILL_RULE, MASK, OPACITY, STROKE};
use crate::formats::read::drawing::Drawing;
use crate::formats::read::error::Notice;
use crate::geometry::Curve;
use crate::geometry::region::{Fill, FillRule};
use crate::geometry::segment::Segment;

#[derive(Clone, Copy, Default, PartialEq)]
enum Ink {
    None,
    /// Often a page's background, or a make-believe hole.
    White,
    #[default]
    Colored,
}

impl Ink {
    fn of(value: &str) -> Self {
        match value.parse::<Color>() {
            _ if value.eq_ignore_ascii_case("none") => Self::None,
            Ok(color) if color.alpha == 0 => Self::None,
            Ok(color) if color == Color::white() => Self::White,
            _ => Self::Colored,
        }
    }
}

/// How an element is painted. Its children inherit it.
#[derive(Clone, Copy, Default)]
pub(super) struct Paintwork {
    fill: Ink,
    rule: FillRule,
    is_fill_clear: bool,
    is_stroked: bool,
    is_clear: bool,
    is_clipped: bool,
}

impl Paintwork {
    /// That of an element whose parent has this one.
    pub(super) fn of(self, style: &ElementStyle) -> Self {
        let own = |name| style.property(name).filter(|&value| value != "inherit");
        let is_zero = |value: &str| value.trim_end_matches('%').parse() == Ok(0.0);
        let rule = |value: &str| {
            if value.eq_ignore_ascii_case("evenodd") { FillRule::EvenOdd } else { FillRule::NonZero }
        };
        Self {
            fill: own(FILL).map_or(self.fill, Ink::of),
            rule: own(FILL_RULE).map_or(self.rule, rule),
            is_fill_clear: own(FILL_OPACITY).map_or(self.is_fill_clear, is_zero),
            is_stroked: own(STROKE).map_or(self.is_stroked, |value| Ink::of(value) != Ink::None),
            is_clear: self.is_clear || own(OPACITY).is_some_and(is_zero),
            is_clipped: self.is_clipped
                || [CLIP_PATH, MASK].into_iter().filter_map(own).any(|value| value != "none"),
        }
    }
}

/// The shapes so far, by how they are painted.
#[derive(Default)]
pub(super) struct Canvas {
    drawing: Drawing,
    /// Those with neither fill nor stroke, such as the frame round an icon.
    unseen: Vec<Curve>,
    white_fills: usize,
    is_clipped: bool,
}

impl Canvas {
    pub(super) fn add(&mut self, curves: &[Curve], paint: Paintwork) {
        let is_straight = |curve: &Curve| matches!(curve.segments(), [Segment::Line { .. }]);
        let is_filled = paint.fill != Ink::None && !paint.is_fill_clear && !curves.iter().all(is_straight);
        if paint.is_clear || !(is_filled || paint.is_stroked) {
            return self.unseen.extend_from_slice(curves);
        }
        self.is_clipped |= paint.is_clipped;
        if is_filled {
            self.white_fills += usize::from(paint.fill == Ink::White);
            self.drawing.fills.push(Fill { outlines: curves.to_vec(), rule: paint.rule });
        } else {
            self.drawing.lines.extend_from_slice(curves);
        }
    }

    pub(super) fn finish(self) -> Drawing {
        let Self { mut drawing, unseen, white_fills, is_clipped } = self;
        if drawing.fills.is_empty() && drawing.lines.is_empty() {
            drawing.lines = unseen;
        }
        if (1..drawing.fills.len()).contains(&white_fills) {
            let text = "white shapes are part of the region like any others; delete a background, and subtract a hole from its shape";
            drawing.caveats.push(Notice::warning(text));
        }
        if is_clipped {
            drawing.caveats.push(Notice::warning(
                "clip paths and masks do not cut the region; apply them to their shapes",
            ));
        }
        drawing
    }
}
