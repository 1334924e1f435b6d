//! How one tolerance is shared between fitting, trimming and measuring.

use crate::geometry::curve::CurveError;
use crate::geometry::curve::points::check_positive;
use crate::geometry::planar::crossing::CrossingSearch;
use crate::limits::MAX_COORDINATE;

/// Trimming must tell the offset from its source, so the fit is never coarser than this share of
/// the distance.
const COARSEST: f64 = 0.02;

/// The finest tolerance, as a share of the result's size.
pub(super) const FINEST: f64 = 1e-11;

/// A tolerance must be so many times the coordinates' resolution, for the rounding in a fit.
const LEAST_RESOLUTIONS: f64 = 16.0;

/// The shares of the tolerance that go to the fit of cubics, to each of two measurements, and to
/// placing crossings.
const FIT_SHARE: f64 = 0.75;
const GAUGE_SHARE: f64 = 0.05;
const CROSSING_SHARE: f64 = 0.01;

/// Measuring more finely than so many finest tolerances would take too many arcs.
const FINEST_GAUGE: f64 = 100.0;

/// A piece of so many finest tolerances is long enough to have a direction, and is kept.
const LONGEST_SLIVER: f64 = 100.0;

/// Pairs of pieces that a search for crossings may compare: so many, and so many more a piece.
const SEARCH_BUDGET: [usize; 2] = [10_000_000, 64];

#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerances {
    whole: f64,
    finest: f64,
    resolution: f64,
}

impl Tolerances {
    /// Checks an offset's fields against a source of this `size`, whose coordinates have this `resolution`.
    pub(super) fn new(distance: f64, tolerance: f64, size: f64, resolution: f64) -> Result<Self, CurveError> {
        if !(-MAX_COORDINATE..=MAX_COORDINATE).contains(&distance) {
            return Err(CurveError::OutOfRange { field: "distance", value: distance });
        }
        check_positive("tolerance", tolerance)?;
        let finest = (FINEST * (size + distance.abs())).max(LEAST_RESOLUTIONS * resolution);
        if tolerance < finest {
            return Err(CurveError::ToleranceTooFine { tolerance, finest });
        }
        Ok(Self { whole: tolerance.min(COARSEST * distance.abs()).max(finest), finest, resolution })
    }

    pub(super) fn scaled(self, share: f64) -> Self {
        Self { whole: (share * self.whole).max(self.finest), ..self }
    }

    /// The greatest error of a cubic.
    pub(super) fn fit(self) -> f64 {
        FIT_SHARE * self.whole
    }

    /// The greatest error of the arcs that stand for a curve when distances are measured.
    pub(super) fn gauge(self) -> f64 {
        (GAUGE_SHARE * self.whole).max(FINEST_GAUGE * self.finest)
    }

    /// How far from its distance a point of the offset may seem, measured from the source's arcs.
    /// Lines and arcs have `exact` offsets, and need only room for their crossings.
    pub(super) fn slack(self, exact: bool) -> f64 {
        if exact { 4.0 * self.precision() } else { self.fit() + 2.0 * self.gauge() }
    }

    /// The same, when the offset is measured by arcs too.
    pub(super) fn allowed(self) -> f64 {
        self.slack(false) + self.gauge()
    }

    /// A gap or a piece below this is none.
    pub(super) fn negligible(self) -> f64 {
        (CROSSING_SHARE * self.whole).min(self.finest * LONGEST_SLIVER).max(2.0 * self.resolution)
    }

    /// Strands that come this near each other meet.
    pub(super) fn precision(self) -> f64 {
        (CROSSING_SHARE * self.whole).max(self.negligible())
    }

    pub(super) fn search(self, pieces: usize) -> CrossingSearch {
        CrossingSearch { precision: self.precision(), budget: SEARCH_BUDGET[0] + SEARCH_BUDGET[1] * pieces }
    }
}
