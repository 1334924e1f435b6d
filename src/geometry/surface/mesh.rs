//! The triangles of a surface.
//!
//! Each buffer is allocated once at its full size, and its rings are filled in parallel.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::face::Face;
use super::lattice::{Lattice, Ring};
use super::normals::RingNormals;

/// Fewer vertices than this are not worth a thread of their own.
const VERTICES_PER_TASK: usize = 8192;

/// A triangle mesh, in buffers that a renderer can take over as they are.
///
/// Vertices are repeated along creases, borders and seams, with exactly equal positions, so a
/// solid is watertight once equal positions are joined. Its triangles run anticlockwise as seen
/// from outside.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SurfaceMesh {
    /// The point from which `positions` are counted, which keeps them precise in single precision.
    pub origin: DVec3,
    /// The vertices, relative to `origin`.
    pub positions: Vec<[f32; 3]>,
    /// The unit normal of the exact surface at each vertex.
    pub normals: Vec<[f32; 3]>,
    /// The shares of arc length along the rail and across it, from 0 to 1: the surface's
    /// parameters. A flat face is mapped into the unit square.
    pub uvs: Vec<[f32; 2]>,
    /// Three vertices for each triangle.
    pub indices: Vec<u32>,
}

impl SurfaceMesh {
    /// The lattice's vertices ring by ring, then those of each face.
    pub(super) fn of(lattice: &Lattice, faces: &[Face]) -> Self {
        let vertices = lattice.vertices() + faces.iter().map(|face| face.corners.len()).sum::<usize>();
        let of_rings = || {
            let mut mesh = Self {
                origin: lattice.bounds.center(),
                positions: vec![[0.0; 3]; vertices],
                normals: vec![[0.0; 3]; vertices],
                uvs: vec![[0.0; 2]; vertices],
                indices: Vec::new(),
            };
            mesh.fill_rings(lattice);
            mesh
        };
        let (mesh, indices) = rayon::join(of_rings, || indices(lattice, faces));
        let mut mesh = Self { indices, ..mesh };
        let may_collapse = lattice.rings.array_windows().any(|[from, to]| may_collapse(from, to, lattice));
        let width = lattice.columns.len();
        for lap in &lattice.laps {
            join_rings(&mut mesh.positions[lap.start * width..lap.end * width], lattice, may_collapse);
        }
        let corners = faces.iter().flat_map(|face| face.corners.iter().map(move |corner| (face, corner)));
        for (vertex, (face, corner)) in (lattice.vertices()..).zip(corners) {
            mesh.positions[vertex] = mesh.positions[corner.vertex];
            mesh.normals[vertex] = face.normal.as_vec3().to_array();
            mesh.uvs[vertex] = corner.uv;
        }
        if may_collapse {
            mesh.drop_collapsed();
        }
        mesh
    }

    /// The corners of each triangle, relative to `origin`.
    pub(crate) fn triangles(&self) -> impl ExactSizeIterator<Item = [Vec3; 3]> {
        let corners =
            |triangle: &[u32; 3]| triangle.map(|vertex| Vec3::from(self.positions[vertex as usize]));
        self.indices.as_chunks().0.iter().map(corners)
    }

    fn fill_rings(&mut self, Lattice { rings, columns, .. }: &Lattice) {
        let (width, origin) = (columns.len(), self.origin);
        let buffers = (
            self.positions.par_chunks_mut(width),
            self.normals.par_chunks_mut(width),
            self.uvs.par_chunks_mut(width),
        );
        let ring_normals = RingNormals::of(columns);
        rings.par_iter().zip(buffers).with_min_len(VERTICES_PER_TASK.div_ceil(width)).for_each(
            |(ring, (positions, normals, uvs))| {
                for ((column, position), uv) in columns.iter().zip(positions).zip(uvs) {
                    *position = ring.position(column.point.position, origin).as_vec3().to_array();
                    *uv = [ring.share, column.share];
                }
                ring_normals.fill(&ring.placement, normals);
            },
        );
    }

    /// Removes the triangles that have two corners in one place.
    fn drop_collapsed(&mut self) {
        let mut kept = 0;
        for start in (0..self.indices.len()).step_by(3) {
            let [a, b, c] = [0, 1, 2].map(|corner| self.positions[self.indices[start + corner] as usize]);
            if a != b && b != c && c != a {
                self.indices.copy_within(start..start + 3, kept);
                kept += 3;
            }
        }
        self.indices.truncate(kept);
    }
}

fn indices(lattice: &Lattice, faces: &[Face]) -> Vec<u32> {
    let width = lattice.columns.len() as u32;
    let cells = (0..).zip(&lattice.columns).filter(|(_, column)| column.mark.starts_cell());
    let strip: Vec<u32> =
        cells.flat_map(|(a, _)| [a, a + width, a + width + 1, a, a + width + 1, a + 1]).collect();
    let strips = (0..).zip(&lattice.rings).filter(|(_, ring)| ring.mark.starts_cell());
    let starts: Vec<u32> = strips.map(|(ring, _)| ring * width).collect();
    let of_faces: usize = faces.iter().map(|face| 3 * face.triangles.len()).sum();

    let mut indices = Vec::with_capacity(starts.len() * strip.len() + of_faces);
    for start in starts {
        indices.extend(strip.iter().map(|offset| start + offset));
    }
    let mut start = lattice.vertices();
    for face in faces {
        indices.extend(face.triangles.as_flattened().iter().map(|corner| (start + corner) as u32));
        start += face.corners.len();
    }
    indices
}

/// Whether some vertex may hardly move from one ring to the next.
fn may_collapse(from: &Ring, to: &Ring, lattice: &Lattice) -> bool {
    /// The outermost columns stand for the slowest only roughly.
    const MARGIN: f64 = 0.05;
    let advance = from.advance.min(to.advance) - MARGIN;
    let length = from.placement.pose.translation.distance(to.placement.pose.translation);
    from.is_tip
        || to.is_tip
        || from.placement.extra.is_some()
        || (from.mark.starts_cell() && advance * length <= 2.0 * lattice.weld)
}

/// Gives exactly one position to the two sides of the seam and, if `welds`, to each vertex and the
/// one before it in its column where they cannot be told apart.
fn join_rings(positions: &mut [[f32; 3]], lattice: &Lattice, welds: bool) {
    let width = lattice.columns.len();
    for vertex in (width..positions.len()).take_while(|_| welds) {
        if lattice.welds(positions[vertex], positions[vertex - width]) {
            positions[vertex] = positions[vertex - width];
        }
    }
    for (column, &met) in lattice.seam.iter().flatten().enumerate() {
        let (old, new) = (positions[positions.len() - width + column], positions[met]);
        let upward = positions[column..].iter_mut().step_by(width).rev();
        upward.take_while(|position| **position == old).for_each(|position| *position = new);
    }
}
