//! One loop of a prism's walls, seen from above: parts of the outline, and fillets between them.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use crate::geometry::Curve;
use crate::geometry::curve::{Location, is_corner};
use crate::geometry::planar::{Plane, angle_between};
use crate::geometry::segment::Segment;

/// Within this many radians of turning right back, the tangents do not tell which way it turns.
const REVERSAL: f64 = 1e-6;

/// A loop with the material on its left. Its direction never jumps, since a sharp corner is a
/// fillet of radius zero. A [`Location`] on it counts its pieces.
#[derive(Clone, Debug)]
pub(super) struct Rim {
    pub outline: Curve,
    pub plane: Plane,
    pub pieces: Vec<RimPiece>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum RimPiece {
    /// A segment of the outline, between two values of its parameter.
    Side {
        segment: usize,
        range: [f64; 2],
    },
    Fillet(Fillet),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fillet {
    pub center: DVec2,
    pub radius: f64,
    /// The unit direction at its start.
    pub heading: DVec2,
    /// Radians: positive at a convex corner.
    pub turn: f64,
    /// How far its middle is from the outline that it stands for.
    pub room: f64,
    /// Whether that is a tooth or a notch, of which nothing is left.
    pub hides_detail: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RimPoint {
    pub position: DVec2,
    pub tangent: DVec2,
    /// Positive where the rim is convex, and infinite in a sharp corner.
    pub curvature: f64,
}

impl Rim {
    /// `outline` with its corners sharp.
    pub(super) fn sharp(outline: &Curve, plane: Plane) -> Self {
        let mut rim = Self { outline: outline.clone(), plane, pieces: Vec::new() };
        let count = outline.segments().len();
        let side = |segment| RimPiece::Side { segment, range: [0.0, 1.0] };
        for segment in 0..count {
            let (arriving, leaving) =
                (rim.point_on(&side(segment), 1.0), rim.point_on(&side((segment + 1) % count), 0.0));
            let mut turn = angle_between(arriving.tangent, leaving.tangent);
            if turn.abs() > PI - REVERSAL {
                // At a cusp, branches that bend left meet in a turn to the right.
                turn = PI.copysign(-arriving.curvature - leaving.curvature);
            }
            let (center, heading) = (arriving.position, arriving.tangent);
            let corner = Fillet { center, radius: 0.0, heading, turn, room: 0.0, hides_detail: false };
            rim.pieces.push(side(segment));
            rim.pieces.extend((turn != 0.0).then_some(RimPiece::Fillet(corner)));
        }
        rim
    }

    /// A polygon whose corners are rounded already: each of its arcs is a fillet of `radius`.
    pub(super) fn rounded(outline: &Curve, plane: Plane, radius: f64) -> Self {
        let piece = |(segment, shape): (usize, &Segment)| match shape {
            Segment::Arc(arc) => {
                let (heading, inward) = (plane.vector(arc.tangent), plane.vector(arc.normal));
                RimPiece::Fillet(Fillet {
                    center: plane.point(arc.start) + inward * radius,
                    radius,
                    heading,
                    turn: (arc.length / radius).copysign(heading.perp_dot(inward)),
                    room: f64::INFINITY,
                    hides_detail: false,
                })
            }
            _ => RimPiece::Side { segment, range: [0.0, 1.0] },
        };
        let pieces = outline.segments().iter().enumerate().map(piece).collect();
        Self { outline: outline.clone(), plane, pieces }
    }

    pub(super) fn point(&self, at: Location) -> RimPoint {
        self.point_on(&self.pieces[at.segment], at.u)
    }

    pub(super) fn point_on(&self, piece: &RimPiece, u: f64) -> RimPoint {
        match *piece {
            RimPiece::Side { segment, range } => {
                RimPoint::of(&self.outline, &self.plane, Location { segment, u: within(range, u) })
            }
            RimPiece::Fillet(fillet) => fillet.point(u),
        }
    }

    pub(super) fn is_straight(&self, piece: &RimPiece) -> bool {
        matches!(*piece, RimPiece::Side { segment, .. } if matches!(self.outline.segments()[segment], Segment::Line { .. }))
    }

    /// The pieces from one place forward to another, round the seam if need be.
    pub(super) fn between(&self, from: Location, to: Location) -> impl Iterator<Item = RimPiece> {
        let count = self.pieces.len();
        let last = to.segment + if to < from { count } else { 0 };
        (from.segment..=last).filter_map(move |index| {
            let start = if index == from.segment { from.u } else { 0.0 };
            let end = if index == last { to.u } else { 1.0 };
            (start < end).then(|| self.pieces[index % count].part(start, end))
        })
    }
}

impl RimPiece {
    /// Whether it is a sharp corner that turns into the material.
    pub(super) fn is_sharp_and_concave(&self) -> bool {
        matches!(*self, Self::Fillet(Fillet { radius: 0.0, turn, .. })
            if turn < 0.0 && is_corner(DVec3::X, DVec2::from_angle(turn).extend(0.0)))
    }

    fn part(self, from: f64, to: f64) -> Self {
        match self {
            Self::Side { segment, range } => {
                Self::Side { segment, range: [from, to].map(|u| within(range, u)) }
            }
            Self::Fillet(fillet) => Self::Fillet(Fillet {
                heading: DVec2::from_angle(fillet.turn * from).rotate(fillet.heading),
                turn: fillet.turn * (to - from),
                ..fillet
            }),
        }
    }
}

impl Fillet {
    /// The point at a `share` of its turn.
    pub(super) fn point(&self, share: f64) -> RimPoint {
        let tangent = DVec2::from_angle(self.turn * share).rotate(self.heading);
        let radius = self.radius.copysign(self.turn);
        RimPoint { position: self.center - tangent.perp() * radius, tangent, curvature: radius.recip() }
    }
}

impl RimPoint {
    pub(super) fn of(curve: &Curve, plane: &Plane, at: Location) -> Self {
        let point = curve.bend_at(at);
        let tangent = plane.vector(point.tangent).normalize_or(DVec2::X);
        let curvature = tangent.perp_dot(plane.vector(point.curvature_vector));
        Self { position: plane.point(point.position), tangent, curvature }
    }

    /// The point at this distance into the material.
    pub(super) fn inset(&self, distance: f64) -> DVec2 {
        self.position + self.tangent.perp() * distance
    }
}

/// The value at a `share` of the way through a range, which is exact at both ends.
pub(super) fn within([from, to]: [f64; 2], share: f64) -> f64 {
    if share == 1.0 { to } else { from + (to - from) * share }
}
