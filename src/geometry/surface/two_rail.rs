//! A cubic Bézier curve carried between two rails, after Szilvási-Nagy and Vendel.

use glam::{DAffine3, DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::alignment::{Alignment, course};
use super::face::Faces;
use super::generator::Contour;
use super::motion::{Motion, Placement};
use super::rail::{Guidance, Rail, RailSpan};
use super::shell::{Midsurface, Shell};
use super::track::{Joint, PieceChain, TrackPlace};
use super::{Carry, Resolution, Sheet, Surface, SurfaceError, SurfaceNotice, matching};
use crate::geometry::curve::points::{check_positive, is_in_range, same_point_distance};
use crate::geometry::planar::Plane;
use crate::geometry::written::{self, is_default};
use crate::geometry::{Bezier, Curve, FrameMode};

/// The number of places at which a band is looked at as a whole.
const GLANCES: u32 = 64;

/// Rails whose courses have a cosine below this run against each other.
const OPPOSED: f64 = -0.7;

/// Loops that aligning would bring nearer by more than this, as for a twist of 10°, are twisted.
const TWISTED: f64 = 0.015;

/// A band between two curves.
///
/// # Shape
/// A cubic's first and last control points ride the rails. The second keeps its offset in the
/// first rail's frame, and the third in the second rail's. Rails with the same number of corners
/// are matched corner to corner, others by share of length. A closed band faces outward.
/// With caps or a thickness it is a solid.
///
/// # Continuity
/// G1 if the rails are G2 and are matched by length, or run parallel where they are matched.
///
/// ```
/// use arcrail::geometry::{Spline, TwoRail};
///
/// let left = Spline::new([[0.0, 0.0, 0.0], [0.0, 0.0, 9.0]]).build()?;
/// let right = Spline::new([[2.0, 0.0, 0.0], [3.0, 0.0, 4.0], [2.0, 0.0, 9.0]]).build()?;
/// let vault = TwoRail::new().handles([[0.0, 1.0, 0.0], [2.0, 1.0, 0.0]]).build([&left, &right])?;
/// assert!(vault.bounds().max.y > 0.7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TwoRail {
    /// The cubic's inner control points at the start. Without them it is straight.
    #[serde(default, skip_serializing_if = "is_default", with = "written")]
    pub handles: Option<[DVec3; 2]>,
    /// Which way is up along a rail.
    #[serde(default = "FrameMode::least_roll", skip_serializing_if = "FrameMode::is_least_roll")]
    pub frame: FrameMode,
    /// How the cross-section is carried between a rail's joints.
    #[serde(default, skip_serializing_if = "is_default")]
    pub carry: Carry,
    /// Whether two closed rails are filled, which makes a solid.
    #[serde(default, skip_serializing_if = "is_default")]
    pub caps: bool,
    /// Of a wall inside a closed band, or on both sides of an open one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub thickness: Option<f64>,
    /// Whether the second rail is turned and reversed for the least twist.
    #[serde(default, skip_serializing_if = "is_default")]
    pub align: bool,
    /// The world's up.
    #[serde(skip, default = "written::y_up")]
    pub world_up: DVec3,
    /// How fine the mesh is.
    #[serde(skip)]
    pub resolution: Resolution,
}

impl Default for TwoRail {
    fn default() -> Self {
        let Guidance { frame, world_up, carry } = Guidance::default();
        Self {
            handles: None,
            frame,
            carry,
            caps: false,
            thickness: None,
            align: false,
            world_up,
            resolution: Resolution::default(),
        }
    }
}

impl TwoRail {
    /// A ruled surface: without handles, the cubic is straight.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the cubic's inner control points at the start of the rails, in their coordinates.
    pub fn handles(self, handles: [impl Into<DVec3>; 2]) -> Self {
        Self { handles: Some(handles.map(Into::into)), ..self }
    }

    /// Chooses the frame in which the handles keep their offsets.
    pub fn frame(self, frame: FrameMode) -> Self {
        Self { frame, ..self }
    }

    /// Sets the world's up, which is +Y otherwise.
    pub fn world_up(self, world_up: DVec3) -> Self {
        Self { world_up, ..self }
    }

    /// Chooses how the handles are carried between the rails' joints.
    pub fn carry(self, carry: Carry) -> Self {
        Self { carry, ..self }
    }

    /// Chooses whether two closed rails are filled. A band with a thickness is a solid already, and stays hollow.
    pub fn caps(self, caps: bool) -> Self {
        Self { caps, ..self }
    }

