//! A profile that changes into another along a sweep.
//!
//! Places of the two are matched as those of two rails are. The generator holds the first as its base and
//! the second as its extra coordinates, and the motion shifts the weight evenly from one to the other.

use glam::{DMat3, DVec3};

use super::alignment::{Alignment, Turning};
use super::generator::{Contour, ContourShape, GeneratorPoint, GeneratorVector};
use super::motion::{ExtraAxes, Placement};
use super::profile::Section;
use super::rail::RailSpan;
use super::track::{Joint, PieceChain, TrackPlace};
use super::{SurfaceError, matching};
use crate::geometry::Curve;
use crate::geometry::curve::CurveError;

/// A corner that opens into a bend is given this share of the bend's tangent, so that it has a normal.
const HINT: f64 = 1e-6;

/// The contours that change each of `starts` into the nearest of `ends` that is of its kind.
pub(super) fn contours(starts: &[Section], ends: &[Section]) -> Result<Vec<Contour>, SurfaceError> {
    /// Finding the partners is quadratic.
    const MOST_LOOPS: usize = 1000;
    if starts.len() != ends.len() || starts.len() > MOST_LOOPS {
        return Err(SurfaceError::EndProfileDiffers);
    }
    let center = |section: &Section| section.projection * section.curve.bounds().center();
    let kind = |section: &Section| (section.curve.is_closed(), section.is_hole);
    let mut free: Vec<_> = ends.iter().collect();
    let contour = |start: &Section| {
        let distance = |index: &usize| {
            let sizes = [free[*index], start].map(|section| section.curve.bounds().size());
            center(free[*index]).distance(center(start)) + (sizes[0] - sizes[1]).abs()
        };
        let alike = (0..free.len()).filter(|&index| kind(free[index]) == kind(start));
        let nearest = alike.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let end = free.remove(nearest.ok_or(SurfaceError::EndProfileDiffers)?);
        Morph::contour([start, end]).map_err(SurfaceError::in_field("end_profile"))
    };
    starts.iter().map(contour).collect()
}

/// A sweep's placement, a `share` of the way along a rail of this `length`.
pub(super) fn shared(mut placement: Placement, share: f64, length: f64) -> Placement {
    let (axes, rates) = (placement.pose.matrix3, placement.rate.matrix3);
    let flat = |map: DMat3| [map.x_axis, map.y_axis, DVec3::ZERO, DVec3::ZERO];
    placement.extra =
        Some(Box::new(ExtraAxes { axes: flat(axes * share), rates: flat(rates * share + axes / length) }));
    placement.pose.matrix3 = axes * (1.0 - share);
    placement.rate.matrix3 = rates * (1.0 - share) - axes / length;
    placement
}

#[derive(Debug)]
struct Morph {
    curves: [Curve; 2],
    projections: [DMat3; 2],
    pairs: Vec<[RailSpan; 2]>,
}

impl Morph {
    fn contour(sections: [&Section; 2]) -> Result<Contour, CurveError> {
        let [first, second] = sections.map(|section| match section.is_reversed {
            true => section.curve.reversed(),
            false => Ok(section.curve.clone()),
        });
        let (first, second, projections) = (first?, second?, sections.map(|section| section.projection));
        let turning = if first.is_closed() { Turning::Kept } else { Turning::Free };
        let second = Alignment::of([&first, &second], projections, turning)?.curve()?;
        let pairs = matching::pair([&first, &second]);
        let mut morph = Self { curves: [first, second], projections, pairs };
        morph.pairs = morph.pairs.iter().copied().filter(|&pair| morph.lengths(pair) != [0.0; 2]).collect();
        let joints = morph.curves.each_ref().map(Joint::all_of);
        let piece = |(index, &pair): (usize, &[RailSpan; 2])| {
            let next =
                morph.pairs.get(index + 1).or(morph.pairs.first().filter(|_| morph.curves[0].is_closed()));
            let joint = next.map_or(Joint::End, |&next| {
                let pace = matching::pace_joint(morph.lengths(pair), morph.lengths(next));
                pace.max(pair[0].joint_among(&joints[0])).max(pair[1].joint_among(&joints[1]))
            });
            let [first, second] = morph.lengths(pair);
            (first.midpoint(second), joint)
        };
        let track = PieceChain::new(morph.pairs.iter().enumerate().map(piece));
        Ok(Contour::of_shape(morph, track))
    }

    fn lengths(&self, pair: [RailSpan; 2]) -> [f64; 2] {
        [0, 1].map(|side| pair[side].length_on(&self.curves[side]))
    }
}

impl ContourShape for Morph {
    fn point(&self, TrackPlace { piece, t }: TrackPlace) -> GeneratorPoint {
        let (pair, lengths) = (self.pairs[piece], self.lengths(self.pairs[piece]));
        let [mut start, mut end] = [0, 1].map(|side| {
            let (curve, span) = (&self.curves[side], pair[side]);
            let point = curve.point_at(curve.locate_in(span.segment, span.share(t)));
            let speed = lengths[side] / lengths[0].midpoint(lengths[1]);
            [point.position, point.tangent * speed, point.curvature_vector * (speed * speed)]
                .map(|vector| self.projections[side] * vector)
        });
        match lengths {
            [0.0, _] => start[1] = end[1] * HINT,
            [_, 0.0] => end[1] = start[1] * HINT,
            _ => {}
        }
        let [position, tangent, bend] =
            [0, 1, 2].map(|order| GeneratorVector { base: start[order], extra: end[order].extend(0.0) });
        GeneratorPoint { position, tangent, bend, inward: (0.5 - t).signum() }
    }
}
