//! `.chan` files: `frame tx ty tz rx ry rz fov`, with Euler angles and field of view in degrees.
//!
//! Programs interpolate the angles between frames, as for motion blur. So of all the angles that
//! give a frame's rotation, those nearest the previous frame's are written.

use std::f64::consts::{PI, TAU};
use std::io::{self, Write};

use glam::{DQuat, DVec3};

use super::{Footage, write_numbers};
use crate::formats::pose::RotationOrder;
use crate::geometry::frames::roll::wrap;

/// The timelines of Blender and Nuke start here.
const FIRST_FRAME: usize = 1;

/// Within this many radians of gimbal lock, the outer angles are noise and only their sum counts.
const LOCKED: f64 = 1e-7;

pub(crate) fn write(out: &mut dyn Write, footage: Footage, order: RotationOrder) -> io::Result<()> {
    let mut angles = DVec3::ZERO;
    for (frame, pose) in footage.poses().enumerate() {
        angles = nearest_angles(pose.rotation, order, angles);
        let (at, turn) = (pose.position, angles.map(f64::to_degrees));
        write!(out, "{} ", frame + FIRST_FRAME)?;
        write_numbers(out, [at.x, at.y, at.z, turn.x, turn.y, turn.z, pose.fov])?;
        writeln!(out)?;
    }
    Ok(())
}

/// Radians about X, Y and Z.
fn nearest_angles(rotation: DQuat, order: RotationOrder, previous: DVec3) -> DVec3 {
    let (euler, [first, second, third]) = order.axes();
    let (_, middle, last) = rotation.to_euler(euler);
    let last = if middle.cos().abs() < LOCKED { previous[third] } else { last };
    // The first angle is what the other two leave, which stays exact at gimbal lock.
    let about = |axis: usize, angle| DQuat::from_axis_angle(DVec3::AXES[axis], angle);
    let left = (about(third, last) * about(second, middle)).conjugate() * rotation;
    let mut angles = DVec3::ZERO;
    (angles[first], angles[second], angles[third]) = (2.0 * left.xyz()[first].atan2(left.w), middle, last);
    let mut twin = angles + PI;
    twin[second] = PI - middle;
    let [step, twin_step] = [angles, twin].map(|angles| (angles - previous).map(|step| wrap(step, TAU)));
    previous + if twin_step.length() < step.length() { twin_step } else { step }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_turns_pass_gimbal_lock_without_a_jump() {
        for order in [RotationOrder::Xyz, RotationOrder::Zxy, RotationOrder::Yzx] {
            for axis in DVec3::AXES {
                let mut angles = DVec3::ZERO;
                for step in 0..=24 {
                    let expected = axis * f64::from(step) * TAU / 12.0;
                    angles = nearest_angles(DQuat::from_scaled_axis(expected), order, angles);
                    assert!(angles.abs_diff_eq(expected, 1e-9), "{order}: {angles} is not {expected}");
                }
            }
        }
    }
}
