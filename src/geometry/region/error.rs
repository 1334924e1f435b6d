//! Why a region cannot be built.

use glam::DVec3;

use crate::geometry::CurveError;
use crate::geometry::curve::error::place;
use crate::geometry::planar::crossing::Exhausted;
use crate::number::Brief;

/// Why a region cannot be built. Each message gives the cause and the way out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names and messages document the variants")]
pub enum RegionError {
    #[error("{}", self.naming(numbered))]
    Open { index: usize },
    #[error("{}", self.naming(numbered))]
    NoArea { index: usize },
    #[error("its loops leave their plane by {}; put them all in one plane", Brief(*distance))]
    NotPlanar { distance: f64 },
    #[error("{}", self.naming(numbered))]
    LoopsMeet { loops: [usize; 2], at: DVec3 },
    #[error("its outlines cross or graze each other too often to untangle; unite or simplify them first")]
    TooIntricate,
    #[error(transparent)]
    Curve(#[from] CurveError),
}

impl RegionError {
    /// The index of the loop at fault, if it is one loop. Of two that meet, it is the later.
    pub fn index(&self) -> Option<usize> {
        match *self {
            Self::Open { index } | Self::NoArea { index } | Self::LoopsMeet { loops: [_, index], .. } => {
                Some(index)
            }
            _ => None,
        }
    }

    /// The message, with each loop called what `name` makes of its index.
    pub(crate) fn naming(&self, name: impl Fn(usize) -> String) -> String {
        match *self {
            Self::Open { index } => format!("{} is open; close it", name(index)),
            Self::NoArea { index } => format!("{} encloses nothing; move its points apart", name(index)),
            Self::LoopsMeet { loops: [first, second], at } => {
                let other = if first == second { "itself".to_owned() } else { name(first) };
                let (own, at) = (name(second), place(at));
                format!(
                    "{own} crosses or touches {other} at {at}; keep each loop clear of itself and the others"
                )
            }
            _ => self.to_string(),
        }
    }
}

impl From<Exhausted> for RegionError {
    fn from(_: Exhausted) -> Self {
        Self::TooIntricate
    }
}

fn numbered(index: usize) -> String {
    format!("loop {index}")
}
