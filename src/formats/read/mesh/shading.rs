//! Normals for a model that brings none: smooth where it is smooth, and sharp at its creases.

use glam::DVec3;

use super::model::{Appearance, Model};

/// The cosine of 25°. A face that leans further from the mean normal at a vertex makes a crease.
const SMOOTH: f64 = 0.906;

/// A model as a renderer takes it. Its faces may be wound either way, so draw both sides.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ShadedMesh {
    /// The point of the model from which `positions` are counted.
    pub origin: DVec3,
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    /// In sRGB, one a position.
    pub colors: Option<Vec<[u8; 3]>>,
    pub indices: Vec<u32>,
}

impl Model {
    pub(crate) fn shaded(&self) -> ShadedMesh {
        let triangles = &self.triangles;
        let area = |&indices: &[u32; 3]| {
            let [a, b, c] = triangles.corners(indices);
            (b - a).cross(c - a)
        };
        let corners = || {
            triangles.indices.iter().flat_map(|indices| {
                let area = area(indices);
                indices.map(|vertex| (vertex as usize, area))
            })
        };
        let mut sums = vec![DVec3::ZERO; triangles.positions.len()];
        corners().for_each(|(vertex, area)| sums[vertex] += area);
        let mut smooth_normals: Vec<_> = sums.into_iter().map(DVec3::try_normalize).collect();
        for (vertex, area) in corners() {
            smooth_normals[vertex].take_if(|normal| normal.dot(area) < SMOOTH * area.length());
        }

        let corner_colors = match &self.appearance {
            Appearance::Plain { colors } => colors.as_deref().map(<[_]>::as_flattened),
            Appearance::Gltf { .. } => None,
        };
        let mut mesh = ShadedMesh { origin: self.bounds.center(), ..ShadedMesh::default() };
        let mut colors = Vec::new();
        // The latest copy of each vertex, which the next corner there shares if it looks the same.
        let mut copies: Vec<Option<usize>> = vec![None; triangles.positions.len()];
        for (corner, (vertex, area)) in corners().enumerate() {
            let normal =
                smooth_normals[vertex].unwrap_or_else(|| area.normalize_or(self.up)).as_vec3().into();
            let color = corner_colors.map(|colors| colors[corner]);
            let same = copies[vertex]
                .filter(|&copy| mesh.normals[copy] == normal && colors.get(copy) == color.as_ref());
            let copy = same.unwrap_or_else(|| {
                mesh.positions.push((triangles.positions[vertex] - mesh.origin).as_vec3().into());
                mesh.normals.push(normal);
                colors.extend(color);
                mesh.positions.len() - 1
            });
            copies[vertex] = Some(copy);
            mesh.indices.push(copy as u32);
        }
        ShadedMesh { colors: corner_colors.map(|_| colors), ..mesh }
    }
}
