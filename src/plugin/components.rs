//! The geometry types as components, and the links between entities.

use bevy::prelude::*;

use super::{ArcrailSceneRoot, BuildError, Follower, Playback, SceneCamera, WorldOrigin};
use crate::geometry::{Flight, Region, RoundedPrism, Shot, Surface, Sweep, TwoRail};

/// The geometry layer knows nothing of entities, so it cannot derive `Component` itself.
macro_rules! components {
    ($($type:ty $(: $($required:ty),+)?;)*) => {
        use bevy::ecs::component as ecs;

        $(impl Component for $type {
            const STORAGE_TYPE: ecs::StorageType = ecs::StorageType::Table;
            type Mutability = ecs::Mutable;

            fn register_required_components(_: ecs::ComponentId, _registrator: &mut ecs::RequiredComponentsRegistrator) {
                $($(_registrator.register_required::<$required>(default);)+)?
            }

            fn clone_behavior() -> ecs::ComponentCloneBehavior {
                ecs::ComponentCloneBehavior::clone::<Self>()
            }
        })*

        fn register_components(app: &mut App) {
            $(app.register_type::<$type>().register_type_data::<$type, ReflectComponent>();)*
        }
    };
}

pub(super) use components;

components! {
    Region;
    Sweep: Transform;
    TwoRail: Transform;
    RoundedPrism: Transform;
    Surface: Transform;
    Shot: Transform, Playback;
    Flight: Transform, Playback;
}

pub(super) fn plugin(app: &mut App) {
    register_components(app);
    app.register_type::<(Along, Between, Follower, Playback, BuildError, WorldOrigin)>()
        .register_type::<(ArcrailSceneRoot, SceneCamera)>();
}

/// The entity whose curve an [`Offset`](super::Offset), a [`Sweep`], a [`Shot`] or a [`Follower`] follows, and
/// whose `Transform` moves it.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component)]
pub struct Along(#[entities] pub Entity);

/// The entities whose curves are the rails of a [`TwoRail`]. Both are taken to be in the coordinates
/// of the first, whose `Transform` moves the band.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Component)]
pub struct Between(#[entities] pub Entity, #[entities] pub Entity);
