//! The circle splines that `Spline` and `OnSphere` items describe.

use glam::DVec3;

use super::Context;
use crate::geometry::{Curve, CurveError, Spline};
use crate::scene::Diagnostic;
use crate::scene::description::Up;
use crate::scene::description::curve::{LatLon, OnSphereItem, SplineItem};

/// While one point is being dragged, this builds only the segments round it.
pub(super) fn build(spline: &Spline, context: &mut Context) -> Result<Curve, CurveError> {
    match context.earlier.take() {
        Some(mut curve) => spline.rebuild(&mut curve).map(|()| curve),
        None => spline.build(),
    }
}

pub(crate) fn free(item: &SplineItem) -> Spline {
    let SplineItem { points, closed, blend, ends, sharp, corridor } = item;
    Spline::new(points).closed(*closed).blend(*blend).ends(*ends).sharp(sharp.clone()).corridor(*corridor)
}

pub(crate) fn on_sphere(item: &OnSphereItem, up: Up) -> Result<Spline, Diagnostic> {
    let sphere = item.sphere();
    sphere.check()?;
    let points: Vec<DVec3> = match (&item.points[..], &item.lat_lon[..]) {
        (points @ [_, ..], []) => points.iter().map(DVec3::from).collect(),
        ([], places @ [_, ..]) => {
            check_places(places)?;
            places
                .iter()
                .map(|place| sphere.at_lat_lon(place.latitude, place.longitude, up.vector()))
                .collect()
        }
        _ => return Err(Diagnostic::error("give either `points` or `lat_lon`")),
    };
    let spline = Spline::new(points).on_sphere(sphere).closed(item.closed).blend(item.blend).ends(item.ends);
    Ok(spline.sharp(item.sharp.clone()).corridor(item.corridor))
}

fn check_places(places: &[LatLon]) -> Result<(), Diagnostic> {
    let is_valid = |place: &LatLon| place.latitude.abs() <= 90.0 && place.longitude.is_finite();
    let Some(index) = places.iter().position(|place| !is_valid(place)) else { return Ok(()) };
    let message = format!(
        "point {index} is no place on a sphere; write (latitude, longitude), with the latitude from -90 to 90"
    );
    Err(Diagnostic::error(message).at_element("lat_lon", index))
}

#[cfg(test)]
mod tests {
    use crate::scene::Scene;
    use crate::scene::build::BuildOptions;
    use crate::scene::source::Source;

    #[test]
    fn a_moved_point_gives_the_curve_of_a_new_build() {
        let scene = |height: f64, previous| {
            let points: String =
                (0..20).map(|k| format!("({k}, {}),", if k == 9 { height } else { 0.0 })).collect();
            let text = format!(r#"Scene(curves: {{"path": Spline(points: [{points}])}})"#);
            Scene::build(
                Source::from_text("scene", "".as_ref(), &text).unwrap(),
                BuildOptions::default(),
                previous,
            )
        };
        let straight = scene(0.0, None);
        let [moved, fresh] =
            [Some(&straight), None].map(|previous| scene(0.4, previous).curve("path").unwrap().clone());
        assert_eq!((moved.segments(), moved.length()), (fresh.segments(), fresh.length()));
        assert_eq!(straight.curve("path").unwrap().length(), 19.0);
    }
}