    /// Makes a wall of this thickness: inside a closed band, or evenly on both sides of an open one.
    pub fn thickness(self, thickness: impl Into<Option<f64>>) -> Self {
        Self { thickness: thickness.into(), ..self }
    }

    /// Chooses whether the second rail is given the start and the direction that twist the band least.
    /// The second handle then belongs to that start.
    pub fn align(self, align: bool) -> Self {
        Self { align, ..self }
    }

    /// Chooses how fine the mesh is.
    pub fn resolution(self, resolution: Resolution) -> Self {
        Self { resolution, ..self }
    }

    /// Builds the surface between `rails`.
    pub fn build(&self, rails: [&Curve; 2]) -> Result<Surface, SurfaceError> {
        if rails.iter().any(|rail| rail.length() == 0.0) {
            return Err(SurfaceError::NoLength { field: "rails" });
        }
        if !self.handles.into_iter().flatten().all(is_in_range) {
            return Err(SurfaceError::HandleOutOfRange);
        }
        let is_closed = rails.iter().all(|rail| rail.is_closed());
        if self.caps && !is_closed && self.thickness.is_none() {
            return Err(SurfaceError::RailsOpen);
        }
        let alignment = || Alignment::of_rails(rails).map_err(SurfaceError::in_field("rails"));
        if self.align {
            return self
                .between([rails[0], &alignment()?.curve().map_err(SurfaceError::in_field("rails"))?], None);
        }
        let notice = if rails[0].is_closed() == rails[1].is_closed()
            && course(rails[0]).dot(course(rails[1])) < OPPOSED
        {
            Some(SurfaceNotice::RailsOppose)
        } else {
            (is_closed && alignment()?.gain > TWISTED).then_some(SurfaceNotice::RailsTwisted)
        };
        self.between(rails, notice)
    }

    fn between(&self, rails: [&Curve; 2], notice: Option<SurfaceNotice>) -> Result<Surface, SurfaceError> {
        let band = Band::between(rails, self)?;
        let track = band.track();
        let glances =
            (0..GLANCES).map(|k| band.place(track.at_share((f64::from(k) + 0.5) / f64::from(GLANCES))));
        let (glances, bounds): (Vec<_>, _) = (glances.collect(), rails[0].bounds().union(rails[1].bounds()));
        if glances.iter().all(|at| at.pose.matrix3.abs_diff_eq(DMat3::ZERO, same_point_distance(bounds))) {
            return Err(SurfaceError::RailsCoincide);
        }

        // In the generator's space the control points are the origin and the three unit points.
        let weights = Bezier::new([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z])
            .build()
            .map_err(SurfaceError::in_field("handles"))?;
        let middle =
            Contour::new(weights.clone(), DMat3::IDENTITY, false).point(TrackPlace { piece: 0, t: 0.5 });
        let outward = |at: &Placement| at.normal(&middle).dot(at.position(middle.position) - bounds.center());
        let faces_inward = track.is_closed() && glances.iter().map(outward).sum::<f64>() < 0.0;
        let (motion, contour, faces): (Box<dyn Motion>, _, _) = match self.thickness {
            None => {
                let faces = if self.caps { Faces::Lids } else { Faces::None };
                (Box::new(band), Contour::new(weights, DMat3::IDENTITY, faces_inward), faces)
            }
            Some(thickness) => {
                check_positive("thickness", thickness).map_err(SurfaceError::in_field("thickness"))?;
                let (sides, faces) = match (track.is_closed(), faces_inward) {
                    (false, _) => ([0.5, -0.5], Faces::Caps),
                    (true, false) => ([0.0, -1.0], Faces::None),
                    (true, true) => ([1.0, 0.0], Faces::None),
                };
                let planes = rails.map(|rail| {
                    Plane::of(rail).ok().filter(|_| track.is_closed()).map(|plane| plane.normal())
                });
                let middle = Midsurface {
                    band: Box::new(band),
                    track: track.clone(),
                    is_ruled: self.handles.is_none(),
                    planes,
                };
                (Box::new(Shell::on(middle, thickness)?), Shell::contour(sides), faces)
            }
        };
        let sheet = Sheet {
            motion,
            track,
            contours: vec![contour],
            rails: rails.map(Curve::clone).into(),
            widest: None,
            lap_turn: None,
            faces,
            thickness: self.thickness,
            notice,
        };
        Surface::assemble(sheet, self.resolution).map_err(|error| match error {
            SurfaceError::ProfileTooSmall if self.thickness.is_none() => SurfaceError::RailsCoincide,
            SurfaceError::ProfileCrosses => SurfaceError::WallCrosses,
            other => other,
        })
    }
}

