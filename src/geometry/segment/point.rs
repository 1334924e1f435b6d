//! What a segment is like at one place.

use glam::DVec3;

/// A position and its first `N - 1` derivatives by the parameter.
pub(crate) type Jet<const N: usize> = [DVec3; N];

/// The local shape of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// Where the curve is.
    pub position: DVec3,
    /// The unit direction of travel.
    pub tangent: DVec3,
    /// The derivative of the tangent by arc length, which points at the centre of curvature.
    pub curvature_vector: DVec3,
    /// Radians that the osculating plane turns per unit length; zero on a straight.
    pub torsion: f64,
}

impl CurvePoint {
    /// One over the radius of the osculating circle.
    pub fn curvature(&self) -> f64 {
        self.curvature_vector.length()
    }
}
