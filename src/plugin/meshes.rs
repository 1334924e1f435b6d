//! Gives each surface its mesh, and places it.

use bevy::asset::RenderAssetUsages;
use bevy::math::DVec3;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::builds::conclude;
use super::jobs::{Jobs, Outcome};
use super::placement::Placer;
use super::{ArcrailSystems, Built, PendingBuilds};
use crate::geometry::{RoundedPrism, Surface, SurfaceMesh};

/// A mesh of more triangles than this takes over a millisecond to fill.
const MANY_TRIANGLES: usize = 100_000;

pub(super) fn plugin(app: &mut App) {
    let make = make_meshes.run_if(resource_exists::<Assets<Mesh>>).in_set(MakeMeshes);
    app.init_resource::<MeshMaker>()
        .add_systems(PostUpdate, (make, place_meshes).chain().in_set(ArcrailSystems::BuildAlongCurves));
}

#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct MakeMeshes;

/// Moves the buffers over without a copy. Positions stay relative to the mesh's `origin`.
impl From<SurfaceMesh> for Mesh {
    fn from(mesh: SurfaceMesh) -> Self {
        Self::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
            .with_inserted_attribute(Self::ATTRIBUTE_POSITION, mesh.positions)
            .with_inserted_attribute(Self::ATTRIBUTE_NORMAL, mesh.normals)
            .with_inserted_attribute(Self::ATTRIBUTE_UV_0, mesh.uvs)
            .with_inserted_indices(Indices::U32(mesh.indices))
    }
}

/// Makes meshes with more attributes than the usual ones, always off the main thread. Whoever sets
/// it also brings the materials.
#[derive(Resource, Default)]
pub(crate) struct MeshMaker(pub Option<fn(&Surface) -> MadeMesh>);

pub(crate) struct MadeMesh {
    pub origin: DVec3,
    pub mesh: Mesh,
    /// Adds whatever else goes with the mesh.
    pub dress: Option<Dress>,
}

impl MadeMesh {
    fn counted_from_zero(self) -> Self {
        Self { mesh: self.mesh.translated_by(self.origin.as_vec3()), origin: DVec3::ZERO, ..self }
    }
}

type Dress = Box<dyn FnOnce(&mut EntityCommands) + Send>;

fn plain_mesh(surface: &Surface) -> MadeMesh {
    let mesh = surface.mesh();
    MadeMesh { origin: mesh.origin, mesh: mesh.into(), dress: None }
}

/// The point from which an entity's mesh is counted.
#[derive(Component, Clone)]
struct MeshOrigin(DVec3);

fn make_meshes(
    mut commands: Commands,
    surfaces: Query<(Entity, Ref<Surface>, Has<RoundedPrism>)>,
    maker: Res<MeshMaker>,
    (mut meshes, mut pending): (ResMut<Assets<Mesh>>, ResMut<PendingBuilds>),
    mut jobs: Local<Jobs<MadeMesh>>,
) {
    let mut deliver = |entity: Entity, outcome: Option<Outcome<MadeMesh>>| match outcome {
        Some(Ok(MadeMesh { origin, mesh, dress })) => {
            let mut target = commands.entity(entity);
            target.try_insert((MeshOrigin(origin), Mesh3d(meshes.add(mesh))));
            dress.into_iter().for_each(|dress| dress(&mut target));
            commands.trigger(Built { entity });
        }
        Some(Err(message)) => conclude(&mut commands, entity, Err::<(), _>(message), true),
        None => {}
    };
    jobs.retain(|entity| surfaces.contains(entity));
    for (entity, surface, is_free) in &surfaces {
        deliver(entity, jobs.finished(entity));
        if jobs.is_due(entity, surface.is_changed() || maker.is_changed()) {
            let is_heavy = maker.0.is_some() || surface.weight() > MANY_TRIANGLES;
            let (make, surface) = (maker.0.unwrap_or(plain_mesh), Surface::clone(&surface));
            deliver(
                entity,
                jobs.start(entity, is_heavy, move || {
                    let made = make(&surface);
                    Ok(if is_free { made.counted_from_zero() } else { made })
                }),
            );
        }
    }
    pending.0.extend(jobs.unfinished());
}

/// A prism has no path to move it, so its `Transform` is left to its user, like any mesh's.
fn place_meshes(mut placer: Placer, meshes: Query<(Entity, Ref<MeshOrigin>), Without<RoundedPrism>>) {
    for (entity, origin) in &meshes {
        let (position, space) = (origin.0 - placer.origin(), placer.space_of(entity));
        let is_moved = origin.is_changed() || placer.is_origin_changed();
        placer.change(entity, |transform| match space {
            Some(space) => *transform = space.carrying(position),
            None if is_moved => transform.translation = position.as_vec3(),
            None => {}
        });
    }
}
