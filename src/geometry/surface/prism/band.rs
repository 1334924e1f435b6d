//! The motion that carries a prism's section round its rims.
//!
//! The section's x runs from the face rail to the side rail. Along a side and round a concave
//! fillet the two are parallel. Round a convex fillet the face rail rests at the centre, where a
//! rolled ball touches the face, and the band closes there like a globe at its pole. Every level
//! of such a corner is the fillet scaled down, so a bulge that ends straight does so at all levels.
//!
//! Beside a curved side that is not enough for G2: the face rail must also come to rest smoothly.
//! So over the last of that side it runs ahead of the side rail, along its own course, and then slows.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::bulge::Bulge;
use super::rim::{Fillet, Rim, RimPiece, RimPoint, within};
use crate::geometry::Curve;
use crate::geometry::curve::{CurveParts, Location};
use crate::geometry::planar::Plane;
use crate::geometry::segment::Segment;
use crate::geometry::segment::cubic::Cubic;
use crate::geometry::surface::motion::{Motion, Placement};
use crate::geometry::surface::track::{Joint, PieceChain, TrackPlace};

/// A piece shorter than this share of the radius is none.
const NEGLIGIBLE: f64 = 1e-8;

/// The face rail slows over one radius at the most, and over this many radians of the side.
const SLOWING_TURN: f64 = 0.5;

/// The number of cubics that draw a rail along a piece that is not circular.
const RAIL_CUBICS: u32 = 4;

#[derive(Debug)]
pub(super) struct EdgeBand {
    plane: Plane,
    radius: f64,
    /// The pieces of all the rims.
    pieces: Vec<BandPiece>,
    pub track: PieceChain,
}

#[derive(Clone, Debug)]
enum BandPiece {
    Side(BandSide),
    Fillet(Fillet, Option<Bulge>),
}

#[derive(Clone, Debug)]
struct BandSide {
    outline: Curve,
    segment: usize,
    /// The shares of the segment's length at which it starts and ends.
    shares: [f64; 2],
    /// The end at which the face rail is at rest, if there is one: 0 or 1.
    rest: Option<f64>,
}

/// The side rail and the section's x, each with its derivative along the track.
struct BandPlace {
    rail: [DVec2; 2],
    outward: [DVec2; 2],
}

impl EdgeBand {
    /// The band round `rims`, which are at least one and lie in `plane`; none if one has no length.
    pub(super) fn round(rims: &[Rim], plane: Plane, radius: f64, is_spiral: bool) -> Option<Self> {
        let laps: Vec<_> = rims.iter().map(|rim| lap(rim, radius, is_spiral)).collect();
        laps.iter().all(|lap| !lap.is_empty()).then_some(())?;
        let links = |lap: &[BandPiece]| -> Vec<_> {
            let nexts = lap.iter().cycle().skip(1);
            lap.iter().zip(nexts).map(|(piece, next)| (piece.length(), piece.joint(next, radius))).collect()
        };
        let track = PieceChain::of_laps(laps.iter().map(|lap| links(lap)));
        Some(Self { plane, radius, pieces: laps.concat(), track })
    }

    /// For each rim, the curve that a `point` of the section draws, unless that is only a point.
    /// It is exact where it is made of lines and arcs, and otherwise good to draw.
    pub(super) fn rails(&self, point: DVec2) -> impl Iterator<Item = Curve> {
        let trace = move |piece: usize, t: f64| {
            let Placement { pose, rate, heading, .. } = self.place(TrackPlace { piece, t });
            (pose.transform_point3(point.extend(0.0)), rate.transform_point3(point.extend(0.0)), heading)
        };
        let segments = move |piece: usize| {
            let (length, is_circular) = (self.track.piece_length(piece), self.pieces[piece].is_circular());
            let parts = if is_circular { 2 } else { RAIL_CUBICS };
            (0..parts).filter_map(move |part| {
                let [(start, leaving, heading), (end, arriving, _)] =
                    [part, part + 1].map(|end| trace(piece, f64::from(end) / f64::from(parts)));
                let handle = length / f64::from(3 * parts);
                let cubic = Cubic([start, start + leaving * handle, end - arriving * handle, end]);
                (start.distance(end) > NEGLIGIBLE * length).then(|| {
                    if is_circular { Segment::arc_to(start, heading, end) } else { Segment::Cubic(cubic) }
                })
            })
        };
        self.track.laps().filter_map(move |lap| {
            let segments = lap.flat_map(segments).collect();
            Curve::assemble(CurveParts { segments, closed: true, ..CurveParts::default() }).ok()
        })
    }
}

