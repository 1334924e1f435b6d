//! What adding or removing a point means in a chain of cubics, which must keep 3n+1 of them.

use glam::DVec3;

/// Splits the cubic that holds the leg before `index`, where it passes nearest to `near`. The
/// shape stays. Returns the cubic's first index, and the five points between its ends.
pub(super) fn split(points: &[DVec3], index: usize, near: Option<DVec3>) -> (usize, [DVec3; 5]) {
    /// Enough to put a joint within a pixel or two of a click.
    const SAMPLES: u32 = 256;
    let first = (index - 1) / 3 * 3;
    let halves = |u: f64| {
        let [a, b, c] = [0, 1, 2].map(|leg| points[first + leg].lerp(points[first + leg + 1], u));
        let [d, e] = [a.lerp(b, u), b.lerp(c, u)];
        [a, d, d.lerp(e, u), e, c]
    };
    let nearest = |near: DVec3| {
        let miss = |u: &f64| halves(*u)[2].distance_squared(near);
        (1..SAMPLES)
            .map(|step| f64::from(step) / f64::from(SAMPLES))
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
    };
    (first, halves(near.and_then(nearest).unwrap_or(0.5)))
}

/// The other three control points of a cubic that leaves `end` smoothly and runs to `target`.
pub(super) fn continuation(end: DVec3, handle: DVec3, target: DVec3) -> [DVec3; 3] {
    let leaving = end + (end - handle).normalize_or_zero() * end.distance(target) / 3.0;
    [leaving, leaving.midpoint(target), target]
}

/// The joint that a control point belongs to.
pub(super) fn joint_of(index: usize) -> usize {
    (index + 1) / 3 * 3
}

/// The points that move with `index`: a joint takes its handles, and on a loop its twin, along.
pub(super) fn companions(index: usize, count: usize, closed: bool) -> Vec<usize> {
    let last = count - 1;
    match index {
        _ if !index.is_multiple_of(3) => Vec::new(),
        _ if closed && (index == 0 || index == last) => vec![1, last - 1, last - index],
        _ => index.checked_sub(1).into_iter().chain((index < last).then_some(index + 1)).collect(),
    }
}
