//! A profile carried along one rail.

use glam::{DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::face::Faces;
use super::generator::Contour;
use super::motion::{Motion, Placement};
use super::profile::Section;
use super::rail::{Guidance, Rail, RailSpan};
use super::ramp::{Ramp, RampValues};
use super::track::{Joint, PieceChain, TrackPlace};
use super::wall::Wall;
use super::{Carry, Profile, Resolution, Sheet, Surface, SurfaceError, morph};
use crate::geometry::curve::points::check_positive;
use crate::geometry::written::{self, is_default};
use crate::geometry::{Curve, FrameMode};
use crate::limits::{MAX_COORDINATE, MAX_RINGS, MAX_TWIST};

/// A value of `scale` or `twist` within this share of a segment from a joint lies at that joint.
const AT_JOINT: f64 = 1e-4;

/// A profile swept along a rail.
///
/// # Shape
/// The profile stands across the rail, in its frame. Corners of the profile become creases, and
/// corners of the rail mitres. A closed profile or a wall gives a solid, if the rail is closed or
/// has caps.
///
/// # Continuity
/// That of the rail and the profile, whichever is lower. Scale, twist and [`Carry::Blended`]
/// make it G1 at the most.
///
/// ```
/// use arcrail::geometry::{Profile, Spline, Sweep};
///
/// let rail = Spline::new([[0.0, 0.0, 0.0], [4.0, 1.0, 0.0], [6.0, 3.0, 5.0]]).build()?;
/// let horn = Sweep::new(Profile::Circle(0.2)).scale([1.0, 3.0]).build(&rail)?;
/// let mesh = horn.mesh();
/// assert_eq!(mesh.positions.len(), mesh.normals.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sweep {
    /// The cross-section.
    #[serde(skip)]
    pub profile: Profile,
    /// The cross-section into which it changes, evenly along the rail.
    #[serde(skip)]
    pub end_profile: Option<Profile>,
    /// Which way is up along a rail.
    #[serde(default = "FrameMode::least_roll", skip_serializing_if = "FrameMode::is_least_roll")]
    pub frame: FrameMode,
    /// How the cross-section is carried between a rail's joints.
    #[serde(default, skip_serializing_if = "is_default")]
    pub carry: Carry,
    /// Whether a closed profile is filled at the ends of an open rail.
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub caps: bool,
    /// Factors on the profile's size, at equal distances from the start to the end.
    #[serde(default, skip_serializing_if = "is_default", with = "RampValues::<1>")]
    pub scale: Vec<f64>,
    /// Degrees clockwise as seen along the rail, at equal distances likewise.
    #[serde(default, skip_serializing_if = "is_default", with = "RampValues::<0>")]
    pub twist: Vec<f64>,
    /// Of a wall inside a closed profile, or on both sides of an open one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub thickness: Option<f64>,
    /// The world's up.
    #[serde(skip, default = "written::y_up")]
    pub world_up: DVec3,
    /// How fine the mesh is.
    #[serde(skip)]
    pub resolution: Resolution,
}

impl Sweep {
    /// A sweep of `profile` in the rotation-minimising frame, with caps.
    pub fn new(profile: Profile) -> Self {
        let (Guidance { frame, world_up, carry }, resolution) = Default::default();
        Self {
            profile,
            end_profile: None,
            frame,
            carry,
            world_up,
            caps: true,
            scale: Vec::new(),
            twist: Vec::new(),
            thickness: None,
            resolution,
        }
    }

    /// Changes the profile evenly into this one along an open rail. Corners are matched to corners if both have
    /// the same number, and otherwise places by share of length, with the least twist.
    pub fn end_profile(self, end_profile: impl Into<Option<Profile>>) -> Self {
        Self { end_profile: end_profile.into(), ..self }
    }

    /// Chooses which way the profile's y points.
    pub fn frame(self, frame: FrameMode) -> Self {
        Self { frame, ..self }
    }

