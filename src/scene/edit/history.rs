//! The states that undo and redo return to.

use std::collections::{HashMap, VecDeque};
use std::mem;
use std::sync::Arc;

use crate::geometry::Key;
use crate::limits::{MAX_UNDO_BYTES, MAX_UNDO_STEPS};
use crate::scene::description::{CurveItem, Description, ItemId, ItemKind, Point};

#[derive(Clone, Debug, Default)]
pub(super) struct Snapshot {
    pub description: Arc<Description>,
    pub origins: Origins,
}

/// The names that renamed items have in the scene's text, so that their comments follow them.
#[derive(Clone, Debug, Default)]
pub(super) struct Origins(HashMap<ItemId, String>);

impl Origins {
    /// `None` for a new item that took the name which another has left.
    pub(super) fn name_in_file<'a>(&'a self, kind: ItemKind, name: &'a str) -> Option<&'a str> {
        let is_left = || self.0.iter().any(|(item, origin)| item.kind == kind && origin == name);
        self.0.get(&kind.named(name)).map(String::as_str).or_else(|| (!is_left()).then_some(name))
    }

    pub(super) fn rename(&mut self, item: &ItemId, name: &str) {
        if let Some(origin) = self.name_in_file(item.kind, &item.name).map(str::to_owned) {
            self.0.remove(item);
            self.0.insert(item.kind.named(name), origin);
        }
    }

    pub(super) fn forget_deleted(&mut self, description: &Description) {
        self.0.retain(|item, _| description.contains(item));
    }
}

#[derive(Debug)]
struct UndoStep {
    /// What was done, as the menu says it after "Undo".
    label: &'static str,
    other: Snapshot,
}

#[derive(Debug, Default)]
pub(super) struct History {
    pub present: Snapshot,
    past: VecDeque<UndoStep>,
    future: Vec<UndoStep>,
    /// The step that is still being made, such as a drag.
    open: Option<UndoStep>,
}

impl History {
    pub(super) fn starting_at(description: Arc<Description>) -> Self {
        Self { present: Snapshot { description, origins: Origins::default() }, ..Self::default() }
    }

    /// Goes on to `next`, as part of the open step if that has the same label.
    pub(super) fn advance(&mut self, label: &'static str, next: Snapshot) {
        if self.open.as_ref().is_some_and(|open| open.label != label) {
            self.settle();
        }
        let other = mem::replace(&mut self.present, next);
        self.open.get_or_insert(UndoStep { label, other });
    }

    pub(super) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(super) fn settle(&mut self) {
        let Some(step) = self.open.take() else { return };
        if step.other.description == self.present.description {
            return;
        }
        self.future.clear();
        self.past.push_back(step);
        let mut held = self.bytes();
        while self.past.len() > 1 && (held > MAX_UNDO_BYTES || self.past.len() > MAX_UNDO_STEPS) {
            held -= self.past.pop_front().map_or(0, |oldest| bytes(&oldest.other.description));
        }
    }

    pub(super) fn cancel(&mut self) {
        if let Some(step) = self.open.take() {
            self.present = step.other;
        }
    }

    pub(super) fn undo(&mut self) {
        self.settle();
        if let Some(mut step) = self.past.pop_back() {
            mem::swap(&mut step.other, &mut self.present);
            self.future.push(step);
        }
    }

    pub(super) fn redo(&mut self) {
        self.settle();
        if let Some(mut step) = self.future.pop() {
            mem::swap(&mut step.other, &mut self.present);
            self.past.push_back(step);
        }
    }

    pub(super) fn undo_label(&self) -> Option<&'static str> {
        self.open.as_ref().or(self.past.back()).map(|step| step.label)
    }

    pub(super) fn redo_label(&self) -> Option<&'static str> {
        self.future.last().filter(|_| self.open.is_none()).map(|step| step.label)
    }

    pub(super) fn states_mut(&mut self) -> impl Iterator<Item = &mut Snapshot> {
        let steps = self.past.iter_mut().chain(&mut self.future).chain(&mut self.open);
        steps.map(|step| &mut step.other).chain([&mut self.present])
    }

    /// About how much memory the steps that can be undone hold.
    pub(super) fn bytes(&self) -> usize {
        self.past.iter().map(|step| bytes(&step.other.description)).sum()
    }
}

fn bytes(description: &Description) -> usize {
    let points: usize = description.curves.values().map(CurveItem::point_count).sum();
    let keys: usize = description.cameras.values().map(|camera| camera.keys.len()).sum();
    let items = description.items().count();
    points * size_of::<Point>() + keys * size_of::<Key>() + items * size_of::<CurveItem>()
}
