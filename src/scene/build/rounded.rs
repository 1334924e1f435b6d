//! The curve that a `Rounded` item describes.

use super::BuiltCurve;
use crate::geometry::Rounded;
use crate::scene::Diagnostic;
use crate::scene::description::rounded::RoundedItem;

pub(super) fn build(item: &RoundedItem) -> Result<BuiltCurve, Diagnostic> {
    let RoundedItem { points, closed, radius, corners, rounding, transition, ease } = item;
    let rounded = Rounded::new(points).closed(*closed).radius(*radius).corners(corners.clone());
    let rounded = rounding.iter().copied().fold(rounded, Rounded::rounding);
    let mut built = BuiltCurve::from(rounded.transition(*transition).ease(*ease).build()?);
    built.facts.radii = Some(built.curve.radii());
    Ok(built)
}
