//! The flat faces that close a surface: the caps of a sweep, and the ends of a prism.
//!
//! A constrained Delaunay triangulation fills the outlines, so they may be concave or have holes.

use glam::{DVec2, DVec3};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::lattice::Lattice;
use super::{Sheet, SurfaceError};
use crate::geometry::Bounds;

/// Which faces a sheet has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Faces {
    None,
    /// Inside the first and the last ring.
    Caps,
    /// Inside the last column, facing up, and unless the prism `is_open` inside the first, facing down.
    Ends {
        is_open: bool,
        is_rounded: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Face {
    pub corners: Vec<FaceCorner>,
    /// Indices into `corners`.
    pub triangles: Vec<[usize; 3]>,
    pub normal: DVec3,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FaceCorner {
    /// The vertex of the lattice that it meets.
    pub vertex: usize,
    pub uv: [f32; 2],
}

/// Vertices of the lattice round a loop, each with its place in the face's plane.
type FaceLoop = Vec<(usize, DVec2)>;

pub(super) fn close(sheet: &Sheet, lattice: &Lattice) -> Result<Vec<Face>, SurfaceError> {
    match sheet.faces {
        Faces::None => Ok(Vec::new()),
        Faces::Caps => caps(lattice).ok_or(SurfaceError::ProfileCrosses),
        Faces::Ends { is_open, .. } => ends(lattice, is_open).ok_or(SurfaceError::OutlineCrosses),
    }
}

fn caps(lattice: &Lattice) -> Option<Vec<Face>> {
    let (first, last) = (&lattice.rings[0], &lattice.rings[lattice.rings.len() - 1]);
    if first.is_tip && last.is_tip {
        return Some(Vec::new());
    }
    let mut outlines = vec![FaceLoop::new(); lattice.columns[lattice.columns.len() - 1].contour + 1];
    for (vertex, column) in lattice.columns.iter().enumerate().filter(|(_, column)| column.mark.starts_cell())
    {
        outlines[column.contour].push((vertex, column.point.position.truncate()));
    }
    let start = Face::filling(&outlines, -first.placement.heading)?;
    let end = start.opposite(lattice.vertices() - lattice.columns.len(), last.placement.heading);
    Some(
        [(start, first), (end, last)]
            .into_iter()
            .filter(|(_, ring)| !ring.is_tip)
            .map(|(face, _)| face)
            .collect(),
    )
}

fn ends(lattice: &Lattice, is_open: bool) -> Option<Vec<Face>> {
    let width = lattice.columns.len();
    let vertices = (width - 1..lattice.vertices()).step_by(width);
    let mut outline: FaceLoop =
        vertices.map(|vertex| (vertex, lattice.position(vertex).truncate())).collect();
    let is_same = |a: DVec2, b: DVec2| a.distance(b) <= lattice.weld;
    outline.dedup_by(|next, kept| is_same(next.1, kept.1));
    outline.pop();
    // The bands can leave only a ridge, or a point, of the face.
    if outline.len() < 3 {
        return Some(Vec::new());
    }
    let top = Face::filling(&[outline], DVec3::Z)?;
    let mut bottom = top.opposite(0, DVec3::NEG_Z);
    bottom.corners.iter_mut().for_each(|corner| corner.vertex -= width - 1);
    Some(if is_open { vec![top] } else { vec![bottom, top] })
}

impl Face {
    /// The face with anticlockwise triangles inside `outlines`, unless they cross or touch.
    fn filling(outlines: &[FaceLoop], normal: DVec3) -> Option<Self> {
        let bounds = Bounds::around(outlines.iter().flatten().map(|(_, point)| point.extend(0.0)))?;
        let unit = |point: DVec2| (point - bounds.min.truncate()) / (bounds.max - bounds.min).max_element();
        let corners: Vec<_> = outlines
            .iter()
            .flatten()
            .map(|&(vertex, point)| FaceCorner { vertex, uv: unit(point).as_vec2().to_array() })
            .collect();
        let points = outlines
            .iter()
            .flatten()
            .map(|&(_, point)| mitigate_underflow(Point2::from(unit(point).to_array())));
        let mut edges = Vec::with_capacity(corners.len());
        for outline in outlines {
            let start = edges.len();
            edges.extend(
                (0..outline.len()).map(|corner| [start + corner, start + (corner + 1) % outline.len()]),
            );
        }

        let mut crosses = false;
        let mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(
            points.collect(),
            edges.clone(),
            |_| crosses = true,
        )
        .ok()?;
        if crosses || mesh.num_vertices() != corners.len() {
            return None;
        }
        let edge_of = |&[from, to]: &[usize; 2]| {
            mesh.get_edge_from_neighbors(
                FixedVertexHandle::from_index(from),
                FixedVertexHandle::from_index(to),
            )
        };
        // The inside lies to the left of every edge, and spreads until it meets another.
        let mut pending: Vec<_> = edges.iter().map(edge_of).collect::<Option<_>>()?;
        let (mut is_inside, mut triangles) = (vec![false; mesh.num_all_faces()], Vec::new());
        while let Some(edge) = pending.pop() {
            let face = edge.face().as_inner()?;
            if !std::mem::replace(&mut is_inside[face.fix().index()], true) {
                triangles.push(face.vertices().map(|vertex| vertex.fix().index()));
                let open = face.adjacent_edges().into_iter().filter(|side| !side.is_constraint_edge());
                pending.extend(open.map(|side| side.rev()));
            }
        }
        Some(Self { corners, triangles, normal })
    }

    /// The same face turned over, on vertices that are `shift` further on.
    fn opposite(&self, shift: usize, normal: DVec3) -> Self {
        let moved = |corner: &FaceCorner| FaceCorner {
            vertex: corner.vertex + shift,
            uv: [1.0 - corner.uv[0], corner.uv[1]],
        };
        let triangles = self.triangles.iter().map(|&[a, b, c]| [a, c, b]).collect();
        Self { corners: self.corners.iter().map(moved).collect(), triangles, normal }
    }
}
