//! The curves that `ArcSpline` and `Offset` items describe.

use super::{BuiltCurve, Context};
use crate::geometry::{ArcSpline, CurveError, Offset};
use crate::scene::Diagnostic;
use crate::scene::description::planar::{ArcSplineItem, OffsetItem};

pub(super) fn arc_spline(item: &ArcSplineItem) -> Result<BuiltCurve, Diagnostic> {
    let ArcSplineItem { points, closed, method, sharp, arcs_only } = item;
    let spline = ArcSpline::new(points).closed(*closed).method(*method).sharp(sharp.clone());
    let (curve, mut frame) = spline.arcs_only(*arcs_only).build_with_frame()?;
    frame.extend(frame.first().copied().filter(|_| *closed));
    let mut built = BuiltCurve::from(curve);
    built.facts.max_point_distance = Some(built.curve.max_point_distance());
    built.facts.frame = Some(frame.into());
    Ok(built)
}

pub(super) fn offset(item: &OffsetItem, context: &mut Context) -> Result<BuiltCurve, Diagnostic> {
    let source = context.curve("curve", &item.curve)?;
    let offset = item.tolerance.into_iter().fold(Offset::new(item.distance), Offset::tolerance);
    offset.build(&source).map(BuiltCurve::from).map_err(|error| match error {
        CurveError::NotPlanar { .. } => {
            Diagnostic::error(format!("\"{}\" has no offset: {error}", item.curve)).at_field("curve")
        }
        CurveError::ToleranceTooFine { .. } => Diagnostic::from(error).at_field("tolerance"),
        error => error.into(),
    })
}
