//! Which way is up, where a file does not say.

use glam::{DMat3, DQuat, DVec3};

use crate::geometry::Bounds;
use crate::number::median;

/// The cosine of about 45°. A mean direction with so much along an axis clearly lies along it.
const CLEARLY: f64 = 0.7;

/// The usual up of points that have their first camera's axes, unless they are far flatter along Z
/// than both other ways.
pub(super) fn up_of_reconstruction(bounds: Bounds) -> DVec3 {
    let extent = bounds.max - bounds.min;
    if 2.0 * extent.z >= extent.y.min(extent.x) { DVec3::NEG_Y } else { DVec3::Z }
}

/// Things spread further than they climb. Z wins a tie, as in plans, surveys and robotics.
pub(super) fn up_of_points(bounds: Bounds) -> DVec3 {
    let extent = bounds.max - bounds.min;
    if 2.0 * extent.y < extent.z { DVec3::Y } else { DVec3::Z }
}

/// The mean of one of the cameras' own axes.
pub(super) fn mean_axis(rotations: &[DQuat], axis: DVec3) -> DVec3 {
    rotations.iter().map(|&rotation| rotation * axis).sum::<DVec3>() / rotations.len().max(1) as f64
}

/// The axis on which cameras look down, as a surveying drone's does. Their own up then says
/// nothing of the world's.
///
/// Cameras that never turn could as well be facing a wall. They are taken to look down only if
/// `are_measured` and they travel along their own up, which few cranes do and most drones.
pub(super) fn axis_looked_down(rotations: &[DQuat], bounds: Bounds, are_measured: bool) -> Option<DVec3> {
    let [top, back] = [DVec3::Y, DVec3::Z].map(|axis| mean_axis(rotations, axis));
    let extent = bounds.max - bounds.min;
    let spreads_in_y = extent.y > (2.0 * extent.z).max(0.25 * extent.x);
    if back.z > CLEARLY && (top.y.abs() < CLEARLY || (are_measured && spreads_in_y)) {
        Some(DVec3::Z)
    } else {
        (back.y > CLEARLY && top.z < CLEARLY).then_some(DVec3::Y)
    }
}

/// The direction that hand-held cameras had for up, as a unit vector.
///
/// People tilt a camera freely but keep its horizon level, so up is square to every camera's right.
/// That leaves it open if they all face one way, and their mean up then settles it: this is the
/// least of uᵀ(R + εI)u - 2u·top, where R is the mean of right·rightᵀ.
pub(crate) fn up_of_cameras(rotations: &[DQuat]) -> Option<DVec3> {
    /// The square of the roll, in radians, that a hand adds by chance.
    const EPSILON: f64 = 0.003;
    /// A solution this short is one along which the cameras' rights spread by 30° or more.
    const SCATTERED: f64 = 4.0;
    let spread = |rotation: &DQuat| {
        let right = *rotation * DVec3::X;
        DMat3::from_cols(right * right.x, right * right.y, right * right.z)
    };
    let spread = rotations.iter().map(spread).sum::<DMat3>() / rotations.len() as f64;
    let solve = |wish: DVec3| (spread + DMat3::IDENTITY * EPSILON).inverse() * wish;
    let [top, back] = [DVec3::Y, DVec3::Z].map(|axis| solve(mean_axis(rotations, axis)));
    // Cameras that look straight down and turn have no up in common, but they have a back.
    let turns_about_back = top.length() < SCATTERED && back.length() > top.length();
    if turns_about_back { back } else { top }.try_normalize()
}

/// The same, if the cameras face enough ways for their horizons alone to settle it.
pub(super) fn certain_up_of_cameras(rotations: &[DQuat]) -> Option<DVec3> {
    /// The mean of directions that are spread evenly over about 130°.
    const TURNED: f64 = 0.8;
    /// The sine of 10°, which the horizons of upright photographs stay within.
    const LEVEL: f64 = 0.17;
    let up = up_of_cameras(rotations).filter(|_| mean_axis(rotations, DVec3::X).length() < TURNED)?;
    let roll = median(rotations.iter().map(|&rotation| (rotation * DVec3::X).dot(up).abs()))?;
    (roll < LEVEL).then_some(up)
}

/// The signed axis nearest to a direction.
pub(super) fn nearest_axis(direction: DVec3) -> DVec3 {
    let axis = direction.abs().max_position();
    DVec3::AXES[axis] * direction[axis].signum() + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cameras_that_tilt_but_keep_level_give_the_true_up() {
        let askew = DQuat::from_euler(glam::EulerRot::XYZ, 0.4, -1.1, 2.3);
        for (pitch, arc) in [(-0.6, 6.0), (-0.6, 2.0), (0.0, 0.0), (-std::f64::consts::FRAC_PI_2, 6.0)] {
            let camera = |k: u32| {
                let heading = DQuat::from_rotation_y(arc * f64::from(k) / 20.0);
                askew * heading * DQuat::from_rotation_x(pitch)
            };
            let up = up_of_cameras(&Vec::from_iter((0..20).map(camera))).unwrap();
            assert!(up.angle_between(askew * DVec3::Y).to_degrees() < 0.5, "{pitch} {arc}: {up}");
        }
        assert_eq!(up_of_cameras(&[]), None);
    }
}
