//! What becomes of each entry in a pair of brackets, and where new entries go.

use std::collections::HashMap;

use super::align;
use crate::scene::description::ItemKind;
use crate::scene::edit::history::Origins;
use crate::scene::text::outline::{Outline, Slot};
use crate::scene::text::parse::dialect;
use crate::scene::text::tree::{Bracketed, Brackets, Value};

pub(super) struct SplicePlan<'a> {
    /// For each slot of the text; `None` removes it.
    pub kept: Vec<Option<Kept<'a>>>,
    /// Ordered by `before`.
    pub added: Vec<Added<'a>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Kept<'a> {
    /// Only if it changes.
    pub key: Option<&'a Value>,
    /// Absent where the text spells out a default.
    pub old: Option<&'a Value>,
    /// Absent where it still does.
    pub new: Option<&'a Value>,
}

pub(super) struct Added<'a> {
    /// The slot that it goes before, or their number for the end.
    pub before: usize,
    pub key: Option<&'a Value>,
    pub value: &'a Value,
}

impl<'a> SplicePlan<'a> {
    pub(super) fn only(kept: Kept<'a>) -> Self {
        Self { kept: vec![Some(kept)], added: Vec::new() }
    }

    pub(super) fn is_rearranged(&self) -> bool {
        !self.added.is_empty() || self.kept.iter().any(Option::is_none)
    }

    /// `None` if the text is too unlike `old` to be followed.
    pub(super) fn of(
        outline: &Outline,
        old: &'a Bracketed,
        new: &'a Bracketed,
        field: &str,
        origins: &Origins,
    ) -> Option<Self> {
        let slots = &outline.slots;
        let old_slots: Vec<Option<usize>> = match old.shape {
            Brackets::List if slots.len() != old.values.len() => return None,
            Brackets::List | Brackets::Tuple => {
                (0..old.values.len()).map(|at| (at < slots.len()).then_some(at)).collect()
            }
            Brackets::Fields | Brackets::Map => {
                old.keys.iter().enumerate().map(|(at, key)| slot_of(key, slots, at)).collect()
            }
        };
        let sources = sources(old, new, field, origins);

        let mut plan = Self { kept: vec![None; slots.len()], added: Vec::new() };
        if old.shape == Brackets::Fields {
            // A field that spells out its default is in neither description, and stays.
            plan.kept.fill(Some(Kept::default()));
            old_slots.iter().flatten().for_each(|&slot| plan.kept[slot] = None);
        }
        let mut before = 0;
        for (index, (value, source)) in new.values.iter().zip(sources).enumerate() {
            let key = new.keys.get(index);
            let slot = match source {
                Some(source) => old_slots[source],
                None => key.filter(|_| new.shape == Brackets::Fields).and_then(|key| slot_of(key, slots, 0)),
            };
            let old_value = source.map(|source| &old.values[source]);
            if let Some(slot) = slot {
                let key = key.filter(|&key| source.is_some_and(|source| old.keys[source] != *key));
                plan.kept[slot] = Some(Kept { key, old: old_value, new: Some(value) });
                before = slot + 1;
            } else if old_value != Some(value) {
                plan.added.push(Added { before, key, value });
            }
        }
        plan.added.sort_by_key(|added| added.before);
        Some(plan)
    }
}

/// For each entry of `new`, the entry of `old` that it came from.
fn sources(old: &Bracketed, new: &Bracketed, field: &str, origins: &Origins) -> Vec<Option<usize>> {
    let section = ItemKind::ALL.into_iter().find(|kind| kind.section() == field);
    match (new.shape, section) {
        (Brackets::Tuple, _) => {
            (0..new.values.len()).map(|at| (at < old.values.len()).then_some(at)).collect()
        }
        (Brackets::Fields, _) => {
            new.keys.iter().map(|key| old.keys.iter().position(|other| other == key)).collect()
        }
        (Brackets::Map, Some(kind)) => {
            let places: HashMap<_, _> = old.keys.iter().map(Value::text).zip(0..).collect();
            let source = |key: &Value| places.get(&Some(origins.name_in_file(kind, key.text()?)?)).copied();
            new.keys.iter().map(source).collect()
        }
        (Brackets::List | Brackets::Map, _) => align::sources(old, new),
    }
}

/// The slot that has `key`. It is most likely to be `expected`.
fn slot_of(key: &Value, slots: &[Slot], expected: usize) -> Option<usize> {
    let has_key = |&at: &usize| {
        let written = slots[at].key;
        match key {
            Value::Word(name) => written == *name,
            Value::Index(index) => dialect().from_str::<u64>(written).is_ok_and(|read| read == *index),
            _ => dialect().from_str::<String>(written).ok().as_deref() == key.text(),
        }
    };
    (expected..slots.len()).chain(0..expected.min(slots.len())).find(has_key)
}