#[derive(Debug)]
struct Band {
    rails: [Rail; 2],
    pairs: Vec<[RailSpan; 2]>,
    /// The handles' offsets in the axes of their rails.
    handles: Option<[DVec3; 2]>,
}

impl Band {
    fn between(curves: [&Curve; 2], recipe: &TwoRail) -> Result<Self, SurfaceError> {
        let offset = |side: usize| {
            let offset =
                recipe.handles.map_or(DVec3::ZERO, |handles| handles[side] - curves[side].position(0.0));
            if offset.length() > same_point_distance(curves[side].bounds()) { offset } else { DVec3::ZERO }
        };
        let guidance = Guidance { frame: recipe.frame, world_up: recipe.world_up, carry: recipe.carry };
        let rail = |side: usize| Rail::new(curves[side], guidance, offset(side).length());
        let rails = [rail(0)?, rail(1)?];
        let start = RailSpan { segment: 0, from: 0.0, to: 1.0 };
        let carried = |side: usize| rails[side].place(start, 0.0).pose.matrix3.inverse() * offset(side);
        let handles = recipe.handles.map(|_| [carried(0), carried(1)]);
        let mut band = Self { pairs: matching::pair(curves), rails, handles };
        let pairs = band.pairs.iter().copied().filter(|&pair| band.lengths(pair) != [0.0; 2]).collect();
        band.pairs = pairs;
        Ok(band)
    }

    fn lengths(&self, pair: [RailSpan; 2]) -> [f64; 2] {
        [0, 1].map(|side| self.rails[side].length_of(pair[side]))
    }

    /// Distance along the band is the mean of the distances along its rails.
    fn track(&self) -> PieceChain {
        let is_closed = self.rails.iter().all(|rail| rail.curve().is_closed());
        PieceChain::new(self.pairs.iter().enumerate().map(|(piece, &pair)| {
            let next = self.pairs.get(piece + 1).or(self.pairs.first().filter(|_| is_closed));
            let joint = next.map_or(Joint::End, |&next| self.joint_between(pair, next));
            let [first, second] = self.lengths(pair);
            (f64::midpoint(first, second), joint)
        }))
    }

    fn joint_between(&self, pair: [RailSpan; 2], next: [RailSpan; 2]) -> Joint {
        let own = |side: usize| self.rails[side].joint_in_band(pair[side]);
        matching::pace_joint(self.lengths(pair), self.lengths(next)).max(own(0)).max(own(1))
    }
}

impl Motion for Band {
    fn place(&self, TrackPlace { piece, t }: TrackPlace) -> Placement {
        let (pair, lengths) = (self.pairs[piece], self.lengths(self.pairs[piece]));
        let [first, second] = [0, 1].map(|side| self.rails[side].place(pair[side], t));
        let speeds = lengths.map(|length| length / f64::midpoint(lengths[0], lengths[1]));
        let scaled = |rate: DAffine3, speed: f64| DAffine3 {
            matrix3: rate.matrix3 * speed,
            translation: rate.translation * speed,
        };
        let polygon = |first: DAffine3, second: DAffine3| {
            let chord = second.translation - first.translation;
            let [near, far] = match self.handles {
                Some([near, far]) => [first.matrix3 * near, chord + second.matrix3 * far],
                None => [chord / 3.0, chord * (2.0 / 3.0)],
            };
            DAffine3::from_cols(near, far, chord, first.translation)
        };
        Placement {
            pose: polygon(first.pose, second.pose),
            rate: polygon(scaled(first.rate, speeds[0]), scaled(second.rate, speeds[1])),
            extra: None,
            heading: match lengths {
                [0.0, _] => second.heading,
                [_, 0.0] => first.heading,
                _ => common_heading(&first, &second),
            },
        }
    }
}

/// The way in which both rails advance, across the chord between them.
fn common_heading(first: &Placement, second: &Placement) -> DVec3 {
    /// The first rail has more say, so that rails which run against each other show as a fold.
    const SECOND: f64 = 0.9;
    let sum = first.heading + second.heading * SECOND;
    let chord = (second.pose.translation - first.pose.translation).normalize_or_zero();
    sum.reject_from_normalized(chord).normalize_or(first.heading)
}
