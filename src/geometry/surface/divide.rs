//! Cutting a track into cells that are as long as the limits allow.
//!
//! A cell is judged along a few probe lines that cross it. Each gives the sag of the surface from
//! the chord, the warp of the quadrilateral beside it, how far the normal turns, and how far it
//! drifts from the normal that a renderer would interpolate. These fall with known powers of the
//! cell's length, which tells how many parts a failing cell needs. Short pieces with smooth joints
//! share a cell if they pass the same test.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DVec3;
use rayon::prelude::*;

use super::track::{Joint, PieceChain, TrackMark, TrackPlace};
use crate::geometry::curve::points::distance_to_leg;

/// Where a cell is sampled. They are uneven, so that no whole number of twists hides between them.
const SAMPLES: [f64; 3] = [0.23, 0.5, 0.79];

/// Where each of several pieces that share a cell is sampled, besides their joints.
const SHARED_SAMPLE: f64 = 0.47;

/// Most pieces in one cell. It also makes the tasks, which therefore do not depend on the threads.
const MAX_SHARED: usize = 256;

/// Cutting into few parts at a time lets the spacing follow the curvature.
const MAX_PARTS: f64 = 8.0;

/// Normals do not split a cell below this share of its piece, since at a fold they never settle.
const SHORTEST_SHADED: f64 = 1.0 / 1024.0;

const MAX_DEPTH: u32 = 24;

/// Keeps a demand for a whole number of parts from rounding up.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub distance: f64,
    /// Radians that the normal may turn across a cell.
    pub turn: f64,
    /// Radians between the normal and its linear interpolation.
    pub drift: f64,
}

/// The surface where one probe line crosses one place.
#[derive(Clone, Copy)]
pub(super) struct ProbePoint {
    pub position: DVec3,
    /// Zero inside a fold.
    pub normal: DVec3,
    /// To the next vertex in the other direction.
    pub step: DVec3,
}

/// The probes at one place.
struct ProbeRow {
    place: TrackPlace,
    probes: Vec<ProbePoint>,
}

/// Marks that keep `limits`, unless that takes more than `budget` of them.
pub(super) fn divide(
    track: &PieceChain,
    limits: Limits,
    budget: usize,
    probes: impl Fn(TrackPlace) -> Vec<ProbePoint> + Sync,
) -> Option<Vec<TrackMark>> {
    let tasks: Vec<_> = track
        .runs(Joint::Border)
        .flat_map(|run| run.clone().step_by(MAX_SHARED).map(move |start| (start, run.clone())))
        .take(budget + 1)
        .collect();
    let divider = Divider { track, limits, probes: &probes, budget, spent: AtomicUsize::new(0) };
    (tasks.len() <= budget).then_some(())?;
    let marks: Option<Vec<_>> = tasks.into_par_iter().map(|(start, run)| divider.task(start, &run)).collect();
    Some(marks?.concat())
}

struct Divider<'a> {
    track: &'a PieceChain,
    limits: Limits,
    probes: &'a (dyn Fn(TrackPlace) -> Vec<ProbePoint> + Sync),
    budget: usize,
    spent: AtomicUsize,
}

