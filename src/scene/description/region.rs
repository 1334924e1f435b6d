//! The kinds of region in a scene.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::linked::linked;
use crate::geometry::Offset;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum RegionItem {
    Loops(LoopsItem),
    File(DrawingItem),
    Offset(RegionOffsetItem),
}

/// The area that closed curves in one plane bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Loops", deny_unknown_fields)]
pub(crate) struct LoopsItem {
    pub curves: Vec<String>,
}

/// The area of an SVG or DXF drawing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "File", deny_unknown_fields)]
pub(crate) struct DrawingItem {
    pub path: PathBuf,
}

linked! {
    /// A region, grown by a positive distance or shrunk by a negative one.
    struct RegionOffsetItem as "Offset" {
        region: String,
        ..Offset
    }
}

impl RegionItem {
    /// The name of the region that this one is made from.
    pub(crate) fn made_from(&self) -> Option<&str> {
        match self {
            Self::Offset(item) => Some(&item.region),
            Self::Loops(_) | Self::File(_) => None,
        }
    }

    pub(crate) fn made_from_mut(&mut self) -> Option<&mut String> {
        match self {
            Self::Offset(item) => Some(&mut item.region),
            Self::Loops(_) | Self::File(_) => None,
        }
    }

    /// The names of the curves that bound it.
    pub(crate) fn curves(&self) -> &[String] {
        if let Self::Loops(item) = self { &item.curves } else { &[] }
    }
}
