//! Planning a lattice for a resolution.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DMat3, DVec3, Vec3};

use super::columns::Scouts;
use super::{Column, Ring, columns, rings};
use crate::geometry::Bounds;
use crate::geometry::curve::points::check_positive;
use crate::geometry::surface::divide::Limits;
use crate::geometry::surface::track::TrackMark;
use crate::geometry::surface::{DEFAULT_TOLERANCE, Resolution, Sheet, SurfaceError};
use crate::limits::{MAX_RINGS, MAX_TRIANGLES};

/// The share of the tolerance for each direction. The rest covers what sampling misses.
const SHARE: f64 = 0.45;

/// A circle gets 48 sides, and so 99.7% of its area, however thin it is beside the tolerance.
const TURN: f64 = TAU / 48.0;

/// However coarse the tolerance, a circle gets 8 sides.
const GREATEST_TURN: f64 = TAU / 8.0;

/// Radians of error in an interpolated normal. At this, reflections tell G1 from G2.
const DRIFT: f64 = 0.002;

/// Past this many triangles, the limits on normals are relaxed.
const COMFORTABLE_TRIANGLES: usize = 4_000_000;

/// Vertices nearer than this share of the mesh's size could be one in single precision.
const WELD: f64 = 2e-7;

/// The finest tolerance, as a share of the mesh's size.
const FINEST_TOLERANCE: f64 = 5e-7;

#[derive(Debug)]
pub(crate) struct Lattice {
    pub rings: Vec<Ring>,
    pub columns: Vec<Column>,
    /// The rings of each lap of the track.
    pub laps: Vec<Range<usize>>,
    /// On a closed track, the column of a lap's first ring that each column of its last one meets.
    pub seam: Option<Vec<usize>>,
    pub bounds: Bounds,
    /// The distance within which vertices are one.
    pub weld: f64,
    /// Whether its cells turn further than was wished.
    pub is_faceted: bool,
}

impl Lattice {
    pub(crate) fn plan(sheet: &Sheet, resolution: Resolution) -> Result<Self, SurfaceError> {
        let scouts = Scouts::of(sheet);
        let (size, weld) =
            (scouts.bounds.size(), (WELD * scouts.bounds.size()).max(scouts.bounds.resolution()));
        if sheet.thickness.is_some_and(|thickness| thickness <= 2.0 * weld) {
            return Err(SurfaceError::ProfileTooSmall);
        }
        if !size.is_finite() || sheet.track.length() <= 2.0 * weld {
            return Err(SurfaceError::Degenerate);
        }
        let finest = (FINEST_TOLERANCE * size).max(2.0 * weld);
        let tolerance = match resolution {
            Resolution::Automatic => finest.max(DEFAULT_TOLERANCE * size),
            Resolution::Tolerance(tolerance) => {
                check_positive("tolerance", tolerance).map_err(SurfaceError::in_field("tolerance"))?
            }
            Resolution::Grid { steps, sides } => return Self::even(sheet, &scouts, [steps, sides], weld),
        };
        if tolerance < finest {
            // A tenth more, so that the two digits in the message are enough.
            return Err(SurfaceError::ToleranceTooFine { tolerance, finest: 1.1 * finest });
        }

        // Normals follow a coarse tolerance, by the square law that ties angle to distance.
        let coarseness = (tolerance / (DEFAULT_TOLERANCE * size)).max(1.0);
        for (relaxed, triangles) in
            [(1.0, COMFORTABLE_TRIANGLES), (4.0, COMFORTABLE_TRIANGLES), (f64::INFINITY, MAX_TRIANGLES)]
        {
            let turn = (TURN * (coarseness * relaxed).sqrt()).min(GREATEST_TURN);
            let limits = Limits { distance: SHARE * tolerance, turn, drift: DRIFT * coarseness * relaxed };
            let Some(marks) = columns::fit(sheet, &scouts, limits, triangles / 2) else { continue };
            let columns = columns::place(sheet, &scouts, marks, weld)?;
            let Some(marks) = rings::fit(sheet, &columns, limits, most_rings(&columns, triangles)) else {
                continue;
            };
            let lattice = Self::join(sheet, &marks, columns, weld)?;
            let is_faceted = relaxed > 1.0 && lattice.turns_by_more_than(1.1 * TURN * coarseness.sqrt());
            return Ok(Self { is_faceted, ..lattice });
        }
        Err(SurfaceError::TooManyTriangles)
    }

