//! Builds surfaces from their components.

use bevy::prelude::*;

use super::ArcrailSystems;
use super::builds::{Builder, build};
use super::jobs::Outcome;
use super::meshes::MakeMeshes;
use crate::geometry::{Curve, Profile, Resolution, RoundedPrism, Surface, Sweep, TwoRail};

/// A surface of more pieces than this along its rail takes milliseconds to plan.
const MANY_PIECES: usize = 32;

/// And so does a grid of more steps than this.
const MANY_STEPS: usize = 2_000;

pub(super) fn plugin(app: &mut App) {
    let systems = (build::<Sweep, 1, ()>, build::<TwoRail, 2, ()>, build::<RoundedPrism, 0, ()>);
    app.add_systems(PostUpdate, systems.in_set(ArcrailSystems::BuildAlongCurves).before(MakeMeshes));
}

/// What a given tolerance costs is not known beforehand.
fn is_heavy(pieces: usize, resolution: Resolution) -> bool {
    match resolution {
        Resolution::Automatic => pieces > MANY_PIECES,
        Resolution::Grid { steps, sides } => pieces > MANY_PIECES || steps.max(sides) > MANY_STEPS,
        Resolution::Tolerance(_) => true,
    }
}

impl Builder<1> for Sweep {
    type Built = Surface;
    const IS_LAST_STEP: bool = false;

    fn is_heavy(&self, [rail]: &[Curve; 1]) -> bool {
        let of_profile = if let Profile::Region(region) = &self.profile { region.segment_count() } else { 0 };
        is_heavy(rail.segments().len().max(of_profile), self.resolution)
    }

    fn make(&self, [rail]: &[Curve; 1], _: Option<Surface>) -> Outcome<Surface> {
        self.build(rail).map_err(|error| error.to_string())
    }
}

impl Builder<2> for TwoRail {
    type Built = Surface;
    const IS_LAST_STEP: bool = false;

    fn is_heavy(&self, rails: &[Curve; 2]) -> bool {
        is_heavy(rails.iter().map(|rail| rail.segments().len()).sum(), self.resolution)
    }

    fn make(&self, rails: &[Curve; 2], _: Option<Surface>) -> Outcome<Surface> {
        self.build(rails.each_ref()).map_err(|error| error.to_string())
    }
}

impl Builder<0> for RoundedPrism {
    type Built = Surface;
    const IS_LAST_STEP: bool = false;

    fn is_heavy(&self, _: &[Curve; 0]) -> bool {
        // What rolling a ball round curved sides costs is not known beforehand.
        self.region.is_some() || is_heavy(2 * self.outline.len(), self.resolution)
    }

    fn make(&self, _: &[Curve; 0], _: Option<Surface>) -> Outcome<Surface> {
        self.build_explained().map_err(|error| error.to_string())
    }
}
