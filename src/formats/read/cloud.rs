//! Point clouds.

use glam::DVec3;

use super::error::{Notice, ReadError, Result, counted};
use super::vertical::{up_of_points, up_of_reconstruction};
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
    pub stated_up: Option<DVec3>,
    pub notices: Vec<Notice>,
}

/// The box round `count` points without their outliers.
pub(super) fn core_of(count: usize, point: impl Fn(usize) -> DVec3) -> Bounds {
    let picked: Vec<DVec3> = (0..count).step_by(count / MEASURED_POINTS + 1).map(point).collect();
    let corner = |share| {
        [0, 1, 2]
            .map(|axis| quantile(picked.iter().map(|point| point[axis]), share).unwrap_or_default())
            .into()
    };
    Bounds { min: corner(OUTLIERS), max: corner(1.0 - OUTLIERS) }
}

impl Cloud {
    /// The box round the cloud without its outliers.
    pub(crate) fn core(&self) -> Bounds {
        core_of(self.positions.len(), |index| self.positions[index])
    }

    /// As its file says, or else the usual up of its kind, unless it is far flatter along the other axis.
    pub(crate) fn guessed_up(&self) -> DVec3 {
        let guess = if self.is_reconstruction { up_of_reconstruction } else { up_of_points };
        self.stated_up.unwrap_or_else(|| guess(self.core()))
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
