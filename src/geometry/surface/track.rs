//! One direction of a surface, as a chain of smooth pieces.

use std::ops::Range;

use rayon::prelude::*;

use crate::geometry::curve::{Location, SEGMENTS_PER_TASK, is_corner};
use crate::geometry::{Curve, CurvePoint};

/// Curvatures that differ by less than this share are the same.
const SAME_CURVATURE: f64 = 1e-6;

/// What follows a piece, from the smoothest to the least smooth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Joint {
    /// Normals and curvatures go on, so a cell of the mesh may span it.
    Smooth,
    /// Curvature jumps, and the normal may. Each side has vertices of its own.
    Border,
    /// A deliberate corner.
    Crease,
    End,
}

impl Joint {
    /// The joint after each segment.
    pub(super) fn all_of(curve: &Curve) -> Vec<Self> {
        let after = |segment| {
            let Some(next) = curve.segment_after(segment) else { return Self::End };
            let [arriving, leaving] =
                [Location::end_of(segment), Location::start_of(next)].map(|at| curve.point_at(at));
            Self::between(&arriving, &leaving, curve.length())
        };
        (0..curve.segments().len()).into_par_iter().with_min_len(SEGMENTS_PER_TASK).map(after).collect()
    }

    /// The joint with these two sides, on a curve of this `length`.
    pub(super) fn between(arriving: &CurvePoint, leaving: &CurvePoint, length: f64) -> Self {
        let typical = arriving.curvature().max(length.recip());
        if is_corner(arriving.tangent, leaving.tangent) {
            Self::Crease
        } else if arriving.curvature_vector.distance(leaving.curvature_vector) > SAME_CURVATURE * typical {
            Self::Border
        } else {
            Self::Smooth
        }
    }
}

/// A place on a track. Unlike a distance, it tells the two sides of a joint apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TrackPlace {
    pub piece: usize,
    /// The share of the piece's length, from 0 to 1.
    pub t: f64,
}

/// Where a ring or a column is.
#[derive(Clone, Copy, Debug)]
pub(super) struct TrackMark {
    pub place: TrackPlace,
    /// What parts it from the next mark, which is then in the same position. Without a joint, a
    /// cell of the mesh lies between them.
    pub joint: Option<Joint>,
}

impl TrackMark {
    pub(super) fn starts_cell(&self) -> bool {
        self.joint.is_none()
    }
}

#[derive(Clone, Debug)]
pub(super) struct PieceChain {
    /// Of each piece. They are not differences of `starts`, which would round a short one away.
    lengths: Vec<f64>,
    /// The distance at which each piece starts, then the whole length.
    starts: Vec<f64>,
    joints: Vec<Joint>,
    /// The piece at which each lap starts, then the number of pieces. A track is one lap, unless it
    /// is several loops, each with a last joint that leads back to its own first piece.
    lap_starts: Vec<usize>,
}

impl PieceChain {
    /// From at least one piece: its length, and the joint after it.
    pub(super) fn new(pieces: impl IntoIterator<Item = (f64, Joint)>) -> Self {
        let (lengths, joints): (Vec<f64>, _) = pieces.into_iter().unzip();
        let ends = lengths.iter().scan(0.0, |sum, length| {
            *sum += length;
            Some(*sum)
        });
        let lap_starts = vec![0, lengths.len()];
        Self { starts: [0.0].into_iter().chain(ends).collect(), lengths, joints, lap_starts }
    }

    /// From at least one loop of such pieces.
    pub(super) fn of_laps(laps: impl Iterator<Item = Vec<(f64, Joint)>>) -> Self {
        let (mut pieces, mut lap_starts) = (Vec::new(), vec![0]);
        for lap in laps {
            pieces.extend(lap);
            lap_starts.push(pieces.len());
        }
        Self { lap_starts, ..Self::new(pieces) }
    }

    /// The pieces of each lap.
    pub(super) fn laps(&self) -> impl Iterator<Item = Range<usize>> {
        self.lap_starts.array_windows().map(|&[start, end]| start..end)
    }

    /// The pieces of the lap that holds `piece`.
    pub(super) fn lap_of(&self, piece: usize) -> Range<usize> {
        let next = self.lap_starts.partition_point(|&start| start <= piece);
        self.lap_starts[next - 1]..self.lap_starts[next]
    }

    pub(super) fn joint_after(&self, piece: usize) -> Joint {
        self.joints[piece]
    }

