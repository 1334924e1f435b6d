//! Polylines within a tolerance of a curve.
//!
//! A piece is replaced by its chord when its quarter points are all close to that chord;
//! otherwise it is cut into as many parts as the square law of a chord's error predicts.

use glam::DVec3;

use super::points::distance_to_leg;
use super::{Curve, CurveError, Location};
use crate::geometry::segment::Segment;

/// Three probes see at least 97% of a cubic's greatest distance from its chord.
const PROBE_MARGIN: f64 = 0.9;

/// The finest tolerance, as a share of the curve's size.
const FINEST_TOLERANCE: f64 = 1e-12;

/// Cutting a piece into few parts at a time lets the spacing follow the curvature.
const MAX_PARTS: f64 = 8.0;

/// At the finest tolerance a whole circle takes 18 halvings and a last cut; the rest is for uneven speed.
const MAX_DEPTH: u32 = 22;

impl Curve {
    /// The corners of a polyline within `tolerance` of the curve, from its start to its end.
    ///
    /// Every joint is a corner. A tolerance finer than 1e-12 of the curve's size is raised to that.
    pub fn flatten(&self, tolerance: f64) -> impl Iterator<Item = DVec3> {
        self.flat_locations(tolerance).map(|location| self.position_at(location))
    }

    /// About how many corners a tolerance gives, found without making them. Refuses a tolerance
    /// that cannot be met.
    pub(crate) fn flat_count(&self, tolerance: f64) -> Result<usize, CurveError> {
        let finest = self.finest_tolerance();
        if self.length() > 0.0 && tolerance < finest {
            return Err(CurveError::ToleranceTooFine { tolerance, finest });
        }
        let chords = |shape: &Segment| {
            let halves = [[0.0, 0.5], [0.5, 1.0]].map(|half| (chord_error(shape, half) / tolerance).sqrt());
            (halves[0] + halves[1]).ceil().max(1.0)
        };
        Ok(self.segments().iter().map(chords).sum::<f64>() as usize)
    }

    fn finest_tolerance(&self) -> f64 {
        (FINEST_TOLERANCE * self.bounds().size()).max(4.0 * self.bounds().resolution())
    }

    pub(crate) fn flat_locations(&self, tolerance: f64) -> impl Iterator<Item = Location> {
        let finest = self.finest_tolerance();
        let segments = self.segments().iter().enumerate();
        segments
            .flat_map(move |(segment, shape)| {
                let mut cuts = Vec::new();
                cut(shape, [0.0, 1.0], tolerance.max(finest) * PROBE_MARGIN, 0, &mut cuts);
                cuts.into_iter().map(move |u| Location { segment, u })
            })
            .chain([self.end()])
    }
}

/// Appends the parameters at which chords start.
fn cut(shape: &Segment, [from, to]: [f64; 2], tolerance: f64, depth: u32, cuts: &mut Vec<f64>) {
    let at = |fraction: f64| from + (to - from) * fraction;
    let error = chord_error(shape, [from, to]);
    if error <= tolerance || depth == MAX_DEPTH {
        cuts.push(from);
        return;
    }
    let needed = (error / tolerance).sqrt();
    let parts = if needed > MAX_PARTS { 2.0 } else { needed.ceil() };
    for part in 0..parts as u32 {
        let part = f64::from(part);
        cut(shape, [at(part / parts), at((part + 1.0) / parts)], tolerance, depth + 1, cuts);
    }
}

fn chord_error(shape: &Segment, [from, to]: [f64; 2]) -> f64 {
    let (start, end) = (shape.position(from), shape.position(to));
    let distance = |fraction: f64| distance_to_leg(shape.position(from + (to - from) * fraction), start, end);
    [0.25, 0.5, 0.75].map(distance).into_iter().fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Spline;

    #[test]
    fn the_finest_tolerance_is_met() {
        let arc = Spline::new([DVec3::X, DVec3::Y, DVec3::NEG_X]).build().unwrap();
        let corners: Vec<_> = arc.flatten(0.0).take(2).collect();
        let sagitta = corners[0].distance_squared(corners[1]) / 8.0;
        assert!(sagitta <= FINEST_TOLERANCE * arc.bounds().size(), "{sagitta}");
    }
}
