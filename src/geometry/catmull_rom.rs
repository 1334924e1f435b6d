//! The centripetal Catmull-Rom spline, which most tools use, for comparison with circle splines.
//!
//! Knots are spaced by the square root of each chord. The tangent at a point is that of the
//! parabola through it and its neighbours, and an open end mirrors its neighbour. It is C1 only.

use glam::DVec3;

use crate::geometry::bezier::Bezier;

/// The spline through `points`, as a chain of cubics. Repeated points count once.
pub(crate) fn catmull_rom(points: &[DVec3], closed: bool) -> Bezier {
    let mut knots = points.to_vec();
    knots.dedup();
    if closed && knots.first() == knots.last() {
        knots.pop();
    }
    let (&[first, second, ..], &[.., before_last, last]) = (&knots[..], &knots[..]) else {
        return Bezier::new(knots);
    };
    if closed {
        knots.insert(0, last);
        knots.extend([first, second]);
    } else {
        knots.insert(0, first * 2.0 - second);
        knots.push(last * 2.0 - before_last);
    }
    let cubics = knots.array_windows().flat_map(|&[a, b, c, d]| [handle(a, b, c), handle(d, c, b), c]);
    Bezier::new([first].into_iter().chain(cubics))
}

/// The control point beside `at`, on the cubic that leads to `next`.
fn handle(previous: DVec3, at: DVec3, next: DVec3) -> DVec3 {
    let (behind, ahead) = (at.distance(previous).sqrt(), at.distance(next).sqrt());
    let velocity = ((at - previous) * (ahead / behind) + (next - at) * (behind / ahead)) / (behind + ahead);
    at + velocity * ahead / 3.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::curve::Location;
    use crate::geometry::testing::assert_near;

    #[test]
    fn it_matches_the_pyramid_of_barry_and_goldman() {
        let points = [[0.0, 0.0, 0.0], [1.0, 3.0, 0.5], [1.2, 3.1, 1.0], [6.0, 0.0, -2.0]].map(DVec3::from);
        let mut knots = [0.0; 4];
        (1..4).for_each(|at| knots[at] = knots[at - 1] + points[at].distance(points[at - 1]).sqrt());
        let u = 0.3;
        let time = knots[1] + u * (knots[2] - knots[1]);
        let mix = |a: DVec3, b: DVec3, from: usize, to: usize| {
            a.lerp(b, (time - knots[from]) / (knots[to] - knots[from]))
        };
        let [a, b, c] = [0, 1, 2].map(|at| mix(points[at], points[at + 1], at, at + 1));
        let expected = mix(mix(a, b, 0, 2), mix(b, c, 1, 3), 1, 2);
        for closed in [false, true] {
            let curve = catmull_rom(&points, closed).build().unwrap();
            assert_eq!(curve.is_closed(), closed);
            assert_near(curve.position_at(Location { segment: 1, u }).distance(expected), 0.0, 1e-12);
        }
    }
}