    /// Sets the world's up, which is +Y otherwise.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { world_up, ..self }
    }

    /// Chooses how the profile is carried between the rail's joints.
    pub fn carry(self, carry: Carry) -> Self {
        Self { carry, ..self }
    }

    /// Chooses whether a closed profile is filled at the ends of an open rail.
    pub fn caps(self, caps: bool) -> Self {
        Self { caps, ..self }
    }

    /// Scales the profile by these factors, which lie at equal distances from the start to the end.
    /// A factor of 0 at an end makes a tip.
    pub fn scale(self, factors: impl IntoIterator<Item = f64>) -> Self {
        Self { scale: factors.into_iter().collect(), ..self }
    }

    /// Turns the profile by these angles, which lie at equal distances from the start to the end.
    /// They are in degrees, clockwise as seen along the rail.
    pub fn twist(self, degrees: impl IntoIterator<Item = f64>) -> Self {
        Self { twist: degrees.into_iter().collect(), ..self }
    }

    /// Makes a wall of this thickness: inside a closed profile, or evenly on both sides of an open one.
    pub fn thickness(self, thickness: impl Into<Option<f64>>) -> Self {
        Self { thickness: thickness.into(), ..self }
    }

    /// Chooses how fine the mesh is.
    pub fn resolution(self, resolution: Resolution) -> Self {
        Self { resolution, ..self }
    }

    /// Builds the surface along `rail`.
    pub fn build(&self, rail: &Curve) -> Result<Surface, SurfaceError> {
        /// Shares of a region's size, each of which a wall between its loops may be thinner than.
        const THIN_WALLS: [f64; 3] = [1e-3, 1e-4, 1e-5];
        let thickness = self.thickness.map(|thickness| check_positive("thickness", thickness)).transpose();
        let thickness = thickness.map_err(SurfaceError::in_field("thickness"))?;
        let Wall { sections, mut notice } = Wall::of(&self.profile, "profile", thickness)?;
        let contours = match &self.end_profile {
            None => sections.iter().map(Section::contour).collect(),
            Some(_) if rail.is_closed() => return Err(SurfaceError::EndProfileOnLoop),
            Some(profile) => {
                let end = Wall::of(profile, "end_profile", thickness)?;
                notice = notice.or(end.notice);
                morph::contours(&sections, &end.sections)?
            }
        };
        let is_capped = self.caps && !rail.is_closed() && contours[0].track.is_closed();
        let faces = if is_capped { Faces::Caps } else { Faces::None };
        let (scale, twist) = self.ramps(rail.is_closed())?;
        let with_wall = |thickness: Option<f64>| {
            let sheet = self.sheet(rail, contours.clone(), [scale.clone(), twist.clone()])?;
            let thickness = thickness.map(|thickness| thickness * scale.peak().1);
            Surface::assemble(Sheet { faces, thickness, notice: notice.clone(), ..sheet }, self.resolution)
        };
        match (with_wall(thickness), &self.profile) {
            // The loops of a region do not cross, but their chords can.
            (Err(SurfaceError::ProfileCrosses), Profile::Region(region)) => {
                let size = region.bounds().map_or(0.0, |bounds| bounds.size());
                THIN_WALLS
                    .iter()
                    .find_map(|share| with_wall(Some(share * size)).ok())
                    .ok_or(SurfaceError::ProfileCrosses)
            }
            (outcome, _) => outcome,
        }
    }

    fn ramps(&self, closed: bool) -> Result<(Ramp, Ramp), SurfaceError> {
        if self.scale.len().max(self.twist.len()) > MAX_RINGS {
            return Err(SurfaceError::TooManyTriangles);
        }
        let (scale, twist) = (Ramp::new(&self.scale, 1.0, closed), Ramp::new(&self.twist, 0.0, closed));
        let (factors, [first, last]) = (scale.values(), scale.ends());
        let inner = if closed { factors } else { &factors[1..factors.len() - 1] };
        if factors.iter().any(|factor| !(0.0..=MAX_COORDINATE).contains(factor))
            || inner.contains(&0.0)
            || scale.peak().1 == 0.0
        {
            Err(SurfaceError::ScaleOutOfRange)
        } else if twist.values().iter().any(|angle| !(-MAX_TWIST..=MAX_TWIST).contains(angle)) {
            Err(SurfaceError::TwistOutOfRange)
        } else if closed && first != last {
            Err(SurfaceError::ScaleDoesNotClose)
        } else {
            Ok((scale, twist))
        }
    }

    /// The sheet, without faces, that `contours` sweep out along `curve`.
    fn sheet(
        &self,
        curve: &Curve,
        contours: Vec<Contour>,
        [scale, twist]: [Ramp; 2],
    ) -> Result<Sheet, SurfaceError> {
        if curve.length() == 0.0 {
            return Err(SurfaceError::NoLength { field: "rail" });
        }
        let (widest, greatest_scale) = scale.peak();
        let reach = greatest_scale * contours.iter().map(Contour::reach).fold(0.0, f64::max);
        let guidance = Guidance { frame: self.frame, world_up: self.world_up, carry: self.carry };
        let rail = Rail::new(curve, guidance, reach)?;
        let mut knots: Vec<_> =
            scale.knots().chain(twist.knots()).map(|share| share * curve.length()).collect();
        knots.sort_by(f64::total_cmp);
        let spans = spans_between(&rail, &knots);
        let track = PieceChain::new(
            spans.iter().map(|&span| (rail.length_of(span), rail.joint_after(span).unwrap_or(Joint::Border))),
        );
        let lap = (twist.ends()[1] - twist.ends()[0]) % 360.0;
        Ok(Sheet {
            widest: Some(track.at_share(widest)),
            lap_turn: (curve.is_closed() && lap != 0.0).then(|| DMat3::from_rotation_z(-lap.to_radians())),
            motion: Box::new(Swept { rail, spans, scale, twist, morphs: self.end_profile.is_some() }),
            track,
            contours,
            rails: vec![curve.clone()],
            faces: Faces::None,
            thickness: None,
            notice: None,
        })
    }
}

