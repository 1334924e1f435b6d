//! The normals round one ring of a mesh.
//!
//! They are worked out four at a time in single precision, wherever that is good to a few millionths.

use std::array::from_fn;

use glam::{DMat3, DVec3};
use wide::f32x4;

use super::lattice::Column;
use super::motion::Placement;

/// Near a pole the cross product is less than this share of its usual length.
const REGULAR: f32 = 0.05;

/// The x, y and z of four vectors.
type FourVec3 = [f32x4; 3];

pub(super) struct RingNormals<'a> {
    columns: &'a [Column],
    /// The positions and tangents of the columns. The last column pads the last four.
    fours: Vec<[FourVec3; 2]>,
}

impl<'a> RingNormals<'a> {
    pub(super) fn of(columns: &'a [Column]) -> Self {
        let gather = |chunk: &[Column]| {
            let points: [_; 4] = from_fn(|lane| chunk[lane.min(chunk.len() - 1)].point);
            [points.map(|point| point.position.base), points.map(|point| point.tangent.base)]
                .map(|vectors| from_fn(|axis| vectors.map(|vector| vector[axis] as f32).into()))
        };
        Self { columns, fours: columns.chunks(4).map(gather).collect() }
    }

    /// Writes the unit normal of each column at `placement`.
    pub(super) fn fill(&self, placement: &Placement, normals: &mut [[f32; 3]]) {
        if placement.extra.is_some() {
            let exact =
                self.columns.iter().map(|column| placement.normal(&column.point).as_vec3().to_array());
            return normals.iter_mut().zip(exact).for_each(|(normal, exact)| *normal = exact);
        }
        let DMat3 { x_axis, y_axis, z_axis } = placement.pose.matrix3;
        let usual = x_axis.abs().max(y_axis.abs()).max(z_axis.abs()).max_element() as f32;
        let regular = (REGULAR * usual).powi(2).max(f32::MIN_POSITIVE)..f32::MAX;
        let (axes, rates) = (splat_axes(placement.pose.matrix3), splat_axes(placement.rate.matrix3));
        let drift = splat(placement.rate.translation);
        let chunks = normals.chunks_mut(4).zip(self.columns.chunks(4));
        for ((normals, columns), [position, tangent]) in chunks.zip(&self.fours) {
            let (along, across) = (transform(&rates, position), transform(&axes, tangent));
            let [a, b, c] = [along[0] + drift[0], along[1] + drift[1], along[2] + drift[2]];
            let [x, y, z] =
                [b * across[2] - c * across[1], c * across[0] - a * across[2], a * across[1] - b * across[0]];
            let squared = x * x + y * y + z * z;
            let scale = f32x4::ONE / squared.sqrt();
            let [x, y, z] = [(x * scale).to_array(), (y * scale).to_array(), (z * scale).to_array()];
            for (lane, (normal, squared)) in normals.iter_mut().zip(squared.to_array()).enumerate() {
                *normal = if regular.contains(&squared) {
                    [x[lane], y[lane], z[lane]]
                } else {
                    placement.normal(&columns[lane].point).as_vec3().to_array()
                };
            }
        }
    }
}

#[inline(always)]
fn splat(DVec3 { x, y, z }: DVec3) -> FourVec3 {
    [f32x4::splat(x as f32), f32x4::splat(y as f32), f32x4::splat(z as f32)]
}

#[inline(always)]
fn splat_axes(matrix: DMat3) -> [FourVec3; 3] {
    [splat(matrix.x_axis), splat(matrix.y_axis), splat(matrix.z_axis)]
}

#[inline(always)]
fn transform(axes: &[FourVec3; 3], &[x, y, z]: &FourVec3) -> FourVec3 {
    let row = |row: usize| axes[0][row] * x + axes[1][row] * y + axes[2][row] * z;
    [row(0), row(1), row(2)]
}
