//! The two projections of a view. An orthographic one keeps its field of view, and shows at every
//! depth what the perspective one shows at the pivot.

use bevy::camera::ScalingMode;
use bevy::prelude::*;

use super::STAGE_SIZE;
use super::framing::ORBIT_FOV;

/// The depth that an orthographic view shows, half of it on each side of its pivot.
const DEPTH: f32 = 20.0 * STAGE_SIZE as f32;

pub(crate) fn perspective(fov: f32) -> Projection {
    // Depth is reversed and has no far plane, so a very near plane costs no precision.
    Projection::Perspective(PerspectiveProjection { fov, near: 1e-4, far: 1e6, ..default() })
}

/// The orbit camera keeps its `scale` equal to the distance from the pivot.
pub(crate) fn orthographic(fov: f32, radius: f32) -> Projection {
    Projection::Orthographic(OrthographicProjection {
        scaling_mode: ScalingMode::FixedVertical { viewport_height: 2.0 * (0.5 * fov).tan() },
        scale: radius,
        far: DEPTH,
        ..OrthographicProjection::default_3d()
    })
}

/// The vertical field of view, in radians.
pub(crate) fn fov(projection: &Projection) -> f32 {
    match projection {
        Projection::Perspective(lens) => lens.fov,
        Projection::Orthographic(OrthographicProjection {
            scaling_mode: ScalingMode::FixedVertical { viewport_height },
            ..
        }) => 2.0 * (0.5 * viewport_height).atan(),
        _ => ORBIT_FOV,
    }
}

/// The depth at which a perspective view would show things as large as an orthographic one does.
pub(crate) fn fixed_depth(projection: &Projection) -> Option<f32> {
    if let Projection::Orthographic(lens) = projection { Some(lens.scale) } else { None }
}
