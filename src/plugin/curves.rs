//! Builds curves from their components, and makes them Bevy curves.

use std::fmt::Display;

use bevy::math::DVec3;
use bevy::math::curve::{self, Interval};
use bevy::prelude::*;

use super::ArcrailSystems;
use super::components::conclude;
use crate::geometry::{ArcSpline, Bezier, CameraPose, Curve, Flight, Rounded, Spline};

pub(super) fn plugin(app: &mut App) {
    add_builder(app, Spline::build);
    add_builder(app, Bezier::build);
    add_builder(app, Rounded::build);
    add_builder(app, ArcSpline::build);
}

fn add_builder<B: Component, E: Display + 'static>(app: &mut App, build: fn(&B) -> Result<Curve, E>) {
    let build_changed = move |mut commands: Commands, changed: Query<(Entity, &B), Changed<B>>| {
        for (entity, builder) in &changed {
            conclude(&mut commands, entity, build(builder));
        }
    };
    app.add_systems(PostUpdate, build_changed.in_set(ArcrailSystems::BuildCurves));
}

fn up_to(end: f64) -> Interval {
    Interval::new(0.0, end as f32).unwrap_or(Interval::UNIT)
}

/// Positions by arc length, so at unit speed.
impl curve::Curve<DVec3> for Curve {
    fn domain(&self) -> Interval {
        up_to(self.length())
    }

    fn sample_unchecked(&self, distance: f32) -> DVec3 {
        self.position(f64::from(distance))
    }
}

/// Positions by arc length, so at unit speed.
impl curve::Curve<Vec3> for Curve {
    fn domain(&self) -> Interval {
        up_to(self.length())
    }

    fn sample_unchecked(&self, distance: f32) -> Vec3 {
        self.position(f64::from(distance)).as_vec3()
    }
}

/// Poses by time, in seconds.
impl curve::Curve<CameraPose> for Flight {
    fn domain(&self) -> Interval {
        up_to(self.seconds())
    }

    fn sample_unchecked(&self, time: f32) -> CameraPose {
        self.pose(f64::from(time))
    }
}
