//! Shapes of one kind in a tree of boxes.

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};

use super::shapes::{Approach, Chord, IndexedShape};
use crate::geometry::Bounds;

/// Beyond this many shapes, neighbours share a leaf, which saves most of the tree's time and memory.
const MOST_LEAVES: usize = 1 << 17;

/// With more in a leaf, testing them all would take longer than finding it.
const MOST_IN_LEAF: usize = 16;

/// Fewer shapes than this are not worth a thread of their own.
const SHAPES_PER_TASK: usize = 4096;

pub(super) struct Layer<T> {
    /// Each `per_leaf` in a row are near each other.
    pub shapes: Vec<T>,
    per_leaf: usize,
    tree: Bvh,
}

pub(super) fn bounds_of(node: &BvhNode) -> Bounds {
    Bounds { min: node.mins(), max: node.maxs() }
}

impl<T: IndexedShape> Layer<T> {
    pub(super) fn new(mut shapes: Vec<T>) -> Self {
        let per_leaf = shapes.len().div_ceil(MOST_LEAVES).clamp(1, MOST_IN_LEAF);
        if per_leaf > 1 {
            gather(&mut shapes, per_leaf);
        }
        let mut layer = Self { shapes, per_leaf, tree: Bvh::new() };
        layer.tree = layer.tree_of(T::bounds);
        layer
    }

    /// A tree over the same leaves, for other boxes round their shapes.
    pub(super) fn tree_of(&self, bounds: impl Fn(&T) -> Bounds) -> Bvh {
        let leaves = self.shapes.chunks(self.per_leaf).map(|leaf| {
            let Bounds { min, max } = leaf[1..].iter().map(&bounds).fold(bounds(&leaf[0]), Bounds::union);
            Aabb::new(min, max)
        });
        Bvh::from_iter(BvhBuildStrategy::Binned, leaves.enumerate())
    }

    pub(super) fn tree(&self) -> &Bvh {
        &self.tree
    }

    pub(super) fn leaf(&self, index: u32) -> &[T] {
        let start = index as usize * self.per_leaf;
        &self.shapes[start..self.shapes.len().min(start + self.per_leaf)]
    }

    pub(super) fn bounds(&self) -> Option<Bounds> {
        let root = (!self.shapes.is_empty()).then(|| self.tree.root_aabb())?;
        Some(Bounds { min: root.mins, max: root.maxs })
    }

    /// The answer of least cost under `limit`. No shape in a box costs less than its `lower_bound`,
    /// which is also told the least cost so far.
    pub(super) fn least<A>(
        &self,
        limit: f64,
        lower_bound: impl Fn(Bounds, f64) -> f64,
        answer: impl Fn(&T) -> Option<(f64, A)>,
    ) -> Option<(f64, A)> {
        let of_leaf = |index, least| {
            let is_near = |shape: &&T| self.per_leaf == 1 || lower_bound(shape.bounds(), least) < least;
            self.leaf(index).iter().filter(is_near).filter_map(&answer).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        Some(self.tree.find_best(limit, |node, least| lower_bound(bounds_of(node), least), of_leaf)?.1)
    }

    pub(super) fn nearest(&self, point: DVec3, within: f64) -> Option<DVec3> {
        let to_box = |bounds: Bounds, _| point.max(bounds.min).min(bounds.max).distance_squared(point);
        let to_shape = |shape: &T| {
            let nearest = shape.nearest(point);
            Some((nearest.distance_squared(point), nearest))
        };
        Some(self.least(within * within, to_box, to_shape)?.1)
    }

    pub(super) fn approach(&self, chord: Chord, within: f64) -> Option<Approach> {
        let to_shape = |shape: &T| Some(shape.approach(chord)).map(|approach| (approach.distance, approach));
        Some(self.least(within, |bounds, least| gap(chord, bounds, least), to_shape)?.1)
    }

    /// Quicker than [`Self::approach`], since the first shape that is too near settles it.
    pub(super) fn is_within(&self, chord: Chord, distance: f64) -> bool {
        let too_near = |shape: &T| (shape.approach(chord).distance < distance).then_some((0.0, ()));
        self.least(distance, |bounds, least| gap(chord, bounds, least), too_near).is_some()
    }
}

/// At most the distance of `chord` from a box, or infinity if that is surely over `within`.
fn gap(chord: Chord, bounds: Bounds, within: f64) -> f64 {
    let end = chord.at(1.0);
    let between_boxes = (bounds.min - chord.start.max(end)).max(chord.start.min(end) - bounds.max);
    let between_boxes = between_boxes.max(DVec3::ZERO).length();
    if between_boxes >= within || chord.entry(bounds, within).is_none() {
        return f64::INFINITY;
    }
    between_boxes.max(chord.nearest(bounds.center()).distance(bounds.center()) - 0.5 * bounds.size())
}

/// Halves the shapes across their longest extent, again and again, down to runs of `per_leaf`.
fn gather<T: IndexedShape>(shapes: &mut [T], per_leaf: usize) {
    /// So many shapes tell the longest extent well enough.
    const SAMPLES: usize = 32;
    let sampled = shapes.iter().step_by(shapes.len().div_ceil(SAMPLES)).map(T::center);
    let Some(bounds) = Bounds::around(sampled).filter(|_| shapes.len() > per_leaf) else { return };
    let axis = (bounds.max - bounds.min).max_position();
    let middle = shapes.len().div_ceil(per_leaf) / 2 * per_leaf;
    shapes.select_nth_unstable_by(middle, |a, b| a.center()[axis].total_cmp(&b.center()[axis]));
    let (low, high) = shapes.split_at_mut(middle);
    if middle < SHAPES_PER_TASK {
        gather(low, per_leaf);
        gather(high, per_leaf);
    } else {
        rayon::join(|| gather(low, per_leaf), || gather(high, per_leaf));
    }
}
