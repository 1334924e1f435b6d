//! The colours of what is drawn.

use bevy::prelude::*;

const fn hex(rgb: u32) -> Srgba {
    let [_, red, green, blue] = rgb.to_be_bytes();
    Srgba::rgb(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0)
}

const CURVES: [Srgba; 6] =
    [hex(0xFFB547), hex(0x5CD1F2), hex(0xFF7FA8), hex(0x9BE07A), hex(0xB9A0FF), hex(0xF2E86B)];
const SURFACES: [Srgba; 5] = [hex(0x46B2CC), hex(0xE9926A), hex(0xC9D2DE), hex(0x9E8FE0), hex(0x7FC49A)];

pub(crate) const CAMERA: Srgba = hex(0xF4F6FA);
pub(crate) const CONSTRUCTION: Srgba = hex(0x93A0B5);
pub(crate) const BORDER: Srgba = hex(0x0B0E14);
pub(crate) const GLOBE: Srgba = hex(0x2F4C78);
pub(crate) const GRATICULE: Srgba = hex(0xA9C0E4);
pub(crate) const CUT: Srgba = hex(0xFFB547);
pub(crate) const TANGENT: Srgba = hex(0xFF6B6B);
pub(crate) const NORMAL: Srgba = hex(0x7BE08B);
pub(crate) const BINORMAL: Srgba = hex(0x6FB1FF);

/// Negative, zero and positive curvature.
pub(crate) const CURVATURE_RAMP: [Srgba; 3] = [hex(0x2468E0), hex(0xEDEDE8), hex(0xE8481F)];

/// The colour of a scene's curve by its place in the file.
pub(crate) fn curve(index: usize) -> Srgba {
    CURVES[index % CURVES.len()]
}

pub(crate) fn surface(index: usize) -> Srgba {
    SURFACES[index % SURFACES.len()]
}
