//! G-code: the tool's centre follows each curve once, at one depth.
//!
//! A controller checks an arc by the printed numbers, so each centre is worked out from the rounded
//! ends. An arc too small or too flat for that check to be safe is cut as lines.

use std::io::{self, Write};

use glam::DVec2;

use super::{Stroke, StrokeRole, Units};
use crate::geometry::planar::FlatArc;

/// Decimal places in millimetres: the usual, and the most that a fine tolerance gets.
const DECIMALS: [i32; 2] = [4, 7];

/// LinuxCNC refuses an arc of less than 0.00127 mm as having no radius.
const SMALLEST_RADIUS_MM: f64 = 0.005;

/// Beyond this a controller that computes in single precision loses the arc.
const LARGEST_RADIUS_MM: f64 = 1e5;

/// LinuxCNC reads 255 characters of a line, and grbl 80.
const LONGEST_NAME: usize = 60;

/// The choices that only G-code has. Lengths are in the drawing's units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Machining {
    /// Units a minute along the curve.
    pub feed: Option<f64>,
    /// Units a minute on the way down.
    pub plunge_feed: Option<f64>,
    /// How far below Z = 0 it cuts.
    pub depth: Option<f64>,
    /// The Z at which it travels between curves.
    pub safe_height: Option<f64>,
    /// Turns a minute. Without it, the spindle is left to the operator.
    pub spindle: Option<f64>,
}

impl Machining {
    /// What can be printed without an exponent, and is more than zero once rounded.
    pub(crate) const RANGE: std::ops::RangeInclusive<f64> = 1e-4..=1e6;

    /// Feed, plunge feed, depth and safe height: a light engraving unless they are given.
    fn settings(&self, units: Units) -> [f64; 4] {
        let [feed, depth, height] =
            if units == Units::Inches { [24.0, 0.02, 0.2] } else { [600.0, 0.5, 5.0] };
        let feed = self.feed.unwrap_or(feed);
        [
            feed,
            self.plunge_feed.unwrap_or(feed / 3.0),
            self.depth.unwrap_or(depth),
            self.safe_height.unwrap_or(height),
        ]
    }
}

/// The least slack that the printed decimals can keep.
pub(crate) fn least_slack(units: Units) -> f64 {
    2.0 * GcodePrinter::with_decimals(DECIMALS[1], units).step
}

pub(crate) fn write(
    out: &mut dyn Write,
    strokes: &[Stroke],
    units: Units,
    machining: &Machining,
) -> io::Result<()> {
    let usual = GcodePrinter::with_decimals(DECIMALS[0] + 1, Units::Millimetres);
    let [feed, plunge_feed, depth, safe_height] =
        machining.settings(units).map(|number| usual.number(number));
    let unit_code = if units == Units::Inches { "G20" } else { "G21" };
    // Without G61 LinuxCNC rounds corners as much as it likes. grbl knows no other path mode.
    writeln!(
        out,
        "(arcrail: the tool's centre follows each curve)\nG17 {unit_code} G40 G90 G94\nG91.1\nG61\nG0 Z{safe_height}"
    )?;
    if let Some(spindle) = machining.spindle {
        writeln!(out, "S{} M3", usual.number(spindle))?;
    }
    for stroke in strokes {
        let printers =
            (DECIMALS[0]..DECIMALS[1]).map(|decimals| GcodePrinter::with_decimals(decimals, units));
        let printer = printers.into_iter().find(|printer| 2.0 * printer.step <= stroke.slack);
        let printer = printer.unwrap_or(GcodePrinter::with_decimals(DECIMALS[1], units));
        let start = printer.rounded(stroke.pieces[0].start());
        let role = match stroke.role {
            StrokeRole::Curve => "curve",
            StrokeRole::Outline => "outline of",
            StrokeRole::Hole => "hole in",
        };
        // The word in front keeps a name such as "MSG," from being read as a command.
        writeln!(out, "({role} {})\nG0 X{} Y{}", comment(stroke.name), start.x, start.y)?;
        writeln!(out, "G1 Z{} F{plunge_feed}\nF{feed}", 0.0 - depth)?;
        stroke.arcs().try_for_each(|arc| printer.cut(out, arc, stroke.slack))?;
        writeln!(out, "G0 Z{safe_height}")?;
    }
    writeln!(out, "{}M2", if machining.spindle.is_some() { "M5\n" } else { "" })
}

#[derive(Clone, Copy, Debug)]
struct GcodePrinter {
    /// The last decimal place, and its exact reciprocal.
    step: f64,
    per_step: f64,
    millimetres_per_unit: f64,
}

impl GcodePrinter {
    /// Inches get one decimal more.
    fn with_decimals(decimals: i32, units: Units) -> Self {
        let (more, millimetres_per_unit) = if units == Units::Inches { (1, 25.4) } else { (0, 1.0) };
        let per_step = 10_f64.powi(decimals + more);
        Self { step: per_step.recip(), per_step, millimetres_per_unit }
    }

    /// Rust prints the result with no more decimals than it has, and never with an exponent.
    fn number(&self, number: f64) -> f64 {
        (number * self.per_step).round() / self.per_step + 0.0
    }

    fn rounded(&self, point: DVec2) -> DVec2 {
        point.map(|number| self.number(number))
    }

    fn cut(&self, out: &mut dyn Write, arc: FlatArc, slack: f64) -> io::Result<()> {
        let printed = FlatArc { start: self.rounded(arc.start), end: self.rounded(arc.end), ..arc };
        let radius = self.millimetres_per_unit / printed.curvature().abs();
        if printed.sagitta() > self.step && (SMALLEST_RADIUS_MM..LARGEST_RADIUS_MM).contains(&radius) {
            let (end, center) = (printed.end, self.rounded(printed.center() - printed.start));
            let code = if arc.turn < 0.0 { "G2" } else { "G3" };
            return writeln!(out, "{code} X{} Y{} I{} J{}", end.x, end.y, center.x, center.y);
        }
        // A chord's error falls with the square of its length.
        let lines = (arc.sagitta() / (0.5 * slack).max(self.step)).sqrt().ceil().max(1.0) as u32;
        let mut reached = printed.start;
        for line in 1..=lines {
            let end = self.rounded(arc.position(f64::from(line) / f64::from(lines)));
            if std::mem::replace(&mut reached, end) != end {
                writeln!(out, "G1 X{} Y{}", end.x, end.y)?;
            }
        }
        Ok(())
    }
}

/// `name` without what ends a comment, and without `!`, `?`, `~` and non-ASCII bytes, on which grbl
/// acts wherever they stand.
fn comment(name: &str) -> String {
    let allowed = |c: char| if c.is_ascii_alphanumeric() || " -.,".contains(c) { c } else { '_' };
    name.chars().take(LONGEST_NAME).map(allowed).collect()
}