    /// Whether `mark` is the last of its lap.
    pub(super) fn ends_lap(&self, mark: TrackMark) -> bool {
        !mark.starts_cell() && self.lap_of(mark.place.piece).end == mark.place.piece + 1
    }

    pub(super) fn pieces(&self) -> usize {
        self.lengths.len()
    }

    pub(super) fn length(&self) -> f64 {
        self.starts[self.pieces()]
    }

    pub(super) fn piece_length(&self, piece: usize) -> f64 {
        self.lengths[piece]
    }

    pub(super) fn is_closed(&self) -> bool {
        self.joints.last() != Some(&Joint::End)
    }

    pub(super) fn distance(&self, TrackPlace { piece, t }: TrackPlace) -> f64 {
        self.starts[piece] + t * self.lengths[piece]
    }

    /// The place at a `share` of the whole length.
    pub(super) fn at_share(&self, share: f64) -> TrackPlace {
        self.between(TrackPlace { piece: 0, t: 0.0 }, TrackPlace { piece: self.pieces() - 1, t: 1.0 }, share)
    }

    /// The place at a `share` of the way from one place to a later one.
    pub(super) fn between(&self, from: TrackPlace, to: TrackPlace, share: f64) -> TrackPlace {
        if from.piece == to.piece {
            return TrackPlace { t: from.t + (to.t - from.t) * share, ..from };
        }
        let distance = self.distance(from) + (self.distance(to) - self.distance(from)) * share;
        let piece =
            from.piece + self.starts[from.piece + 1..=to.piece].partition_point(|&start| start <= distance);
        TrackPlace { piece, t: ((distance - self.starts[piece]) / self.lengths[piece]).clamp(0.0, 1.0) }
    }

    /// The ranges of pieces between joints that are at least as rough as `parting`.
    pub(super) fn runs(&self, parting: Joint) -> impl Iterator<Item = Range<usize>> {
        let runs =
            self.laps().flat_map(move |lap| self.joints[lap].split_inclusive(move |&joint| joint >= parting));
        runs.scan(0, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        })
    }

    /// The mark at the end of a run.
    pub(super) fn end_of(&self, run: &Range<usize>) -> TrackMark {
        TrackMark { place: TrackPlace { piece: run.end - 1, t: 1.0 }, joint: Some(self.joints[run.end - 1]) }
    }

    /// Marks for `cells` cells of equal length, as nearly as the creases allow.
    pub(super) fn divide_evenly(&self, cells: usize) -> Vec<TrackMark> {
        let cells_before =
            |piece: usize| (cells as f64 * self.starts[piece] / self.length()).round() as usize;
        let least =
            |run: &Range<usize>| if self.is_closed() && self.lap_of(run.start) == *run { 3 } else { 1 };
        let count = |run: &Range<usize>| (cells_before(run.end) - cells_before(run.start)).max(least(run));
        let mut marks = Vec::with_capacity(cells + 1);
        self.runs(Joint::Crease).for_each(|run| self.add_even_marks(&mut marks, count(&run), run));
        marks
    }

    /// Marks for the same number of equal cells on every piece.
    pub(super) fn divide_alike(&self, cells: usize) -> Vec<TrackMark> {
        let mut marks = Vec::new();
        (0..self.pieces()).for_each(|piece| self.add_even_marks(&mut marks, cells, piece..piece + 1));
        marks
    }

    fn add_even_marks(&self, marks: &mut Vec<TrackMark>, cells: usize, run: Range<usize>) {
        const MARKS_PER_TASK: usize = 4096;
        let (start, end) = (TrackPlace { piece: run.start, t: 0.0 }, self.end_of(&run));
        let place = move |cell: usize| self.between(start, end.place, cell as f64 / cells as f64);
        let cells = (0..cells).into_par_iter().with_min_len(MARKS_PER_TASK);
        marks.par_extend(cells.map(|cell| TrackMark { place: place(cell), joint: None }));
        marks.push(end);
    }
}

/// Three parameters from 0 to 1, `step` apart, with the weights that give a slope at `t` from
/// values there, to second order.
pub(super) fn slope_stencil(t: f64, step: f64) -> [(f64, f64); 3] {
    let middle = t.clamp(step, 1.0 - step);
    let off = (t - middle) / step;
    [
        (middle - step, (off - 0.5) / step),
        (middle, -2.0 * off / step),
        ((middle + step).min(1.0), (off + 0.5) / step),
    ]
}
