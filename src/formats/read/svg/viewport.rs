//! SVG's coordinate systems and lengths.

use std::str::FromStr;

use glam::{DAffine2, DVec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, TransformOrigin, ViewBox};

use super::attribute;
use crate::formats::drawing::Units;
use crate::formats::read::drawing::per_millimetre;
use crate::formats::read::error::Result;

/// CSS fixes these.
const PIXELS_PER_INCH: f64 = 96.0;
const PIXELS_PER_MILLIMETRE: f64 = PIXELS_PER_INCH / 25.4;
const PIXELS_PER_EM: f64 = 16.0;

/// The size of a page that states none.
const DEFAULT_SIZE: DVec2 = DVec2::new(300.0, 150.0);

/// The coordinates in force at an element.
#[derive(Clone, Copy, Debug)]
pub(super) struct Viewport {
    pub to_scene: DAffine2,
    /// What percentages refer to.
    size: DVec2,
}

impl Viewport {
    /// The page's coordinates, and whether it has a physical size. If so they are scaled to `units`;
    /// otherwise they are the file's own numbers.
    pub(super) fn of_page(root: Node, units: Units) -> Result<(Self, bool)> {
        use LengthUnit::{Cm, In, Mm, Pc, Pt};
        let outer = Self { to_scene: DAffine2::from_scale(DVec2::new(1.0, -1.0)), size: DEFAULT_SIZE };
        let view_box = attribute(root, "viewBox", ViewBox::from_str)?;
        let own_size = view_box.map(|view_box| DVec2::new(view_box.w, view_box.h));
        let size = outer.pair_or(root, ["width", "height"], DVec2::INFINITY)?;
        let page = Self {
            size: own_size.unwrap_or(DVec2::select(size.is_finite_mask(), size, DEFAULT_SIZE)),
            ..outer
        };
        let lengths =
            [attribute(root, "width", Length::from_str)?, attribute(root, "height", Length::from_str)?];
        if !lengths.iter().flatten().any(|length| matches!(length.unit, Mm | Cm | In | Pt | Pc)) {
            return Ok((page.transformed(root, None)?, false));
        }
        let scale = match own_size {
            Some(own) if size.is_finite() => fit(root, size / own)?.0,
            Some(own) => DVec2::splat((size / own).min_element()),
            None => DVec2::ONE,
        };
        let to_scene =
            page.to_scene * DAffine2::from_scale(scale / PIXELS_PER_MILLIMETRE * per_millimetre(units));
        Ok((Self { to_scene, ..page }.transformed(root, None)?, true))
    }

    /// The coordinates after the element's `transform` about its `origin`. As in CSS, an origin that is not
    /// valid does not count.
    pub(super) fn transformed(self, node: Node, origin: Option<&str>) -> Result<Self> {
        let Transform { a, b, c, d, e, f } =
            attribute(node, "transform", Transform::from_str)?.unwrap_or_default();
        let origin =
            origin.and_then(|origin| TransformOrigin::from_str(origin).ok()).map_or(DVec2::ZERO, |origin| {
                DVec2::new(in_pixels(origin.x_offset, self.size.x), in_pixels(origin.y_offset, self.size.y))
            });
        let mut transform = DAffine2::from_cols_array(&[a, b, c, d, e, f]);
        transform.translation += origin - transform.matrix2 * origin;
        Ok(Self { to_scene: self.to_scene * transform, ..self })
    }

    /// The coordinates with their origin at the element's `x` and `y`.
    pub(super) fn shifted(self, node: Node) -> Result<Self> {
        Ok(Self {
            to_scene: self.to_scene * DAffine2::from_translation(self.pair(node, ["x", "y"])?),
            ..self
        })
    }

    /// The coordinates inside a nested `svg` or a `symbol`, whose size the `use` that shows it may set.
    pub(super) fn inside(self, node: Node, shown_by: Option<Node>) -> Result<Self> {
        let own = self.pair_or(node, ["width", "height"], self.size)?;
        let size = shown_by.map_or(Ok(own), |user| self.pair_or(user, ["width", "height"], own))?;
        let Self { to_scene, .. } = self.shifted(node)?;
        let Some(ViewBox { x, y, w, h }) = attribute(node, "viewBox", ViewBox::from_str)? else {
            return Ok(Self { to_scene, size });
        };
        let inner = DVec2::new(w, h);
        let (scale, alignment) = fit(node, size / inner)?;
        let shift = (size - inner * scale) * alignment - DVec2::new(x, y) * scale;
        Ok(Self {
            to_scene: to_scene * DAffine2::from_scale_angle_translation(scale, 0.0, shift),
            size: inner,
        })
    }

    /// A horizontal and a vertical length, which are 0 where they are missing.
    pub(super) fn pair(&self, node: Node, names: [&str; 2]) -> Result<DVec2> {
        self.pair_or(node, names, DVec2::ZERO)
    }

    pub(super) fn pair_or(&self, node: Node, [x, y]: [&str; 2], default: DVec2) -> Result<DVec2> {
        let (x, y) = (length(node, x, self.size.x)?, length(node, y, self.size.y)?);
        Ok(DVec2::new(x.unwrap_or(default.x), y.unwrap_or(default.y)))
    }

    pub(super) fn radius(&self, node: Node) -> Result<f64> {
        Ok(length(node, "r", self.size.length() / std::f64::consts::SQRT_2)?.unwrap_or(0.0))
    }
}

fn length(node: Node, name: &str, whole: f64) -> Result<Option<f64>> {
    Ok(attribute(node, name, Length::from_str)?.map(|length| in_pixels(length, whole)))
}

fn in_pixels(Length { number, unit }: Length, whole: f64) -> f64 {
    number
        * match unit {
            LengthUnit::None | LengthUnit::Px => 1.0,
            LengthUnit::Em => PIXELS_PER_EM,
            LengthUnit::Ex => PIXELS_PER_EM / 2.0,
            LengthUnit::In => PIXELS_PER_INCH,
            LengthUnit::Cm => PIXELS_PER_MILLIMETRE * 10.0,
            LengthUnit::Mm => PIXELS_PER_MILLIMETRE,
            LengthUnit::Pt => PIXELS_PER_INCH / 72.0,
            LengthUnit::Pc => PIXELS_PER_INCH / 6.0,
            LengthUnit::Percent => whole / 100.0,
        }
}

/// The scale that `preserveAspectRatio` makes of a `stretch`, and the share of the spare room that
/// comes before the picture.
fn fit(node: Node, stretch: DVec2) -> Result<(DVec2, DVec2)> {
    if node.attribute("preserveAspectRatio").is_some_and(|value| value.trim() == "none") {
        return Ok((stretch, DVec2::ZERO));
    }
    let AspectRatio { align, slice, .. } =
        attribute(node, "preserveAspectRatio", AspectRatio::from_str)?.unwrap_or_default();
    let alignment = match align {
        Align::None => return Ok((stretch, DVec2::ZERO)),
        Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    };
    Ok((DVec2::splat(if slice { stretch.max_element() } else { stretch.min_element() }), alignment.into()))
}
