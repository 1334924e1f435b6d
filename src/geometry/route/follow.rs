//! Giving a spline points of its guides, until it follows them and is clear.
//!
//! Every stretch that is not is halved, again and again. The guides are clear, and the spline nears
//! them as its points get closer, so this ends.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::free_space::FreeSpace;
use super::guide::LegGuide;
use crate::geometry::curve::points::distance_to_leg;
use crate::geometry::segment::Segment;
use crate::geometry::{Curve, CurveError, Spline};

/// How far the spline may be from a guide, as a share of that guide's length.
const NEAR_GUIDE: f64 = 0.005;

/// Links of the polyline that stands for a stretch of a guide, and probes of each segment beside it.
const GUIDE_LINKS: u32 = 16;
const PROBES: [f64; 3] = [0.25, 0.5, 0.75];

/// Each round halves stretches, and after this many their ends would be one point.
const MAX_ROUNDS: usize = 36;

/// Most points that are added to one leg.
const MOST_ADDED: usize = 4096;

/// The segments from one point of a curve to the next, or round to the first. After an open curve's
/// last point, and between repeats, there are none.
pub(super) fn segments_after(curve: &Curve, point: usize) -> Range<usize> {
    let joint = |point: usize| curve.anchors().get(point).map(|anchor| anchor.segment + anchor.u as usize);
    let count = curve.segments().len();
    joint(point).unwrap_or(count)..joint(point + 1).unwrap_or(count)
}

/// A point of the spline, with the stretch after it.
struct Waypoint {
    /// The user's point that it is or follows.
    point: usize,
    /// Of that point's guide, from here to the next stop.
    shares: [f64; 2],
    /// The segments that the stretch had when it was last found to be good.
    passed: Vec<Segment>,
}

/// A spline with added points.
pub(super) struct GuidedSpline {
    pub spline: Spline,
    pub curve: Curve,
    /// The index of each of the user's points.
    pub given: Vec<usize>,
}

/// `guides` has the one after each point of `plain`, which is the spline of the curve `direct`.
pub(super) fn follow(
    space: FreeSpace,
    plain: &Spline,
    direct: &Curve,
    guides: &[LegGuide],
) -> Result<GuidedSpline, CurveError> {
    let stop = |(point, guide): (usize, &LegGuide)| {
        let passed =
            if matches!(guide, LegGuide::Band { .. }) { 0..0 } else { segments_after(direct, point) };
        Waypoint { point, shares: [0.0, 1.0], passed: direct.segments()[passed].to_vec() }
    };
    let mut stops: Vec<_> = guides.iter().enumerate().map(stop).collect();
    let mut now =
        GuidedSpline { spline: plain.clone(), curve: direct.clone(), given: (0..stops.len()).collect() };
    for round in 1.. {
        let check = |(index, stop): (usize, &mut Waypoint)| {
            let (segments, guide) =
                (&now.curve.segments()[segments_after(&now.curve, index)], &guides[stop.point]);
            if segments == stop.passed {
                return true;
            }
            let is_good =
                is_near(segments, guide, stop.shares) && segments.iter().all(|segment| space.holds(segment));
            stop.passed = if is_good { segments.to_vec() } else { Vec::new() };
            is_good
        };
        let verdicts: Vec<_> = stops.par_iter_mut().enumerate().map(check).collect();
        let Some(bad) = verdicts.iter().position(|&is_good| !is_good) else { break };
        let added = |leg: &[Waypoint]| (leg.len() > MOST_ADDED).then_some(leg[0].point);
        let hopeless = stops.chunk_by(|a, b| a.point == b.point).find_map(added);
        if let Some(point) = hopeless.or((round == MAX_ROUNDS).then_some(stops[bad].point)) {
            return Err(CurveError::TooTightToBend { point });
        }

        for (stop, is_good) in std::mem::take(&mut stops).into_iter().zip(verdicts) {
            if is_good {
                stops.push(stop);
            } else {
                let Waypoint { point, shares: [from, to], .. } = stop;
                let middle = guides[point].between([from, to]);
                stops.extend([[from, middle], [middle, to]].map(|shares| Waypoint {
                    point,
                    shares,
                    passed: Vec::new(),
                }));
            }
        }
        now = through(plain, &stops, guides)?;
    }
    Ok(now)
}

fn through(plain: &Spline, stops: &[Waypoint], guides: &[LegGuide]) -> Result<GuidedSpline, CurveError> {
    let is_given = |stop: &Waypoint| stop.shares[0] == 0.0;
    let position = |stop: &Waypoint| {
        if is_given(stop) { plain.points[stop.point] } else { guides[stop.point].position(stop.shares[0]) }
    };
    let given: Vec<_> = (0..stops.len()).filter(|&index| is_given(&stops[index])).collect();
    let spline = Spline {
        points: stops.iter().map(position).collect(),
        sharp: plain.sharp.iter().map(|&point| given[point]).collect(),
        ..*plain
    };
    Ok(GuidedSpline { curve: spline.build()?, spline, given })
}

fn is_near(segments: &[Segment], guide: &LegGuide, [from, to]: [f64; 2]) -> bool {
    let corner = |k: u32| guide.position(from + (to - from) * f64::from(k) / f64::from(GUIDE_LINKS));
    let (corners, allowed): (Vec<_>, _) =
        ((0..=GUIDE_LINKS).map(corner).collect(), NEAR_GUIDE * guide.length());
    let is_near =
        |place: DVec3| corners.array_windows().any(|&[a, b]| distance_to_leg(place, a, b) <= allowed);
    segments.iter().all(|segment| PROBES.iter().all(|&u| is_near(segment.position(u))))
}
