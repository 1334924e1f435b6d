//! The one way in which a builder component becomes what it builds.

use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;

use super::jobs::{Jobs, Outcome};
use super::{Along, Between};
use crate::geometry::Curve;

/// Why this entity's last build failed. It is logged too, and removed by the next good build.
#[derive(Component, Reflect, Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[reflect(Component)]
#[error("{0}")]
pub struct BuildError(String);

/// The entity has a new curve, flight or mesh.
#[derive(EntityEvent, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Built {
    /// The entity that was built.
    pub entity: Entity,
}

/// The entity could not be built. It keeps its last good result.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct BuildFailed {
    /// The entity, which now has `error` as a component.
    pub entity: Entity,
    /// The cause and the way out.
    pub error: BuildError,
}

/// The entities whose builds are on the task pool, or wait for one that is. A loading screen can
/// wait until there are none.
#[derive(Resource, Debug, Default)]
pub struct PendingBuilds(pub(super) EntityHashSet);

impl PendingBuilds {
    /// Whether everything is built.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether this entity's result is out of date.
    pub fn contains(&self, entity: Entity) -> bool {
        self.0.contains(&entity)
    }

    /// Each step adds its own entities again in every frame.
    pub(super) fn forget(mut pending: ResMut<Self>) {
        pending.0.clear();
    }
}

/// A component from which another is built, along `PATHS` curves.
pub(super) trait Builder<const PATHS: usize>: Component + Clone {
    type Built: Component + Clone;
    /// Whether nothing is made of the result in turn, so that the entity is then [`Built`].
    const IS_LAST_STEP: bool = true;

    /// Whether the build would take a noticeable part of a frame.
    fn is_heavy(&self, paths: &[Curve; PATHS]) -> bool;

    /// `last` is the entity's result so far, from which a new one may be made quickly.
    fn make(&self, paths: &[Curve; PATHS], last: Option<Self::Built>) -> Outcome<Self::Built>;
}

type Unbuilt<'a, B, T> =
    (Entity, Ref<'a, B>, Option<Ref<'a, Along>>, Option<Ref<'a, Between>>, Option<&'a T>);

/// Builds each `B` again whose own settings or paths have changed.
pub(super) fn build<B: Builder<PATHS>, const PATHS: usize, Among: QueryFilter>(
    mut commands: Commands,
    builders: Query<Unbuilt<B, B::Built>, Among>,
    curves: Query<Ref<Curve>>,
    mut pending: ResMut<PendingBuilds>,
    mut jobs: Local<Jobs<B::Built>>,
    mut lacking: Local<EntityHashSet>,
) {
    jobs.retain(|entity| builders.contains(entity));
    lacking.retain(|&entity| builders.contains(entity));
    for (entity, builder, along, between, last) in &builders {
        let mut last = last;
        let finished = jobs.finished(entity);
        if let Some(outcome) = &finished {
            last = outcome.as_ref().ok().or(last);
            conclude(&mut commands, entity, outcome.clone(), B::IS_LAST_STEP);
        }
        let (links, is_relinked) = match (PATHS, along, between) {
            (0, ..) => ([Entity::PLACEHOLDER; 2], false),
            (1, Some(along), _) => ([along.0; 2], along.is_changed()),
            (2, _, Some(between)) => ([between.0, between.1], between.is_changed()),
            _ => continue,
        };
        let links = &links[..PATHS];
        let missing = links.iter().copied().find(|&path| !curves.contains(path));
        let is_news = if missing.is_some() { lacking.insert(entity) } else { lacking.remove(&entity) };
        let is_changed = builder.is_changed() || is_relinked || is_news;
        if !jobs.is_due(entity, is_changed || curves.iter_many(links).any(|curve| curve.is_changed())) {
            continue;
        }
        let outcome = match missing {
            Some(path) if pending.contains(path) => {
                jobs.put_off(entity);
                None
            }
            Some(path) => Some(Err(no_curve(path))),
            None => {
                let paths =
                    std::array::from_fn(|index| curves.get(links[index]).map(|curve| Curve::clone(&curve)));
                let (builder, last) = (B::clone(&builder), last.cloned());
                let paths = paths.map(|path| path.expect("no path is missing"));
                jobs.start(entity, builder.is_heavy(&paths), move || builder.make(&paths, last))
            }
        };
        if let Some(outcome) = outcome {
            conclude(&mut commands, entity, outcome, B::IS_LAST_STEP);
        }
    }
    pending.0.extend(jobs.unfinished());
}

pub(super) fn no_curve(path: Entity) -> String {
    format!("its path {path} has no curve: it was despawned, or has not been built; link it to a curve")
}

/// Gives `entity` the result of a build, and tells its observers.
pub(super) fn conclude(
    commands: &mut Commands,
    entity: Entity,
    outcome: Outcome<impl Bundle>,
    is_last_step: bool,
) {
    match outcome {
        Ok(built) => {
            commands.entity(entity).try_insert(built).try_remove::<BuildError>();
            if is_last_step {
                commands.trigger(Built { entity });
            }
        }
        Err(message) => {
            error!("arcrail cannot build {entity}: {message}");
            commands.entity(entity).try_insert(BuildError(message.clone()));
            commands.trigger(BuildFailed { entity, error: BuildError(message) });
        }
    }
}
