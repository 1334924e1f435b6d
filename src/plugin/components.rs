//! Components that all of the plugin shares, and the geometry types as components.

use std::fmt::Display;

use bevy::ecs::component::{ComponentId, Mutable, RequiredComponentsRegistrator, StorageType};
use bevy::math::DVec3;
use bevy::prelude::*;

use super::Playback;
use crate::geometry::{self, ArcSpline, Bezier, Flight, Rounded, Shot, Spline, Sweep};

/// The geometry layer knows nothing of Bevy, so it cannot derive `Component` itself.
macro_rules! component {
    ($type:ty $(, requires $($required:ty),+)?) => {
        impl Component for $type {
            const STORAGE_TYPE: StorageType = StorageType::Table;
            type Mutability = Mutable;

            fn register_required_components(_: ComponentId, _registrator: &mut RequiredComponentsRegistrator) {
                $($(_registrator.register_required::<$required>(default);)+)?
            }
        }
    };
}

component!(geometry::Curve);
component!(Spline);
component!(Bezier);
component!(Rounded);
component!(ArcSpline);
component!(Sweep, requires Transform);
component!(Shot, requires Transform, Playback);
component!(Flight, requires Transform, Playback);

/// The entity whose curve a [`Sweep`] or a [`Shot`] follows.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Along(#[entities] pub Entity);

/// The point of the geometry's coordinates that is at the origin of Bevy's world.
///
/// It is subtracted while positions are still `f64`, so set it near a scene that lies far out, such
/// as one in map coordinates, and the picture stays steady.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq)]
pub struct WorldOrigin(pub DVec3);

/// Why this entity's last build failed. It is logged too, and removed by the next good build.
#[derive(Component, Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

/// Gives `entity` the result of a build.
pub(super) fn conclude(commands: &mut Commands, entity: Entity, outcome: Result<impl Bundle, impl Display>) {
    let mut target = commands.entity(entity);
    match outcome {
        Ok(built) => target.try_insert(built).try_remove::<BuildError>(),
        Err(error) => {
            error!("arcrail cannot build {entity}: {error}");
            target.try_insert(BuildError(error.to_string()))
        }
    };
}

/// Builds each `B` again whose own settings or curve have changed.
pub(super) fn build_along<B: Component, Built: Bundle, E: Display>(
    commands: &mut Commands,
    builders: &Query<(Entity, Ref<B>, Ref<Along>)>,
    curves: &Query<Ref<geometry::Curve>>,
    mut build: impl FnMut(&B, &geometry::Curve) -> Result<Built, E>,
) {
    for (entity, builder, along) in builders {
        let is_edited = builder.is_changed() || along.is_changed();
        match curves.get(along.0) {
            Ok(curve) if is_edited || curve.is_changed() => {
                conclude(commands, entity, build(&builder, &curve))
            }
            Err(_) if is_edited => {
                let message = format!("it is `Along` {}, which has no curve yet", along.0);
                commands.entity(entity).try_insert(BuildError(message));
            }
            _ => {}
        }
    }
}
