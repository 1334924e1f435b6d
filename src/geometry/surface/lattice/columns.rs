//! Where the generator is sampled.

use std::collections::HashSet;

use glam::{DMat3, DVec2, DVec3, Vec4Swizzles};

use crate::geometry::Bounds;
use crate::geometry::surface::divide::{Limits, ProbePoint, divide};
use crate::geometry::surface::generator::{Contour, GeneratorPoint, GeneratorVector};
use crate::geometry::surface::motion::{AT_REST, Placement};
use crate::geometry::surface::track::{Joint, TrackMark, TrackPlace};
use crate::geometry::surface::{Sheet, SurfaceError};

/// The generator is judged at this many even distances, and on up to this many pieces.
const SCOUTS: usize = 24;

/// Columns allow for the warp of cells this share as long as rings alone would make them. The
/// rings allow for the rest, so a twisted face is cut in both directions.
const WARP_SHARE: f64 = 0.4;

/// The chords of a wall's two sides stray by at most this share of its thickness, and cannot cross.
const WALL_SHARE: f64 = 0.4;

/// Columns nearer than this share of the generator's reach meet at a twisted seam: exactly, or
/// as well as a profile that was typed with three digits does.
const MEETING: [f64; 2] = [1e-6, 2e-3];

#[derive(Clone, Copy, Debug)]
pub(in crate::geometry::surface) struct Column {
    pub contour: usize,
    pub mark: TrackMark,
    pub point: GeneratorPoint,
    /// The share of the contour's length that lies before it.
    pub share: f32,
}

/// A few placements that stand for the whole motion.
pub(super) struct Scouts {
    /// Each with the length of its piece.
    placements: Vec<(Placement, f64)>,
    /// The map that enlarges the generator most, as seen along the track.
    widest: DMat3,
    reach: f64,
    pub bounds: Bounds,
}

impl Scouts {
    pub(super) fn of(sheet: &Sheet) -> Self {
        let track = &sheet.track;
        let even = (0..=SCOUTS).map(|k| track.at_share(k as f64 / SCOUTS as f64));
        let middles = (0..track.pieces())
            .step_by(track.pieces().div_ceil(SCOUTS))
            .map(|piece| TrackPlace { piece, t: 0.5 });
        let scout = |place: TrackPlace| (sheet.motion.place(place), track.piece_length(place.piece));
        let placements: Vec<_> = even.chain(middles).chain(sheet.widest).map(scout).collect();

        let outline =
            extremes(&sheet.contours.iter().flat_map(Contour::outline).collect::<Vec<_>>(), |point| *point);
        let placed = placements.iter().flat_map(|(at, _)| outline.iter().map(|&point| at.position(point)));
        let rails = sheet.rails.iter().map(|rail| rail.bounds());
        let bounds = placed.map(Bounds::at).chain(rails).fold(sheet.rails[0].bounds(), Bounds::union);
        let across = |(at, _): &(Placement, f64)| {
            let [x, y, z] =
                DVec3::AXES.map(|axis| (at.pose.matrix3 * axis).reject_from_normalized(at.heading));
            DMat3::from_cols(x, y, z)
        };
        let spread = |matrix: &DMat3| matrix.to_cols_array().iter().map(|entry| entry * entry).sum::<f64>();
        let widest = placements.iter().map(across).max_by(|a, b| spread(a).total_cmp(&spread(b)));
        let reach = outline.iter().map(|point| point.length()).fold(0.0, f64::max);
        Self { placements, widest: widest.unwrap_or_default(), reach, bounds }
    }

    /// The length of a step in the generator's space, where that is enlarged most.
    fn span(&self, step: GeneratorVector) -> f64 {
        if self.placements[0].0.extra.is_none() {
            return (self.widest * step.base).length();
        }
        self.placements.iter().map(|(at, _)| at.vector(step).length()).fold(0.0, f64::max)
    }
}

