//! Spheres for curves to lie on.

use glam::DVec3;

use super::CurveError;
use super::points::{check_positive, is_in_range};

/// A sphere for a [`Spline`](crate::geometry::Spline) to lie on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Sphere {
    /// The centre.
    pub center: DVec3,
    /// The radius.
    pub radius: f64,
}

impl Sphere {
    /// The point at a latitude and longitude in degrees, with north along `pole`.
    ///
    /// Longitude 0 faces +X, or +Y if that is the pole, and grows anticlockwise seen from the north.
    pub fn at_lat_lon(&self, latitude: f64, longitude: f64, pole: DVec3) -> DVec3 {
        let (north, meridian) = north_and_meridian(pole);
        let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
        let outward = (meridian * cos_lon + north.cross(meridian) * sin_lon) * cos_lat + north * sin_lat;
        self.center + outward * self.radius
    }

    /// The inverse of [`Self::at_lat_lon`].
    pub(crate) fn lat_lon(&self, point: DVec3, pole: DVec3) -> [f64; 2] {
        let (north, meridian) = north_and_meridian(pole);
        let [x, y, z] = [meridian, north.cross(meridian), north].map(|axis| axis.dot(point - self.center));
        [z.atan2(x.hypot(y)), y.atan2(x)].map(f64::to_degrees)
    }

    pub(crate) fn check(&self) -> Result<(), CurveError> {
        check_positive("radius", self.radius)?;
        if is_in_range(self.center) { Ok(()) } else { Err(CurveError::CenterOutOfRange) }
    }

    /// The nearest point of the sphere, unless `point` is its centre.
    pub(crate) fn project(&self, point: DVec3) -> Option<DVec3> {
        Some(self.center + (point - self.center).try_normalize()? * self.radius)
    }

    /// The unit direction in which the shortest route leaves `from`, unless `to` is opposite.
    pub(crate) fn heading(&self, from: DVec3, to: DVec3) -> Option<DVec3> {
        /// Nearer to opposite than this many radians, rounding would choose the route.
        const OPPOSITE: f64 = 1e-9;
        let chord = to - from;
        let level = chord.reject_from(from - self.center);
        (level.length() > OPPOSITE * chord.length()).then(|| level.normalize())
    }

    /// The distance from `point` to the shortest route between two points of the sphere.
    pub(crate) fn distance_to_route(&self, point: DVec3, start: DVec3, end: DVec3) -> f64 {
        let [at, from, to] = [point, start, end].map(|p| p - self.center);
        let axis = from.cross(end - start).normalize_or_zero();
        let foot = (at - axis * at.dot(axis)).normalize_or_zero() * self.radius;
        if from.cross(foot).dot(axis) > 0.0 && foot.cross(to).dot(axis) > 0.0 {
            at.distance(foot)
        } else {
            at.distance(from).min(at.distance(to))
        }
    }
}

fn north_and_meridian(pole: DVec3) -> (DVec3, DVec3) {
    let north = pole.normalize_or(DVec3::Y);
    (north, DVec3::X.reject_from_normalized(north).normalize_or(DVec3::Y))
}
