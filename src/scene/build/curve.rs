//! Building any kind of curve.

use std::sync::Arc;

use glam::DVec3;

use super::{Context, Entries, Item};
use crate::geometry::curve::error::place;
use crate::geometry::{Curve, CurveError, Spline};
use crate::scene::description::curve::{LatLon, OffsetItem, OnSphereItem};
use crate::scene::description::{CurveItem, ItemKind, Items, Up};
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene, Severity};

/// What only the construction of a particular kind of curve knows. The report describes the figures.
#[derive(Clone, Debug, Default)]
pub(crate) struct CurveFacts {
    pub radii: Option<Vec<f64>>,
    pub max_point_distance: Option<f64>,
    /// Of an arc-spline: the polyline that it rounds. A loop's ends with its first corner again.
    pub frame: Option<Arc<[DVec3]>>,
}

#[derive(Clone, Debug)]
pub(crate) struct BuiltCurve {
    pub curve: Curve,
    pub facts: CurveFacts,
}

impl From<Curve> for BuiltCurve {
    fn from(curve: Curve) -> Self {
        Self { curve, facts: CurveFacts::default() }
    }
}

impl From<CurveError> for Diagnostic {
    fn from(error: CurveError) -> Self {
        Self::error(&error).at_field(error.field()).at_element("points", error.point())
    }
}

impl Item for CurveItem {
    const KIND: ItemKind = ItemKind::Curve;
    type Built = BuiltCurve;

    fn described(source: &Source) -> &Items<Self> {
        &source.description.curves
    }

    fn entries(scene: &Scene) -> &Entries<BuiltCurve> {
        &scene.curves
    }

    fn build(&self, context: &mut Context) -> Result<BuiltCurve, Diagnostic> {
        let built: BuiltCurve = match self {
            Self::Spline(item) if item.points.is_empty() => {
                return Err(Diagnostic::error("the field `points` is missing or empty; list at least two"));
            }
            Self::Spline(item) => spline(item, context)?.into(),
            Self::OnSphere(item) => spline(&item.spline(context.up())?, context)?.into(),
            Self::Rounded(item) => {
                let curve = item.build()?;
                BuiltCurve {
                    facts: CurveFacts { radii: Some(curve.radii()), ..CurveFacts::default() },
                    curve,
                }
            }
            Self::ArcSpline(item) => {
                let (curve, mut frame) = item.build_with_frame()?;
                frame.extend(frame.first().copied().filter(|_| item.closed));
                let (max_point_distance, frame) = (Some(curve.max_point_distance()), Some(frame.into()));
                BuiltCurve { curve, facts: CurveFacts { max_point_distance, frame, radii: None } }
            }
            Self::Bezier(item) => item.build()?.into(),
            Self::Offset(item) => offset(item, context)?.into(),
            Self::File(item) => super::file::build(item, context)?.into(),
        };
        // One spot is written as a point twice, so there the repeat is meant.
        let is_spot = built.curve.length() == 0.0 && built.curve.control_points().len() == 2;
        for notice in built.curve.notices().iter().filter(|_| !is_spot) {
            let severity = if notice.is_warning() { Severity::Warning } else { Severity::Note };
            context.say(Diagnostic::new(severity, notice).at_element("points", notice.point()));
        }
        Ok(built)
    }
}

/// Builds any item's spline, round the backdrop if it has a `clearance`. While one point is being
/// dragged, this builds only the segments round it, and searches only its two legs.
pub(super) fn spline(spline: &Spline, context: &mut Context) -> Result<Curve, Diagnostic> {
    let earlier = context.earlier.take();
    if spline.checked_clearance()?.is_some() {
        return Ok(spline.reroute(context.obstacles()?, context.up().vector(), earlier.as_ref())?);
    }
    Ok(match earlier {
        Some(mut curve) => spline.rebuild(&mut curve).map(|()| curve),
        None => spline.build(),
    }?)
}

fn offset(item: &OffsetItem, context: &mut Context) -> Result<Curve, Diagnostic> {
    let source = context.curve("curve", &item.curve)?;
    let (offset, crossing) = item.build_with_crossing(&source).map_err(|error| match error {
        CurveError::NotPlanar { .. } => {
            Diagnostic::error(format!("\"{}\" has no offset: {error}", item.curve)).at_field("curve")
        }
        CurveError::ToleranceTooFine { .. } => Diagnostic::from(error).at_field("tolerance"),
        error => error.into(),
    })?;
    if let Some(at) = crossing {
        context.say(Diagnostic::warning(format!(
            "\"{}\" crosses itself at {}, so its offset crosses it too; to cut it out, offset a region",
            item.curve,
            place(at)
        )));
    }
    Ok(offset)
}

impl OnSphereItem {
    pub(crate) fn spline(&self, up: Up) -> Result<Spline, Diagnostic> {
        self.sphere().check()?;
        if self.points.is_empty() == self.places().is_empty() {
            return Err(Diagnostic::error("give either `points` or `lat_lon`"));
        }
        check_places(self.places())?;
        Ok(Spline { points: self.positions(up.vector()), ..self.settings.clone() }.on_sphere(self.sphere()))
    }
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
