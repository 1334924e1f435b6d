//! DXF: the lines of the model space, seen from +Z and joined end to end. Each chain is a part.
//!
//! [`sift`] checks the text and keeps what bears on shape, the `dxf` crate reads that, and [`walk`]
//! follows the entities and their blocks. Nothing outside the file is ever opened.

mod sift;
mod spline;
#[cfg(test)]
mod tests;
mod walk;

use dxf::enums::Units as DxfUnit;
use glam::DVec3;

use super::contents::{Part, Recording, check_part_count};
use super::drawing::{Drawing, JoinedLines, per_millimetre};
use super::error::{Notice, ReadError, Result};
use crate::formats::drawing::Units;
use crate::number::Brief;
use sift::Sifted;
pub(super) use sift::matches;
use walk::EntityWalk;

pub(super) fn read(text: &str, units: Units) -> Result<Recording> {
    let Sifted { text, hidden_layers } = Sifted::of(text)?;
    let document = dxf::Drawing::load_with_encoding(&mut text.as_bytes(), encoding_rs::UTF_8)
        .map_err(|_| ReadError::damaged("its sections, blocks and entities are out of order"))?;
    let unit = millimetres(document.header.default_drawing_units);
    let scale = unit.map_or(1.0, |unit| unit * per_millimetre(units));
    let mut walk = EntityWalk::through(&document, &hidden_layers, scale)?;

    let joined = JoinedLines::of(std::mem::take(&mut walk.chains));
    let curves = joined.curves()?;
    check_part_count(curves.len())?;
    if curves.is_empty() {
        let remedy = "explode its text, hatches and solids into lines, and show any hidden layers";
        return Err(ReadError::new("the drawing's model space has no visible line, arc or spline", remedy));
    }
    let name = super::drawing::unit_name(units);
    let mut notices = vec![Notice::note(match unit {
        None => "read as DXF, in its own units".to_owned(),
        Some(_) if (scale - 1.0).abs() < 1e-12 => format!("read as DXF, in {name}"),
        Some(_) => {
            format!("read as DXF, in {name}, of which its `$INSUNITS` makes each unit {}", Brief(scale))
        }
    })];
    notices.extend(walk.notices().into_iter().chain(joined.notices));
    let parts = curves.iter().map(|(source, curve)| Part::drawn(walk.layer_of(*source), curve.clone()));
    let recording = Recording::new(parts, DVec3::Z).noting(notices);
    let lines = curves.into_iter().map(|(_, curve)| curve).collect();
    Ok(Recording { drawing: Some(Drawing { lines, ..Drawing::default() }.into()), ..recording })
}

/// The length of a unit in which things are made.
fn millimetres(unit: DxfUnit) -> Option<f64> {
    Some(match unit {
        DxfUnit::Microns => 1e-3,
        DxfUnit::Millimeters => 1.0,
        DxfUnit::Centimeters => 10.0,
        DxfUnit::Decimeters => 100.0,
        DxfUnit::Meters => 1e3,
        DxfUnit::Kilometers => 1e6,
        DxfUnit::Microinches => 25.4e-6,
        DxfUnit::Mils => 25.4e-3,
        DxfUnit::Inches => 25.4,
        DxfUnit::Feet => 304.8,
        DxfUnit::USSurveyFeet => 1.2e6 / 3937.0,
        DxfUnit::Yards => 914.4,
        _ => return None,
    })
}
