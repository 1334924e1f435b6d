//! The curves that a motion carries.

use glam::{DMat3, DVec3};

use super::track::{Joint, PieceChain, TrackPlace};
use crate::geometry::Curve;
use crate::geometry::segment::Segment;

/// One connected curve of a generator. The surface faces to the right of its travel.
#[derive(Clone, Debug)]
pub(super) struct Contour {
    curve: Curve,
    /// From the curve's coordinates to the generator's.
    projection: DMat3,
    reversed: bool,
    pub track: PieceChain,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GeneratorPoint {
    pub position: DVec3,
    /// The first and second derivatives by length.
    pub tangent: DVec3,
    pub bend: DVec3,
    /// 1 if the middle of the piece lies ahead, -1 if it lies behind.
    pub inward: f64,
}

impl Contour {
    pub(super) fn new(curve: Curve, projection: DMat3, reversed: bool) -> Self {
        let mut lengths: Vec<_> =
            (0..curve.segments().len()).map(|segment| curve.segment_length(segment)).collect();
        let mut joints = Joint::all_of(&curve);
        if reversed {
            lengths.reverse();
            joints.reverse();
            joints.rotate_left(1);
        }
        Self { curve, projection, reversed, track: PieceChain::new(lengths.into_iter().zip(joints)) }
    }

    pub(super) fn point(&self, TrackPlace { piece, t }: TrackPlace) -> GeneratorPoint {
        let (segment, share, sign) =
            if self.reversed { (self.track.pieces() - 1 - piece, 1.0 - t, -1.0) } else { (piece, t, 1.0) };
        let point = self.curve.point_at(self.curve.locate_in(segment, share));
        GeneratorPoint {
            position: self.projection * point.position,
            tangent: self.projection * point.tangent * sign,
            bend: self.projection * point.curvature_vector,
            inward: (0.5 - t).signum(),
        }
    }

    /// The corners of a polyline that is close enough to draw, or to judge size by.
    pub(super) fn outline(&self) -> impl Iterator<Item = DVec3> {
        /// As a share of the curve's size.
        const TOLERANCE: f64 = 1e-3;
        self.curve.flatten(TOLERANCE * self.curve.bounds().size()).map(|point| self.projection * point)
    }

    /// The greatest distance from the generator's origin.
    pub(super) fn reach(&self) -> f64 {
        self.outline().map(DVec3::length).fold(0.0, f64::max)
    }

    /// The Bézier control points, if it is made of cubics and lines.
    pub(super) fn control_polygon(&self) -> Option<Vec<DVec3>> {
        let mut points = vec![self.curve.position(0.0)];
        for segment in self.curve.segments() {
            match segment {
                Segment::Cubic(cubic) => points.extend(&cubic.0[1..]),
                Segment::Line { end, .. } => points.push(*end),
                _ => return None,
            }
        }
        Some(points.into_iter().map(|point| self.projection * point).collect())
    }
}
