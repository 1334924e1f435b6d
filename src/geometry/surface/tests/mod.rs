//! Surfaces against closed forms, and the invariants of their meshes.

mod flaws;
mod lofts;
mod prism;
mod rounding;
mod sweep;
mod two_rail;

use glam::{DVec3, Vec3};

use super::*;
use crate::geometry::testing::assert_near;
use crate::geometry::{Corner, Curve, Rounded, Spline, Transition};

fn polyline(points: &[[f64; 3]], radius: f64) -> Rounded {
    Rounded::new(points.iter().copied()).radius(Corner::Radius(radius)).transition(Transition::Exact)
}

/// Along -Z, so that a profile's x and y are the world's.
fn straight(length: f64) -> Curve {
    Spline::new([DVec3::ZERO, DVec3::NEG_Z * length]).build().unwrap()
}

fn circle(radius: f64, z: f64) -> Curve {
    let points = [DVec3::X, DVec3::Y, DVec3::NEG_X, DVec3::NEG_Y].map(|point| (point * radius).with_z(z));
    Spline::new(points).closed(true).build().unwrap()
}

fn trefoil() -> Curve {
    let at = |t: f64| [t.sin() + 2.0 * (2.0 * t).sin(), t.cos() - 2.0 * (2.0 * t).cos(), -(3.0 * t).sin()];
    Spline::new((0..18).map(|k| at(std::f64::consts::TAU * f64::from(k) / 18.0)))
        .closed(true)
        .build()
        .unwrap()
}

fn vertices(mesh: &SurfaceMesh) -> impl Iterator<Item = (DVec3, DVec3)> {
    let widen = |single: &[f32; 3]| Vec3::from(*single).as_dvec3();
    mesh.positions.iter().zip(&mesh.normals).map(move |(at, normal)| (mesh.origin + widen(at), widen(normal)))
}

/// The corners, the middles of the edges and the centre of every triangle.
fn points_on(mesh: &SurfaceMesh) -> impl Iterator<Item = DVec3> {
    mesh.triangles().flat_map(|triangle| {
        let [a, b, c] = triangle.map(|corner| mesh.origin + corner.as_dvec3());
        [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0]
    })
}

/// Checks that no triangle lacks area, and that each faces the way of its vertices' unit normals.
#[track_caller]
fn assert_sound(surface: &Surface) -> SurfaceMesh {
    let mesh = surface.mesh();
    assert_eq!(surface.notices(), []);
    assert_eq!(mesh.degenerate_triangles(), 0);
    for (corners, triangle) in mesh.indices.chunks(3).zip(mesh.triangles()) {
        for normal in corners.iter().map(|&vertex| Vec3::from(mesh.normals[vertex as usize]).as_dvec3()) {
            assert_near(normal.length(), 1.0, 1e-6);
            assert!(
                normal.dot(area_vector(triangle).normalize()) > 0.7,
                "{triangle:?} does not face {normal}"
            );
        }
    }
    mesh
}

/// Also checks that the mesh is closed round `volume`, to within a `share` of that.
#[track_caller]
fn assert_solid(surface: &Surface, volume: f64, share: f64) -> SurfaceMesh {
    let mesh = assert_sound(surface);
    assert!(mesh.is_watertight());
    assert_near(mesh.volume() / volume, 1.0, share);
    mesh
}
