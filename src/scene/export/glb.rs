//! A whole scene as binary glTF.

use super::selection::Exported;
use super::{Export, ExportError};
use crate::formats::glb::Glb;
use crate::limits::MAX_GLB_BYTES;
use crate::scene::Diagnostic;
use crate::scene::description::{ItemKind, Up};

/// What one vertex of a mesh, one point of a line and one frame of a camera take in the file.
const VERTEX_BYTES: usize = 32;
const POINT_BYTES: usize = 12;
const FRAME_BYTES: usize = 36;

impl Export<'_> {
    pub(super) fn glb(&mut self) -> Result<(), ExportError> {
        let scene = self.scene;
        let mut glb = Glb::new(scene.up(), scene.bounds());
        let mut bytes = 0;
        let mut reserve = |more: usize| {
            bytes += more;
            (bytes <= MAX_GLB_BYTES).then_some(()).ok_or_else(|| {
                Diagnostic::error(format!(
                    "that makes more than the limit of {} MiB of GLB; write fewer items with `--only`, \
                     raise `--tolerance` or lower `--fps`",
                    MAX_GLB_BYTES >> 20
                ))
            })
        };
        for (name, part) in self.chosen_of_all()? {
            match part {
                Exported::Surface(surface) => {
                    let mesh = surface.mesh();
                    if mesh.indices.is_empty() {
                        let message = "it has no area, and GLB holds no empty mesh; correct it or remove it";
                        return Err(Diagnostic::error(message).about(ItemKind::Surface.named(name)).into());
                    }
                    reserve(VERTEX_BYTES * mesh.positions.len() + size_of_val(&mesh.indices[..]))?;
                    glb.add_mesh(name, mesh);
                }
                Exported::Curve(curve) => {
                    let locations: Vec<_> = self.locations(curve)?.collect();
                    reserve(POINT_BYTES * locations.len())?;
                    glb.add_line(name, locations.into_iter().map(|at| curve.position_at(at)), curve.bounds());
                }
                Exported::Camera(flight) => {
                    let footage = self.footage_of(flight)?;
                    reserve(FRAME_BYTES * footage.frames)?;
                    glb.add_camera(name, footage);
                }
            }
        }
        let axes = match scene.source.description.up {
            Up::Y => None,
            Up::Z => Some("glTF has Y up, so each (x, y, z) is written as (x, z, -y)"),
            Up::MinusY => {
                Some("glTF has Y up, and this scene -Y; it keeps its coordinates, so it shows upside down")
            }
            Up::MinusZ | Up::Toward(_) => {
                Some("glTF has Y up, and this scene does not; it keeps its coordinates, so it shows tilted")
            }
        };
        self.said.extend(axes.map(Diagnostic::note));
        if glb.has_zoom() {
            self.said.push(Diagnostic::note(
                "the zoom needs KHR_animation_pointer; a program without it keeps the first field of view",
            ));
        }
        self.write(|out| glb.write(out))
    }
}