impl Divider<'_> {
    fn task(&self, start: usize, run: &Range<usize>) -> Option<Vec<TrackMark>> {
        (self.spent.load(Ordering::Relaxed) <= self.budget).then_some(())?;
        let end = run.end.min(start + MAX_SHARED);
        let places = (start..end).flat_map(|piece| [0.0, SHARED_SAMPLE].map(|t| TrackPlace { piece, t }));
        let last = TrackPlace { piece: end - 1, t: 1.0 };
        let sections: Vec<_> = places.chain([last]).map(|place| self.section(place)).collect();
        let mut marks = Vec::new();
        self.share(&sections, &mut marks)?;
        if end == run.end {
            self.add(self.track.end_of(run), &mut marks)?;
        }
        Some(marks)
    }

    /// Covers whole pieces, of which `sections` has each joint and one place inside.
    fn share(&self, sections: &[ProbeRow], marks: &mut Vec<TrackMark>) -> Option<()> {
        let (from, to, pieces) = (&sections[0], &sections[sections.len() - 1], sections.len() / 2);
        if pieces == 1 {
            return self.cut(from, to, 1.0, 0, marks);
        }
        let (start, end) = (self.track.distance(from.place), self.track.distance(to.place));
        let inner = sections[1..sections.len() - 1]
            .iter()
            .map(|section| ((self.track.distance(section.place) - start) / (end - start), section));
        if demands(self.limits, [from, to], inner).all(|parts| parts <= 1.0) {
            return self.add(TrackMark { place: from.place, joint: None }, marks);
        }
        let middle = pieces / 2 * 2;
        self.share(&sections[..=middle], marks)?;
        self.share(&sections[middle..], marks)
    }

    /// Covers one piece from the section `from` to `to`, which is at the parameter `end`.
    fn cut(
        &self,
        from: &ProbeRow,
        to: &ProbeRow,
        end: f64,
        depth: u32,
        marks: &mut Vec<TrackMark>,
    ) -> Option<()> {
        let width = end - from.place.t;
        let at = |share: f64| self.section(TrackPlace { t: from.place.t + width * share, ..from.place });
        let unshaded = Limits { turn: f64::INFINITY, drift: f64::INFINITY, ..self.limits };
        let limits = if width > SHORTEST_SHADED { self.limits } else { unshaded };
        let inner = SAMPLES.map(at);
        let needed =
            demands(limits, [from, to], SAMPLES.into_iter().zip(&inner)).fold(0.0, f64::max) - ROUNDING;
        if needed <= 1.0 || depth == MAX_DEPTH {
            return self.add(TrackMark { place: from.place, joint: None }, marks);
        }
        // Each part will be cut again if need be, so a large count is reached in even factors.
        let parts = if needed > MAX_PARTS { 2 } else { needed.ceil() as u32 };
        let cuts: Vec<_> = (1..parts).map(|part| at(f64::from(part) / f64::from(parts))).collect();
        let mut start = from;
        for cut in &cuts {
            self.cut(start, cut, cut.place.t, depth + 1, marks)?;
            start = cut;
        }
        self.cut(start, to, end, depth + 1, marks)
    }

    fn section(&self, place: TrackPlace) -> ProbeRow {
        ProbeRow { place, probes: (self.probes)(place) }
    }

    fn add(&self, mark: TrackMark, marks: &mut Vec<TrackMark>) -> Option<()> {
        (self.spent.fetch_add(1, Ordering::Relaxed) < self.budget).then(|| marks.push(mark))
    }
}

/// For each probe line, the number of parts that a cell needs. `inner` are sections inside the
/// cell, in order, each with its share of the way across.
fn demands<'a>(
    limits: Limits,
    [from, to]: [&'a ProbeRow; 2],
    inner: impl Iterator<Item = (f64, &'a ProbeRow)> + Clone,
) -> impl Iterator<Item = f64> {
    from.probes.iter().zip(&to.probes).enumerate().map(move |(line, (start, end))| {
        let (mut sag, mut drift, mut turn) = (0.0_f64, 0.0_f64, 0.0);
        let (mut normal, mut is_folded) =
            (start.normal, start.normal == DVec3::ZERO || end.normal == DVec3::ZERO);
        for (share, section) in inner.clone() {
            let probe = &section.probes[line];
            sag = sag.max(distance_to_leg(probe.position, start.position, end.position));
            drift = drift.max(start.normal.lerp(end.normal, share).cross(probe.normal).length_squared());
            turn += normal.distance(probe.normal);
            normal = probe.normal;
            is_folded |= normal == DVec3::ZERO;
        }
        turn += normal.distance(end.normal);

        let change = end.step - start.step;
        let facing = (end.position - start.position + 0.5 * change).cross(start.step + end.step);
        let (sag, warp) =
            (sag / limits.distance, 0.25 * change.dot(facing.normalize_or_zero()).abs() / limits.distance);
        // The least n for which sag/n² + warp/n is at most 1.
        let for_distance = 0.5 * (warp + (warp * warp + 4.0 * sag).sqrt());
        let for_shading = (turn / limits.turn).max((drift.sqrt() / limits.drift).sqrt());
        if is_folded { for_distance } else { for_distance.max(for_shading) }
    })
}
