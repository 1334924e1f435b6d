//! Rotations as keyed values.
//!
//! A leg is a cubic Bézier curve on the sphere of quaternions, by de Casteljau's construction with
//! great arcs for lines (Shoemake). Unlike a product of exponentials, it is the same curve backward.
//! In a smooth shot, the turn made so far is applied to the key on each side, and the two results are
//! blended. Each is smooth across its own key, so the acceleration is continuous there.

use glam::{DQuat, DVec3};

use super::keyed::{Keyed, KeyedLeg};
use super::trace::smoother_step;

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

    fn cubic(KeyedLeg { from, change, .. }: KeyedLeg<Self>, [leaving, arriving]: [DVec3; 2], t: f64) -> Self {
        let to = Self::from_scaled_axis(change) * from;
        let handles =
            [Self::from_scaled_axis(leaving / 3.0) * from, Self::from_scaled_axis(arriving / -3.0) * to];
        let mut points = [from, handles[0], handles[1], to];
        for count in (1..4).rev() {
            for index in 0..count {
                let (from, to) = (points[index], points[index + 1]);
                points[index] = Self::from_scaled_axis(logarithm(to * from.conjugate()) * t) * from;
            }
        }
        points[0].normalize()
    }

    fn part_way(KeyedLeg { from, to, change }: KeyedLeg<Self>, made: DVec3, t: f64) -> Self {
        let (leaving, arriving) =
            (Self::from_scaled_axis(made) * from, Self::from_scaled_axis(made - change) * to);
        (Self::from_scaled_axis(leaving.change_to(arriving) * smoother_step(t)) * leaving).normalize()
    }

    /// A half turn between a quaternion and its negative is halfway round a whole turn.
    fn changes(values: &[Self]) -> Vec<DVec3> {
        let mut changes: Vec<_> = values.array_windows().map(|[from, to]| from.change_to(*to)).collect();
        for (leg, [first, middle, last]) in values.array_windows().enumerate() {
            if first.dot(*middle).abs() <= SAME_ANGLE && first.abs_diff_eq(-*last, SAME_ANGLE) {
                changes[leg + 1] = changes[leg];
            }
        }
        changes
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
