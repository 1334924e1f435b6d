//! Measurements of a region.

use serde::Serialize;

use super::Figure;
use crate::geometry::{Curve, Region};

/// Measurements of a region.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RegionReport {
    /// The area, without that of the holes.
    pub area: f64,
    /// The number of outlines and holes together.
    pub loops: usize,
    /// The number of holes.
    pub holes: usize,
    /// The length of all its loops.
    pub perimeter: f64,
}

impl RegionReport {
    pub(crate) fn of(region: &Region) -> Self {
        let loops = region.loops().count();
        let perimeter = region.loops().map(Curve::length).fold(0.0, |sum, length| sum + length);
        Self { area: region.area(), loops, holes: loops - region.islands().len(), perimeter }
    }

    pub(crate) fn figures(&self) -> Vec<Figure> {
        vec![
            Figure::number("area", self.area),
            Figure::text("loops", self.loops),
            Figure::text("holes", self.holes),
            Figure::number("perimeter", self.perimeter),
        ]
    }
}
