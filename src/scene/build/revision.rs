//! Telling which items differ between two builds.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Entries;
use crate::scene::Scene;
use crate::scene::description::{ItemId, ItemKind};

/// Identifies one result of building one item. A result that is taken over keeps its revision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Revision(u64);

impl Revision {
    pub(super) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Scene {
    /// Every item of the description, built or not: curves, regions, surfaces, then cameras.
    pub(crate) fn items(&self) -> impl Iterator<Item = ItemId> {
        self.source.description.items().map(|(kind, name)| kind.named(name))
    }

    pub(crate) fn has_built(&self, item: &ItemId) -> bool {
        match item.kind {
            ItemKind::Curve => self.curve(&item.name).is_some(),
            ItemKind::Region => self.region(&item.name).is_some(),
            ItemKind::Surface => self.surface(&item.name).is_some(),
            ItemKind::Camera => self.camera(&item.name).is_some(),
        }
    }

    pub(crate) fn revision(&self, item: &ItemId) -> Option<Revision> {
        match item.kind {
            ItemKind::Curve => self.curves.revision(&item.name),
            ItemKind::Region => self.regions.revision(&item.name),
            ItemKind::Surface => self.surfaces.revision(&item.name),
            ItemKind::Camera => self.cameras.revision(&item.name),
        }
    }

    /// Gives each item that failed the geometry that it had before. Its error stays.
    pub(crate) fn keep_last_good(&mut self, previous: &Self) {
        self.curves.keep_last_good(&previous.curves);
        self.regions.keep_last_good(&previous.regions);
        self.surfaces.keep_last_good(&previous.surfaces);
        self.cameras.keep_last_good(&previous.cameras);
    }
}

impl<T: Clone> Entries<T> {
    fn revision(&self, name: &str) -> Option<Revision> {
        self.0.get(name).map(|entry| entry.revision)
    }

    fn keep_last_good(&mut self, previous: &Self) {
        for (name, entry) in &mut self.0 {
            if let Some(before) = previous.0.get(name).filter(|_| entry.built.is_none()) {
                (entry.built, entry.revision) = (before.built.clone(), before.revision);
            }
        }
    }
}
