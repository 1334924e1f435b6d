//! Surfaces as OBJ, STL and PLY.

use super::{Export, ExportError};
use crate::formats::{obj, ply, stl};
use crate::geometry::surface::SurfaceFlaw;
use crate::geometry::{Curve, Surface};
use crate::number::Brief;
use crate::scene::Diagnostic;
use crate::scene::description::ItemKind;

/// Single precision suits a surface if it resolves this share of its size.
const RESOLVED: f64 = 1e-6;

enum ObjItem<'a> {
    Surface(&'a Surface),
    Curve(&'a Curve),
}

impl Export<'_> {
    pub(super) fn obj(&mut self) -> Result<(), ExportError> {
        let surfaces = self.scene.surfaces().map(|(name, surface)| (name, ObjItem::Surface(surface)));
        let curves = self.scene.curves().map(|(name, curve)| (name, ObjItem::Curve(curve)));
        let shapes = self.chosen("surface or curve", surfaces.chain(curves))?;
        let (mut surfaces, mut curves) = (Vec::new(), Vec::new());
        for (name, shape) in shapes {
            match shape {
                ObjItem::Surface(surface) => surfaces.push((name, surface)),
                ObjItem::Curve(curve) => curves.push((name, curve, self.locations(curve)?)),
            }
        }
        // Only one mesh, or the samples of one curve, is held at a time.
        self.write(|out| {
            let mut writer = obj::Writer::new(out);
            surfaces.into_iter().try_for_each(|(name, surface)| writer.mesh(name, &surface.mesh()))?;
            curves.into_iter().try_for_each(|(name, curve, locations)| {
                let points = Vec::from_iter(locations).into_iter().map(|at| curve.position_at(at));
                writer.polyline(name, points, curve.is_closed())
            })
        })
    }

    pub(super) fn stl(&mut self) -> Result<(), ExportError> {
        let surfaces = self.chosen("surface", self.scene.surfaces())?;
        let meshes: Vec<_> = surfaces.iter().map(|(_, surface)| surface.mesh().bare()).collect();
        for ((name, surface), mesh) in surfaces.iter().zip(&meshes) {
            let far = coarse_step(surface).map(|step| {
                Diagnostic::warning(format!(
                    "this far from the origin STL rounds its vertices to steps of up to {}; move it nearer, or write OBJ, PLY or GLB",
                    Brief(step)
                ))
            });
            let leak = mesh.leak();
            let flaws = surface.flaws(mesh, leak, meshes.len());
            let is_told = flaws.iter().any(|flaw| matches!(flaw, SurfaceFlaw::Leaks { .. }));
            let open = (leak.is_some() && !is_told).then(|| {
                Diagnostic::note(
                    "it is not watertight, so it will not print as it is; a sweep can be given a `thickness`",
                )
            });
            let said = far.into_iter().chain(flaws.iter().map(Diagnostic::from)).chain(open);
            self.said.extend(said.map(|said| said.about(ItemKind::Surface.named(name))));
        }
        self.write(|out| stl::write(out, &meshes))
    }

    pub(super) fn ply(&mut self) -> Result<(), ExportError> {
        let surfaces = self.chosen("surface", self.scene.surfaces())?;
        let needs_doubles = surfaces.iter().any(|(_, surface)| coarse_step(surface).is_some());
        let meshes: Vec<_> = surfaces.iter().map(|(_, surface)| surface.mesh().bare()).collect();
        self.write(|out| ply::write(out, &meshes, needs_doubles))
    }
}

/// The spacing of single-precision numbers at a surface, if that is too coarse for it.
fn coarse_step(surface: &Surface) -> Option<f64> {
    let bounds = surface.bounds();
    let step = f64::from(f32::EPSILON) * bounds.min.abs().max(bounds.max.abs()).max_element();
    (step > RESOLVED * bounds.size()).then_some(step)
}
