//! The meshes of a glTF file's default scene, at rest.

use std::path::Path;

use glam::{DAffine3, DMat4, DVec3};

use super::buffers::Buffers;
use super::document::{GltfDocument, NodeParents, Primitive, item};
use crate::formats::read::error::{Notice, ReadError, Result};
use crate::formats::read::mesh::{Appearance, Model, Triangles};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::{MAX_MODEL_INSTANCES, MAX_MODEL_TRIANGLES};

const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

/// A primitive, and where a node puts it.
pub(super) struct Instance<'a> {
    pub primitive: &'a Primitive,
    /// The accessor of its positions.
    pub positions: usize,
    pub transform: DAffine3,
}

pub(super) fn instances<'a>(
    document: &'a GltfDocument,
    hierarchy: &NodeParents,
) -> Result<Vec<Instance<'a>>> {
    let mut pending = Vec::new();
    if !document.scenes.is_empty() {
        let mut is_listed = vec![false; document.nodes.len()];
        for &root in item(&document.scenes, document.scene.unwrap_or(0), "scene")?.nodes.iter().rev() {
            if *item(&is_listed, root, "node")? || hierarchy.lineage(root).count() > 1 {
                return Err(ReadError::damaged(format!("node {root} is in its scene twice")));
            }
            is_listed[root] = true;
            pending.push((root, DMat4::IDENTITY));
        }
    }
    let (mut instances, mut seen) = (Vec::new(), 0);
    while let Some((index, parent)) = pending.pop() {
        let node = &document.nodes[index];
        let transform = parent * node.transform(None, None, None);
        pending.extend(node.children.iter().rev().map(|&child| (child, transform)));
        let Some(mesh) = node.mesh else { continue };
        let primitives = &item(&document.meshes, mesh, "mesh")?.primitives;
        seen += primitives.len();
        if seen > MAX_MODEL_INSTANCES {
            let cause = format!("its scene has more than the limit of {MAX_MODEL_INSTANCES} meshes");
            return Err(ReadError::new(cause, "export a lighter model"));
        }
        let transform = DAffine3::from_mat4(transform);
        instances.extend(primitives.iter().filter_map(|primitive| {
            Some(Instance { primitive, positions: primitive.positions()?, transform })
        }));
    }
    Ok(instances)
}

pub(super) fn read(buffers: &Buffers, path: &Path) -> Result<Model> {
    let document = buffers.document;
    // The renderer's parser trusts these indices, even of meshes that no node shows.
    let primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    primitives
        .filter_map(Primitive::positions)
        .try_for_each(|index| stated_bounds(document, index).map(drop))?;
    let instances = instances(document, &NodeParents::of(&document.nodes)?)?;
    let bounds = scene_bounds(document, &instances)?;

    let (mut triangles, mut notices) = (Triangles::default(), Vec::new());
    let solid: Vec<_> = instances.iter().filter(|instance| mode(instance.primitive) >= TRIANGLES).collect();
    let count = |index: usize| document.accessors.get(index).map_or(0, |accessor| accessor.count);
    let corners = |instance: &&Instance| {
        let listed = count(instance.primitive.indices.unwrap_or(instance.positions));
        count(instance.positions).max(if mode(instance.primitive) == TRIANGLES { listed } else { 3 * listed })
    };
    // A renderer draws a mesh many times for the memory of one, so the model can still be shown.
    if solid.iter().map(corners).fold(0, usize::saturating_add) > 3 * MAX_MODEL_TRIANGLES {
        notices.push(Notice::warning(format!(
            "it has more than the limit of {MAX_MODEL_TRIANGLES} triangles, so it is shown but cannot be picked or kept clear of"
        )));
    } else {
        solid.into_iter().try_for_each(|instance| add_triangles(instance, buffers, &mut triangles))?;
    }
    let appearance = Appearance::Gltf { path: path.to_owned(), repaired: None };
    Ok(Model { bounds, triangles, appearance, up: DVec3::Y, notices })
}

fn mode(primitive: &Primitive) -> u32 {
    primitive.mode.unwrap_or(TRIANGLES)
}

fn add_triangles(instance: &Instance, buffers: &Buffers, triangles: &mut Triangles) -> Result<()> {
    let (positions, first) = (buffers.numbers(instance.positions)?, triangles.positions.len());
    triangles
        .positions
        .extend(positions.iter().map(|point| instance.transform.transform_point3(point.truncate())));
    if !triangles.positions[first..].iter().all(|&position| is_in_range(position)) {
        return Err(no_finite_position());
    }
    let corners: Vec<u32> = match instance.primitive.indices {
        Some(accessor) => buffers.numbers(accessor)?.iter().map(|index| index.x as u32).collect(),
        None => (0..positions.count as u32).collect(),
    };
    if let Some(corner) = corners.iter().find(|&&corner| corner as usize >= positions.count) {
        let cause = format!("a triangle has vertex {corner}, but its mesh has only {}", positions.count);
        return Err(ReadError::damaged(cause));
    }
    let is_mirrored = instance.transform.matrix3.determinant() < 0.0;
    let mut add = |[a, b, c]: [usize; 3]| {
        let wound = if is_mirrored { [a, c, b] } else { [a, b, c] };
        triangles.indices.push(wound.map(|corner| first as u32 + corners[corner]));
    };
    let lasts = 2..corners.len();
    match mode(instance.primitive) {
        TRIANGLE_STRIP => lasts.for_each(|k| add([k - 2, k - 1 + k % 2, k - k % 2])),
        TRIANGLE_FAN => lasts.for_each(|k| add([0, k - 1, k])),
        _ => lasts.step_by(3).for_each(|k| add([k - 2, k - 1, k])),
    }
    let material = instance.primitive.material.and_then(|index| buffers.document.materials.get(index));
    let is_one_sided = !material.is_some_and(|material| material.double_sided);
    triangles.one_sided.resize(triangles.indices.len(), is_one_sided);
    Ok(())
}

/// The box round the boxes of the meshes.
fn scene_bounds(document: &GltfDocument, instances: &[Instance]) -> Result<Bounds> {
    let mut corners = Vec::new();
    for instance in instances {
        let Bounds { min, max } =
            stated_bounds(document, instance.positions)?.transformed(instance.transform);
        corners.extend([min, max]);
    }
    if !corners.iter().all(|&corner| is_in_range(corner)) {
        return Err(no_finite_position());
    }
    Bounds::around(corners).ok_or_else(|| {
        ReadError::new(
            "its scene has no mesh to show and no moving camera to follow",
            "export it with one or the other",
        )
    })
}

fn stated_bounds(document: &GltfDocument, index: usize) -> Result<Bounds> {
    let accessor = item(&document.accessors, index, "accessor")?;
    let corner = |values: &[f64]| {
        let lacking =
            |_| ReadError::damaged(format!("the positions in accessor {index} lack `min` and `max`"));
        values.try_into().map(DVec3::from_array).map(Bounds::at).map_err(lacking)
    };
    Ok(corner(&accessor.min)?.union(corner(&accessor.max)?))
}

fn no_finite_position() -> ReadError {
    ReadError::damaged("a mesh has no finite position")
}
