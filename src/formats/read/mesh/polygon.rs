//! Cutting a face into triangles. A plain fan would close the doorway in a wall.

use glam::{DVec2, DVec3};

/// Clipping takes time by the square of the corners at best. Larger faces are the caps of round
/// things, and are left to the fan.
const MOST_CLIPPED: usize = 512;

/// Appends two triangles fewer than there are `corners`, which are indices of `positions`.
pub(super) fn triangulate(corners: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    let clipped =
        (4..=MOST_CLIPPED).contains(&corners.len()).then(|| clip_ears(corners, positions, triangles));
    let rest = clipped.as_deref().unwrap_or(corners);
    triangles.extend(rest[1..].windows(2).map(|edge| [rest[0], edge[0], edge[1]]));
}

/// Cuts off corners until the rest is convex, or crosses itself, and returns that rest.
fn clip_ears(corners: &[u32], positions: &[DVec3], triangles: &mut Vec<[u32; 3]>) -> Vec<u32> {
    let place = |corner: u32| positions[corner as usize] - positions[corners[0] as usize];
    let area: DVec3 = corners.windows(2).map(|edge| place(edge[0]).cross(place(edge[1]))).sum();
    let (across, along) = area.normalize_or(DVec3::Z).any_orthonormal_pair();
    let flat = |&corner: &u32| (corner, DVec2::new(place(corner).dot(across), place(corner).dot(along)));
    let mut ring: Vec<(u32, DVec2)> = corners.iter().map(flat).collect();
    let left_of = |a: DVec2, b: DVec2, point: DVec2| (b - a).perp_dot(point - a);
    let mut start = 0;
    while ring.len() > 3 {
        let count = ring.len();
        let around = |tip: usize| [tip + count - 1, tip, tip + 1].map(|k| ring[k % count]);
        let turn = |tip| {
            let [(_, a), (_, b), (_, c)] = around(tip);
            left_of(a, b, c)
        };
        if (0..count).all(|tip| turn(tip) >= 0.0) {
            break;
        }
        let is_ear = |&tip: &usize| {
            let [(_, a), (_, b), (_, c)] = around(tip);
            let is_inside =
                |point| [(a, b), (b, c), (c, a)].iter().all(|&(a, b)| left_of(a, b, point) >= 0.0);
            turn(tip) > 0.0 && !ring.iter().any(|&(_, point)| ![a, b, c].contains(&point) && is_inside(point))
        };
        let Some(tip) = (start..start + count).find(is_ear) else { break };
        triangles.push(around(tip).map(|(corner, _)| corner));
        start = tip % count;
        ring.remove(start);
    }
    ring.into_iter().map(|(corner, _)| corner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wall_keeps_its_doorway_from_every_starting_corner_and_either_side() {
        let outline = [[0, 0], [1, 0], [1, 2], [2, 2], [2, 0], [4, 0], [4, 3], [0, 3]];
        let positions = outline.map(|[y, z]| DVec3::new(7.0, y.into(), z.into()));
        for start in 0..16 {
            let mut corners: Vec<u32> = (0..8).map(|k| (k + start) % 8).collect();
            if start >= 8 {
                corners.reverse();
            }
            let mut triangles = Vec::new();
            triangulate(&corners, &positions, &mut triangles);
            let area = |triangle: &[u32; 3]| {
                let [a, b, c] = triangle.map(|corner| positions[corner as usize]);
                0.5 * (b - a).cross(c - a).length()
            };
            assert_eq!((triangles.len(), triangles.iter().map(area).sum::<f64>()), (6, 10.0), "{corners:?}");
        }
    }
}
