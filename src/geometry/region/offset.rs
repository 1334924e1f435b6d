//! Growing and shrinking a region.

use super::{Region, RegionError};
use crate::geometry::{Curve, Offset};

impl Region {
    /// The region grown by the offset's distance, or shrunk if that is negative.
    ///
    /// Every loop is kept: islands merge and holes close as it grows, and islands part and vanish as it
    /// shrinks, until it is empty. Lines and arcs give lines and arcs, and corners that move outward are round.
    ///
    /// ```
    /// use arcrail::geometry::{Offset, Region, Spline};
    ///
    /// let circle = |r: f64| Spline::new([[r, 0.0, 0.0], [0.0, r, 0.0], [-r, 0.0, 0.0]]).closed(true).build();
    /// let washer = Region::from_loops([circle(2.0)?, circle(1.0)?])?;
    /// assert_eq!(washer.offset(Offset::new(0.5))?.loops().count(), 2);
    /// assert_eq!(washer.offset(Offset::new(1.5))?.loops().count(), 1);
    /// assert!(washer.offset(Offset::new(-0.6))?.is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a field of `offset` is out of range, or if the result, which is measured, is not within the tolerance.
    pub fn offset(&self, offset: Offset) -> Result<Self, RegionError> {
        let loops: Vec<Curve> = self.loops().cloned().collect();
        Self::nested(offset.build_loops(&loops, self.plane())?, self.plane())
    }
}
