//! One cubic Bézier curve.

use std::array::from_fn;

use glam::DVec3;

use super::Jet;

/// A cubic by its four control points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cubic(pub [DVec3; 4]);

impl Cubic {
    /// De Casteljau's scheme on the legs, which keeps derivatives exact far from the origin.
    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let [p0, p1, p2, p3] = self.0;
        let [first, second, third] = [p1 - p0, p2 - p1, p3 - p2];
        let (early, late) = (first.lerp(second, u), second.lerp(third, u));
        let heading = early.lerp(late, u);
        from_fn(|order| match order {
            0 if u == 1.0 => p3,
            0 => p0 + (first + early + heading) * u,
            1 => 3.0 * heading,
            2 => 6.0 * (late - early),
            _ => 6.0 * (first - 2.0 * second + third),
        })
    }
}
