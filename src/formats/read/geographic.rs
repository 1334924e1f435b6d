//! From latitude and longitude to a local map in metres, or to a globe in kilometres.

use glam::DVec3;

use super::contents::{Part, Recording, Shape};
use super::error::{Notice, ReadError, Result, counted};
use super::track::Track;
use crate::geometry::Sphere;
use crate::number::round_to_step;

/// The WGS 84 ellipsoid, in metres.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// The Earth as a sphere, in kilometres.
const GLOBE: Sphere = Sphere { center: DVec3::ZERO, radius: 6371.0 };

/// Within this many degrees of its origin, a flat map shortens no distance by more than 0.4%.
const LOCAL_DEGREES: f64 = 5.0;

/// Digits below this would only clutter a scene.
const FINEST_METRES: f64 = 1e-4;

/// A place as [`place_on_earth`] takes it: longitude, latitude and metres of elevation, which is NaN
/// if unknown.
pub(super) fn place(latitude: f64, longitude: f64, elevation: Option<f64>) -> Result<DVec3> {
    /// Rounding puts the poles of some maps a hair beyond 90°.
    const SLACK: f64 = 1e-5;
    if latitude.abs() > 90.0 + SLACK {
        let cause = format!("the latitude {latitude:?} is beyond ±90°");
        let remedy = "check that latitude and longitude are not swapped, and are in degrees";
        return Err(ReadError::new(cause, remedy));
    }
    if longitude.abs() > 360.0 + SLACK {
        let cause = format!("the longitude {longitude:?} is beyond ±360°");
        return Err(ReadError::new(cause, "export the file in degrees (WGS 84)"));
    }
    Ok(DVec3::new(longitude, latitude, elevation.unwrap_or(f64::NAN)))
}

/// The `lines` of a file, or failing those its `points` joined in order. The last two words are
/// what the format calls its lines and one such point.
pub(super) fn lines_or_points(
    format: &str,
    mut lines: Vec<Part>,
    points: Vec<DVec3>,
    [line, point]: [&str; 2],
) -> Recording {
    let rest = if lines.is_empty() {
        lines.push(Track { points, ..Track::default() }.into());
        format!("; it has no {line}, so its {point}s are joined in order")
    } else if points.is_empty() {
        String::new()
    } else {
        format!(", without its {}", counted(points.len(), point))
    };
    place_on_earth(lines).noting([Notice::note(format!("read as {format}{rest}"))])
}

/// Turns tracks of [`place`]s into coordinates with Z up.
pub(super) fn place_on_earth(parts: Vec<Part>) -> Recording {
    let mut recording = Recording::new(parts, DVec3::Z);
    let places = || recording.tracks().flat_map(|track| track.points.iter().copied());
    let Some(origin) = places().next() else { return recording };
    let (up, least_cosine) = (vertical(origin), LOCAL_DEGREES.to_radians().cos());
    let is_local = places().all(|place| vertical(place).dot(up) >= least_cosine);
    let has_elevations = places().any(|place| !place.z.is_nan());
    let lacks_elevations = places().any(|place| place.z.is_nan());

    for part in &mut recording.parts {
        match &mut part.shape {
            Shape::Track(track) if is_local => flatten(track, origin),
            Shape::Track(track) => track.points.iter_mut().for_each(|at| *at = vertical(*at) * GLOBE.radius),
            Shape::Curve(_) => {}
        }
    }
    recording.sphere = (!is_local).then_some(GLOBE);
    recording.notices.push(Notice::note(if is_local {
        let (latitude, longitude) = (origin.y, origin.x);
        format!("x and y are metres east and north of latitude {latitude:.6}, longitude {longitude:.6}")
    } else {
        let unused = if has_elevations { ", without elevations" } else { "" };
        format!("too wide for a flat map, so placed on a globe of radius {} km{unused}", GLOBE.radius)
    }));
    if is_local && has_elevations && lacks_elevations {
        let text = "some points have no elevation, and keep that of the nearest earlier point with one";
        recording.notices.push(Notice::note(text));
    }
    recording
}

fn vertical(place: DVec3) -> DVec3 {
    Sphere { radius: 1.0, ..GLOBE }.at_lat_lon(place.y, place.x, DVec3::Z)
}

/// The point of the ellipsoid beneath a place.
fn ground(place: DVec3) -> DVec3 {
    let up = vertical(place);
    let normal_radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * up.z * up.z).sqrt();
    up.with_z(up.z * (1.0 - ECCENTRICITY_SQUARED)) * normal_radius
}

/// Projects onto the plane that touches the ellipsoid at `origin`. Elevation stays as it is, so
/// that level ground is level.
fn flatten(track: &mut Track, origin: DVec3) {
    let (sin, cos) = origin.x.to_radians().sin_cos();
    let east = DVec3::new(-sin, cos, 0.0);
    let (north, start) = (vertical(origin).cross(east), ground(origin));
    let mut elevation = track.points.iter().map(|place| place.z).find(|z| !z.is_nan()).unwrap_or(0.0);
    for point in &mut track.points {
        if !point.z.is_nan() {
            elevation = point.z;
        }
        let offset = ground(*point) - start;
        let [x, y] = [east, north].map(|axis| round_to_step(offset.dot(axis), FINEST_METRES));
        *point = DVec3::new(x, y, elevation);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(places: &[(f64, f64)]) -> Recording {
        let points = places.iter().map(|&(lat, lon)| place(lat, lon, None).unwrap()).collect();
        place_on_earth(vec![Track { points, ..Track::default() }.into()])
    }

    #[test]
    fn a_local_track_is_in_metres_even_across_the_date_line() {
        let recording = placed(&[(45.0, 179.9995), (45.001, 179.9995), (45.0, -179.9995)]);
        let points = &recording.tracks().next().unwrap().points;
        // A degree at 45° is 111,132 m of latitude and 78,847 m of longitude.
        assert!(points[1].abs_diff_eq(DVec3::new(0.0, 111.132, 0.0), 1e-3), "{points:?}");
        assert!(points[2].abs_diff_eq(DVec3::new(78.847, 0.0, 0.0), 1e-3), "{points:?}");
    }

    #[test]
    fn a_wide_track_lies_on_the_globe() {
        let recording = placed(&[(0.0, 90.0), (90.0, 0.0)]);
        assert_eq!(recording.sphere, Some(GLOBE));
        assert!(recording.tracks().next().unwrap().points[0].abs_diff_eq(DVec3::Y * 6371.0, 1e-9));
    }
}
