//! From a path's coordinates to the `Transform` of what rides or is swept along it.

use std::iter::successors;

use bevy::ecs::system::SystemParam;
use bevy::math::{DAffine3, DQuat, DVec3};
use bevy::prelude::*;

use super::{Along, Between};
use crate::geometry::Offset;
use crate::limits::MAX_REFERENCE_DEPTH;

/// The point of the geometry's coordinates that is at the origin of Bevy's world.
///
/// It is subtracted while positions are still `f64`, so set it near a scene that lies far out, such
/// as one in map coordinates, and the picture stays steady.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq)]
#[reflect(Resource)]
pub struct WorldOrigin(pub DVec3);

/// The place of a path's coordinates in those of another entity, or of the world.
#[derive(Clone, Copy, Debug)]
pub(super) struct PathSpace {
    affine: DAffine3,
    scale: DVec3,
    rotation: DQuat,
}

impl PathSpace {
    pub(super) const SAME: Self =
        Self { affine: DAffine3::IDENTITY, scale: DVec3::ONE, rotation: DQuat::IDENTITY };

    fn new(affine: DAffine3) -> Self {
        let is_flat = !affine.matrix3.determinant().is_normal();
        let (scale, rotation, _) = if is_flat {
            (DVec3::ZERO, DQuat::IDENTITY, DVec3::ZERO)
        } else {
            affine.to_scale_rotation_translation()
        };
        Self { affine, scale, rotation: rotation.normalize() }
    }

    #[inline]
    pub(super) fn point(&self, point: DVec3) -> Vec3 {
        self.affine.transform_point3(point).as_vec3()
    }

    /// Moves and turns a rider, which keeps its own scale.
    #[inline]
    pub(super) fn put(&self, rider: &mut Transform, position: DVec3, rotation: DQuat) {
        (rider.translation, rider.rotation) = (self.point(position), (self.rotation * rotation).as_quat());
    }

    /// The transform of a mesh that is counted from `origin`.
    pub(super) fn carrying(&self, origin: DVec3) -> Transform {
        Transform {
            translation: self.point(origin),
            rotation: self.rotation.as_quat(),
            scale: self.scale.as_vec3(),
        }
    }
}

type Links<'a> = (Option<&'a Along>, Option<&'a Between>, Has<Offset>);

/// Which path an entity follows, and where that is. It reads no `GlobalTransform`, which would be a
/// frame late.
#[derive(SystemParam)]
pub(super) struct Hierarchy<'w, 's> {
    parents: Query<'w, 's, &'static ChildOf>,
    links: Query<'w, 's, Links<'static>>,
    pub origin: Res<'w, WorldOrigin>,
}

impl Hierarchy<'_, '_> {
    fn lineage(&self, entity: Option<Entity>) -> impl Iterator<Item = Entity> + Clone {
        successors(entity, |&entity| self.parents.get(entity).ok().map(ChildOf::parent))
    }

    pub(super) fn path_of(&self, entity: Entity) -> Option<Entity> {
        let (along, between, _) = self.links.get(entity).ok()?;
        along.map(|along| along.0).or(between.map(|between| between.0))
    }

    /// The space of `path` as seen from `parent`, or from the world. It has none of its own unless it
    /// or an ancestor has a `Transform`; an offset without one has that of its source.
    pub(super) fn space(
        &self,
        path: Entity,
        parent: Option<Entity>,
        transform: impl Fn(Entity) -> Option<Transform>,
    ) -> Option<PathSpace> {
        let source =
            |&path: &Entity| self.links.get(path).ok().filter(|links| links.2)?.0.map(|along| along.0);
        let is_placed = |&path: &Entity| self.lineage(Some(path)).any(|entity| transform(entity).is_some());
        let path = successors(Some(path), source).take(MAX_REFERENCE_DEPTH).find(is_placed)?;
        // What both share moves them alike, so it is left out.
        let shared = self.lineage(Some(path)).find(|&own| self.lineage(parent).any(|other| other == own));
        let below_shared = |entity| {
            let steps =
                self.lineage(entity).take_while(|&entity| Some(entity) != shared).filter_map(&transform);
            steps.fold(DAffine3::IDENTITY, |inner, Transform { translation, rotation, scale }| {
                DAffine3::from_scale_rotation_translation(
                    scale.into(),
                    rotation.as_dquat(),
                    translation.into(),
                ) * inner
            })
        };
        let affine = below_shared(parent).inverse() * below_shared(Some(path));
        // Under a parent of no size nothing can be seen anyway.
        Some(if affine.is_finite() { PathSpace::new(affine) } else { PathSpace::SAME })
    }
}

/// For a system that places entities by their paths.
#[derive(SystemParam)]
pub(super) struct Placer<'w, 's> {
    hierarchy: Hierarchy<'w, 's>,
    transforms: Query<'w, 's, &'static mut Transform>,
}

impl Placer<'_, '_> {
    pub(super) fn origin(&self) -> DVec3 {
        self.hierarchy.origin.0
    }

    pub(super) fn is_origin_changed(&self) -> bool {
        self.hierarchy.origin.is_changed()
    }

    /// The space of the entity's path, as seen from its own parent.
    pub(super) fn space_of(&self, entity: Entity) -> Option<PathSpace> {
        let parent = self.hierarchy.parents.get(entity).ok().map(ChildOf::parent);
        let path = self.hierarchy.path_of(entity).filter(|&path| path != entity)?;
        self.hierarchy.space(path, parent, |other| self.transforms.get(other).ok().copied())
    }

    pub(super) fn change(&mut self, entity: Entity, change: impl FnOnce(&mut Transform)) {
        if let Ok(mut transform) = self.transforms.get_mut(entity) {
            let mut changed = *transform;
            change(&mut changed);
            transform.set_if_neq(changed);
        }
    }
}
