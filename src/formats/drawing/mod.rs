//! Planar curves and regions as drawings and tool paths.

pub(crate) mod dxf;
pub(crate) mod gcode;
pub(crate) mod svg;

use std::str::FromStr;

use crate::geometry::planar::{FlatArc, Piece};

/// What a stroke is to the item whose name it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StrokeRole {
    Curve,
    Outline,
    Hole,
}

/// One curve of a drawing, or one loop of a region.
#[derive(Clone, Debug)]
pub(crate) struct Stroke<'a> {
    pub name: &'a str,
    pub role: StrokeRole,
    /// At least one, each starting where the one before it ends.
    pub pieces: Vec<Piece>,
    pub closed: bool,
    /// How far the pieces may still move, to be written more simply.
    pub slack: f64,
}

impl Stroke<'_> {
    /// The strokes of each curve or region.
    pub(crate) fn by_item(strokes: &[Self]) -> impl Iterator<Item = &[Self]> {
        strokes
            .chunk_by(|a, b| a.name == b.name && a.role != StrokeRole::Curve && b.role != StrokeRole::Curve)
    }

    /// The pieces, for a format that has no cubics and was given none.
    fn arcs(&self) -> impl Iterator<Item = FlatArc> {
        self.pieces.iter().map(|piece| match *piece {
            Piece::Arc(arc) => self.straightened(arc),
            Piece::Cubic(_) => unreachable!("cubics are fitted with arcs for this format"),
        })
    }

    /// A line in place of an arc that is as good as one, whose huge radius would trouble readers.
    fn straightened(&self, arc: FlatArc) -> FlatArc {
        /// Radians of kink that this may leave.
        const UNSEEN_TURN: f64 = 1e-4;
        let is_straight = arc.turn.abs() < UNSEEN_TURN && arc.sagitta() <= 0.5 * self.slack;
        if is_straight { FlatArc::line(arc.start, arc.end) } else { arc }
    }
}

/// What one unit of the scene is on paper or on a machine. A drawing that states its size is read in
/// it; no other number is converted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// A millimetre.
    #[default]
    Millimetres,
    /// An inch.
    Inches,
}

impl Units {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Millimetres => "mm",
            Self::Inches => "in",
        }
    }
}

impl FromStr for Units {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.to_lowercase().as_str() {
            "mm" => Ok(Self::Millimetres),
            "in" | "inch" => Ok(Self::Inches),
            _ => Err("use mm or inch"),
        }
    }
}
