//! The flat faces that close a surface: the caps of a sweep, and the ends of a prism.
//!
//! A constrained Delaunay triangulation fills the outlines, so they may be concave or have holes.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3};
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

use super::lattice::Lattice;
use super::{Sheet, SurfaceError};
use crate::geometry::Bounds;
use crate::geometry::planar::{FlatArc, Piece, PieceTree, Plane};

/// Which faces a sheet has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Faces {
    None,
    /// Inside the first and the last ring.
    Caps,
    /// Inside the first and the last column, whichever way they lie.
    Lids,
    /// Inside the last column, facing up, and unless the prism `is_open` inside the first, facing down.
    Ends {
        plane: Plane,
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
        Faces::Caps if lattice.rings[0].placement.extra.is_some() => {
            unlike_caps(lattice).ok_or(SurfaceError::ProfileCrosses)
        }
        Faces::Lids => lids(lattice).ok_or(SurfaceError::RailCrosses),
        Faces::Caps => caps(lattice).ok_or(SurfaceError::ProfileCrosses),
        Faces::Ends { plane, is_open, .. } => ends(lattice, plane, is_open),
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
        outlines[column.contour].push((vertex, column.point.position.base.truncate()));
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

/// The caps of a generator that changes its shape, so that each needs triangles of its own.
fn unlike_caps(lattice: &Lattice) -> Option<Vec<Face>> {
    let (width, last) = (lattice.columns.len(), lattice.rings.len() - 1);
    let cap = |ring: usize| {
        let mut vertices = ring * width..;
        let contours = lattice.columns.chunk_by(|a, b| a.contour == b.contour);
        let face =
            spanning(lattice, contours.map(|contour| vertices.by_ref().take(contour.len()).collect()))?;
        Some(if ring == 0 { face } else { face.opposite(0, -face.normal) })
    };
    [0, last].into_iter().filter(|&ring| !lattice.rings[ring].is_tip).map(cap).collect()
}

fn lids(lattice: &Lattice) -> Option<Vec<Face>> {
    let width = lattice.columns.len();
    let lid = |column: usize| {
        spanning(lattice, [(column..lattice.vertices()).step_by(width).collect()].into_iter())
    };
    let (first, last) = (lid(0)?, lid(width - 1)?);
    Some(vec![first.opposite(0, -first.normal), last])
}

/// The face inside `loops` of vertices, which each end where they start. It is seen along the axis round
/// which they turn, and need not be quite flat.
fn spanning(lattice: &Lattice, loops: impl Iterator<Item = Vec<usize>>) -> Option<Face> {
    let distinct = |vertices: Vec<usize>| {
        let mut corners: Vec<_> =
            vertices.into_iter().map(|vertex| (vertex, lattice.rounded_position(vertex))).collect();
        // The mesh welds along a column, but not round a ring.
        let is_column = |a: usize, b: usize| a.abs_diff(b) >= lattice.columns.len();
        corners.dedup_by(|next, kept| {
            next.1 == kept.1 || (is_column(next.0, kept.0) && lattice.welds(next.1, kept.1))
        });
        corners.pop();
        Vec::from_iter(
            corners.into_iter().map(|(vertex, position)| (vertex, Vec3::from(position).as_dvec3())),
        )
    };
    let loops: Vec<_> = loops.map(distinct).collect();
    let turns = loops.iter().flat_map(|corners| {
        corners.array_windows().map(|[a, b]| (a.1 - corners[0].1).cross(b.1 - corners[0].1))
    });
    let normal =
        turns.sum::<DVec3>().try_normalize().filter(|_| loops.iter().all(|corners| corners.len() >= 3))?;
    let (x, y) = normal.any_orthonormal_pair();
    let flat = |&(vertex, point): &(usize, DVec3)| (vertex, DVec2::new(point.dot(x), point.dot(y)));
    Face::filling(&Vec::from_iter(loops.iter().map(|corners| corners.iter().map(flat).collect())), normal)
}

fn ends(lattice: &Lattice, plane: Plane, is_open: bool) -> Result<Vec<Face>, SurfaceError> {
    let Some(top) = end(lattice, plane, lattice.columns.len() - 1)? else { return Ok(Vec::new()) };
    let bottom = if is_open { None } else { end(lattice, plane, 0)? };
    Ok(bottom.map(|face| face.opposite(0, -face.normal)).into_iter().chain([top]).collect())
}

/// The face inside one column, facing up. Its corners are just those that the mesh tells apart.
fn end(lattice: &Lattice, plane: Plane, column: usize) -> Result<Option<Face>, SurfaceError> {
    let rim = |lap: &Range<usize>| -> FaceLoop {
        let vertices = lap.clone().map(|ring| ring * lattice.columns.len() + column);
        let mut rim: Vec<_> = vertices.map(|vertex| (vertex, lattice.rounded_position(vertex))).collect();
        rim.dedup_by(|next, kept| lattice.welds(next.1, kept.1));
        rim.pop();
        let flat = |position: [f32; 3]| plane.vector(Vec3::from(position).as_dvec3());
        rim.into_iter().map(|(vertex, position)| (vertex, flat(position))).collect()
    };
    // The bands can leave only a ridge, or a point, of an island's face.
    let rims: Vec<_> = lattice.laps.iter().map(rim).filter(|rim| rim.len() >= 3).collect();
    let crossed = || SurfaceError::OutlineTouches {
        near: plane.lift(plane.point(lattice.bounds.center()) + meeting(&rims)),
    };
    (!rims.is_empty()).then(|| Face::filling(&rims, plane.normal()).ok_or_else(crossed)).transpose()
}

/// Where `outlines` that bound no face cross or touch. If they do neither, one has passed right
/// over another, and this is a corner of the last.
fn meeting(outlines: &[FaceLoop]) -> DVec2 {
    let mut sides = Vec::new();
    for outline in outlines {
        let ends = outline.iter().zip(outline.iter().cycle().skip(1));
        sides.extend(ends.map(|(&(_, start), &(_, end))| Piece::Arc(FlatArc { start, end, turn: 0.0 })));
    }
    let (tree, mut met) = (PieceTree::new(&sides), None);
    for side in &sides {
        let (start, way) = (side.start(), side.end() - side.start());
        tree.near(side, 0.0, |other| {
            let (offset, across) = (sides[other].start() - start, sides[other].end() - sides[other].start());
            let shares = [across, way].map(|direction| offset.perp_dot(direction) / way.perp_dot(across));
            let is_joined = side.end() == sides[other].start() || start == sides[other].end();
            if !is_joined && shares.iter().all(|share| (0.0..=1.0).contains(share)) {
                met = Some(start + way * shares[0]);
            }
        });
        if let Some(point) = met {
            return point;
        }
    }
    outlines[outlines.len() - 1][0].1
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
        // An outline with the inside on both its sides runs the wrong way for where it lies.
        let is_border = |edge| edge_of(edge).is_some_and(|edge| !is_inside[edge.rev().face().fix().index()]);
        edges.iter().all(is_border).then_some(Self { corners, triangles, normal })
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
