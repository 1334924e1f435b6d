//! Level rotations, and how far a rotation is from level.

use glam::{DMat3, DQuat, DVec3};

use crate::geometry::{Curve, FrameMode};

/// What a picture is level with: the world, or the globe beneath it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Horizon {
    pub world_up: DVec3,
    /// The globe's centre.
    center: Option<DVec3>,
}

impl Horizon {
    pub(super) fn new(path: &Curve, mode: FrameMode, world_up: DVec3) -> Self {
        let center = path.sphere().map_or(DVec3::ZERO, |sphere| sphere.center);
        Self {
            world_up: world_up.normalize_or(DVec3::Y),
            center: (mode == FrameMode::Radial).then_some(center),
        }
    }

    pub(super) fn up_at(self, position: DVec3) -> DVec3 {
        self.center.and_then(|center| (position - center).try_normalize()).unwrap_or(self.world_up)
    }
}

/// Radians by which a camera is banked to the right. It is noise for one that looks along `up`.
pub(super) fn bank(rotation: DQuat, up: DVec3) -> f64 {
    let seen = rotation.conjugate() * up;
    (-seen.x).atan2(seen.y)
}

/// The camera that looks in a unit direction, with the top of its picture toward `up`.
pub(super) fn looking(direction: DVec3, up: DVec3) -> DQuat {
    let right = direction.cross(up).try_normalize().unwrap_or_else(|| direction.any_orthonormal_vector());
    DQuat::from_mat3(&DMat3::from_cols(right, right.cross(direction), -direction)).normalize()
}

/// The camera after the least turn that makes it look in a unit direction. Unlike glam's
/// `from_rotation_arc`, this does not skip a tiny turn.
pub(super) fn turned_to(rotation: DQuat, direction: DVec3) -> DQuat {
    let halfway = (rotation.conjugate() * direction + DVec3::NEG_Z).normalize_or(DVec3::X);
    rotation * DQuat::from_vec4(DVec3::NEG_Z.cross(halfway).extend(-halfway.z))
}
