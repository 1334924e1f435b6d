//! Where a mesh runs into itself.
//!
//! A tree of boxes finds the pairs of triangles that may meet. So that the effort is bounded, a huge
//! mesh is searched as a coarser one, whose triangles each stand for a block of its cells. Only
//! triangles of the mesh itself count as a hit, so the coarse mesh can miss a graze but cannot
//! raise a false alarm.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, Vec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use rayon::prelude::*;

use super::face::Faces;
use super::lattice::Lattice;
use super::track::{Joint, TrackMark};
use super::triangles::{meeting, weights};
use super::{Surface, SurfaceMesh};
use crate::geometry::Bounds;
use crate::number::round_to_step;

/// About the most blocks of one surface, and of all the surfaces of a scene. Each may have the least.
const MAX_BLOCKS: usize = 100_000;
const MAX_SCENE_BLOCKS: usize = 500_000;
const LEAST_BLOCKS: usize = 1_000;

/// A coarse mesh keeps at least so many blocks across.
const LEAST_ACROSS: usize = 12;

/// The pairs of triangles that may be compared, for each block that is allowed.
const COMPARISONS_PER_BLOCK: usize = 1_000;

/// So many hits on one triangle show where the place is.
const HITS_PER_FACET: usize = 16;

/// Hits within so many widths of the first, along the rail, are one place.
const ONE_PLACE: f64 = 1.5;

/// The first place at which a surface runs into itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SelfHit {
    pub near: DVec3,
    /// Along the rail, to each of the parts that meet. There are none on a prism, or if they are alike.
    pub distances: Option<[f64; 2]>,
    pub has_others: bool,
}

/// The search took more comparisons than it was allowed.
pub(super) struct GaveUp;

/// Three vertices of the mesh.
type Corners = [usize; 3];

/// A triangle of the coarse mesh.
struct CoarseTriangle {
    corners: Corners,
    /// The cells for which it stands; none if it is a triangle of the mesh itself.
    block: Option<CellBlock>,
}

/// The cells between two rings and two columns.
#[derive(Clone)]
struct CellBlock {
    rings: Range<usize>,
    columns: Range<usize>,
}

/// A point that two triangles share.
#[derive(Clone, Copy)]
struct TriangleHit {
    point: DVec3,
    /// Along the rail, the lesser first.
    distances: [f64; 2],
}

pub(super) struct HitSearch<'a> {
    surface: &'a Surface,
    lattice: &'a Lattice,
    mesh: &'a SurfaceMesh,
    blocks: usize,
    /// For each vertex of the flat faces, the lattice's.
    face_vertices: Vec<usize>,
    comparisons: AtomicUsize,
}

impl<'a> HitSearch<'a> {
    /// For one of so many `surfaces`.
    pub(super) fn new(surface: &'a Surface, mesh: &'a SurfaceMesh, surfaces: usize) -> Self {
        let blocks = (MAX_SCENE_BLOCKS / surfaces.max(1)).clamp(LEAST_BLOCKS, MAX_BLOCKS);
        let corners = surface.0.faces.iter().flat_map(|face| &face.corners);
        let face_vertices = corners.map(|corner| corner.vertex).collect();
        Self {
            surface,
            lattice: &surface.0.lattice,
            mesh,
            blocks,
            face_vertices,
            comparisons: AtomicUsize::new(0),
        }
    }

