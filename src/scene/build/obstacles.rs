//! The backdrop as something to keep clear of.

use std::sync::{Arc, OnceLock};

use glam::{DVec3, Mat3};

use super::backdrop::{Backdrop, Scenery};
use crate::geometry::Obstacles;
use crate::geometry::obstacles::{Facet, Speck};
use crate::scene::Scene;

/// A splat that is less opaque than this is haze or a floater, and is in nothing's way.
const FAINTEST_SPLAT: f32 = 0.3;

/// The index of a backdrop, made when it is first needed. Builds with the same backdrop share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LazyObstacles(Arc<OnceLock<Option<Obstacles>>>);

impl LazyObstacles {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Scene {
    /// What could be loaded of the backdrop, in the scene's coordinates, unless none of it is solid.
    ///
    /// The first call can take seconds, and uses the thread pool: make it neither on the window's
    /// thread nor inside a parallel loop.
    pub(crate) fn obstacles(&self) -> Option<&Obstacles> {
        let index = || {
            let triangles = self.backdrop().filter_map(triangles).flatten();
            let points = self.backdrop().filter_map(points).flatten();
            let splats = self.backdrop().filter_map(solid_splats).flatten();
            Some(Obstacles::new(triangles, points, splats)).filter(|obstacles| obstacles.bounds().is_some())
        };
        self.obstacles.0.get_or_init(index).as_ref()
    }

    /// The index of `previous`, if its backdrop is this scene's.
    pub(super) fn obstacles_shared_with(&self, previous: Option<&Self>) -> LazyObstacles {
        let loaded = |scene: &Self| -> Vec<_> {
            scene.backdrop.iter().map(|entry| entry.built.is_some().then_some(entry.revision)).collect()
        };
        let alike = previous.filter(|previous| loaded(previous) == loaded(self));
        alike.map(|previous| previous.obstacles.clone()).unwrap_or_default()
    }
}

fn triangles(Backdrop { scenery, transform, .. }: &Backdrop) -> Option<impl Iterator<Item = Facet>> {
    let Scenery::Model(model) = scenery else { return None };
    let triangles = &model.triangles;
    Some(triangles.indices.iter().enumerate().map(|(number, &indices)| Facet {
        corners: triangles.corners(indices).map(|corner| transform.transform_point3(corner)),
        is_one_sided: triangles.one_sided.get(number) == Some(&true),
    }))
}

fn points(Backdrop { scenery, transform, .. }: &Backdrop) -> Option<impl Iterator<Item = DVec3>> {
    let Scenery::Cloud(cloud) = scenery else { return None };
    Some(cloud.positions.iter().map(|&point| transform.transform_point3(point)))
}

fn solid_splats(Backdrop { scenery, transform, .. }: &Backdrop) -> Option<impl Iterator<Item = Speck>> {
    let Scenery::Splats(splats) = scenery else { return None };
    let linear = transform.matrix3.as_mat3();
    let solid = splats.splats.iter().enumerate().filter(|(_, splat)| splat.opacity >= FAINTEST_SPLAT);
    Some(solid.map(move |(index, splat)| {
        let [xx, xy, xz, yy, yz, zz] = splat.covariance;
        let covariance = Mat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz]);
        Speck {
            center: transform.transform_point3(splats.center(index)),
            covariance: linear * covariance * linear.transpose(),
            opacity: splat.opacity,
        }
    }))
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::scene::build::BuildOptions;
    use crate::scene::source::Source;

    const WALL: &str = "v 0 -9 -1\nv 0 -9 1\nv 0 9 1\nv 0 9 -1\nf 1 2 3 4\n";

    fn built(folder: &Path, curves: &str, backdrop: &str, previous: Option<&Scene>) -> Scene {
        let text = format!("Scene(curves: {{{curves}}}, backdrop: [{backdrop}])");
        Scene::build(Source::from_text("scene", folder, &text).unwrap(), BuildOptions::default(), previous)
    }

    #[test]
    fn the_index_and_a_route_are_kept_until_the_backdrop_moves() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("wall.obj"), WALL).unwrap();
        let path = r#""path": Spline(points: [(-4, 0, 0), (4, 0, 0)], clearance: 0.5)"#;
        let first = built(folder.path(), path, r#""wall.obj""#, None);
        assert!(first.curve("path").unwrap().length() > 8.5);

        let again = built(folder.path(), path, r#""wall.obj""#, Some(&first));
        assert!(again.obstacles().unwrap().is_same(first.obstacles().unwrap()));
        assert!(again.curve("path").unwrap().is_same(first.curve("path").unwrap()));

        let aside = r#"Backdrop(path: "wall.obj", scale: 2, translate: (0, 0, 5))"#;
        let moved = built(folder.path(), path, aside, Some(&again));
        assert_eq!(moved.obstacles().unwrap().distance(DVec3::ZERO), 3.0);
        assert_eq!(moved.curve("path").unwrap().length(), 8.0);
    }

    #[test]
    fn only_a_curve_with_a_clearance_needs_the_backdrop() {
        let folder = tempfile::tempdir().unwrap();
        let curves = r#""free": Spline(points: [(0, 0), (1, 0)]), "held": Spline(points: [(0, 0), (1, 0)], clearance: 1)"#;
        // One splat of size 1, so faint that it is haze.
        let haze = [
            bytemuck::cast_slice(&[0.0_f32, 0.0, 0.0, 1.0, 1.0, 1.0]),
            &[9, 9, 9, 20, 255, 128, 128, 128][..],
        ];
        fs::write(folder.path().join("haze.splat"), haze.concat()).unwrap();
        for (backdrop, cause) in [
            ("", "nothing to keep clear of"),
            (r#""gone.obj""#, "needs the backdrop"),
            (r#""haze.splat""#, "nothing solid"),
        ] {
            let scene = built(folder.path(), curves, backdrop, None);
            assert!(scene.curve("free").is_some() && scene.curve("held").is_none());
            assert!(scene.diagnostics().iter().any(|said| said.message().contains(cause)), "{cause}");
        }
    }

    #[test]
    fn a_faint_splat_is_in_nothings_way() {
        let folder = tempfile::tempdir().unwrap();
        let splat = |x: f32, opacity: u8| {
            let numbers = [x, 0.0, 0.0, 0.1, 0.1, 0.1].map(f32::to_le_bytes);
            [numbers.as_flattened(), &[200, 200, 200, opacity, 255, 128, 128, 128]].concat()
        };
        fs::write(folder.path().join("two.splat"), [splat(1.0, 70), splat(3.0, 250)].concat()).unwrap();
        let scene = built(folder.path(), "", r#"Backdrop(path: "two.splat", scale: 2)"#, None);
        let obstacles = scene.obstacles().unwrap();
        assert_eq!(obstacles.distance(DVec3::ZERO), 6.0);
        let passes =
            |height: f64| obstacles.crossing(DVec3::Y * height, DVec3::new(9.0, height, 0.0)).is_none();
        assert!(!passes(0.2) && passes(0.3));
    }
}