fn norm(matrix: &DMat3) -> f64 {
    [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(DVec3::length).into_iter().fold(0.0, f64::max)
}

/// The items whose positions stand for the convex hull of all: every one of a few, or else those
/// furthest in each of 16 directions.
pub(super) fn extremes<T: Copy>(items: &[T], position: impl Fn(&T) -> GeneratorVector) -> Vec<T> {
    const DIRECTIONS: usize = 16;
    if items.len() <= DIRECTIONS {
        return items.to_vec();
    }
    let has_extra = items.iter().any(|item| position(item).extra.length_squared() > 0.0);
    let furthest = |k: usize| {
        let direction = DVec2::from_angle(std::f64::consts::TAU * k as f64 / DIRECTIONS as f64);
        let height = |index: &usize| {
            let GeneratorVector { base, extra } = position(&items[*index]);
            [base.truncate(), extra.xy(), extra.zw()][k / DIRECTIONS].dot(direction)
        };
        (0..items.len()).max_by(|a, b| height(a).total_cmp(&height(b)))
    };
    let views = if has_extra { 3 } else { 1 };
    // A two-rail generator leaves the XY plane, and both of its ends count.
    let mut chosen: Vec<_> =
        (0..views * DIRECTIONS).filter_map(furthest).chain([0, items.len() - 1]).collect();
    chosen.sort_unstable();
    chosen.dedup();
    chosen.into_iter().map(|index| items[index]).collect()
}

impl ProbePoint {
    pub(super) fn new(placement: &Placement, point: &GeneratorPoint, step: DVec3) -> Self {
        let is_folded = placement.advance(point.position) < -AT_REST;
        let normal = if is_folded { DVec3::ZERO } else { placement.normal(point) };
        Self { position: placement.position(point.position), normal, step }
    }
}

/// For each contour, marks that keep `limits` at every scout.
pub(super) fn fit(
    sheet: &Sheet,
    scouts: &Scouts,
    limits: Limits,
    budget: usize,
) -> Option<Vec<Vec<TrackMark>>> {
    let distance = limits.distance.min(WALL_SHARE * sheet.thickness.unwrap_or(f64::INFINITY));
    let ring_spacing = |(placement, length): &(Placement, f64)| {
        let [stretch, change] = placement.stretch();
        let turn = limits.turn.min((8.0 * limits.distance / (stretch * scouts.reach)).sqrt());
        WARP_SHARE * length.min(turn * stretch / change)
    };
    // Where the generator has shrunk to a point, its normals say nothing.
    let is_open =
        |(placement, _): &&(Placement, f64)| placement.stretch()[0] > AT_REST * norm(&scouts.widest);
    let open: Vec<_> =
        scouts.placements.iter().filter(is_open).map(|scout| (&scout.0, ring_spacing(scout))).collect();
    let marks_of = |contour: &Contour| {
        let marks = divide(&contour.track, Limits { distance, ..limits }, budget, |place| {
            let point = contour.point(place);
            let probe = |(at, spacing): &(&Placement, f64)| {
                ProbePoint::new(at, &point, at.velocity(point.position) * spacing)
            };
            open.iter().map(probe).collect()
        })?;
        if sheet.lap_turn.is_none() {
            return Some(marks);
        }
        // At a twisted seam each piece meets another, so all must be cut alike.
        let cells = marks.array_windows().filter(|[mark, _]| mark.starts_cell());
        let widths =
            cells.map(|[from, to]| (to.place.piece - from.place.piece) as f64 + to.place.t - from.place.t);
        let cells = widths.fold(1.0, f64::min).recip().round() as usize;
        (cells * contour.track.pieces() <= budget).then(|| contour.track.divide_alike(cells))
    };
    sheet.contours.iter().map(marks_of).collect()
}

pub(super) fn place(
    sheet: &Sheet,
    scouts: &Scouts,
    marks: Vec<Vec<TrackMark>>,
    weld: f64,
) -> Result<Vec<Column>, SurfaceError> {
    let mut all = Vec::new();
    for (index, (contour, marks)) in sheet.contours.iter().zip(marks).enumerate() {
        let column =
            |mark: TrackMark| Column { contour: index, mark, point: contour.point(mark.place), share: 0.0 };
        let mut columns: Vec<_> = marks.into_iter().map(column).collect();
        let gap = |from: &Column, to: &Column| scouts.span(to.point.position - from.point.position);
        // Columns that cannot be told apart become one, or the two sides of a crease.
        columns.dedup_by(|next, kept| {
            kept.mark.starts_cell() && next.mark.starts_cell() && gap(kept, next) <= weld
        });
        for next in 1..columns.len() {
            if columns[next - 1].mark.starts_cell() && gap(&columns[next - 1], &columns[next]) <= weld {
                columns[next - 1].mark.joint = Some(Joint::Crease);
            }
            if !columns[next - 1].mark.starts_cell() {
                columns[next].point.position = columns[next - 1].point.position;
            }
        }
        let is_closed = contour.track.is_closed();
        if columns.iter().filter(|column| column.mark.starts_cell()).count() < if is_closed { 3 } else { 1 } {
            return Err(SurfaceError::ProfileTooSmall);
        }
        let first = columns[0].point.position;
        for column in columns.iter_mut().rev().take_while(|column| is_closed && !column.mark.starts_cell()) {
            column.point.position = first;
        }

        let gaps: Vec<_> = columns.array_windows().map(|[from, to]| gap(from, to)).collect();
        let (length, mut covered) = (gaps.iter().sum::<f64>(), 0.0);
        for (column, gap) in columns[1..].iter_mut().zip(gaps) {
            covered += gap;
            column.share = (covered / length) as f32;
        }
        all.extend(columns);
    }
    Ok(all)
}

/// For each column, the one that it has become after a lap.
pub(super) fn seam(sheet: &Sheet, columns: &[Column]) -> Result<Vec<usize>, SurfaceError> {
    let mut order: Vec<_> = (0..columns.len()).collect();
    let Some(turn) = sheet.lap_turn else { return Ok(order) };
    let at = |column: usize| columns[column].point.position.base;
    let reach = order.iter().map(|&column| at(column).length()).fold(0.0, f64::max);
    // Along a direction that no drawing favours, few columns are level with each other.
    let height = |point: DVec3| point.truncate().dot(DVec2::from_angle(1.0));
    order.sort_by(|&a, &b| height(at(a)).total_cmp(&height(at(b))));
    let met = |column: usize, near: f64| {
        let turned = turn * at(column);
        let lowest = order.partition_point(|&other| height(at(other)) < height(turned) - near);
        let level = order[lowest..].iter().take_while(|&&other| height(at(other)) <= height(turned) + near);
        let miss = |other: &usize| at(*other).distance(turned);
        level.copied().filter(|other| miss(other) <= near).min_by(|a, b| miss(a).total_cmp(&miss(b)))
    };
    let places = |columns: &[usize]| {
        HashSet::<_>::from_iter(columns.iter().map(|&column| at(column).to_array().map(f64::to_bits))).len()
    };
    let within = |share: f64| {
        let seam: Vec<_> =
            (0..columns.len()).map(|column| met(column, share * reach)).collect::<Option<_>>()?;
        (places(&seam) == places(&order)).then_some(seam)
    };
    MEETING.into_iter().find_map(within).ok_or(SurfaceError::TwistDoesNotClose)
}
