//! Levelling a reconstruction that lies askew. Only the scene's `up` changes, so exports stay in
//! the coordinates of the user's files.

use glam::{DQuat, DVec3};

use super::backdrop::upright;
use crate::formats::read::up_of_cameras;
use crate::scene::description::{BackdropItem, Description, Up};
use crate::scene::{Diagnostic, Scene};

/// The up of the level plane through three points, on the side where the `eye` is.
pub(crate) fn up_from_points([a, b, c]: [DVec3; 3], eye: DVec3) -> Result<Up, Diagnostic> {
    /// Points whose triangle is lower than this share of its length leave the plane to chance.
    const LEAST_HEIGHT: f64 = 0.01;
    let normal = (b - a).cross(c - a);
    let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
    if normal.length() > LEAST_HEIGHT * longest * longest {
        Ok(Up::along(if normal.dot(eye - a) < 0.0 { -normal } else { normal }))
    } else {
        Err(Diagnostic::error(
            "the three points are nearly in line; pick points that are spread over the floor",
        ))
    }
}

impl Scene {
    /// The up that the photographs of the backdrop were taken with, or failing those the views that are keyed.
    pub(crate) fn up_from_cameras(&self) -> Result<Up, Diagnostic> {
        let mut rotations: Vec<DQuat> = self.photos().map(|photo| photo.pose.rotation).collect();
        if rotations.is_empty() {
            let keys = self.source.description.cameras.values().flat_map(|camera| &camera.keys);
            rotations.extend(keys.filter_map(|key| Some(key.rotation?.normalize())));
        }
        up_of_cameras(&rotations).map(Up::along).ok_or_else(|| {
            Diagnostic::error(
                "the scene has no photographs that tell which way is up; pick three points on the floor",
            )
        })
    }

    /// Gives this scene's `description` a new up, and leaves every backdrop where it is. A glTF
    /// model would otherwise be stood upright anew.
    pub(crate) fn level(&self, description: &mut Description, up: Up) {
        let undo = upright(description.up) * upright(up).inverse();
        for (item, entry) in description.backdrop.iter_mut().zip(&self.backdrop) {
            if upright(description.up) != upright(up)
                && entry.built.as_ref().is_some_and(|built| built.scenery.is_gltf())
            {
                *item = BackdropItem::placed(item.path.clone(), item.placement() * undo);
            }
        }
        description.up = up;
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::scene::text::print::print;

    fn scene(text: &str) -> Scene {
        Scene::parse(text, Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/formats")).unwrap()
    }

    fn levelled(before: &Scene, up: Up) -> Scene {
        let mut description = Description::clone(&before.source.description);
        before.level(&mut description, up);
        scene(&print(&description).unwrap())
    }

    #[test]
    fn photographs_level_a_scene_and_it_stays_level_once_saved() {
        let askew = scene(
            r#"Scene(backdrop: [Backdrop(path: "cases/record3d/transforms.json", rotate: (30, 0, 0))])"#,
        );
        let saved = levelled(&askew, askew.up_from_cameras().unwrap());
        assert!(saved.up().abs_diff_eq(DVec3::new(0.0, 0.75_f64.sqrt(), 0.5), 1e-3), "{}", saved.up());
        assert!(saved.photos().eq(askew.photos()) && saved.photos().count() == 12);
        assert!(scene("Scene()").up_from_cameras().is_err());
    }

    #[test]
    fn three_points_give_the_side_that_they_are_seen_from() {
        let floor = [DVec3::ZERO, DVec3::X, DVec3::new(0.0, 3.0, 4.0)];
        let up = |eye| up_from_points(floor, eye).unwrap().vector();
        assert!(up(DVec3::Z).abs_diff_eq(DVec3::new(0.0, -0.8, 0.6), 1e-12) && up(DVec3::Y) == -up(DVec3::Z));
        assert!(up_from_points([DVec3::ZERO, DVec3::X, DVec3::new(2.0, 1e-3, 0.0)], DVec3::Z).is_err());
    }

    #[test]
    fn a_gltf_model_stands_upright_on_every_axis_and_does_not_move_when_levelled() {
        for up in ["Y", "Z", "MinusY", "MinusZ"] {
            let placed = r#"Backdrop(path: "triangle.glb", scale: 2, translate: (1, 2, 3))"#;
            let before = scene(&format!("Scene(up: {up}, backdrop: [{placed}])"));
            let transform = |scene: &Scene| scene.backdrop().next().unwrap().transform;
            assert!(
                transform(&before).transform_vector3(DVec3::Y).abs_diff_eq(2.0 * before.up(), 1e-12),
                "{up}"
            );
            for new in [DVec3::ONE, DVec3::Z] {
                assert!(
                    transform(&levelled(&before, Up::along(new))).abs_diff_eq(transform(&before), 1e-9),
                    "{up}"
                );
            }
        }
    }
}
