//! Work for entities that is done at once if it is light, and otherwise on Bevy's task pool.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bevy::ecs::entity::{EntityHashMap, EntityHashSet};
use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool};

/// What a job made, or why it could not.
pub(super) type Outcome<T> = Result<T, String>;

/// At most one job for each entity. A change during a job waits for its end, so that an entity
/// which changes in every frame still gets results.
pub(super) struct Jobs<T> {
    running: EntityHashMap<Task<Outcome<T>>>,
    waiting: EntityHashSet,
}

impl<T> Default for Jobs<T> {
    fn default() -> Self {
        Self { running: default(), waiting: default() }
    }
}

impl<T: Send + 'static> Jobs<T> {
    /// Drops the jobs of entities that no longer want them.
    pub(super) fn retain(&mut self, is_wanted: impl Fn(Entity) -> bool) {
        self.running.retain(|&entity, _| is_wanted(entity));
        self.waiting.retain(|&entity| is_wanted(entity));
    }

    /// The outcome of the entity's job, once.
    pub(super) fn finished(&mut self, entity: Entity) -> Option<Outcome<T>> {
        let outcome = check_ready(self.running.get_mut(&entity)?)?;
        self.running.remove(&entity);
        Some(outcome)
    }

    /// Whether a job should start now, for this change or for one that has waited.
    pub(super) fn is_due(&mut self, entity: Entity, is_changed: bool) -> bool {
        if self.running.contains_key(&entity) {
            self.waiting.extend(is_changed.then_some(entity));
            return false;
        }
        self.waiting.remove(&entity) || is_changed
    }

    /// Gives the outcome of light work.
    pub(super) fn start(
        &mut self,
        entity: Entity,
        is_heavy: bool,
        work: impl FnOnce() -> Outcome<T> + Send + 'static,
    ) -> Option<Outcome<T>> {
        if !is_heavy {
            return Some(caught(work).flatten());
        }
        let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
        self.running.insert(entity, pool.spawn(async move { caught(work).flatten() }));
        None
    }

    /// Makes the entity due again at the next look.
    pub(super) fn put_off(&mut self, entity: Entity) {
        self.waiting.insert(entity);
    }

    pub(super) fn unfinished(&self) -> impl Iterator<Item = Entity> {
        self.running.keys().chain(&self.waiting).copied()
    }
}

/// The result of `work`, or a message if it panics, so that the app goes on.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        format!("a fault in arcrail stopped this work ({cause}); undo the last change, and please report it")
    })
}
