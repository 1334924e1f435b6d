//! A cubic Bézier curve carried between two rails, after Szilvási-Nagy and Vendel.

use glam::{DAffine3, DMat3, DVec3};
use serde::{Deserialize, Serialize};

use super::face::Faces;
use super::generator::Contour;
use super::motion::{Motion, Placement};
use super::rail::{Guidance, Rail, RailSpan};
use super::track::{Joint, PieceChain, TrackPlace};
use super::{Carry, Resolution, Sheet, Surface, SurfaceError, SurfaceNotice, matching};
use crate::geometry::curve::points::{is_in_range, same_point_distance};
use crate::geometry::written::{self, is_default};
use crate::geometry::{Bezier, Curve, FrameMode};

/// The number of places at which a band is looked at as a whole.
const GLANCES: u32 = 64;

/// Rails whose courses have a cosine below this run against each other.
const OPPOSED: f64 = -0.7;

/// A band between two curves.
///
/// # Shape
/// A cubic's first and last control points ride the rails. The second keeps its offset in the
/// first rail's frame, and the third in the second rail's. Rails with the same number of corners
/// are matched corner to corner, others by share of length. A closed band faces outward.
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
        Self { handles: None, frame, carry, world_up, resolution: Resolution::default() }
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
        let outward = |at: &Placement| {
            at.normal(&middle).dot(at.pose.transform_point3(middle.position) - bounds.center())
        };
        let faces_inward = track.is_closed() && glances.iter().map(outward).sum::<f64>() < 0.0;
        let oppose =
            rails[0].is_closed() == rails[1].is_closed() && course(rails[0]).dot(course(rails[1])) < OPPOSED;
        let sheet = Sheet {
            motion: Box::new(band),
            track,
            contours: vec![Contour::new(weights, DMat3::IDENTITY, faces_inward)],
            rails: rails.map(Curve::clone).into(),
            widest: None,
            lap_turn: None,
            faces: Faces::None,
            thickness: None,
            notice: oppose.then_some(SurfaceNotice::RailsOppose),
        };
        Surface::assemble(sheet, self.resolution).map_err(|error| match error {
            SurfaceError::ProfileTooSmall => SurfaceError::RailsCoincide,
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
        let mut band = Self { pairs: matching::pair(rails.each_ref()), rails, handles };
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
        /// Rails whose speeds keep their ratio to within this leave no mark.
        const SAME_RATIO: f64 = 1e-6;
        let ([a, b], [c, d]) = (self.lengths(pair), self.lengths(next));
        let pace =
            if (a / (a + b) - c / (c + d)).abs() <= SAME_RATIO { Joint::Smooth } else { Joint::Border };
        let own = |side: usize| {
            let (rail, span) = (&self.rails[side], pair[side]);
            // A span of no length is a joint round which the band fans out.
            let fan = (span.to == 0.0).then(|| rail.joint_before(span.segment));
            match fan.or(rail.joint_after(span)) {
                Some(Joint::End) => Joint::Border,
                joint => joint.unwrap_or(Joint::Smooth),
            }
        };
        pace.max(own(0)).max(own(1))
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
            heading: match lengths {
                [0.0, _] => second.heading,
                [_, 0.0] => first.heading,
                _ => common_heading(&first, &second),
            },
        }
    }
}

/// The unit direction from a rail's start to its end, or of the axis round which a loop turns.
fn course(rail: &Curve) -> DVec3 {
    let at = |k: u32| rail.position(rail.length() * f64::from(k) / f64::from(GLANCES)) - rail.position(0.0);
    let course =
        if rail.is_closed() { (0..GLANCES).map(|k| at(k).cross(at(k + 1))).sum() } else { at(GLANCES) };
    course.normalize_or_zero()
}

/// The way in which both rails advance, across the chord between them.
fn common_heading(first: &Placement, second: &Placement) -> DVec3 {
    /// The first rail has more say, so that rails which run against each other show as a fold.
    const SECOND: f64 = 0.9;
    let sum = first.heading + second.heading * SECOND;
    let chord = (second.pose.translation - first.pose.translation).normalize_or_zero();
    sum.reject_from_normalized(chord).normalize_or(first.heading)
}
