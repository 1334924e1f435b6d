//! The kinds of surface in a scene.

use glam::DVec2;
use serde::{Deserialize, Deserializer, Serialize};

use super::linked::linked;
use crate::geometry::{Profile, RoundedPrism, Sweep, TwoRail, written};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "most surfaces are of the largest kind")]
pub(crate) enum SurfaceItem {
    Sweep(SweepItem),
    TwoRail(TwoRailItem),
    RoundedPrism(PrismItem),
}

linked! {
    struct SweepItem as "Sweep" {
        rail: String,
        profile: ProfileItem,
        #[serde(skip_serializing_if = "Option::is_none")]
        end_profile: Option<ProfileItem>,
        ..Sweep
    }
}

impl SweepItem {
    /// A sweep whose other fields have their defaults.
    pub(crate) fn new(rail: impl Into<String>, profile: ProfileItem) -> Self {
        Self { rail: rail.into(), profile, end_profile: None, settings: Sweep::new(Profile::default()) }
    }

    pub(crate) fn profiles(&self) -> impl Iterator<Item = &ProfileItem> {
        std::iter::once(&self.profile).chain(&self.end_profile)
    }
}

linked! {
    struct TwoRailItem as "TwoRail" {
        rails: [String; 2],
        ..TwoRail
    }
}

linked! {
    struct PrismItem as "RoundedPrism" {
        #[serde(skip_serializing_if = "Option::is_none")]
        region: Option<String>,
        ..RoundedPrism
    }
}

/// A [`Profile`], with a name in place of a curve or a region.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum ProfileItem {
    Circle(f64),
    Rectangle(f64, f64),
    #[serde(deserialize_with = "profile", serialize_with = "written::write_flat")]
    Bezier(Vec<DVec2>),
    Curve(String),
    Region(String),
}

fn profile<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<DVec2>, D::Error> {
    written::flat_points("profile", list)
}
