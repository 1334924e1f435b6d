//! Which entries of an edited list stand for which entries of the old one.
//!
//! This is the edit distance, where changing an entry costs less the more alike the two are. So a
//! comment stays with a point that was moved, and with a key whose index was shifted.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::scene::text::tree::{Bracketed, Value};

/// The largest table of costs. Longer lists are first cut at the entries that did not change.
const MAX_CELLS: usize = 1 << 20;

/// For each entry of `new`, the entry of `old` that it came from. The sources only increase.
pub(super) fn sources(old: &Bracketed, new: &Bracketed) -> Vec<Option<usize>> {
    let mut aligner = Aligner { old, new, sources: vec![None; new.values.len()] };
    let ends = (old.values.len(), new.values.len());
    let anchors = if ends.0 * ends.1 > MAX_CELLS { unchanged(old, new) } else { Vec::new() };
    let mut from = (0, 0);
    for (source, target) in anchors {
        aligner.align(from.0..source, from.1..target);
        aligner.sources[target] = Some(source);
        from = (source + 1, target + 1);
    }
    aligner.align(from.0..ends.0, from.1..ends.1);
    aligner.sources
}

struct Aligner<'a> {
    old: &'a Bracketed,
    new: &'a Bracketed,
    sources: Vec<Option<usize>>,
}

impl Aligner<'_> {
    fn change(&self, source: usize, target: usize) -> f32 {
        let keys = self.old.keys.get(source).zip(self.new.keys.get(target));
        let values = unlikeness(&self.old.values[source], &self.new.values[target]);
        keys.map_or(values, |(old, new)| unlikeness(old, new).midpoint(values))
    }

    fn align(&mut self, old: Range<usize>, new: Range<usize>) {
        if old.len() * new.len() > MAX_CELLS {
            old.zip(new).for_each(|(source, target)| self.sources[target] = Some(source));
            return;
        }
        // Each cell is the least cost of turning the first `row` old entries into `column` new ones.
        let width = new.len() + 1;
        let mut costs = vec![0.0_f32; (old.len() + 1) * width];
        let paired = |aligner: &Self, costs: &[f32], row: usize, column: usize| {
            costs[(row - 1) * width + column - 1]
                + aligner.change(old.start + row - 1, new.start + column - 1)
        };
        for cell in 0..costs.len() {
            costs[cell] = match (cell / width, cell % width) {
                (0, steps) | (steps, 0) => steps as f32,
                (row, column) => {
                    paired(self, &costs, row, column).min(costs[cell - 1].min(costs[cell - width]) + 1.0)
                }
            };
        }
        let (mut row, mut column) = (old.len(), new.len());
        while row > 0 && column > 0 {
            let cell = row * width + column;
            if costs[cell] == costs[cell - 1] + 1.0 {
                column -= 1;
            } else if costs[cell] == costs[cell - width] + 1.0 {
                row -= 1;
            } else {
                (row, column) = (row - 1, column - 1);
                self.sources[new.start + column] = Some(old.start + row);
            }
        }
    }
}

/// From 0 for equal values to 1 for those with nothing in common.
fn unlikeness(old: &Value, new: &Value) -> f32 {
    /// Indices shift whenever a point is added or removed before them.
    const SHIFTED: f32 = 0.05;
    let apart = |a: f64, b: f64| ((a - b).abs() / (a.abs() + b.abs())) as f32;
    match (old, new) {
        (Value::Bracketed(old), Value::Bracketed(new)) if (old.name, old.shape) == (new.name, new.shape) => {
            let counterpart = |index: usize| match old.keys.get(index) {
                Some(key) => new.keys.iter().position(|other| other == key).map(|at| &new.values[at]),
                None => new.values.get(index),
            };
            let each = |(index, value)| counterpart(index).map_or(1.0, |other| unlikeness(value, other));
            let added = new.values.len().saturating_sub(old.values.len());
            let sum = old.values.iter().enumerate().map(each).sum::<f32>() + added as f32;
            sum / (old.values.len() + added).max(1) as f32
        }
        _ if old == new => 0.0,
        (&Value::Index(a), &Value::Index(b)) => SHIFTED * (2.0 - 1.0 / a.abs_diff(b) as f32),
        (&Value::Number(a), &Value::Number(b)) => apart(a, b).min(1.0).midpoint(1.0),
        _ => 1.0,
    }
}

/// Pairs of equal entries that occur once in each list, in increasing order.
fn unchanged(old: &Bracketed, new: &Bracketed) -> Vec<(usize, usize)> {
    let places = |group: &Bracketed| {
        let mut places = HashMap::with_capacity(group.values.len());
        for (index, value) in group.values.iter().enumerate() {
            places.entry(fingerprint(value)).and_modify(|place| *place = None).or_insert(Some(index));
        }
        places
    };
    let (in_old, in_new) = (places(old), places(new));
    let pair = |(print, target): (&u64, &Option<usize>)| Some(((*in_old.get(print)?)?, (*target)?));
    let mut pairs: Vec<_> = in_new.iter().filter_map(pair).collect();
    pairs.sort_unstable();
    let mut next_target = 0;
    pairs.retain(|&(_, target)| {
        let is_in_order = target >= next_target;
        next_target = next_target.max(target + 1);
        is_in_order
    });
    pairs
}

/// Leaves out indices, which shift.
fn fingerprint(value: &Value) -> u64 {
    let mut hasher = DefaultHasher::new();
    match value {
        Value::Number(number) => number.to_bits().hash(&mut hasher),
        Value::Text(text) => text.hash(&mut hasher),
        Value::Bracketed(group) => group.values.iter().for_each(|value| fingerprint(value).hash(&mut hasher)),
        Value::Index(_) | Value::Flag(_) | Value::Word(_) => {}
    }
    hasher.finish()
}
