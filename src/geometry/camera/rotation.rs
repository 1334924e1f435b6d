//! Rotations as keyed values.
//!
//! A leg is a cubic Bézier curve on the sphere of quaternions, by de Casteljau's construction with
//! great arcs for lines (Shoemake). Unlike a product of exponentials, it is the same curve backward.

use glam::{DQuat, DVec3};

use super::channel::Keyed;

/// Rotations within this many radians are the same, and within it of a half turn are a half turn.
const SAME_ANGLE: f64 = 1e-9;

impl Keyed for DQuat {
    /// An axis in the world, as long as the angle about it in radians.
    type Change = DVec3;

    fn change_to(self, other: Self) -> DVec3 {
        logarithm(short_way(self, other) * self.conjugate())
    }

    fn size(change: DVec3) -> f64 {
        change.length()
    }

    fn is_same(self, other: Self) -> bool {
        self.change_to(other).length() <= SAME_ANGLE
    }

    fn cubic_to(self, other: Self, [leaving, arriving]: [DVec3; 2], t: f64) -> Self {
        let other = short_way(self, other);
        let handles =
            [Self::from_scaled_axis(leaving / 3.0) * self, Self::from_scaled_axis(arriving / -3.0) * other];
        let mut points = [self, handles[0], handles[1], other];
        for count in (1..4).rev() {
            for index in 0..count {
                let (from, to) = (points[index], points[index + 1]);
                points[index] = Self::from_scaled_axis(logarithm(to * from.conjugate()) * t) * from;
            }
        }
        points[0].normalize()
    }
}

/// `to` or its negative, whichever is nearer `from`. A half turn has no short way, and takes one
/// that depends on neither the signs nor the order of the two.
fn short_way(from: DQuat, to: DQuat) -> DQuat {
    let sign = |rotation: DQuat| {
        let leading = rotation.to_array().into_iter().rfind(|part| part.abs() > SAME_ANGLE);
        leading.map_or(1.0, f64::signum)
    };
    let nearness = from.dot(to);
    to * if nearness.abs() > SAME_ANGLE { nearness.signum() } else { sign(from) * sign(to) }
}

/// The axis times the angle, from 0 to 2π. It keeps its digits for tiny angles, unlike an arccosine.
fn logarithm(rotation: DQuat) -> DVec3 {
    let sine = rotation.xyz().length();
    if sine > 0.0 { rotation.xyz() * (2.0 * sine.atan2(rotation.w) / sine) } else { DVec3::ZERO }
}
