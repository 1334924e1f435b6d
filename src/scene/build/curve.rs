//! Building any kind of curve.

use super::{Context, Entries, Item, spline};
use crate::geometry::{Bezier, Curve, CurveError};
use crate::scene::description::{CurveItem, ItemKind, Items};
use crate::scene::report::CurveFacts;
use crate::scene::source::Source;
use crate::scene::{Diagnostic, Scene, Severity};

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
            Self::Spline(item) => spline::build(&spline::free(item), context)?.into(),
            Self::OnSphere(item) => spline::build(&spline::on_sphere(item, context.up())?, context)?.into(),
            Self::Rounded(item) => super::rounded::build(item)?,
            Self::File(item) => super::file::build(item, context)?.into(),
            Self::ArcSpline(item) => super::planar::arc_spline(item)?,
            Self::Offset(item) => super::planar::offset(item, context)?,
            Self::Bezier(item) => Bezier::new(&item.points).build()?.into(),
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
