//! The curves that a motion carries.

use std::fmt::Debug;
use std::ops::Sub;
use std::sync::Arc;

use glam::{DMat3, DVec3, DVec4};

use super::track::{Joint, PieceChain, TrackPlace};
use crate::geometry::Curve;
use crate::geometry::segment::Segment;

/// One connected curve of a generator. The surface faces to the right of its travel.
#[derive(Clone, Debug)]
pub(super) struct Contour {
    shape: Arc<dyn ContourShape>,
    pub track: PieceChain,
}

/// A point or a direction in a generator's space.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct GeneratorVector {
    pub base: DVec3,
    /// Zero unless the motion has [`ExtraAxes`](super::motion::ExtraAxes).
    pub extra: DVec4,
}

impl GeneratorVector {
    /// That of its longer part.
    pub(super) fn length(self) -> f64 {
        self.base.length().max(self.extra.length())
    }
}

impl From<DVec3> for GeneratorVector {
    fn from(base: DVec3) -> Self {
        Self { base, extra: DVec4::ZERO }
    }
}

impl Sub for GeneratorVector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { base: self.base - other.base, extra: self.extra - other.extra }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GeneratorPoint {
    pub position: GeneratorVector,
    /// The first and second derivatives along the contour.
    pub tangent: GeneratorVector,
    pub bend: GeneratorVector,
    /// 1 if the middle of the piece lies ahead, -1 if it lies behind.
    pub inward: f64,
}

pub(super) trait ContourShape: Debug + Send + Sync {
    fn point(&self, place: TrackPlace) -> GeneratorPoint;

    /// The corners of a polyline that is close enough to draw, or to judge size by.
    fn outline(&self, track: &PieceChain) -> Vec<GeneratorVector> {
        const STEPS: usize = 64;
        let marks = track.divide_alike(STEPS.div_ceil(track.pieces()).max(2));
        marks.into_iter().map(|mark| self.point(mark.place).position).collect()
    }

    /// The Bézier control points, if it is made of cubics and lines.
    fn control_polygon(&self) -> Option<Vec<GeneratorVector>> {
        None
    }
}

impl Contour {
    /// `projection` leads from the curve's coordinates to the generator's.
    pub(super) fn new(curve: Curve, projection: DMat3, reversed: bool) -> Self {
        let mut lengths: Vec<_> =
            (0..curve.segments().len()).map(|segment| curve.segment_length(segment)).collect();
        let mut joints = Joint::all_of(&curve);
        if reversed {
            lengths.reverse();
            joints.reverse();
            joints.rotate_left(1);
        }
        Self::of_shape(
            ProjectedCurve { curve, projection, reversed },
            PieceChain::new(lengths.into_iter().zip(joints)),
        )
    }

    pub(super) fn of_shape(shape: impl ContourShape + 'static, track: PieceChain) -> Self {
        Self { shape: Arc::new(shape), track }
    }

    pub(super) fn point(&self, place: TrackPlace) -> GeneratorPoint {
        self.shape.point(place)
    }

    pub(super) fn outline(&self) -> Vec<GeneratorVector> {
        self.shape.outline(&self.track)
    }

    /// The greatest distance from the generator's origin.
    pub(super) fn reach(&self) -> f64 {
        self.outline().into_iter().map(GeneratorVector::length).fold(0.0, f64::max)
    }

    pub(super) fn control_polygon(&self) -> Option<Vec<GeneratorVector>> {
        self.shape.control_polygon()
    }
}

#[derive(Debug)]
struct ProjectedCurve {
    curve: Curve,
    projection: DMat3,
    reversed: bool,
}

impl ContourShape for ProjectedCurve {
    fn point(&self, TrackPlace { piece, t }: TrackPlace) -> GeneratorPoint {
        let last = self.curve.segments().len() - 1;
        let (segment, share, sign) =
            if self.reversed { (last - piece, 1.0 - t, -1.0) } else { (piece, t, 1.0) };
        let point = self.curve.point_at(self.curve.locate_in(segment, share));
        let [position, tangent, bend] = [point.position, point.tangent * sign, point.curvature_vector]
            .map(|vector| (self.projection * vector).into());
        GeneratorPoint { position, tangent, bend, inward: (0.5 - t).signum() }
    }

    fn outline(&self, _: &PieceChain) -> Vec<GeneratorVector> {
        /// As a share of the curve's size.
        const TOLERANCE: f64 = 1e-3;
        self.curve
            .flatten(TOLERANCE * self.curve.bounds().size())
            .map(|point| (self.projection * point).into())
            .collect()
    }

    fn control_polygon(&self) -> Option<Vec<GeneratorVector>> {
        let mut points = vec![self.curve.position(0.0)];
        for segment in self.curve.segments() {
            match segment {
                Segment::Cubic(cubic) => points.extend(&cubic.0[1..]),
                Segment::Line { end, .. } => points.push(*end),
                _ => return None,
            }
        }
        Some(points.into_iter().map(|point| (self.projection * point).into()).collect())
    }
}
