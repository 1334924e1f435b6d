//! `KHR_gaussian_splatting`: primitives whose points are splats.

use glam::{DMat3, DVec3, Quat};

use super::buffers::Buffers;
use super::document::item;
use super::model::Instance;
use super::numbers::Numbers;
use crate::formats::read::error::{Notice, ReadError, Result};
use crate::formats::read::splats::harmonics::{HarmonicTurn, MOST_DEGREE, base_color, coefficients};
use crate::formats::read::splats::{Gaussian, Splats, SplatsBuilder, axes};

/// The splats of the scene, if it has any, with their nodes' transforms applied.
pub(super) fn read(instances: &[Instance], buffers: &Buffers) -> Result<Option<Splats>> {
    let splatted: Vec<_> =
        instances.iter().filter(|one| one.primitive.extensions.splatting.is_some()).collect();
    let Some(first) = splatted.first() else { return Ok(None) };
    let mut total = 0;
    for instance in &splatted {
        total += item(&buffers.document.accessors, instance.positions, "accessor")?.count;
    }
    let mut builder = SplatsBuilder::new(total, splatted.iter().map(|one| degree(one)).max().unwrap_or(0))?;
    (builder.up, builder.origin) = (Some(DVec3::Y), first.transform.translation);
    for instance in &splatted {
        add(instance, buffers, &mut builder)?;
    }
    if splatted.len() < instances.len() {
        let text = "it has both splats and meshes, and only the splats are shown; export them as two files";
        builder.notices.push(Notice::warning(text));
    }
    let spaces =
        splatted.iter().filter_map(|one| one.primitive.extensions.splatting.as_ref()?.color_space.as_ref());
    if spaces.into_iter().any(|space| space.starts_with("lin")) {
        let text = "its colours are in linear light but are shown as sRGB, so they look dark";
        builder.notices.push(Notice::warning(text));
    }
    builder.finish().map(|splats| Some(Splats { is_gltf: true, ..splats }))
}

fn attribute(instance: &Instance, name: &str) -> Option<usize> {
    instance.primitive.attributes.get(&format!("KHR_gaussian_splatting:{name}")).copied()
}

fn harmonic_name(degree: usize, index: usize) -> String {
    format!("SH_DEGREE_{degree}_COEF_{index}")
}

fn degree(instance: &Instance) -> usize {
    (1..=MOST_DEGREE).take_while(|&degree| attribute(instance, &harmonic_name(degree, 0)).is_some()).count()
}

fn add(instance: &Instance, buffers: &Buffers, builder: &mut SplatsBuilder) -> Result<()> {
    let centers = buffers.numbers(instance.positions)?;
    let column = |name: &str, width: usize| {
        let numbers = attribute(instance, name).map(|accessor| buffers.numbers(accessor)).transpose()?;
        let cause = || format!("its splats lack `KHR_gaussian_splatting:{name}`, or have too few of it");
        numbers
            .filter(|numbers| numbers.count >= centers.count && numbers.width == width)
            .ok_or_else(|| ReadError::new(cause(), "export it again, or as PLY"))
    };
    let (rotations, scales) = (column("ROTATION", 4)?, column("SCALE", 3)?);
    let (opacities, colors) = (column("OPACITY", 1)?, column(&harmonic_name(0, 0), 3)?);
    let names =
        (1..=degree(instance)).flat_map(|degree| (0..=2 * degree).map(move |k| harmonic_name(degree, k)));
    let harmonics: Vec<Numbers> = names.map(|name| column(&name, 3)).collect::<Result<_>>()?;
    let used = coefficients(degree(instance));

    // Early files hold logarithms, and no size is negative.
    let are_logarithms = scales.iter().any(|scale| scale.min_element() < 0.0);
    let linear = instance.transform.matrix3;
    let turn = Some(orthogonal(linear)).filter(|&turn| turn != DMat3::IDENTITY).map(HarmonicTurn::new);
    let linear = linear.as_mat3();
    builder.extend(centers.count, |index, own| {
        let vector = |numbers: &Numbers| numbers.get(index).truncate().as_vec3();
        own.iter_mut().zip(&harmonics).for_each(|(color, numbers)| *color = vector(numbers).into());
        turn.iter().for_each(|turn| turn.apply(&mut own[..used]));
        let scale = if are_logarithms { vector(&scales).exp() } else { vector(&scales) };
        Gaussian {
            center: instance.transform.transform_point3(centers.get(index).truncate()),
            axes: linear * axes(Quat::from_vec4(rotations.get(index).as_vec4()), scale),
            opacity: opacities.get(index).x as f32,
            color: base_color(vector(&colors)),
        }
    });
    Ok(())
}

/// The matrix without its scales.
fn orthogonal(matrix: DMat3) -> DMat3 {
    let [x, y, z] = [0, 1, 2].map(|axis| matrix.col(axis).normalize_or(DVec3::AXES[axis]));
    DMat3::from_cols(x, y, z)
}
