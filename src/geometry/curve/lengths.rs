//! The lengths and bounds of a curve's segments.
//!
//! They are kept in blocks that clones of a curve share, so that replacing a few segments measures
//! only those, and copies only their blocks.

use std::sync::Arc;

use rayon::prelude::*;

use super::{CurveError, CurveParts};
use crate::geometry::Bounds;
use crate::geometry::segment::Segment;
use crate::geometry::segment::arc_length::ArcLength;

const BLOCK: usize = 64;

/// Spans of arc length that one curve keeps: about 90 MB. A block over its share keeps none.
const MAX_KEPT_SPANS: usize = 1 << 19;

#[derive(Clone, Debug)]
pub(super) struct MeasuredCurve {
    pub parts: CurveParts,
    blocks: Vec<Block>,
    /// The distance at which each segment starts, then the whole length.
    pub starts: Vec<f64>,
    pub bounds: Bounds,
}

#[derive(Clone, Debug)]
struct Block {
    arc_lengths: Arc<[ArcLength]>,
    bounds: Bounds,
}

impl MeasuredCurve {
    pub(super) fn new(parts: CurveParts) -> Result<Self, CurveError> {
        let allowance = MAX_KEPT_SPANS.saturating_mul(BLOCK) / parts.segments.len().max(1);
        let block = |segments: &[Segment]| {
            let mut arc_lengths: Vec<_> = segments.iter().map(ArcLength::of).collect();
            if arc_lengths.iter().map(ArcLength::span_count).sum::<usize>() > allowance {
                arc_lengths.iter_mut().for_each(ArcLength::drop_spans);
            }
            Block { arc_lengths: arc_lengths.into(), bounds: bounds_of(segments) }
        };
        let blocks: Vec<_> = parts.segments.par_chunks(BLOCK).map(block).collect();
        let bounds = blocks.first().ok_or(CurveError::Degenerate)?.bounds;
        let mut measured = Self { starts: vec![0.0; parts.segments.len() + 1], parts, blocks, bounds };
        measured.sum_from(0);
        let is_finite =
            measured.starts[measured.parts.segments.len()].is_finite() && measured.bounds.size().is_finite();
        if is_finite { Ok(measured) } else { Err(CurveError::Degenerate) }
    }

    pub(super) fn arc_length(&self, segment: usize) -> &ArcLength {
        &self.blocks[segment / BLOCK].arc_lengths[segment % BLOCK]
    }

    /// Puts in segments at their indices, with the very result of measuring all anew. If one has no
    /// finite length, nothing changes.
    pub(super) fn replace(
        this: &mut Arc<Self>,
        changes: Vec<(usize, Segment)>,
    ) -> Result<&mut Self, CurveError> {
        let arc_lengths: Vec<_> = changes.iter().map(|(_, segment)| ArcLength::of(segment)).collect();
        if !arc_lengths.iter().all(|arc_length| arc_length.total().is_finite()) {
            return Err(CurveError::Degenerate);
        }
        let this = Arc::make_mut(this);
        let mut touched: Vec<_> = changes.iter().map(|(index, _)| index / BLOCK).collect();
        for ((index, segment), arc_length) in changes.into_iter().zip(arc_lengths) {
            this.parts.segments[index] = segment;
            Arc::make_mut(&mut this.blocks[index / BLOCK].arc_lengths)[index % BLOCK] = arc_length;
        }
        touched.dedup();
        for &index in &touched {
            let block = &mut this.blocks[index];
            block.bounds = bounds_of(&this.parts.segments[index * BLOCK..][..block.arc_lengths.len()]);
        }
        this.sum_from(touched.into_iter().min().unwrap_or(0));
        Ok(this)
    }

    /// Works out the bounds, and the distances from `block` on.
    fn sum_from(&mut self, block: usize) {
        let mut length = self.starts[block * BLOCK];
        for (ends, block) in self.starts[block * BLOCK + 1..].chunks_mut(BLOCK).zip(&self.blocks[block..]) {
            for (end, arc_length) in ends.iter_mut().zip(&*block.arc_lengths) {
                length += arc_length.total();
                *end = length;
            }
        }
        self.bounds = self.blocks.iter().map(|block| block.bounds).fold(self.blocks[0].bounds, Bounds::union);
    }
}

fn bounds_of(segments: &[Segment]) -> Bounds {
    segments[1..].iter().map(Segment::bounds).fold(segments[0].bounds(), Bounds::union)
}
