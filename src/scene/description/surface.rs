//! The kinds of surface in a scene.

use serde::{Deserialize, Serialize};

use super::{Point, is_default};
use crate::geometry::{Carry, FrameMode};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum SurfaceItem {
    Sweep(SweepItem),
    TwoRail(TwoRailItem),
    RoundedPrism(RoundedPrismItem),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SweepItem {
    pub rail: String,
    pub profile: ProfileItem,
    #[serde(default = "least_roll", skip_serializing_if = "is_least_roll")]
    pub frame: FrameMode,
    #[serde(default, skip_serializing_if = "is_default")]
    pub carry: Carry,
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub caps: bool,
    /// Factors on the profile's size.
    #[serde(default, skip_serializing_if = "is_default")]
    pub scale: Option<Along>,
    /// Degrees, clockwise as seen along the rail.
    #[serde(default, skip_serializing_if = "is_default")]
    pub twist: Option<Along>,
    /// Of a wall inside a closed profile, or on both sides of an open one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub thickness: Option<f64>,
}

impl SweepItem {
    /// A sweep whose other fields have their defaults.
    pub(crate) fn new(rail: impl Into<String>, profile: ProfileItem) -> Self {
        let (rail, frame, carry) = (rail.into(), least_roll(), Carry::default());
        Self { rail, profile, frame, carry, caps: true, scale: None, twist: None, thickness: None }
    }
}

/// A cross-section, with x to the right of travel and y up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum ProfileItem {
    /// By its radius.
    Circle(f64),
    /// By its width and height.
    Rectangle(f64, f64),
    /// By the 3n+1 control points of a chain of cubics.
    Bezier(Vec<Point>),
    /// By the name of a planar curve.
    Curve(String),
}

/// A value that changes along a rail.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number for the end of the rail, or a list of numbers along it")]
pub(crate) enum Along {
    /// The value at the end; at the start the profile is unchanged.
    End(f64),
    /// Values at equal distances, from the start to the end.
    Values(Vec<f64>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TwoRailItem {
    pub rails: [String; 2],
    /// The generator's inner control points at the start. Without them it is straight.
    #[serde(default, skip_serializing_if = "is_default")]
    pub handles: Option<[Point; 2]>,
    #[serde(default = "least_roll", skip_serializing_if = "is_least_roll")]
    pub frame: FrameMode,
    #[serde(default, skip_serializing_if = "is_default")]
    pub carry: Carry,
}

impl TwoRailItem {
    /// A ruled surface between two curves.
    pub(crate) fn new(rails: [String; 2]) -> Self {
        Self { rails, handles: None, frame: least_roll(), carry: Carry::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RoundedPrismItem {
    /// In the XY plane.
    pub outline: Vec<Point>,
    pub height: f64,
    pub radius: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cavity: bool,
}

fn least_roll() -> FrameMode {
    FrameMode::RotationMinimizing
}

fn is_least_roll(mode: &FrameMode) -> bool {
    *mode == least_roll()
}

fn yes() -> bool {
    true
}
