//! The meshes of surfaces as the stage's shader reads them, and their overlays.

use bevy::asset::RenderAssetUsages;
use bevy::math::DVec3;
use bevy::prelude::*;

use super::curves::{on_stage, polyline};
use super::drawable::{CurvatureRange, Lines, Paint, thinned};
use super::drawn::{DrawPlan, DrawnId};
use super::{Look, Overlay, Shading, Shown, StageSpace, View, palette};
use crate::geometry::surface::Curvatures;
use crate::geometry::{Surface, SurfaceMesh};
use crate::plugin::MadeMesh;
use crate::scene::description::ItemKind;

const MOST_EDGES: usize = 300_000;
const MOST_BORDERS: usize = 2_000;

/// Isoparametric lines across the generator. Those along the rail are spaced to make squares.
const ISOLINES_ACROSS: f32 = 8.0;

pub(super) fn plan(plan: &mut DrawPlan, shown: &Shown, look: &Look) {
    let scene = &shown.scene;
    for (name, surface) in scene.surfaces() {
        let item = ItemKind::Surface.named(name);
        if look.hidden.contains(&item) {
            continue;
        }
        let index = scene.source.description.surfaces.get_index_of(name).unwrap_or(0);
        let (inputs, tint) = ((scene.revision(&item), index), palette::surface(index));

        let mut add = |is_shown: bool, slot, only, draw: fn(&Surface, &StageSpace, Srgba) -> Lines| {
            let surface = surface.clone();
            if is_shown {
                plan.add(slot, inputs, only, move |space| draw(&surface, space, tint));
            }
        };
        add(look.shading == Shading::Wireframe, DrawnId::Edges(item.clone()), None, edges);
        for (overlay, draw) in
            [(Overlay::Rails, rails as fn(&_, &_, _) -> _), (Overlay::PatchBorders, borders)]
        {
            add(look.shows(overlay), DrawnId::Overlay(item.clone(), overlay), Some(View::Orbit), draw);
        }
    }
}

/// Some points that outline the surface.
pub(super) fn outline(surface: &Surface) -> Vec<DVec3> {
    const STATIONS: u32 = 48;
    let bounds = surface.bounds();
    let along = (0..=STATIONS).flat_map(|k| surface.generator(f64::from(k) / f64::from(STATIONS)));
    along.map(|point| point.clamp(bounds.min, bounds.max)).collect()
}

/// The shader reads curvatures and folds from the colour attribute, and isolines from the UVs.
pub(super) fn solid<const HAS_CURVATURES: bool>(surface: &Surface) -> MadeMesh {
    let mut mesh = surface.mesh();
    let curvatures = if HAS_CURVATURES { surface.curvatures() } else { Vec::new() };
    let typical = typical_curvatures(&mesh, &curvatures);
    let mut measures = vec![[0.0_f32; 4]; mesh.positions.len()];
    for (measure, curvatures) in measures.iter_mut().zip(&curvatures) {
        (measure[0], measure[1]) = (curvatures.gaussian as f32, curvatures.mean as f32);
    }
    for vertex in surface.folded_vertices().flatten() {
        measures[vertex][2] = 1.0;
    }

    let girth: f64 = surface.generator(0.5).array_windows().map(|[a, b]| a.distance(*b)).sum();
    let length = surface.rails().iter().map(|rail| rail.length()).fold(0.0, f64::max);
    let along = (ISOLINES_ACROSS * (length / girth) as f32).round().clamp(4.0, 2000.0);
    mesh.uvs.iter_mut().for_each(|uv| *uv = [uv[0] * along, uv[1] * ISOLINES_ACROSS]);

    let (origin, is_solid) = (mesh.origin, surface.is_meant_solid());
    let mut mesh = Mesh::from(mesh).with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, measures);
    mesh.asset_usage = RenderAssetUsages::RENDER_WORLD;
    let paint = Paint::Surface { tint: palette::surface(0), typical, is_solid };
    MadeMesh { origin, mesh, dress: Some(Box::new(move |entity| _ = entity.try_insert(paint))) }
}

/// The sizes of curvature that nearly all of the curved area stays within, so that a pole or a
/// fold does not take the whole colour ramp.
fn typical_curvatures(mesh: &SurfaceMesh, curvatures: &[Curvatures]) -> CurvatureRange {
    const WITHIN: f32 = 0.95;
    if curvatures.is_empty() {
        return CurvatureRange::default();
    }
    let typical = |measure: fn(&Curvatures) -> f64| {
        let size = |triangle: &[u32; 3]| {
            triangle
                .iter()
                .map(|&vertex| measure(&curvatures[vertex as usize]).abs() as f32)
                .fold(f32::MAX, f32::min)
        };
        let triangles = mesh.indices.as_chunks().0.iter().zip(mesh.triangles());
        let mut sized: Vec<_> = triangles
            .map(|(triangle, [a, b, c])| {
                (size(triangle), (b - a).as_dvec3().cross((c - a).as_dvec3()).length() as f32)
            })
            .collect();
        sized.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let flat = 1e-4 * sized.get(sized.len() / 100).map_or(0.0, |&(size, _)| size);
        let mut left =
            (1.0 - WITHIN) * sized.iter().filter(|(size, _)| *size > flat).map(|(_, area)| area).sum::<f32>();
        let is_past = |&&(_, area): &&(f32, f32)| {
            left -= area;
            left <= 0.0
        };
        sized.iter().find(is_past).map_or(0.0, |&(size, _)| size)
    };
    CurvatureRange { gaussian: typical(|at| at.gaussian), mean: typical(|at| at.mean) }
}

fn edges(surface: &Surface, space: &StageSpace, tint: Srgba) -> Lines {
    let mesh = surface.mesh();
    let triangles = mesh.indices.as_chunks::<3>().0;
    let sides = thinned(triangles.len(), MOST_EDGES / 2).flat_map(|index| {
        let [a, b, c] = triangles[index];
        [[a, b], [b, c], [c, a]].map(|[from, to]| [from.min(to), from.max(to)])
    });
    let mut sides: Vec<_> = sides.collect();
    sides.sort_unstable();
    sides.dedup();
    let (placement, color) = (space.placing(mesh.origin), tint.mix(&Srgba::WHITE, 0.3).with_alpha(0.55));
    let mut lines = Lines::new(1.0);
    for side in sides {
        let [from, to] = side.map(|vertex| placement.transform_point(mesh.positions[vertex as usize].into()));
        lines.strokes.line(from, to, color);
    }
    lines
}

fn rails(surface: &Surface, space: &StageSpace, _: Srgba) -> Lines {
    surface.rails().iter().fold(Lines::new(3.0), |lines, rail| {
        lines.with_strip(on_stage(polyline(rail), space), palette::curve(0))
    })
}

fn borders(surface: &Surface, space: &StageSpace, _: Srgba) -> Lines {
    let borders = surface.patch_borders();
    let kept = thinned(borders.len(), MOST_BORDERS).map(|index| &borders[index]);
    kept.fold(Lines::new(1.4), |lines, border| {
        lines.with_strip(on_stage(border.iter().copied(), space), palette::BORDER)
    })
}