    pub(super) fn run(&self) -> Result<Option<SelfHit>, GaveUp> {
        let facets = self.facets();
        let aabb = |facet: &CoarseTriangle| {
            let [a, b, c] = self.triangle(facet.corners);
            // Rounding must not part the boxes of flat triangles that lie on each other.
            Aabb::new(a.min(b).min(c) - self.lattice.weld, a.max(b).max(c) + self.lattice.weld)
        };
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, facets.iter().map(aabb).enumerate());
        let hits_of = |(index, facet): (usize, &CoarseTriangle)| {
            self.spend(0)?;
            let (aabb, triangle) = (aabb(facet), self.triangle(facet.corners));
            let mut compared = 0;
            let hits: Vec<_> = tree
                .intersect_aabb(&aabb)
                .inspect(|_| compared += 1)
                .filter(|&other| other as usize > index)
                .map(|other| &facets[other as usize])
                .filter(|other| {
                    meeting([triangle, self.triangle(other.corners)], self.lattice.weld).is_some()
                })
                .filter_map(|other| self.confirmed(facet, other))
                .flatten()
                .take(HITS_PER_FACET)
                .collect();
            self.spend(compared);
            Some(hits)
        };
        let hits: Vec<_> = facets.par_iter().enumerate().filter_map(hits_of).flatten_iter().collect();
        match self.first_place(&hits) {
            None => self.spend(0).map(|()| None).ok_or(GaveUp),
            found => Ok(found),
        }
    }

    /// Counts comparisons, and says whether more are allowed.
    fn spend(&self, comparisons: usize) -> Option<()> {
        (self.comparisons.fetch_add(comparisons, Ordering::Relaxed) <= COMPARISONS_PER_BLOCK * self.blocks)
            .then_some(())
    }

    fn facets(&self) -> Vec<CoarseTriangle> {
        let (Lattice { rings, columns, laps, .. }, width) = (self.lattice, self.lattice.columns.len());
        let excess = self.lattice.vertices().div_ceil(self.blocks);
        let stride = if excess > 1 { (excess.isqrt() + 1).min(width / LEAST_ACROSS).max(1) } else { 1 };
        let mut across = Vec::new();
        let mut start = 0;
        for contour in columns.chunk_by(|a, b| a.contour == b.contour) {
            let lines = start..start + contour.len();
            across.extend(spans(lines, stride, Joint::Crease, |column| columns[column].mark));
            start += contour.len();
        }
        let stride = if excess > 1 { (rings.len() * across.len()).div_ceil(self.blocks) } else { 1 };
        let along =
            laps.iter().flat_map(|lap| spans(lap.clone(), stride, Joint::End, |ring| rings[ring].mark));

        let mut facets = Vec::new();
        for rings in along {
            for columns in &across {
                let block = CellBlock { rings: rings.clone(), columns: columns.clone() };
                let is_coarse = rings.len() * columns.len() > 1;
                facets.extend(
                    block
                        .halves(width)
                        .map(|corners| CoarseTriangle { corners, block: is_coarse.then(|| block.clone()) }),
                );
            }
        }
        let mut start = self.lattice.vertices();
        for face in &self.surface.0.faces {
            let facet = |corners: &Corners| CoarseTriangle {
                corners: corners.map(|corner| start + corner),
                block: None,
            };
            facets.extend(face.triangles.iter().map(facet));
            start += face.corners.len();
        }
        facets
    }

    /// Hits between two of the mesh's own triangles, for which two facets stand.
    fn confirmed(&self, first: &CoarseTriangle, second: &CoarseTriangle) -> Option<Vec<TriangleHit>> {
        self.spend(0)?;
        let [firsts, seconds] = [first, second].map(|facet| self.fine_triangles(facet));
        firsts.iter().find_map(|&a| {
            self.spend(seconds.len())?;
            seconds.iter().find_map(|&b| {
                let shared = meeting([a, b].map(|corners| self.triangle(corners)), self.lattice.weld)?;
                let hit = |point| {
                    let [a, b] = [a, b].map(|corners| self.distance_along(corners, point));
                    TriangleHit { point, distances: [a.min(b), a.max(b)] }
                };
                Some(shared.into_iter().map(hit).collect())
            })
        })
    }

    fn fine_triangles(&self, facet: &CoarseTriangle) -> Vec<Corners> {
        let Some(CellBlock { rings, columns }) = &facet.block else { return vec![facet.corners] };
        let lattice = self.lattice;
        let cells = rings.clone().filter(|&ring| lattice.rings[ring].mark.starts_cell()).flat_map(|ring| {
            let columns = columns.clone().filter(|&column| lattice.columns[column].mark.starts_cell());
            columns.map(move |column| CellBlock { rings: ring..ring + 1, columns: column..column + 1 })
        });
        cells.flat_map(|cell| cell.halves(lattice.columns.len())).collect()
    }

    fn triangle(&self, corners: Corners) -> [DVec3; 3] {
        corners.map(|vertex| Vec3::from(self.mesh.positions[vertex]).as_dvec3())
    }

    /// The distance along the rail of a `point` in a triangle.
    fn distance_along(&self, corners: Corners, point: DVec3) -> f64 {
        let at_vertex = |vertex: usize| {
            let vertex =
                vertex.checked_sub(self.lattice.vertices()).map_or(vertex, |index| self.face_vertices[index]);
            self.surface.0.sheet.track.distance(self.lattice.crossing(vertex).0.mark.place)
        };
        weights(self.triangle(corners), point)
            .clamp(DVec3::ZERO, DVec3::ONE)
            .dot(corners.map(at_vertex).into())
    }

    /// The middle of the hits round the one that is first along the rail.
    fn first_place(&self, hits: &[TriangleHit]) -> Option<SelfHit> {
        let first = hits.iter().min_by(|a, b| a.distances[0].total_cmp(&b.distances[0]))?;
        let sheet = &self.surface.0.sheet;
        let width = Bounds::around(self.surface.generator(first.distances[0] / sheet.track.length()))?.size();
        let is_near = |hit: &&TriangleHit| {
            (0..2).all(|part| (hit.distances[part] - first.distances[part]).abs() <= ONE_PLACE * width)
        };
        let near: Vec<_> = hits.iter().filter(is_near).collect();
        let points = Bounds::around(near.iter().map(|hit| hit.point))?;
        let spans =
            Bounds::around(near.iter().map(|hit| DVec3::new(hit.distances[0], hit.distances[1], 0.0)))?;
        // Digits far below the width say nothing of the place.
        let rough = |value: f64| round_to_step(value, 0.1 * width);
        let distances = spans.center().truncate().to_array().map(rough);
        let are_telling = distances[0] != distances[1] && !matches!(sheet.faces, Faces::Ends { .. });
        Some(SelfHit {
            near: (self.mesh.origin + points.center()).map(rough),
            distances: are_telling.then_some(distances),
            has_others: near.len() < hits.len(),
        })
    }
}

impl CellBlock {
    /// Its two triangles, in a lattice of this `width`.
    fn halves(&self, width: usize) -> [Corners; 2] {
        let Self { rings, columns } = self;
        let (first, last) = (rings.start * width + columns.start, rings.end * width + columns.end);
        [[first, rings.end * width + columns.start, last], [first, last, rings.start * width + columns.end]]
    }
}

/// Pairs of `lines` that are up to `stride` apart, and have no joint as rough as `parting` between them.
fn spans(
    lines: Range<usize>,
    stride: usize,
    parting: Joint,
    mark: impl Fn(usize) -> TrackMark,
) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut is_parted = true;
    for line in lines {
        match (mark(line).joint, spans.last_mut()) {
            (Some(joint), _) => is_parted |= joint >= parting,
            (None, Some(span)) if !is_parted && line - span.start < stride => span.end = line + 1,
            (None, _) => {
                spans.push(line..line + 1);
                is_parted = false;
            }
        }
    }
    spans
}
