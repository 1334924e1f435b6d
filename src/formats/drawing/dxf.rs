//! DXF: one polyline a curve or loop, on a layer of its item's name, with a bulge for each arc.
//!
//! It is release 12, which CAD and CAM programs all read. That needs no handles or cross
//! references, so it is written as a stream, whatever the size of the drawing.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};

use super::{Stroke, Units};

/// Release 12 allows 31 characters; this leaves room for a number that tells two layers apart.
const LONGEST_NAME: usize = 25;

type Group<'a> = (u16, &'a dyn Display);

pub(crate) fn write(out: &mut dyn Write, strokes: &[Stroke], units: Option<Units>) -> io::Result<()> {
    let mut put =
        |groups: &[Group]| groups.iter().try_for_each(|(code, value)| writeln!(out, "{code:>3}\n{value}"));
    let layers = layer_names(strokes);
    let units = units.map_or(0, |units| if units == Units::Inches { 1 } else { 4 });
    put(&[
        (0, &"SECTION"),
        (2, &"HEADER"),
        (9, &"$ACADVER"),
        (1, &"AC1009"),
        (9, &"$INSUNITS"),
        (70, &units),
    ])?;
    put(&[(0, &"ENDSEC"), (0, &"SECTION"), (2, &"TABLES"), (0, &"TABLE"), (2, &"LTYPE"), (70, &1)])?;
    put(&[(0, &"LTYPE"), (2, &"CONTINUOUS"), (70, &0), (3, &"Solid line"), (72, &65), (73, &0), (40, &0)])?;
    put(&[(0, &"ENDTAB"), (0, &"TABLE"), (2, &"LAYER"), (70, &layers.len())])?;
    for layer in &layers {
        put(&[(0, &"LAYER"), (2, layer), (70, &0), (62, &7), (6, &"CONTINUOUS")])?;
    }
    put(&[(0, &"ENDTAB"), (0, &"ENDSEC"), (0, &"SECTION"), (2, &"ENTITIES")])?;
    let items = Stroke::by_item(strokes).zip(&layers);
    for (stroke, layer) in items.flat_map(|(item, layer)| item.iter().map(move |stroke| (stroke, layer))) {
        put(&[
            (0, &"POLYLINE"),
            (8, layer),
            (66, &1),
            (10, &0),
            (20, &0),
            (30, &0),
            (70, &u8::from(stroke.closed)),
        ])?;
        let open_end = stroke.pieces.last().filter(|_| !stroke.closed).map(|piece| (piece.end(), 0.0));
        for (point, bulge) in stroke.arcs().map(|arc| (arc.start, (0.25 * arc.turn).tan())).chain(open_end) {
            put(&[
                (0, &"VERTEX"),
                (8, layer),
                (10, &DxfReal(point.x)),
                (20, &DxfReal(point.y)),
                (42, &DxfReal(bulge)),
            ])?;
        }
        put(&[(0, &"SEQEND"), (8, layer)])?;
    }
    put(&[(0, &"ENDSEC"), (0, &"EOF")])
}

/// A number that reads back exactly, with an exponent where it would be very long without.
struct DxfReal(f64);

impl Display for DxfReal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.0 + 0.0)
    }
}

/// The items' names in the few characters that a layer allows, different even when case is ignored.
fn layer_names(strokes: &[Stroke]) -> Vec<String> {
    let mut taken = HashSet::from([String::new()]);
    let name = |(index, stroke): (usize, &Stroke)| {
        let allowed = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let plain: String = stroke.name.chars().take(LONGEST_NAME).map(allowed).collect();
        if taken.insert(plain.to_ascii_uppercase()) { plain } else { format!("{plain}${index}") }
    };
    Stroke::by_item(strokes).map(|item| &item[0]).enumerate().map(name).collect()
}
