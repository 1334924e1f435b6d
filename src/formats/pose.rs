//! The conventions that camera formats share, and those in which they differ.
//!
//! Ours is the one of glTF and OpenGL: a rotation takes camera to world, and the camera looks
//! along its -Z with +Y up.

use std::fmt;
use std::str::FromStr;

use glam::{DMat3, DMat4, DQuat, DVec3, EulerRot};

/// Rounded digits leave a rotation far nearer than this to a true one. Other numbers rarely are.
const ROTATION_SLACK: f64 = 0.02;

/// Where a camera is and how it is turned, in our convention.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub position: DVec3,
    pub rotation: DQuat,
}

/// Changes a camera-to-world rotation between our convention and that of computer vision
/// (COLMAP, TUM, KITTI), where the camera looks along +Z with -Y up. It works in both directions.
pub(crate) fn swap_vision_axes(rotation: DQuat) -> DQuat {
    rotation * DQuat::from_xyzw(1.0, 0.0, 0.0, 0.0)
}

/// The rotation that a quaternion stands for, unless its length is far from 1.
pub(crate) fn rotation_from_xyzw(xyzw: [f64; 4]) -> Option<DQuat> {
    let rotation = DQuat::from_array(xyzw);
    ((rotation.length() - 1.0).abs() <= ROTATION_SLACK).then(|| rotation.normalize())
}

/// The rotation of a matrix whose axes may be scaled, unless it mirrors or shears.
pub(crate) fn rotation_from_matrix(matrix: DMat3) -> Option<DQuat> {
    let x = matrix.x_axis.try_normalize()?;
    let y = matrix.y_axis.try_normalize()?;
    let z = matrix.z_axis.try_normalize()?;
    let is_rotation = x.dot(y).abs() <= ROTATION_SLACK && x.cross(y).distance(z) <= ROTATION_SLACK;
    is_rotation.then(|| DQuat::from_mat3(&DMat3::from_cols(x, y, z)).normalize())
}

/// The first three rows of a row-major transform, as its linear part and its translation.
pub(crate) fn split_rows(rows: &[f64; 12]) -> (DMat3, DVec3) {
    let column = |k: usize| DVec3::new(rows[k], rows[4 + k], rows[8 + k]);
    (DMat3::from_cols(column(0), column(1), column(2)), column(3))
}

/// A transform's sixteen numbers, row by row.
pub(crate) fn row_major(rotation: DQuat, translation: DVec3) -> [f64; 16] {
    DMat4::from_rotation_translation(rotation, translation).transpose().to_cols_array()
}

/// The focal length in pixels, for a field of view in degrees across `pixels`.
pub(crate) fn focal_length_from_fov(fov: f64, pixels: f64) -> f64 {
    0.5 * pixels / (0.5 * fov.to_radians()).tan()
}

/// The field of view in degrees across `pixels`, for a focal length in pixels.
pub(crate) fn fov_from_focal_length(focal_length: f64, pixels: f64) -> f64 {
    2.0 * (0.5 * pixels / focal_length).atan().to_degrees()
}

/// The order in which Euler angles turn about the world's axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RotationOrder {
    /// First about X, last about Z. Blender assumes this.
    #[default]
    Xyz,
    /// First about X, last about Y.
    Xzy,
    /// First about Y, last about Z.
    Yxz,
    /// First about Y, last about X.
    Yzx,
    /// First about Z, last about Y. Nuke assumes this.
    Zxy,
    /// First about Z, last about X.
    Zyx,
}

impl RotationOrder {
    const ALL: [Self; 6] = [Self::Xyz, Self::Xzy, Self::Yxz, Self::Yzx, Self::Zxy, Self::Zyx];

    /// The order as glam names it, and the index of each axis in turn.
    pub(crate) fn axes(self) -> (EulerRot, [usize; 3]) {
        match self {
            Self::Xyz => (EulerRot::XYZEx, [0, 1, 2]),
            Self::Xzy => (EulerRot::XZYEx, [0, 2, 1]),
            Self::Yxz => (EulerRot::YXZEx, [1, 0, 2]),
            Self::Yzx => (EulerRot::YZXEx, [1, 2, 0]),
            Self::Zxy => (EulerRot::ZXYEx, [2, 0, 1]),
            Self::Zyx => (EulerRot::ZYXEx, [2, 1, 0]),
        }
    }

    /// The rotation by these degrees about X, Y and Z.
    pub(crate) fn rotation(self, degrees: DVec3) -> DQuat {
        let (order, axes) = self.axes();
        let [first, second, third] = axes.map(|axis| degrees[axis].to_radians());
        DQuat::from_euler(order, first, second, third)
    }
}

impl fmt::Display for RotationOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for RotationOrder {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_named = |order: &Self| order.to_string().eq_ignore_ascii_case(text);
        Self::ALL.into_iter().find(is_named).ok_or("use xyz, xzy, yxz, yzx, zxy or zyx")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unturned_vision_camera_looks_along_z_with_y_down() {
        let rotation = swap_vision_axes(DQuat::IDENTITY);
        assert_eq!((rotation * DVec3::NEG_Z, rotation * DVec3::Y), (DVec3::Z, DVec3::NEG_Y));
    }

    #[test]
    fn each_order_turns_about_its_first_axis_first() {
        let degrees = DVec3::new(10.0, 20.0, 30.0);
        for order in RotationOrder::ALL {
            let turn = |letter: u8| {
                let axis = usize::from(letter - b'x');
                DQuat::from_axis_angle(DVec3::AXES[axis], degrees[axis].to_radians())
            };
            let name = order.to_string();
            let expected = name.bytes().fold(DQuat::IDENTITY, |sofar, axis| turn(axis) * sofar);
            assert!(order.rotation(degrees).abs_diff_eq(expected, 1e-12), "{order}");
            assert_eq!(name.to_uppercase().parse(), Ok(order));
        }
    }

    #[test]
    fn scale_is_dropped_but_a_mirror_is_no_rotation() {
        let scaled = |z| rotation_from_matrix(DMat3::from_diagonal(DVec3::new(2.0, 3.0, z)));
        assert_eq!((scaled(4.0), scaled(-4.0), scaled(0.0)), (Some(DQuat::IDENTITY), None, None));
    }
}
