//! What must hold for any input: finite geometry, or an error that says something.

use std::sync::Once;

use arcrail::scene::{Scene, SceneError};

/// Keeps all work on the calling thread, where the fuzzer can tell which input caused it.
pub fn use_one_thread() {
    static START: Once = Once::new();
    START.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap()
    });
}

pub fn check(outcome: Result<Scene, SceneError>) {
    const SHARES: [f64; 5] = [0.0, 0.17, 0.5, 0.83, 1.0];
    let scene = match outcome {
        Ok(scene) => scene,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for (name, curve) in scene.curves() {
        assert!(curve.length().is_finite() && curve.max_curvature().is_finite(), "curve {name}");
        for point in SHARES.map(|share| curve.point(share * curve.length())) {
            let is_finite =
                [point.position, point.tangent, point.curvature_vector].iter().all(|v| v.is_finite());
            assert!(is_finite && point.torsion.is_finite(), "curve {name}: {point:?}");
        }
    }
    for (name, region) in scene.regions() {
        let is_sound = region.area().is_finite() && region.loops().all(|curve| curve.is_closed());
        assert!(is_sound, "region {name}");
    }
    for (name, surface) in scene.surfaces() {
        let mesh = surface.mesh();
        assert!(
            mesh.positions.iter().chain(&mesh.normals).flatten().all(|x| x.is_finite()),
            "surface {name}"
        );
    }
    for (name, flight) in scene.cameras() {
        for pose in SHARES.map(|share| flight.pose(share * flight.seconds())) {
            let is_sound = pose.position.is_finite() && pose.rotation.is_normalized();
            assert!(is_sound && pose.fov > 0.0 && pose.fov < 180.0, "camera {name}: {pose:?}");
        }
    }
}
