//! The outline and the comb of the cut that the section plane makes in each surface.

use super::comb::{Tooth, comb};
use super::curves::on_stage;
use super::drawable::Lines;
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Shown, View, palette};
use crate::geometry::Bounds;
use crate::scene::description::ItemKind;

/// Along all of one surface's cuts.
const TEETH: f64 = 600.0;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let Some(section) = look.section else { return };
    let (plane, bits) =
        (section.plane, section.plane.normal.extend(section.plane.offset).to_array().map(f64::to_bits));
    for (name, surface) in shown.scene.surfaces() {
        let item = ItemKind::Surface.named(name);
        if look.hidden.contains(&item) {
            continue;
        }
        let (inputs, outlined, combed) =
            ((shown.scene.revision(&item), bits), surface.clone(), surface.clone());
        plan.add(DrawnId::Cut(item.clone()), inputs, Some(View::Orbit), move |space| {
            outlined.section(plane).iter().fold(Lines::new(2.6), |lines, cut| {
                lines.with_strip(on_stage(cut.outline(), space), palette::CUT)
            })
        });
        if section.has_comb {
            plan.add(DrawnId::CutComb(item), inputs, Some(View::Orbit), move |space| {
                let cuts = combed.section(plane);
                let spacing = cuts.iter().map(|cut| cut.length()).sum::<f64>() / TEETH;
                let rows = cuts.iter().map(|cut| {
                    let points = cut.points(spacing).into_iter();
                    points
                        .map(|at| Tooth { root: at.position, curvature_vector: at.curvature_vector })
                        .collect()
                });
                let size =
                    Bounds::around(cuts.iter().flat_map(|cut| cut.outline())).map_or(0.0, |all| all.size());
                comb(&rows.collect::<Vec<_>>(), size, space, palette::CUT)
            });
        }
    }
}
