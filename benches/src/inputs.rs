//! The seeded inputs that all contestants share.

use arcrail::glam::DVec3;
use curvo::prelude::{Interpolation, NurbsCurve3D};
use fastrand::Rng;
use nalgebra::Point3;

/// A wandering path whose legs are 0.7 to 1.3 long, and turn by about 20° at each point.
pub fn path(count: usize) -> Vec<DVec3> {
    wander(count, DVec3::ONE)
}

/// The same kind of path in the XY plane.
pub fn flat_path(count: usize) -> Vec<DVec3> {
    wander(count, DVec3::new(1.0, 1.0, 0.0))
}

fn wander(count: usize, freedom: DVec3) -> Vec<DVec3> {
    let mut random = Rng::with_seed(7);
    let (mut at, mut heading) = (DVec3::ZERO, DVec3::X);
    let step = |_| {
        let push = DVec3::new(random.f64(), random.f64(), random.f64()) - 0.5;
        heading = (heading + 0.9 * push * freedom).normalize();
        at += heading * (0.7 + 0.6 * random.f64());
        at
    };
    (0..count).map(step).collect()
}

pub fn curvo_through(points: &[DVec3]) -> NurbsCurve3D<f64> {
    let points: Vec<_> = points.iter().map(|point| Point3::from(point.to_array())).collect();
    NurbsCurve3D::interpolate(&points, 3).unwrap()
}
