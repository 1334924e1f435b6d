//! What SVG and DXF share: the area that a drawing stands for, and loops from loose lines.

mod area;
mod ellipse;
mod join;
mod unit;

pub(crate) use area::Drawing;
pub(super) use area::spot;
pub(super) use ellipse::arc_image;
pub(super) use join::{JoinedLines, LineChain};
pub(super) use unit::{per_millimetre, unit_name};
