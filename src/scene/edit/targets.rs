//! The points that a camera looks at, as things to drag.

use std::ops::Range;

use glam::DVec3;

use crate::geometry::Bounds;
use crate::scene::description::camera::LookAtItem;
use crate::scene::description::{Description, Point};

/// Views of one subject record targets that differ by rounding: up to this share of the path's size.
const SAME_SUBJECT: f64 = 1e-3;

/// A point, and the keys in a row that look at it. A `look_at` has none.
struct SharedTarget {
    position: DVec3,
    keys: Range<usize>,
}

impl Description {
    pub(super) fn targets(&self, camera: &str) -> Vec<DVec3> {
        self.shared_targets(camera).iter().map(|target| target.position).collect()
    }

    /// Moves one of [`Self::targets`], for all the keys that share it.
    pub(super) fn move_target(&mut self, camera: &str, index: usize, to: DVec3) {
        let keys = self.shared_targets(camera).swap_remove(index).keys;
        let camera = &mut self.cameras[camera];
        match &mut camera.look_at {
            Some(look_at) => *look_at = LookAtItem::Point([Point(to)]),
            None => camera.keys[keys].iter_mut().for_each(|key| key.target = key.target.and(Some(to))),
        }
    }

    fn shared_targets(&self, camera: &str) -> Vec<SharedTarget> {
        let Some(camera) = self.cameras.get(camera) else { return Vec::new() };
        match camera.look_at {
            Some(LookAtItem::Point([Point(position)])) => return vec![SharedTarget { position, keys: 0..0 }],
            Some(LookAtItem::Curve(_)) => return Vec::new(),
            None => {}
        }
        let points = self
            .curves
            .get(&camera.path)
            .and_then(|path| path.listed())
            .map_or(&[][..], |(points, _)| points);
        let reach = SAME_SUBJECT * Bounds::around(points.iter().copied()).map_or(0.0, |bounds| bounds.size());
        let mut targets: Vec<SharedTarget> = Vec::new();
        for (index, position) in
            camera.keys.iter().enumerate().filter_map(|(index, key)| Some((index, key.target?)))
        {
            match targets.last_mut().filter(|last| last.position.distance(position) <= reach) {
                Some(last) => last.keys.end = index + 1,
                None => targets.push(SharedTarget { position, keys: index..index + 1 }),
            }
        }
        targets
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::description::ItemKind;
    use crate::scene::text::parse::parse;

    #[test]
    fn keys_that_share_a_subject_move_it_together() {
        let mut scene = parse(
            r#"Scene(curves: {"p": Spline(points: [(9, 0), (0, 9), (-9, 0), (0, -9)])}, cameras: {"c": Camera(path: "p", keys: [
                Key(point: 0, target: (0, 0, 1)), Key(point: 1), Key(point: 2, target: (0, 0, 1.0001)), Key(point: 3, target: (5, 0)),
            ])})"#,
        )
        .unwrap();
        let camera = ItemKind::Camera.named("c");
        assert_eq!(scene.handles(&camera).unwrap().positions, [DVec3::Z, DVec3::X * 5.0]);
        scene.move_point(&camera, 0, DVec3::Y).unwrap();
        let targets: Vec<_> = scene.cameras["c"].keys.iter().map(|key| key.target).collect();
        assert_eq!(targets, [Some(DVec3::Y), None, Some(DVec3::Y), Some(DVec3::X * 5.0)]);
    }
}
