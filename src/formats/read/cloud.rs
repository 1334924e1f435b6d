//! Point clouds.

use glam::DVec3;

use super::error::{Notice, ReadError, Result, counted};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::MAX_CLOUD_POINTS;
use crate::number::quantile;

/// Reconstructions have stray points far out. This share at each end of each axis may be such.
const OUTLIERS: f64 = 0.05;

/// So many points, evenly picked, are enough to measure a cloud.
const MEASURED_POINTS: usize = 50_000;

/// Points to look at, not to fly along. There is at least one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cloud {
    pub positions: Vec<DVec3>,
    /// One sRGB colour a point.
    pub colors: Option<Vec<[u8; 3]>>,
    /// Whether it was made from photographs, and so probably has its first camera's axes.
    pub is_reconstruction: bool,
    pub notices: Vec<Notice>,
}

impl Cloud {
    /// The box round the cloud without its outliers.
    pub(crate) fn core(&self) -> Bounds {
        let picked = self.positions.iter().step_by(self.positions.len() / MEASURED_POINTS + 1);
        let corner = |share| {
            [0, 1, 2]
                .map(|axis| quantile(picked.clone().map(|point| point[axis]), share).unwrap_or_default())
                .into()
        };
        Bounds { min: corner(OUTLIERS), max: corner(1.0 - OUTLIERS) }
    }

    /// The usual up of its kind, unless it is far flatter along the other axis.
    pub(crate) fn guessed_up(&self) -> DVec3 {
        let Bounds { min, max } = self.core();
        let extent = max - min;
        match self.is_reconstruction {
            true if 2.0 * extent.z >= extent.y => DVec3::NEG_Y,
            false if 2.0 * extent.y < extent.z => DVec3::Y,
            _ => DVec3::Z,
        }
    }

    pub(super) fn check_size(count: usize) -> Result<()> {
        if count > MAX_CLOUD_POINTS {
            let cause = format!("the cloud has more than the limit of {MAX_CLOUD_POINTS} points");
            return Err(ReadError::new(cause, "thin it out"));
        }
        Ok(())
    }

    /// Leaves out the points without a position, with which scanners mark a missed return.
    pub(super) fn checked(mut self) -> Result<Self> {
        let total = self.positions.len();
        if let Some(colors) = &mut self.colors {
            let mut positions = self.positions.iter();
            colors.retain(|_| positions.next().is_some_and(|&position| is_in_range(position)));
        }
        self.positions.retain(|&position| is_in_range(position));
        if self.positions.is_empty() {
            return Err(ReadError::new("the cloud has no points", "export it again"));
        }
        if self.positions.len() < total {
            let dropped = counted(total - self.positions.len(), "point");
            self.notices.push(Notice::note(format!("left out {dropped} without a finite position")));
        }
        Ok(self)
    }
}
