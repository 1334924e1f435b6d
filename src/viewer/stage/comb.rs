//! The curvature comb of a curve or a cut.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::StageSpace;
use super::drawable::Lines;

/// As a share of the size of what is combed.
pub(super) const LONGEST_TOOTH: f64 = 0.12;

#[derive(Clone, Copy)]
pub(super) struct Tooth {
    pub root: DVec3,
    pub curvature_vector: DVec3,
}

/// The teeth of all `rows` have one scale, and point away from the centre of curvature. Those at a
/// hairpin are cut short.
pub(super) fn comb(rows: &[Vec<Tooth>], size: f64, space: &StageSpace, color: Srgba) -> Lines {
    let curvatures = rows.iter().flatten().map(|tooth| tooth.curvature_vector.length());
    let curved = curvatures.filter(|curvature| curvature * size > 1e-3);
    let typical = crate::number::quantile(curved, 0.9).unwrap_or(0.0).max(0.5 / size);
    let tip = |tooth: &Tooth| {
        let reach = (tooth.curvature_vector * (0.05 * size / typical)).clamp_length_max(LONGEST_TOOTH * size);
        space.point(tooth.root - reach)
    };
    rows.iter().filter(|_| size > 0.0).fold(Lines::new(1.1), |mut lines, row| {
        for tooth in row {
            lines.strokes.line(space.point(tooth.root), tip(tooth), color.with_alpha(0.3));
        }
        lines.with_strip(row.iter().map(tip), color.mix(&Srgba::WHITE, 0.3))
    })
}