fn yes() -> bool {
    true
}

/// The rail's segments, cut at the sorted distances `knots`.
fn spans_between(rail: &Rail, knots: &[f64]) -> Vec<RailSpan> {
    let (mut spans, mut knots) = (Vec::new(), knots.iter().peekable());
    for segment in 0..rail.curve().segments().len() {
        let mut span = RailSpan { segment, from: 0.0, to: 1.0 };
        let (start, length) = (rail.distance(span, 0.0), rail.length_of(span));
        while let Some(knot) = knots.next_if(|&&knot| knot < start + length) {
            let share = (knot - start) / length;
            if share > span.from + AT_JOINT && share < 1.0 - AT_JOINT {
                spans.push(RailSpan { to: share, ..span });
                span.from = share;
            }
        }
        spans.push(span);
    }
    spans
}

#[derive(Debug)]
struct Swept {
    rail: Rail,
    spans: Vec<RailSpan>,
    scale: Ramp,
    twist: Ramp,
    morphs: bool,
}

impl Motion for Swept {
    fn place(&self, TrackPlace { piece, t }: TrackPlace) -> Placement {
        let (span, length) = (self.spans[piece], self.rail.curve().length());
        let placement = self.carry(span, t);
        if !self.morphs {
            return placement;
        }
        let is_end = piece + 1 == self.spans.len() && t == 1.0;
        morph::shared(placement, if is_end { 1.0 } else { self.rail.distance(span, t) / length }, length)
    }
}

impl Swept {
    /// The rail's axes, scaled and turned.
    fn carry(&self, span: RailSpan, t: f64) -> Placement {
        let (mut placement, length) = (self.rail.place(span, t), self.rail.curve().length());
        if self.scale.is_always(1.0) && self.twist.is_always(0.0) {
            (placement.pose.matrix3.z_axis, placement.rate.matrix3.z_axis) = (DVec3::ZERO, DVec3::ZERO);
            return placement;
        }
        let share = self.rail.distance(span, t) / length;
        let ((scale, growth), (degrees, spin)) = (self.scale.at(share), self.twist.at(share));
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (x, y) = (DVec3::new(cos, -sin, 0.0), DVec3::new(sin, cos, 0.0));
        let (turned, turning) = (DMat3::from_cols(x, y, DVec3::ZERO), DMat3::from_cols(-y, x, DVec3::ZERO));
        let (shape, change) =
            (turned * scale, (turned * growth + turning * (scale * spin.to_radians())) / length);

        placement.rate.matrix3 = placement.rate.matrix3 * shape + placement.pose.matrix3 * change;
        placement.pose.matrix3 *= shape;
        placement
    }
}
