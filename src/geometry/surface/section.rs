//! Where a plane cuts a surface, and how that cut bends.
//!
//! The outline is that of the mesh. Its curvature is the exact surface's: by Meusnier's theorem, the
//! normal curvature along the cut, over the cosine between the two normals.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use super::Surface;

/// Below this cosine the plane only grazes the surface, and the cut's curvature means nothing.
const GRAZING: f64 = 1e-3;

/// The normal's turn is measured over this share of a triangle, to each side.
const STEP: f64 = 0.005;

/// The plane of the points whose dot product with the unit `normal` is `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SectionPlane {
    pub normal: DVec3,
    pub offset: f64,
}

impl SectionPlane {
    pub(crate) fn through(point: DVec3, normal: DVec3) -> Self {
        Self { normal, offset: normal.dot(point) }
    }

    /// Positive on the side that is cut away.
    pub(crate) fn height(self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    pub(crate) fn nearest(self, point: DVec3) -> DVec3 {
        point - self.normal * self.height(point)
    }
}

/// One connected line of a section.
pub(crate) struct Cut {
    surface: Surface,
    plane: SectionPlane,
    /// Each starts where the last one ends.
    legs: Vec<CutLeg>,
}

/// The part of a cut in one triangle.
#[derive(Clone, Copy)]
struct CutLeg {
    triangle: [u32; 3],
    ends: [DVec3; 2],
    /// The barycentric weights of the ends.
    weights: [DVec3; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CutPoint {
    pub position: DVec3,
    /// Towards the centre of curvature, and as long as the curvature.
    pub curvature_vector: DVec3,
}

impl Surface {
    pub(crate) fn section(&self, plane: SectionPlane) -> Vec<Cut> {
        let mesh = self.mesh();
        let corner = |vertex: u32| mesh.origin + Vec3::from(mesh.positions[vertex as usize]).as_dvec3();
        let triangles = mesh.indices.as_chunks().0.iter();
        let legs = triangles.filter_map(|&triangle| CutLeg::across(triangle, triangle.map(corner), plane));
        chained(legs.collect()).into_iter().map(|legs| Cut { surface: self.clone(), plane, legs }).collect()
    }
}

impl CutLeg {
    /// A corner on the plane counts as above it, so that every triangle is crossed twice or never.
    fn across(triangle: [u32; 3], corners: [DVec3; 3], plane: SectionPlane) -> Option<Self> {
        let heights = corners.map(|corner| plane.height(corner));
        let crossing = |sides: [[usize; 2]; 3]| {
            let [low, high] =
                sides.into_iter().find(|&[low, high]| heights[low] < 0.0 && heights[high] >= 0.0)?;
            // Counted from the upper corner, so that all triangles there find the very same point.
            let share = heights[high] / (heights[high] - heights[low]);
            let place = corners[high] + (corners[low] - corners[high]) * share;
            Some((place, DVec3::AXES[high].lerp(DVec3::AXES[low], share)))
        };
        let (start, end) = (crossing([[1, 0], [2, 1], [0, 2]])?, crossing([[0, 1], [1, 2], [2, 0]])?);
        (start.0 != end.0).then_some(Self { triangle, ends: [start.0, end.0], weights: [start.1, end.1] })
    }

    fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// Joins legs end to start: first the lines that have a beginning, then the loops.
fn chained(legs: Vec<CutLeg>) -> Vec<Vec<CutLeg>> {
    // Adding zero makes -0 and 0 alike.
    let key = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
    let by_end = |end: usize| -> HashMap<_, _> {
        legs.iter().enumerate().map(|(index, leg)| (key(leg.ends[end]), index)).collect()
    };
    let (starting_at, ending_at) = (by_end(0), by_end(1));
    let beginnings = (0..legs.len()).filter(|&index| !ending_at.contains_key(&key(legs[index].ends[0])));
    let mut is_taken = vec![false; legs.len()];
    let line_from = |first: usize| -> Vec<_> {
        std::iter::successors(Some(first), |&index| starting_at.get(&key(legs[index].ends[1])).copied())
            .take_while(|&index| !std::mem::replace(&mut is_taken[index], true))
            .map(|index| legs[index])
            .collect()
    };
    beginnings.chain(0..legs.len()).map(line_from).filter(|line| !line.is_empty()).collect()
}

impl Cut {
    pub(crate) fn outline(&self) -> impl Iterator<Item = DVec3> {
        std::iter::once(self.legs[0].ends[0]).chain(self.legs.iter().map(|leg| leg.ends[1]))
    }

    pub(crate) fn length(&self) -> f64 {
        self.legs.iter().map(CutLeg::length).sum()
    }

    /// Points `spacing` apart along the cut.
    pub(crate) fn points(&self, spacing: f64) -> Vec<CutPoint> {
        let (mut points, mut ahead) = (Vec::new(), 0.5 * spacing);
        for leg in &self.legs {
            while ahead < leg.length() {
                let share = ahead / leg.length();
                let position = leg.ends[0].lerp(leg.ends[1], share);
                points
                    .push(CutPoint { position, curvature_vector: self.bend(leg, share).unwrap_or_default() });
                ahead += spacing;
            }
            ahead -= leg.length();
        }
        points
    }

    fn bend(&self, leg: &CutLeg, share: f64) -> Option<DVec3> {
        // Drawn in a little, so that no step leaves the triangle.
        let weights = leg.weights[0].lerp(leg.weights[1], share).lerp(DVec3::splat(1.0 / 3.0), 3.0 * STEP);
        let exact = |shift: DVec3| self.surface.point_in(leg.triangle, (weights + shift * STEP).to_array());
        let change = |way: DVec3| {
            let (before, after) = (exact(-way)?, exact(way)?);
            Some((after.position - before.position, after.normal - before.normal))
        };
        let ((step_u, turn_u), (step_v, turn_v)) =
            (change(DVec3::Y - DVec3::X)?, change(DVec3::Z - DVec3::X)?);
        let normal = exact(DVec3::ZERO)?.normal;
        let tangent = normal.cross(self.plane.normal).try_normalize()?;
        let area = |a: DVec3, b: DVec3| a.cross(b).dot(normal);
        let turn = (turn_u * area(tangent, step_v) + turn_v * area(step_u, tangent)) / area(step_u, step_v);
        let outward = normal.reject_from_normalized(self.plane.normal);
        let bend = -outward * (turn.dot(tangent) / outward.length_squared());
        (outward.length() > GRAZING && bend.is_finite()).then_some(bend)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::testing::assert_near;
    use crate::geometry::{Profile, Spline, Sweep};

    fn tube(rail: Spline) -> Surface {
        Sweep::new(Profile::Circle(1.0)).build(&rail.build().unwrap()).unwrap()
    }

    #[test]
    fn a_slanting_cut_through_a_cylinder_bends_as_an_ellipse() {
        let cylinder = tube(Spline::new([DVec3::Z * -5.0, DVec3::Z * 5.0]));
        let cuts = cylinder.section(SectionPlane { normal: DVec3::new(0.8, 0.0, 0.6), offset: 0.0 });
        let [cut] = &cuts[..] else { panic!("{} cuts", cuts.len()) };
        assert_eq!(cut.outline().next(), cut.outline().last());
        let (major, points) = (1.0 / 0.6_f64, cut.points(0.1));
        assert_near(points.len() as f64, cut.length() / 0.1, 0.5);
        for CutPoint { position, curvature_vector } in points {
            let (cos, sin) = position.truncate().normalize().into();
            let curvature = major / (major * sin).hypot(cos).powi(3);
            assert_near(curvature_vector.length() / curvature, 1.0, 0.02);
            assert!(curvature_vector.dot(position) < 0.0);
        }
    }

    #[test]
    fn a_torus_cut_through_its_vertices_is_two_circles() {
        let torus =
            tube(Spline::new([DVec3::X, DVec3::Z, DVec3::NEG_X].map(|point| point * 4.0)).closed(true));
        for (normal, radii) in [(DVec3::Y, [3.0, 5.0]), (DVec3::Z, [1.0, 1.0])] {
            let mut cuts = torus.section(SectionPlane { normal, offset: 0.0 });
            cuts.sort_by(|a, b| a.length().total_cmp(&b.length()));
            assert_eq!(cuts.len(), 2);
            for (cut, radius) in cuts.iter().zip(radii) {
                assert_near(cut.length() / radius, std::f64::consts::TAU, 0.02);
                for point in cut.points(0.3) {
                    assert_near(point.curvature_vector.length() * radius, 1.0, 0.01);
                }
            }
        }
        assert!(torus.section(SectionPlane { normal: DVec3::Y, offset: 2.0 }).is_empty());
    }
}
