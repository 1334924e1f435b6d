//! Drives vehicles along paths, by distance.

use std::mem::{self, Discriminant};
use std::sync::Arc;

use bevy::ecs::entity::EntityHashSet;
use bevy::math::DVec3;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::builds::{conclude, no_curve};
use super::flights::Fliers;
use super::placement::{Hierarchy, PathSpace};
use super::pose_table::{PoseTable, TablePlace};
use super::{Along, ArcrailSystems, PendingBuilds};
use crate::geometry::{Curve, FrameMode, Frames};

/// So many followers take each step together. In a short loop the processor works on several at once,
/// while each waits for memory or for a division.
const BATCH: usize = 64;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, drive.in_set(ArcrailSystems::Fly).before(Fliers));
}

/// Keeps its entity on the curve that it is [`Along`], facing -Z along it with +Y up.
///
/// It goes round a closed curve, and stops at the ends of an open one.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct Follower {
    /// From the start of the curve. [`Curve::nearest`] gives that of any point.
    pub distance: f64,
    /// Added to `distance` each second.
    pub speed: f64,
    /// From the curve to the entity: x to the right, y up and z back. It makes lanes.
    pub offset: DVec3,
    /// Which way is up.
    pub frame: FrameMode,
    /// The world's up, in the curve's coordinates.
    pub world_up: DVec3,
}

impl Default for Follower {
    fn default() -> Self {
        Self::at(0.0)
    }
}

impl Follower {
    /// Stands level on the curve at `distance`.
    pub fn at(distance: f64) -> Self {
        Self { distance, speed: 0.0, offset: DVec3::ZERO, frame: FrameMode::Level, world_up: DVec3::Y }
    }

    /// Travels this far each second; backward if it is negative.
    #[must_use]
    pub fn speed(self, speed: f64) -> Self {
        Self { speed, ..self }
    }

    /// Keeps this far from the curve: x to the right, y up and z back.
    #[must_use]
    pub fn offset(self, offset: impl Into<DVec3>) -> Self {
        Self { offset: offset.into(), ..self }
    }

    /// Chooses which way is up.
    #[must_use]
    pub fn frame(self, frame: FrameMode) -> Self {
        Self { frame, ..self }
    }

    fn advanced(&self, curve: &Curve, elapsed: f64) -> f64 {
        let (distance, length) = (self.distance + self.speed * elapsed, curve.length());
        match distance {
            _ if (0.0..=length).contains(&distance) => distance,
            _ if curve.is_closed() && length > 0.0 && distance.is_finite() => distance.rem_euclid(length),
            _ if distance > length => length,
            _ => 0.0,
        }
    }
}

/// What followers must have in common to share their poses and their path's space.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Convoy {
    path: Entity,
    parent: Option<Entity>,
    frame: Discriminant<FrameMode>,
    world_up: [u64; 3],
}

impl Convoy {
    fn of(follower: &Follower, along: &Along, parent: Option<&ChildOf>) -> Self {
        let (frame, world_up) =
            (mem::discriminant(&follower.frame), follower.world_up.to_array().map(f64::to_bits));
        Self { path: along.0, parent: parent.map(ChildOf::parent), frame, world_up }
    }

    /// Quicker than making the follower's own convoy to compare.
    #[inline]
    fn includes(&self, follower: &Follower, along: &Along, parent: Option<&ChildOf>) -> bool {
        self.path == along.0
            && self.parent == parent.map(ChildOf::parent)
            && self.frame == mem::discriminant(&follower.frame)
            && (0..3).all(|axis| self.world_up[axis] == follower.world_up[axis].to_bits())
    }
}

type Tables = HashMap<Convoy, Arc<PoseTable>>;

type Driven<'a> = (Entity, &'a mut Follower, &'a Along, Option<&'a ChildOf>, &'a mut Transform);

fn drive(
    mut commands: Commands,
    (time, hierarchy, pending): (Res<Time>, Hierarchy, Res<PendingBuilds>),
    (curves, others): (Query<&Curve>, Query<&Transform, Without<Follower>>),
    mut followers: Query<Driven>,
    (mut tables, mut lacking): (Local<Tables>, Local<EntityHashSet>),
) {
    let transform =
        |entity| others.get(entity).or(followers.get(entity).map(|driven| driven.4)).ok().copied();
    let (old_tables, mut courses) = (mem::take(&mut *tables), HashMap::new());
    let mut last: Option<Convoy> = None;
    for (_, follower, along, parent, _) in &followers {
        if last.as_ref().is_some_and(|last| last.includes(follower, along, parent)) {
            continue;
        }
        let convoy = *last.insert(Convoy::of(follower, along, parent));
        if courses.contains_key(&convoy) {
            continue;
        }
        let Ok(curve) = curves.get(convoy.path) else { continue };
        let shared = Convoy { parent: None, ..convoy };
        let table = tables.entry(shared).or_insert_with(|| {
            let known = old_tables.get(&shared).filter(|table| table.curve().is_same(curve)).cloned();
            known.unwrap_or_else(|| {
                Arc::new(PoseTable::new(Frames::new(curve, follower.frame, follower.world_up)))
            })
        });
        let space = hierarchy.space(convoy.path, convoy.parent, transform).unwrap_or(PathSpace::SAME);
        courses.insert(convoy, (table.clone(), space));
    }

    let (elapsed, origin, was_lacking) =
        (time.delta_secs_f64(), hierarchy.origin.0, mem::take(&mut *lacking));
    let (mut last, mut course, mut batch) = (None::<Convoy>, None, Vec::with_capacity(BATCH));
    for (entity, mut follower, along, parent, transform) in &mut followers {
        if !last.as_ref().is_some_and(|last| last.includes(&follower, along, parent)) {
            course = courses.get(last.insert(Convoy::of(&follower, along, parent)));
        }
        let Some((table, space)) = course else {
            if !pending.contains(along.0) && lacking.insert(entity) && !was_lacking.contains(&entity) {
                conclude(&mut commands, entity, Err::<(), _>(no_curve(along.0)), false);
            }
            continue;
        };
        if !was_lacking.is_empty() && was_lacking.contains(&entity) {
            conclude(&mut commands, entity, Ok(()), false);
        }
        let distance = follower.advanced(table.curve(), elapsed);
        if distance != follower.distance {
            follower.distance = distance;
        }
        batch.push(FollowerMove { place: table.place(distance), space, offset: follower.offset, transform });
        if batch.len() == BATCH {
            carry_out(&mut batch, origin);
        }
    }
    carry_out(&mut batch, origin);
}

struct FollowerMove<'a> {
    place: TablePlace<'a>,
    space: &'a PathSpace,
    offset: DVec3,
    transform: Mut<'a, Transform>,
}

fn carry_out(batch: &mut Vec<FollowerMove>, origin: DVec3) {
    let poses: Vec<_> = batch.iter().map(|next| next.place.pose()).collect();
    for (FollowerMove { space, offset, mut transform, .. }, (position, rotation)) in
        batch.drain(..).zip(poses)
    {
        let mut placed = *transform;
        space.put(&mut placed, position + rotation * offset - origin, rotation);
        transform.set_if_neq(placed);
    }
}