impl Motion for EdgeBand {
    fn place(&self, TrackPlace { piece, t }: TrackPlace) -> Placement {
        let BandPlace { rail, outward } = match &self.pieces[piece] {
            BandPiece::Side(side) => side.place(t, &self.plane, self.radius),
            BandPiece::Fillet(fillet, bulge) => round_fillet(fillet, bulge.as_ref(), t, self.radius),
        };
        let (up, lift) = (self.plane.normal(), |vector| self.plane.lift_vector(vector));
        Placement {
            extra: None,
            pose: DAffine3 {
                matrix3: DMat3::from_cols(lift(outward[0]), up, DVec3::ZERO),
                translation: self.plane.lift(rail[0]) + up * self.radius,
            },
            rate: DAffine3 {
                matrix3: DMat3::from_cols(lift(outward[1]), DVec3::ZERO, DVec3::ZERO),
                translation: lift(rail[1]),
            },
            heading: lift(rail[1].normalize()),
        }
    }
}

/// The pieces round one rim.
fn lap(rim: &Rim, radius: f64, is_spiral: bool) -> Vec<BandPiece> {
    let plain = |piece: &RimPiece| match *piece {
        RimPiece::Fillet(fillet) => BandPiece::Fillet(fillet, None),
        RimPiece::Side { segment, range } => {
            let outline = rim.outline.clone();
            let share = |u| outline.distance_in(Location { segment, u }) / outline.segment_length(segment);
            let shares = range.map(|u| if u == 0.0 || u == 1.0 { u } else { share(u) });
            BandPiece::Side(BandSide { outline, segment, shares, rest: None })
        }
    };
    let pieces: Vec<_> =
        rim.pieces.iter().map(plain).filter(|piece| piece.length() > NEGLIGIBLE * radius).collect();
    if !is_spiral {
        return pieces;
    }
    let mut eased = Vec::with_capacity(pieces.len());
    for (index, piece) in pieces.iter().enumerate() {
        let [before, after] =
            [index + pieces.len() - 1, index + 1].map(|index| &pieces[index % pieces.len()]);
        match piece {
            BandPiece::Fillet(fillet, _) => {
                // Two fillets meet without curvature.
                let curvatures = [(before, 1.0), (after, 0.0)].map(|(neighbour, t)| match neighbour {
                    BandPiece::Side(side) => side.point(t, &rim.plane, radius).curvature,
                    BandPiece::Fillet(..) => 0.0,
                });
                eased.push(BandPiece::Fillet(*fillet, Some(Bulge::meeting(fillet, curvatures))));
            }
            BandPiece::Side(side) => {
                let poles = [before, after]
                    .map(|piece| matches!(piece, BandPiece::Fillet(fillet, _) if fillet.turn > 0.0));
                eased.extend(side.resting(poles, &rim.plane, radius).map(BandPiece::Side));
            }
        }
    }
    eased
}

impl BandPiece {
    fn length(&self) -> f64 {
        match self {
            Self::Side(side) => side.length(),
            Self::Fillet(fillet, _) => fillet.radius * fillet.turn.abs(),
        }
    }

    fn is_circular(&self) -> bool {
        match self {
            Self::Side(BandSide { outline, segment, .. }) => {
                matches!(outline.segments()[*segment], Segment::Line { .. } | Segment::Arc(_))
            }
            Self::Fillet(_, bulge) => bulge.is_none(),
        }
    }