    fn even(
        sheet: &Sheet,
        scouts: &Scouts,
        [steps, sides]: [usize; 2],
        weld: f64,
    ) -> Result<Self, SurfaceError> {
        let tracks = sheet.contours.iter().map(|contour| (&contour.track, sides));
        if tracks
            .chain([(&sheet.track, steps)])
            .any(|(track, cells)| cells < if track.is_closed() { 3 } else { 1 })
        {
            return Err(SurfaceError::GridTooCoarse);
        }
        if steps >= MAX_RINGS || steps.saturating_mul(sides) > MAX_TRIANGLES / 2 / sheet.contours.len() {
            return Err(SurfaceError::TooManyTriangles);
        }
        let marks = sheet.contours.iter().map(|contour| contour.track.divide_evenly(sides)).collect();
        let columns = columns::place(sheet, scouts, marks, weld)?;
        let marks = sheet.track.divide_evenly(steps);
        if marks.len() > most_rings(&columns, MAX_TRIANGLES) {
            return Err(SurfaceError::TooManyTriangles);
        }
        Self::join(sheet, &marks, columns, weld)
    }

    fn join(
        sheet: &Sheet,
        marks: &[TrackMark],
        columns: Vec<Column>,
        weld: f64,
    ) -> Result<Self, SurfaceError> {
        let (rings, bounds) = rings::place(sheet, &columns, marks, weld)?;
        let seam = sheet.track.is_closed().then(|| columns::seam(sheet, &columns)).transpose()?;
        let before = |piece: usize| marks.partition_point(|mark| mark.place.piece < piece);
        let laps = sheet.track.laps().map(|lap| before(lap.start)..before(lap.end)).collect();
        Ok(Self { rings, columns, laps, seam, bounds, weld, is_faceted: false })
    }

    /// How far the last ring is moved to meet the first, in the generator's space.
    pub(crate) fn seam_miss(&self, turn: DMat3) -> f64 {
        let at = |column: usize| self.columns[column].point.position.base;
        let misses =
            self.seam.iter().flatten().enumerate().map(|(column, &met)| at(met).distance(turn * at(column)));
        misses.fold(0.0, f64::max)
    }

    /// Whether the rail or the generator turns by more than this many radians across some cell.
    fn turns_by_more_than(&self, turn: f64) -> bool {
        let is_wide =
            |mark: TrackMark, from: DVec3, to: DVec3| mark.starts_cell() && from.distance(to) > turn;
        self.rings.array_windows().any(|[a, b]| is_wide(a.mark, a.placement.heading, b.placement.heading))
            || self
                .columns
                .array_windows()
                .any(|[a, b]| is_wide(a.mark, a.point.tangent.base, b.point.tangent.base))
    }

    /// The number of vertices, without those of flat faces.
    pub(crate) fn vertices(&self) -> usize {
        self.rings.len() * self.columns.len()
    }

    pub(crate) fn weight(&self) -> usize {
        (self.rings.len() - 1) * ring_weight(&self.columns).max(MAX_TRIANGLES / MAX_RINGS)
    }

    /// The ring and the column of a vertex.
    pub(crate) fn crossing(&self, vertex: usize) -> (&Ring, &Column) {
        (&self.rings[vertex / self.columns.len()], &self.columns[vertex % self.columns.len()])
    }

    /// The ring on the other side of the joint at `ring`.
    pub(crate) fn ring_after(&self, ring: usize) -> usize {
        let lap = &self.laps[self.laps.partition_point(|lap| lap.end <= ring)];
        if ring + 1 < lap.end { ring + 1 } else { lap.start }
    }

    /// A vertex as the mesh has it: from the centre, in single precision.
    pub(crate) fn rounded_position(&self, vertex: usize) -> [f32; 3] {
        let (ring, column) = self.crossing(vertex);
        ring.position(column.point.position, self.bounds.center()).as_vec3().to_array()
    }

    /// Whether the mesh gives two such positions in one column the same one.
    pub(crate) fn welds(&self, a: [f32; 3], b: [f32; 3]) -> bool {
        Vec3::from(a).as_dvec3().distance(Vec3::from(b).as_dvec3()) <= self.weld
    }

    pub(crate) fn position(&self, vertex: usize) -> DVec3 {
        let (ring, column) = self.crossing(vertex);
        ring.position(column.point.position, DVec3::ZERO)
    }
}

/// The number of rings that make about `triangles`.
fn most_rings(columns: &[Column], triangles: usize) -> usize {
    (triangles / ring_weight(columns) + 1).min(MAX_RINGS)
}

/// The number of triangles between two rings, or of vertices in one if that is more.
fn ring_weight(columns: &[Column]) -> usize {
    columns.len().max(2 * columns.iter().filter(|column| column.mark.starts_cell()).count())
}
