//! Builds curves from their components, and makes them Bevy curves.

use bevy::math::DVec3;
use bevy::math::curve::{self, Interval};
use bevy::prelude::*;

use super::builds::{Builder, build, conclude};
use super::components::components;
use super::jobs::Outcome;
use super::routes::{ClearOf, follow_splines};
use super::{Along, ArcrailSystems};
use crate::geometry::{ArcSpline, Bezier, CameraPose, Curve, Flight, Offset, Rounded, Spline};
use crate::limits::MAX_REFERENCE_DEPTH;

/// A curve of more points than this takes over a millisecond to build.
const MANY_POINTS: usize = 500;

/// And so does an offset of more segments than this.
const MANY_SEGMENTS: usize = 32;

components! { Spline; Bezier; Rounded; ArcSpline; Offset; Curve; }

pub(super) fn plugin(app: &mut App) {
    register_components(app);
    app.register_type::<ClearOf>();
    let from_points = (
        build::<Spline, 0, Without<ClearOf>>,
        build::<Bezier, 0, ()>,
        build::<Rounded, 0, ()>,
        build::<ArcSpline, 0, ()>,
    );
    let systems =
        (follow_splines, from_points, build::<ClearOf, 0, ()>, break_circles, build::<Offset, 1, ()>).chain();
    app.add_systems(PostUpdate, systems.in_set(ArcrailSystems::BuildCurves));
}

macro_rules! built_from_points {
    ($($type:ty),*) => {$(
        impl Builder<0> for $type {
            type Built = Curve;

            fn is_heavy(&self, _: &[Curve; 0]) -> bool {
                self.points.len() > MANY_POINTS
            }

            fn make(&self, _: &[Curve; 0], _: Option<Curve>) -> Outcome<Curve> {
                self.build().map_err(|error| error.to_string())
            }
        }
    )*};
}

built_from_points!(Bezier, Rounded, ArcSpline);

impl Builder<0> for Spline {
    type Built = Curve;

    fn is_heavy(&self, _: &[Curve; 0]) -> bool {
        self.points.len() > MANY_POINTS
    }

    fn make(&self, _: &[Curve; 0], last: Option<Curve>) -> Outcome<Curve> {
        let built = match last {
            Some(mut curve) => self.rebuild(&mut curve).map(|()| curve),
            None => self.build(),
        };
        built.map_err(|error| error.to_string())
    }
}

impl Builder<1> for Offset {
    type Built = Curve;

    fn is_heavy(&self, [source]: &[Curve; 1]) -> bool {
        source.segments().len() > MANY_SEGMENTS
    }

    fn make(&self, [source]: &[Curve; 1], _: Option<Curve>) -> Outcome<Curve> {
        self.build(source).map_err(|error| error.to_string())
    }
}

/// An offset that is in the end made from itself would be built again in every frame.
fn break_circles(mut commands: Commands, offsets: Query<(Entity, Ref<Along>), With<Offset>>) {
    let source = |&offset: &Entity| offsets.get(offset).ok().map(|(_, along)| along.0);
    for (entity, along) in offsets.iter().filter(|(_, along)| along.is_changed()) {
        if std::iter::successors(Some(along.0), source).take(MAX_REFERENCE_DEPTH).any(|other| other == entity)
        {
            commands.entity(entity).try_remove::<Along>();
            let message =
                "it would be an offset of itself, so its `Along` is removed; link it to another curve";
            conclude(&mut commands, entity, Err::<(), _>(message.to_owned()), false);
        }
    }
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
