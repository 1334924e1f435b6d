//! Splines that keep clear of obstacles.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::builds::Builder;
use super::jobs::Outcome;
use crate::geometry::{Curve, Obstacles, Spline};

/// What the `clearance` of this entity's [`Spline`] is kept from, in the spline's coordinates.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(opaque, Component, Clone)]
pub struct ClearOf {
    /// They are indexed once, and their clones share that.
    pub obstacles: Obstacles,
    /// The route keeps its height along this where it can.
    pub up: DVec3,
    /// A copy of the entity's own, so that one component holds all that the build needs.
    spline: Option<Spline>,
}

impl ClearOf {
    /// With +Y up.
    pub fn new(obstacles: Obstacles) -> Self {
        Self { obstacles, up: DVec3::Y, spline: None }
    }
}

impl Builder<0> for ClearOf {
    type Built = Curve;

    fn is_heavy(&self, _: &[Curve; 0]) -> bool {
        true
    }

    fn make(&self, _: &[Curve; 0], last: Option<Curve>) -> Outcome<Curve> {
        let spline = self.spline.as_ref().ok_or("it has `ClearOf` but no `Spline` to route; add one")?;
        spline.reroute(&self.obstacles, self.up, last.as_ref()).map_err(|error| error.to_string())
    }
}

pub(super) fn follow_splines(
    mut splines: Query<(&mut Spline, Option<&mut ClearOf>)>,
    mut freed: RemovedComponents<ClearOf>,
) {
    for (spline, clear_of) in &mut splines {
        if let Some(mut clear_of) = clear_of.filter(|clear_of| spline.is_changed() || clear_of.is_changed()) {
            clear_of.spline = Some(spline.clone());
        }
    }
    for entity in freed.read() {
        splines.get_mut(entity).into_iter().for_each(|(mut spline, _)| spline.set_changed());
    }
}
