//! A whole scene as USD text.

use super::selection::Exported;
use super::{Export, ExportError};
use crate::formats::usd::{UsdStage, UsdWriter};
use crate::scene::Diagnostic;
use crate::scene::description::Up;

impl Export<'_> {
    pub(super) fn usd(&mut self) -> Result<(), ExportError> {
        let (mut surfaces, mut curves, mut cameras) = (Vec::new(), Vec::new(), Vec::new());
        for (name, item) in self.chosen_of_all()? {
            match item {
                Exported::Surface(surface) => surfaces.push((name, surface)),
                Exported::Curve(curve) => curves.push((name, curve, self.locations(curve)?)),
                Exported::Camera(flight) => cameras.push((name, self.footage_of(flight)?)),
            }
        }
        let (up, axis) = (self.scene.source.description.up, self.scene.up());
        if !matches!(up, Up::Y | Up::Z) {
            self.said.push(Diagnostic::note(format!(
                "USD has y or z up, and this scene {up}; it keeps its coordinates, so it lies as its own files do"
            )));
        }
        let stage = UsdStage {
            is_z_up: axis.z.abs() > axis.y.abs(),
            size: self.scene.bounds().map(|bounds| bounds.size()).filter(|&size| size > 0.0).unwrap_or(1.0),
            fps: self.options.fps(),
            last_frame: cameras.iter().map(|(_, footage)| footage.frames - 1).max(),
        };
        // Of two items with one name, the camera keeps it.
        self.write(|out| {
            let mut writer = UsdWriter::begin(out, stage)?;
            cameras.into_iter().try_for_each(|(name, footage)| writer.camera(name, footage))?;
            surfaces.into_iter().try_for_each(|(name, surface)| writer.mesh(name, &surface.mesh()))?;
            for (name, curve, locations) in curves {
                writer.polyline(
                    name,
                    locations.map(|at| curve.position_at(at)).collect(),
                    curve.is_closed(),
                )?;
            }
            writer.end()
        })
    }
}
