//! Figures that say how large, how closed and how smooth a surface is.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::face::Faces;
use super::lattice::{Column, Ring};
use super::track::{Joint, TrackMark};
use super::{Surface, SurfaceMesh};

/// The sides of triangles are matched about so many at a time, which bounds the memory for it.
const SIDES_PER_PASS: usize = 1 << 22;

impl SurfaceMesh {
    pub(crate) fn area(&self) -> f64 {
        self.triangles().map(|triangle| area_vector(triangle).length()).sum()
    }

    /// The volume inside a watertight mesh; negative if it faces inward.
    pub(crate) fn volume(&self) -> f64 {
        self.triangles().map(|triangle| area_vector(triangle).dot(triangle[0].as_dvec3()) / 3.0).sum()
    }

    /// The number of triangles without area.
    pub(crate) fn degenerate_triangles(&self) -> usize {
        self.triangles().filter(|&triangle| area_vector(triangle) == DVec3::ZERO).count()
    }

    /// Whether, once equal positions are joined, exactly two triangles share each edge, and run
    /// along it in opposite directions.
    #[cfg(test)]
    pub(crate) fn is_watertight(&self) -> bool {
        self.leak().is_none()
    }

    /// The middle of an edge that keeps it from being watertight; the origin if it has no triangles.
    pub(crate) fn leak(&self) -> Option<DVec3> {
        let Joined { firsts, index_of: joined } = self.joined();
        let passes = self.indices.len().div_ceil(SIDES_PER_PASS);
        let unmatched = |pass: usize| {
            let vertices = pass * joined.len() / passes..(pass + 1) * joined.len() / passes;
            let vertices = vertices.start as u64..vertices.end as u64;
            let mut edges = [Vec::new(), Vec::new()];
            for triangle in self.indices.as_chunks::<3>().0 {
                let [a, b, c] = triangle.map(|vertex| u64::from(joined[vertex as usize]));
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    if vertices.contains(&from.min(to)) {
                        edges[usize::from(from < to)].push(from.min(to) << 32 | from.max(to));
                    }
                }
            }
            let [mut falling, mut rising] = edges;
            falling.par_sort_unstable();
            rising.par_sort_unstable();
            let lone = falling.iter().zip(&rising).find(|(a, b)| a != b).map(|(a, b)| a.min(b));
            let spare = falling.get(rising.len()).or(rising.get(falling.len()));
            let repeated = || rising.array_windows().find(|[a, b]| a == b).map(|[edge, _]| edge);
            lone.or(spare).or_else(repeated).copied()
        };
        let middle = |edge: u64| {
            let ends = [edge >> 32, edge & u64::from(u32::MAX)];
            let [from, to] = ends.map(|end| Vec3::from(self.positions[firsts[end as usize] as usize]));
            self.origin + from.midpoint(to).as_dvec3()
        };
        if passes == 0 { Some(self.origin) } else { (0..passes).find_map(unmatched).map(middle) }
    }

    /// The mesh without its normals and UVs, which leaves room to measure a huge one.
    pub(crate) fn bare(self) -> Self {
        Self { origin: self.origin, positions: self.positions, indices: self.indices, ..Self::default() }
    }

    pub(crate) fn joined(&self) -> Joined {
        // Adding zero turns -0 into 0.
        let key =
            |vertex: u32| self.positions[vertex as usize].map(|coordinate| (coordinate + 0.0).to_bits());
        // Sorting the keys themselves would take four times the memory.
        let mut sorted: Vec<_> = (0..self.positions.len() as u32).collect();
        sorted.par_sort_unstable_by_key(|&vertex| (key(vertex), vertex));
        let mut joined = Joined { firsts: Vec::new(), index_of: vec![0; sorted.len()] };
        for equal in sorted.chunk_by(|&a, &b| key(a) == key(b)) {
            equal.iter().for_each(|&vertex| joined.index_of[vertex as usize] = equal[0]);
        }
        drop(sorted);
        for vertex in 0..self.positions.len() {
            let first = joined.index_of[vertex] as usize;
            joined.index_of[vertex] =
                if first == vertex { joined.len() as u32 } else { joined.index_of[first] };
            joined.firsts.extend((first == vertex).then_some(vertex as u32));
        }
        joined
    }
}

/// The different positions of a mesh, in the order in which they first occur.
pub(crate) struct Joined {
    /// For each position, the first vertex that has it.
    pub firsts: Vec<u32>,
    /// For each vertex, its position.
    pub index_of: Vec<u32>,
}

impl Joined {
    pub(crate) fn len(&self) -> usize {
        self.firsts.len()
    }

    /// The positions in the scene's coordinates.
    pub(crate) fn positions(&self, mesh: &SurfaceMesh) -> impl Iterator<Item = DVec3> {
        self.firsts.iter().map(|&vertex| mesh.origin + Vec3::from(mesh.positions[vertex as usize]).as_dvec3())
    }
}

/// The normal of a triangle, as long as its area.
pub(crate) fn area_vector(triangle: [Vec3; 3]) -> DVec3 {
    let [a, b, c] = triangle.map(Vec3::as_dvec3);
    0.5 * (b - a).cross(c - a)
}

impl Surface {
    /// The greatest angle, in radians, between the exact normals on the two sides of a patch border.
    /// Deliberate creases do not count: sharp corners of a rail or a profile, and the rims of caps.
    pub(crate) fn max_normal_jump(&self) -> f64 {
        let (lattice, sheet) = (&self.0.lattice, &self.0.sheet);
        let (rings, columns) = (&lattice.rings, &lattice.columns);
        let normal = |ring: &Ring, column: &Column| ring.placement.normal(&column.point);
        let is_border = |mark: TrackMark| mark.joint.is_some_and(|joint| joint < Joint::Crease);
        let mut chord = 0.0_f64;
        for (index, ring) in rings.iter().enumerate().filter(|(_, ring)| is_border(ring.mark)) {
            // At a twisted seam the columns change places, but the motion is as smooth as anywhere.
            let after = lattice.ring_after(index);
            let (next, turn) = (&rings[after], sheet.lap_turn.filter(|_| after < index));
            for column in columns {
                let mut met = column.point;
                (met.position, met.tangent) = turn.map_or((met.position, met.tangent), |turn| {
                    ((turn * met.position.base).into(), (turn * met.tangent.base).into())
                });
                chord = chord.max(normal(ring, column).distance(next.placement.normal(&met)));
            }
        }
        for contour in columns.chunk_by(|a, b| a.contour == b.contour) {
            for (column, next) in contour
                .iter()
                .zip(contour.iter().cycle().skip(1))
                .filter(|(column, _)| is_border(column.mark))
            {
                chord = rings
                    .iter()
                    .map(|ring| normal(ring, column).distance(normal(ring, next)))
                    .fold(chord, f64::max);
            }
        }
        let are_tangent = matches!(sheet.faces, Faces::Ends { is_rounded: true, .. });
        for face in self.0.faces.iter().filter(|_| are_tangent) {
            let crossings = face.corners.iter().map(|corner| lattice.crossing(corner.vertex));
            chord = crossings
                .map(|(ring, column)| normal(ring, column).distance(face.normal))
                .fold(chord, f64::max);
        }
        2.0 * (0.5 * chord).min(1.0).asin()
    }
}
