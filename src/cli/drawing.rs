//! The flags of `export` for drawings and tool paths.

use clap::Args;

use crate::formats::drawing::Units;
use crate::formats::drawing::gcode::Machining;

#[derive(Args)]
#[command(next_help_heading = "SVG, DXF and G-code")]
pub(super) struct DrawingFlags {
    /// What one unit of the scene is: mm or inch [default: mm in G-code, otherwise unstated]
    #[arg(long, value_name = "U")]
    pub units: Option<Units>,
    /// Write the drawing's region grown by D, such as the cutter's radius; a negative D shrinks it
    #[arg(long, value_name = "D", value_parser = distance, allow_hyphen_values = true)]
    pub offset: Option<f64>,
    /// Cutting speed, in units a minute [default: 600 mm or 24 inch]
    #[arg(long, value_name = "F", value_parser = setting)]
    feed: Option<f64>,
    /// Speed on the way down [default: a third of the feed]
    #[arg(long, value_name = "F", value_parser = setting)]
    plunge_feed: Option<f64>,
    /// How far below Z = 0 to cut [default: 0.5 mm or 0.02 inch]
    #[arg(long, value_name = "D", value_parser = depth, allow_negative_numbers = true)]
    depth: Option<f64>,
    /// The Z at which to travel between curves [default: 5 mm or 0.2 inch]
    #[arg(long, value_name = "Z", value_parser = setting)]
    safe_height: Option<f64>,
    /// Start the spindle at this speed, and stop it at the end [default: leave it alone]
    #[arg(long, value_name = "RPM", value_parser = setting)]
    spindle: Option<f64>,
}

impl DrawingFlags {
    pub(super) fn machining(&self) -> Machining {
        let Self { feed, plunge_feed, depth, safe_height, spindle, .. } = *self;
        Machining { feed, plunge_feed, depth, safe_height, spindle }
    }
}

fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|distance: &f64| distance.is_finite()).ok_or("give a number, without a unit")
}

fn setting(text: &str) -> Result<f64, String> {
    let value = text.parse().ok().filter(|value| Machining::RANGE.contains(value));
    value.ok_or_else(|| {
        format!("give a number from {} to {}", Machining::RANGE.start(), Machining::RANGE.end())
    })
}

/// A pen or a laser works at depth 0.
fn depth(text: &str) -> Result<f64, String> {
    if text.parse() == Ok(0.0) {
        Ok(0.0)
    } else {
        setting(text).map_err(|advice| advice + ", counted downward, or 0")
    }
}
