//! Splats as their trainers write them: logarithms of the scales, and the logit of the opacity.

use glam::{DVec3, Quat, Vec3};
use ply_rs_bw::ply::ScalarType;

use super::body::Body;
use super::header::{PlyElement, PlyHeader, PlyProperty};
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::splats::harmonics::{base_color, coefficients};
use crate::formats::read::splats::{Gaussian, Splats, SplatsBuilder, axes};
use crate::geometry::curve::points::is_in_range;

const NAMES: &str = "x y z f_dc_0 f_dc_1 f_dc_2 opacity rot_0 rot_1 rot_2 rot_3 scale_0 scale_1";

pub(super) fn read(body: &mut Body, vertices: &PlyElement) -> Result<Splats> {
    let mut wanted = required(vertices, NAMES)?;
    // Flat splats have no third scale.
    let thickness = vertices.property("scale_2");
    wanted.extend(thickness);
    let first_harmonic = wanted.len();
    let (degree, harmonics) = harmonics_of(vertices)?;
    wanted.extend(harmonics);

    let mut builder = builder(body.header, vertices.count, degree)?;
    let mut needs_origin = wanted[0].kind == ScalarType::Double;
    body.read_blocks(vertices, &wanted, |values| {
        if std::mem::take(&mut needs_origin) {
            let mut centers = values.chunks(wanted.len()).map(DVec3::from_slice);
            builder.origin = centers.find(|&center| is_in_range(center)).unwrap_or_default();
        }
        builder.extend(values.len() / wanted.len(), |index, harmonics| {
            let row = &values[index * wanted.len()..][..wanted.len()];
            for (color, stored) in harmonics.iter_mut().zip(row[first_harmonic..].as_chunks().0) {
                let [red, green, blue] = *stored;
                *color = [red as f32, green as f32, blue as f32];
            }
            let [red, green, blue, logit, w, x, y, z, long, wide] =
                std::array::from_fn(|k| row[3 + k] as f32);
            let thick = thickness.map_or(f32::NEG_INFINITY, |_| row[first_harmonic - 1] as f32);
            Gaussian {
                center: DVec3::from_slice(row),
                axes: axes(Quat::from_xyzw(x, y, z, w), Vec3::new(long, wide, thick).exp()),
                opacity: (1.0 + (-logit).exp()).recip(),
                color: base_color(Vec3::new(red, green, blue)),
            }
        });
    })?;
    builder.finish()
}

pub(super) fn builder(header: &PlyHeader, count: usize, degree: usize) -> Result<SplatsBuilder> {
    let mut builder = SplatsBuilder::new(count, degree)?;
    builder.up = header.stated_up();
    builder.is_antialiased = header.remark("splatrendermode:") == Some("mip");
    Ok(builder)
}

/// The properties whose names are the words of `names`.
pub(super) fn required<'a>(element: &'a PlyElement, names: &str) -> Result<Vec<&'a PlyProperty>> {
    let lacking = |name| ReadError::damaged(format!("its splats lack the property `{name}`"));
    names.split(' ').map(|name| element.property(name).ok_or_else(|| lacking(name))).collect()
}

/// The degree, and the red, green and blue property of each coefficient in turn. The file has all
/// the red ones first.
pub(super) fn harmonics_of(element: &PlyElement) -> Result<(usize, Vec<&PlyProperty>)> {
    let stored: Vec<_> = (0..).map_while(|index| element.property(&format!("f_rest_{index}"))).collect();
    let degree = (stored.len() / 3 + 1).isqrt() - 1;
    let count = coefficients(degree);
    if stored.len() != 3 * count {
        let cause = format!("its splats have {} `f_rest` values, which make no whole degree", stored.len());
        return Err(ReadError::damaged(cause));
    }
    Ok((degree, (0..3 * count).map(|index| stored[index % 3 * count + index / 3]).collect()))
}
