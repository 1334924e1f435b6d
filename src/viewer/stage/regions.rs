//! Draws regions: their loops, and hatching that tells an island from a hole.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::curves::{on_stage, polyline};
use super::drawable::Lines;
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Shown, StageSpace, View, palette};
use crate::geometry::Region;
use crate::scene::description::ItemKind;

/// Strokes across the whole region.
const HATCHES: f64 = 140.0;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let scene = &shown.scene;
    // Beside the solid that is made from it, a region is only a sketch.
    let is_sketch = scene.surfaces().next().is_some();
    for (name, region) in scene.regions() {
        let item = ItemKind::Region.named(name);
        if look.hidden.contains(&item) {
            continue;
        }
        let index = scene.source.description.regions.get_index_of(name).unwrap_or(0);
        let (inputs, color) = ((scene.revision(&item), index, is_sketch), palette::surface(index));
        let (outlined, hatched) = (region.clone(), region.clone());
        plan.add(DrawnId::Body(item.clone()), inputs, Some(View::Orbit), move |space| {
            outlined.loops().fold(Lines::new(if is_sketch { 1.4 } else { 2.2 }), |lines, curve| {
                lines.with_strip(on_stage(polyline(curve), space), color)
            })
        });
        if !is_sketch {
            // Each region leans its own way, so that one can be seen over another.
            let way = DVec2::from_angle((45.0 + 80.0 * index as f64).to_radians());
            plan.add(DrawnId::Hatching(item), inputs, Some(View::Orbit), move |space| {
                hatching(&hatched, way, space, color.with_alpha(0.3))
            });
        }
    }
}

fn hatching(region: &Region, way: DVec2, space: &StageSpace, color: Srgba) -> Lines {
    let (plane, mut lines) = (region.plane(), Lines::new(1.0));
    let spacing = region.bounds().map_or(1.0, |bounds| bounds.size()) / HATCHES;
    // In these coordinates the strokes run along x, at whole numbers of y.
    let (to_rows, mut crossings) = (DVec2::new(way.x, -way.y) / spacing, Vec::new());
    for curve in region.loops() {
        let corners: Vec<_> =
            polyline(curve).into_iter().map(|corner| to_rows.rotate(plane.point(corner))).collect();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let rows = from.y.min(to.y).ceil() as i64..from.y.max(to.y).ceil() as i64;
            crossings
                .extend(rows.map(|row| (row, from.lerp(*to, (row as f64 - from.y) / (to.y - from.y)).x)));
        }
    }
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for ends in crossings.as_chunks::<2>().0 {
        let [from, to] =
            ends.map(|(row, x)| space.point(plane.lift(way.rotate(DVec2::new(x, row as f64) * spacing))));
        lines.strokes.line(from, to, color);
    }
    lines
}
