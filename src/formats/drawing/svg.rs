//! SVG: one path a curve or region. Its y axis points down, so y is negated and the picture is upright.

use std::f64::consts::TAU;
use std::io::{self, Write};

use glam::DVec2;

use super::{Stroke, Units};
use crate::geometry::Bounds;
use crate::geometry::planar::Piece;
use crate::number::{round_to_digits, round_to_step};

/// SVG finds an arc's centre from its radius, which tells little near half a turn.
const WIDEST_ARC: f64 = TAU / 3.0;

/// The page's margin and the pen's width, as shares of the drawing's size.
const MARGIN: f64 = 0.02;
const PEN: f64 = 0.002;

/// Without `units` the picture has no size of its own, and fills the window that shows it.
pub(crate) fn write(out: &mut dyn Write, strokes: &[Stroke], units: Option<Units>) -> io::Result<()> {
    const STEPS: u32 = 8;
    let samples = |piece: &Piece| {
        (0..=STEPS).map(|k| piece.position(f64::from(k) / f64::from(STEPS))).collect::<Vec<_>>()
    };
    let points = strokes.iter().flat_map(|stroke| &stroke.pieces).flat_map(samples);
    let Some(bounds) = Bounds::around(points.map(|point| point.extend(0.0))) else { return Ok(()) };
    let margin = MARGIN * bounds.size();
    let extent = bounds.max - bounds.min + 2.0 * margin;
    let [left, top, width, height] = [bounds.min.x - margin, -bounds.max.y - margin, extent.x, extent.y]
        .map(|number| round_to_step(number, 0.1 * margin));

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}""#)?;
    if let Some(unit) = units.map(Units::symbol) {
        write!(out, r#" width="{width}{unit}" height="{height}{unit}""#)?;
    }
    let pen = round_to_digits(PEN * bounds.size(), 2);
    writeln!(
        out,
        r#" fill="none" stroke="black" stroke-width="{pen}" stroke-linecap="round" stroke-linejoin="round">"#
    )?;
    for item in Stroke::by_item(strokes) {
        for (index, stroke) in item.iter().enumerate() {
            write!(out, "{}", if index == 0 { r#"<path d=""# } else { "\n" })?;
            write_path(out, stroke)?;
        }
        writeln!(out, r#""><title>{}</title></path>"#, escaped(item[0].name))?;
    }
    writeln!(out, "</svg>")
}

fn write_path(out: &mut dyn Write, stroke: &Stroke) -> io::Result<()> {
    // Finer than the slack asks, so that short pieces keep their direction.
    let short = |number: f64| round_to_step(number, 1e-4 * stroke.slack);
    let command = |out: &mut dyn Write, head: &dyn std::fmt::Display, points: &[DVec2]| {
        write!(out, "{head}")?;
        points.iter().try_for_each(|point| write!(out, " {} {}", short(point.x), short(-point.y)))
    };
    command(out, &"M", &[stroke.pieces[0].start()])?;
    for piece in &stroke.pieces {
        match piece {
            Piece::Cubic(controls) => command(out, &"\nC", &controls[1..])?,
            Piece::Arc(arc) if stroke.straightened(*arc).turn == 0.0 => command(out, &"\nL", &[arc.end])?,
            Piece::Arc(arc) => {
                let (radius, sweep) = (short(arc.curvature().abs().recip()), u8::from(arc.turn < 0.0));
                for part in arc.parts(WIDEST_ARC) {
                    command(out, &format_args!("\nA {radius} {radius} 0 0 {sweep}"), &[part.end])?;
                }
            }
        }
    }
    if stroke.closed { write!(out, " Z") } else { Ok(()) }
}

/// `text` as XML's character data, which cannot hold control characters at all.
fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
