//! What the exact surface is like at the vertices of its mesh, and between them.
//!
//! Curvatures come from the fundamental forms. All derivatives are analytic, except that the
//! motion's second one is a difference of its first.

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::face::{Face, FaceCorner};
use super::generator::{Contour, GeneratorPoint};
use super::lattice::{Column, Ring};
use super::motion::{Placement, combination};
use super::track::{Joint, TrackMark, TrackPlace, slope_stencil};
use super::{Sheet, Surface};

/// The step of the difference, as a share of the piece.
const STEP: f64 = 1e-4;

/// At a pole, curvatures are taken this share of the generator's piece away.
const OFF_POLE: f64 = 1e-3;

/// The curvatures of a surface at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Curvatures {
    /// The product of the principal curvatures: positive on a dome, negative on a saddle.
    pub gaussian: f64,
    /// Their mean: positive where the surface bulges towards its normal.
    pub mean: f64,
}

impl Curvatures {
    /// The least and the greatest curvature of any normal section.
    pub(crate) fn principal(&self) -> [f64; 2] {
        let spread = (self.mean * self.mean - self.gaussian).max(0.0).sqrt();
        [self.mean - spread, self.mean + spread]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SurfacePoint {
    pub position: DVec3,
    pub normal: DVec3,
    pub curvatures: Curvatures,
}

/// A placement, and the derivative of its rate.
pub(super) struct Bending {
    placement: Placement,
    acceleration: DAffine3,
    extra_acceleration: [DVec3; 4],
}

impl Bending {
    pub(super) fn at(sheet: &Sheet, place: TrackPlace) -> Self {
        let mut acceleration = DAffine3 { matrix3: DMat3::ZERO, translation: DVec3::ZERO };
        let mut extra_acceleration = [DVec3::ZERO; 4];
        for (t, weight) in slope_stencil(place.t, STEP) {
            let Placement { rate, extra, .. } = sheet.motion.place(TrackPlace { t, ..place });
            let weight = weight / sheet.track.piece_length(place.piece);
            acceleration.matrix3 += rate.matrix3 * weight;
            acceleration.translation += rate.translation * weight;
            for (sum, rate) in extra_acceleration.iter_mut().zip(extra.iter().flat_map(|extra| extra.rates)) {
                *sum += rate * weight;
            }
        }
        Self { placement: sheet.motion.place(place), acceleration, extra_acceleration }
    }

    /// The same for a generator that is turned first.
    pub(super) fn turned(mut self, turn: DMat3) -> Self {
        for map in [&mut self.placement.pose, &mut self.placement.rate, &mut self.acceleration] {
            map.matrix3 *= turn;
        }
        self
    }

    fn curvatures(&self, point: &GeneratorPoint, contour: &Contour, place: TrackPlace) -> Curvatures {
        let forms = self.forms(point).or_else(|| self.forms(&off_pole(point, contour, place, 1.0)));
        forms.as_ref().map(FundamentalForms::curvatures).unwrap_or_default()
    }

    /// The shape operator, or its limit at a pole; none where the surface is singular.
    pub(super) fn shape(
        &self,
        point: &GeneratorPoint,
        contour: &Contour,
        place: TrackPlace,
    ) -> Option<DMat3> {
        let shape = |point: &GeneratorPoint| self.forms(point).as_ref().map(FundamentalForms::shape);
        let away = |steps| shape(&off_pole(point, contour, place, steps));
        shape(point).or_else(|| Some(away(1.0)? * 2.0 - away(2.0)?))
    }

    fn forms(&self, point: &GeneratorPoint) -> Option<FundamentalForms> {
        let placement = &self.placement;
        let (along, across) = (placement.velocity(point.position), placement.vector(point.tangent));
        let normal = along.cross(across).try_normalize().filter(|_| along.length() > 0.1 * OFF_POLE)?;
        let bends = [
            self.acceleration.transform_point3(point.position.base)
                + combination(&self.extra_acceleration, point.position.extra),
            placement.vector_rate(point.tangent),
            placement.vector(point.bend),
        ];
        Some(FundamentalForms { along, across, second: bends.map(|bend| normal.dot(bend)) })
    }
}

/// The point so many `steps` from a pole, towards the middle of its piece.
fn off_pole(pole: &GeneratorPoint, contour: &Contour, place: TrackPlace, steps: f64) -> GeneratorPoint {
    contour.point(TrackPlace { t: (place.t + steps * OFF_POLE * pole.inward).clamp(0.0, 1.0), ..place })
}

/// The first derivatives of a surface at a regular point, and its second fundamental form.
struct FundamentalForms {
    along: DVec3,
    across: DVec3,
    second: [f64; 3],
}

impl FundamentalForms {
    fn curvatures(&self) -> Curvatures {
        let Self { along, across, second: [l, m, n] } = *self;
        let (e, f, g) = (along.length_squared(), along.dot(across), across.length_squared());
        let area = along.cross(across).length_squared();
        Curvatures { gaussian: (l * n - m * m) / area, mean: (f * m - 0.5 * (e * n + g * l)) / area }
    }

    /// The symmetric S for which d·Sd is the normal curvature in each unit tangent direction d.
    fn shape(&self) -> DMat3 {
        let Self { along, across, second: [l, m, n] } = *self;
        let facing = along.cross(across);
        // These take a direction to its two parameters.
        let [u, v] = [across.cross(facing), facing.cross(along)].map(|dual| dual / facing.length_squared());
        let column = |axis: usize| u * (l * u[axis] + m * v[axis]) + v * (m * u[axis] + n * v[axis]);
        DMat3::from_cols(column(0), column(1), column(2))
    }
}

impl Surface {
    /// The curvatures of the exact surface at each vertex of [`Self::mesh`].
    pub(crate) fn curvatures(&self) -> Vec<Curvatures> {
        let (sheet, lattice) = (&self.0.sheet, &self.0.lattice);
        let mut all = vec![Curvatures::default(); lattice.vertices() + self.face_corners().count()];
        all.par_chunks_mut(lattice.columns.len()).zip(&lattice.rings).for_each(|(row, ring)| {
            let motion = Bending::at(sheet, ring.mark.place);
            for (curvatures, column) in row.iter_mut().zip(&lattice.columns) {
                *curvatures =
                    motion.curvatures(&column.point, &sheet.contours[column.contour], column.mark.place);
            }
        });
        all
    }

    /// The point of the exact surface for which a point of the mesh stands. That is given by the
    /// three `vertices` of its triangle and their barycentric `weights`.
    pub(crate) fn point_in(&self, vertices: [u32; 3], weights: [f64; 3]) -> Option<SurfacePoint> {
        let (sheet, lattice) = (&self.0.sheet, &self.0.lattice);
        let (vertices, width) = (vertices.map(|vertex| vertex as usize), lattice.columns.len());
        if vertices.iter().any(|&vertex| vertex >= lattice.vertices()) {
            let mut point = SurfacePoint {
                position: DVec3::ZERO,
                normal: DVec3::ZERO,
                curvatures: Curvatures::default(),
            };
            for (vertex, weight) in vertices.into_iter().zip(weights) {
                let (face, corner) = self.face_corners().nth(vertex.checked_sub(lattice.vertices())?)?;
                (point.position, point.normal) =
                    (point.position + lattice.position(corner.vertex) * weight, face.normal);
            }
            return Some(point);
        }
        // The first ring or column of the cell, and the share of the way to the next.
        let in_cell = |lines: [usize; 3]| {
            let first = lines[0].min(lines[1]).min(lines[2]);
            (
                first,
                (0..3)
                    .filter(|&corner| lines[corner] > first)
                    .map(|corner| weights[corner])
                    .sum::<f64>()
                    .clamp(0.0, 1.0),
            )
        };
        let (ring, along) = in_cell(vertices.map(|vertex| vertex / width));
        let (column, across) = in_cell(vertices.map(|vertex| vertex % width));
        let [from, to] = lattice.rings[ring..].first_chunk().filter(|[from, _]| from.mark.starts_cell())?;
        let motion = Bending::at(sheet, sheet.track.between(from.mark.place, to.mark.place, along));
        let [from, to] =
            lattice.columns[column..].first_chunk().filter(|[from, _]| from.mark.starts_cell())?;
        let contour = &sheet.contours[from.contour];
        let place = contour.track.between(from.mark.place, to.mark.place, across);
        let point = contour.point(place);
        Some(SurfacePoint {
            position: motion.placement.position(point.position),
            normal: motion.placement.normal(&point),
            curvatures: motion.curvatures(&point, contour, place),
        })
    }

    /// Polylines along the edges of the surface's patches.
    pub(crate) fn patch_borders(&self) -> Vec<Vec<DVec3>> {
        let lattice = &self.0.lattice;
        let (rings, columns) = (&lattice.rings, &lattice.columns);
        let place = |ring: &Ring, column: &Column| ring.position(column.point.position, DVec3::ZERO);
        let is_joint = |mark: TrackMark| mark.place.t == 0.0 || mark.joint == Some(Joint::End);
        let contours = || columns.chunk_by(|a, b| a.contour == b.contour);
        let across = rings.iter().filter(|ring| is_joint(ring.mark)).flat_map(|ring| {
            contours().map(move |contour| contour.iter().map(|column| place(ring, column)).collect())
        });
        let along = contours().flat_map(|contour| {
            let open_start =
                contour.first().filter(|first| !self.0.sheet.contours[first.contour].track.is_closed());
            open_start
                .into_iter()
                .chain(contour.iter().filter(|column| column.mark.joint > Some(Joint::Smooth)))
        });
        across.chain(along.map(|column| rings.iter().map(|ring| place(ring, column)).collect())).collect()
    }

    /// The generator's Bézier control polygon, or else its outline, at a `share` of the length.
    pub(crate) fn generator(&self, share: f64) -> Vec<DVec3> {
        let sheet = &self.0.sheet;
        let placement = sheet.motion.place(sheet.track.at_share(share.clamp(0.0, 1.0)));
        let points = sheet.contours[0].control_polygon().unwrap_or_else(|| sheet.contours[0].outline());
        points.into_iter().map(|point| placement.position(point)).collect()
    }

    /// The vertices that follow those of the lattice.
    fn face_corners(&self) -> impl Iterator<Item = (&Face, &FaceCorner)> {
        self.0.faces.iter().flat_map(|face| face.corners.iter().map(move |corner| (face, corner)))
    }
}
