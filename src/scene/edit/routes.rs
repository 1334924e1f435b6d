//! Turning a route into points that can be edited.

use super::Edited;
use crate::geometry::Curve;
use crate::scene::Diagnostic;
use crate::scene::description::{CurveItem, Description};

impl CurveItem {
    /// The distance that it keeps from the backdrop.
    pub(crate) fn clearance(&self) -> Option<f64> {
        match self {
            Self::Spline(spline) => spline.clearance,
            Self::File(file) => file.clearance,
            _ => None,
        }
    }
}

impl Description {
    /// Lists the points that routing added to the curve `name`, which is `built`, and routes it no more.
    /// Keys stay where they are on it.
    pub(crate) fn fix_route(&mut self, name: &str, built: Option<&Curve>) -> Edited {
        let (Some(CurveItem::Spline(spline)), Some(route)) =
            (self.curves.get_mut(name), built.and_then(Curve::route))
        else {
            return Err(Diagnostic::error("this curve has no route; give it a `clearance` that it can keep"));
        };
        *spline = route.spline.clone();
        for key in
            self.cameras.values_mut().filter(|camera| camera.path == name).flat_map(|camera| &mut camera.keys)
        {
            // One past the last point is a loop's return to its start.
            key.point = route.given.get(key.point).copied().unwrap_or(spline.points.len());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::scene::Scene;

    #[test]
    fn a_route_as_plain_points_is_the_same_curve_with_its_keys_in_place() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("wall.obj"), "v 0 -9 -1\nv 0 -9 1\nv 0 9 1\nv 0 9 -1\nf 1 2 3 4\n")
            .unwrap();
        let text = r#"Scene(curves: {"a": Spline(points: [(-5, 0), (5, 0), (9, 1)], clearance: 0.5)},
            cameras: {"c": Camera(path: "a", keys: [Key(point: 1, time: 3)])}, backdrop: ["wall.obj"])"#;
        let routed = Scene::parse(text, folder.path()).unwrap();
        let mut source = routed.source.clone();
        Arc::make_mut(&mut source.description).fix_route("a", routed.curve("a")).unwrap();
        let plain = Scene::build_whole(source, routed.options).unwrap();
        assert!(plain.curve("a").unwrap().control_points().len() > 3);
        for time in [1.0, 3.0, 8.0] {
            let [before, after] =
                [&routed, &plain].map(|scene| scene.camera("c").unwrap().pose(time).position);
            assert!(before.distance(after) < 1e-6, "at {time}");
        }
    }
}
