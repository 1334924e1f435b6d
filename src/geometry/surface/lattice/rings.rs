//! Where the motion is sampled.

use glam::DVec3;
use rayon::prelude::*;

use super::columns::{Column, extremes};
use crate::geometry::Bounds;
use crate::geometry::curve::SEGMENTS_PER_TASK;
use crate::geometry::surface::divide::{Limits, ProbePoint, divide};
use crate::geometry::surface::generator::GeneratorVector;
use crate::geometry::surface::motion::Placement;
use crate::geometry::surface::track::TrackMark;
use crate::geometry::surface::{Sheet, SurfaceError};

/// Besides the outermost columns, rings are judged along this many of the widest cells.
const WIDE_PROBES: usize = 4;

/// The normals at a tip are those of the ring this share of a cell away.
const OFF_TIP: f64 = 1e-3;

#[derive(Clone, Debug)]
pub(in crate::geometry::surface) struct Ring {
    pub mark: TrackMark,
    pub placement: Placement,
    /// The share of the track's length that lies before it.
    pub share: f32,
    /// Whether the generator has shrunk to a point here.
    pub is_tip: bool,
    /// The least [`Placement::advance`] of its outermost columns.
    pub advance: f64,
}

impl Ring {
    /// Where a point of the generator is on it, counted from `origin`.
    #[inline]
    pub(in crate::geometry::surface) fn position(&self, point: GeneratorVector, origin: DVec3) -> DVec3 {
        let center = self.placement.pose.translation - origin;
        if self.is_tip { center } else { self.placement.vector(point) + center }
    }
}

pub(super) fn fit(
    sheet: &Sheet,
    columns: &[Column],
    limits: Limits,
    budget: usize,
) -> Option<Vec<TrackMark>> {
    let step = |index: usize| match columns[index].mark.joint {
        None => columns[index + 1].point.position - columns[index].point.position,
        Some(_) => GeneratorVector::default(),
    };
    let mut indices: Vec<_> = (0..columns.len()).collect();
    let mut chosen = extremes(&indices, |&index| columns[index].point.position);
    indices.sort_by(|&a, &b| step(b).length().total_cmp(&step(a).length()));
    chosen.extend(indices.iter().take(WIDE_PROBES));
    chosen.sort_unstable();
    chosen.dedup();
    let lines: Vec<_> = chosen.into_iter().map(|index| (columns[index].point, step(index))).collect();
    divide(&sheet.track, limits, budget, |place| {
        let placement = sheet.motion.place(place);
        let probe = |(point, step): &(_, GeneratorVector)| {
            ProbePoint::new(&placement, point, placement.vector(*step))
        };
        let mut probes: Vec<_> = lines.iter().map(probe).collect();
        if probes.iter().all(|probe| probe.position == probes[0].position) {
            probes.iter_mut().for_each(|probe| probe.normal = DVec3::ZERO);
        }
        probes
    })
}

/// The rings at `marks`, and the box round them.
pub(super) fn place(
    sheet: &Sheet,
    columns: &[Column],
    marks: &[TrackMark],
    weld: f64,
) -> Result<(Vec<Ring>, Bounds), SurfaceError> {
    let track = &sheet.track;
    let hull: Vec<_> = extremes(columns, |column| column.point.position)
        .iter()
        .map(|column| column.point.position)
        .collect();
    let ring = |&mark: &TrackMark| {
        let placement = sheet.motion.place(mark.place);
        let advance = placement.least_advance(hull.iter().copied());
        Ring {
            mark,
            placement,
            share: (track.distance(mark.place) / track.length()) as f32,
            is_tip: false,
            advance,
        }
    };
    let mut rings: Vec<_> = marks.par_iter().with_min_len(SEGMENTS_PER_TASK).map(ring).collect();
    for next in 1..rings.len() {
        if !rings[next - 1].mark.starts_cell() && !track.ends_lap(rings[next - 1].mark) {
            let (before, after) = rings.split_at_mut(next);
            after[0].placement.stand_at(&before[next - 1].placement);
        }
    }

    let last = rings.len() - 1;
    for (tip, cell, share) in [(0, 0, OFF_TIP), (last, last - 1, 1.0 - OFF_TIP)] {
        let center = rings[tip].placement.pose.translation;
        if hull.iter().all(|&point| rings[tip].placement.vector(point).length() <= weld) {
            let place = track.between(marks[cell].place, marks[cell + 1].place, share);
            let mut placement = sheet.motion.place(place);
            placement.pose.translation = center;
            rings[tip] =
                Ring { mark: TrackMark { place, ..marks[tip] }, placement, is_tip: true, ..rings[tip] };
        }
    }

    let bounds_of = |ring: &Ring| {
        let is_finite = ring.placement.pose.is_finite()
            && ring.placement.rate.is_finite()
            && ring
                .placement
                .extra
                .iter()
                .flat_map(|extra| [extra.axes, extra.rates])
                .flatten()
                .all(DVec3::is_finite);
        Bounds::around(hull.iter().map(|&point| ring.position(point, DVec3::ZERO))).filter(|_| is_finite)
    };
    let bounds = rings
        .par_iter()
        .with_min_len(SEGMENTS_PER_TASK)
        .map(bounds_of)
        .try_reduce_with(|a, b| Some(a.union(b)));
    let bounds = bounds
        .flatten()
        .filter(|bounds| (bounds.size() as f32).is_finite())
        .ok_or(SurfaceError::Degenerate)?;
    Ok((rings, bounds))
}
