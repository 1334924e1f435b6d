//! Builds the meshes of sweeps, and places them.

use bevy::asset::RenderAssetUsages;
use bevy::math::DVec3;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;

use super::components::build_along;
use super::{Along, ArcrailSystems, WorldOrigin};
use crate::geometry::{Curve, SurfaceError, SurfaceMesh, Sweep};

pub(super) fn plugin(app: &mut App) {
    let systems = (build_sweeps.run_if(resource_exists::<Assets<Mesh>>), place_meshes).chain();
    app.add_systems(PostUpdate, systems.in_set(ArcrailSystems::BuildAlongCurves));
}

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

/// The point from which an entity's mesh is counted.
#[derive(Component)]
#[require(Transform)]
struct MeshOrigin(DVec3);

pub(super) fn spawnable(mesh: SurfaceMesh, meshes: &mut Assets<Mesh>) -> impl Bundle + use<> {
    (MeshOrigin(mesh.origin), Mesh3d(meshes.add(mesh)))
}

fn build_sweeps(
    mut commands: Commands,
    sweeps: Query<(Entity, Ref<Sweep>, Ref<Along>)>,
    curves: Query<Ref<Curve>>,
    mut meshes: ResMut<Assets<Mesh>>,
) {
    build_along(&mut commands, &sweeps, &curves, |sweep, rail| {
        Ok::<_, SurfaceError>(spawnable(sweep.build(rail)?.mesh(), &mut meshes))
    });
}

fn place_meshes(world_origin: Res<WorldOrigin>, mut meshes: Query<(Ref<MeshOrigin>, &mut Transform)>) {
    for (origin, mut transform) in &mut meshes {
        if origin.is_changed() || world_origin.is_changed() {
            transform.translation = (origin.0 - world_origin.0).as_vec3();
        }
    }
}