    fn joint(&self, next: &Self, radius: f64) -> Joint {
        let (Self::Side(side), Self::Side(next)) = (self, next) else { return Joint::Border };
        let [arriving, leaving] =
            [(side, 1.0), (next, 0.0)].map(|(side, t)| side.outline.bend_at(side.location(t)));
        match Joint::between(&arriving, &leaving, side.outline.length()) {
            // With a radius no crease is meant, so it counts as a flaw.
            Joint::Crease if radius > 0.0 => Joint::Border,
            joint => joint,
        }
    }
}

impl BandSide {
    fn length(&self) -> f64 {
        (self.shares[1] - self.shares[0]) * self.outline.segment_length(self.segment)
    }

    fn location(&self, t: f64) -> Location {
        self.outline.locate_in(self.segment, within(self.shares, t))
    }

    /// What is tighter than `radius` here was too short for the ball to notice, and must not fold.
    fn point(&self, t: f64, plane: &Plane, radius: f64) -> RimPoint {
        let point = RimPoint::of(&self.outline, plane, self.location(t));
        RimPoint { curvature: point.curvature.min(radius.recip()), ..point }
    }

    /// In parts, such that the face rail comes to rest at each end that is curved and meets a pole.
    fn resting(&self, poles: [bool; 2], plane: &Plane, radius: f64) -> impl Iterator<Item = Self> {
        let [head, tail] = [(poles[0], 0.0), (poles[1], 1.0)].map(|(is_pole, t)| {
            let curvature = self.point(t, plane, radius).curvature.abs();
            let is_needed = is_pole && curvature * radius > NEGLIGIBLE;
            if is_needed { (radius.min(SLOWING_TURN / curvature) / self.length()).min(0.5) } else { 0.0 }
        });
        [([0.0, head], Some(0.0)), ([head, 1.0 - tail], None), ([1.0 - tail, 1.0], Some(1.0))]
            .into_iter()
            .map(|(range, rest)| Self { shares: range.map(|t| within(self.shares, t)), rest, ..self.clone() })
            .filter(|part| part.length() > 0.0)
    }

    fn place(&self, t: f64, plane: &Plane, radius: f64) -> BandPlace {
        let here = self.point(t, plane, radius);
        let Some(rest) = self.rest else { return parallel(&here, 1.0) };
        // The quintic that leaves t without a jolt, and comes to rest without one.
        let x = 1.0 - (t - rest).abs();
        let lead = x.powi(3) * (4.0 - x * (7.0 - 3.0 * x));
        let pace = 1.0 + x * x * (12.0 - x * (28.0 - 15.0 * x));
        let ahead = self.point((t + lead * (2.0 * rest - 1.0)).clamp(0.0, 1.0), plane, radius);
        let face_rate = ahead.tangent * ((1.0 - ahead.curvature * radius) * pace);
        BandPlace {
            rail: [here.position, here.tangent],
            outward: [
                (here.position - ahead.position) / radius - ahead.tangent.perp(),
                (here.tangent - face_rate) / radius,
            ],
        }
    }
}

/// Where the rails are parallel, and the side rail runs at `speed`.
fn parallel(point: &RimPoint, speed: f64) -> BandPlace {
    let velocity = point.tangent * speed;
    BandPlace {
        rail: [point.position, velocity],
        outward: [-point.tangent.perp(), velocity * point.curvature],
    }
}

fn round_fillet(fillet: &Fillet, bulge: Option<&Bulge>, t: f64, radius: f64) -> BandPlace {
    let [height, slope, bend] = bulge.map_or([0.0; 3], |bulge| bulge.at(fillet.turn.abs() * t));
    let (sign, reach) = (fillet.turn.signum(), 1.0 + height);
    let around = DVec2::from_angle(fillet.turn * t).rotate(fillet.heading);
    let spoke = around.perp() * -sign;
    let (position, velocity) =
        (fillet.center + spoke * (reach * fillet.radius), spoke * slope + around * reach);
    if sign > 0.0 {
        return BandPlace { rail: [position, velocity], outward: [spoke * reach, velocity / radius] };
    }
    let (tangent, speed) = velocity.normalize_and_length();
    let curvature = (reach * (bend - reach) - 2.0 * slope * slope) / (speed.powi(3) * fillet.radius);
    parallel(&RimPoint { position, tangent, curvature: curvature.min(radius.recip()) }, speed)
}
