//! Where two triangles meet.

use glam::DVec3;

/// The corners of what two triangles share, if they pass through each other, or lie on each other,
/// by more than `depth`. Neighbours, which share a corner, never do.
pub(super) fn meeting([first, second]: [[DVec3; 3]; 2], depth: f64) -> Option<Vec<DVec3>> {
    if first.iter().any(|corner| second.contains(corner)) {
        return None;
    }
    let heights = |[a, b, c]: [DVec3; 3], other: [DVec3; 3]| {
        let (normal, area) = (b - a).cross(c - a).normalize_and_length();
        // A sliver has no plane to speak of.
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        (area > depth * longest).then(|| (normal, DVec3::from(other.map(|corner| (corner - a).dot(normal)))))
    };
    let straddles = |heights: DVec3| heights.min_element() < -depth && heights.max_element() > depth;
    let (normal, over_first) = heights(first, second)?;
    let is_level = over_first.abs().max_element() <= depth;
    if !is_level && !straddles(over_first) {
        return None;
    }
    let (_, over_second) = heights(second, first)?;
    let shared = if is_level && over_second.abs().max_element() <= depth {
        overlap([first, second], normal, depth)
    } else if !is_level && straddles(over_second) {
        piercings(first, second, over_first).chain(piercings(second, first, over_second)).collect()
    } else {
        return None;
    };
    (!shared.is_empty()).then_some(shared)
}

/// Where the sides of `other`, whose corners have these `heights` over `triangle`, pass through it.
fn piercings(triangle: [DVec3; 3], other: [DVec3; 3], heights: DVec3) -> impl Iterator<Item = DVec3> {
    /// Two like tubes meet exactly edge on edge, which rounding must not hide.
    const ON_EDGE: f64 = 1e-6;
    let sides =
        [[0, 1], [1, 2], [2, 0]].into_iter().filter(move |&[a, b]| (heights[a] < 0.0) != (heights[b] < 0.0));
    sides
        .map(move |[a, b]| other[a].lerp(other[b], heights[a] / (heights[a] - heights[b])))
        .filter(move |&point| weights(triangle, point).min_element() >= -ON_EDGE)
}

/// The part of the second triangle that lies more than `depth` inside the first, in whose plane it is.
fn overlap([first, second]: [[DVec3; 3]; 2], normal: DVec3, depth: f64) -> Vec<DVec3> {
    // What is left of `second` inside each side of `first`, moved in by the depth.
    let mut inside = second.to_vec();
    for side in 0..3 {
        let inward = normal.cross(first[(side + 1) % 3] - first[side]).normalize();
        let height = |point: DVec3| (point - first[side]).dot(inward) - depth;
        let mut kept = Vec::new();
        for (&from, &to) in inside.iter().zip(inside.iter().cycle().skip(1)) {
            let [a, b] = [from, to].map(height);
            kept.extend((a > 0.0).then_some(from));
            kept.extend(((a > 0.0) != (b > 0.0)).then(|| from.lerp(to, a / (a - b))));
        }
        inside = kept;
    }
    inside
}

/// The barycentric coordinates of a `point` in the plane of a triangle.
pub(super) fn weights([a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = (b - a).cross(c - a);
    DVec3::from([[b, c], [c, a], [a, b]].map(|[from, to]| (from - point).cross(to - point).dot(normal)))
        / normal.length_squared()
}
