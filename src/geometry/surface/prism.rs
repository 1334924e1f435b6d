//! Prisms with all their edges rounded: the suitcase corner of Szilvási-Nagy and Vendel.
//!
//! Each horizontal edge is a two-rail band. Its *side rail* runs round the walls, one radius from
//! the end face, with that radius at the corners. Its *face rail* lies in the face, one radius in.
//! Each handle lies in its rail's face, so the band is tangent to both.
//!
//! The paper rounds the face rail's convex corners by a small ε. Here ε is zero, which is where a
//! rolled ball touches the face, and the band closes there like a globe at its pole. The face rail
//! is then parallel to the side rail, so all four control points keep their offsets in one frame,
//! and both bands and the wall between them are one sheet whose seams cannot open.

use glam::{DMat3, DVec2, DVec3};
use serde::{Deserialize, Deserializer, Serialize};

use super::face::Faces;
use super::generator::Contour;
use super::profile::signed_area;
use super::rail::Guidance;
use super::ramp::Ramp;
use super::{Resolution, Sheet, Surface, SurfaceError};
use crate::geometry::curve::points::check_positive;
use crate::geometry::curve::{CurveParts, Location};
use crate::geometry::planar::Plane;
use crate::geometry::segment::Segment;
use crate::geometry::segment::cubic::Cubic;
use crate::geometry::written::{self, is_default};
use crate::geometry::{Corner, Curve, CurveError, Rounded, Transition};

/// The handle, in radii, whose cubic is nearest a quarter circle: within 2e-4 of the radius.
const HANDLE: f64 = 0.551_915;

/// A wall lower than this share of the height is none.
const NO_WALL: f64 = 1e-9;

/// An upright prism on a polygon, with every edge rounded by one radius.
///
/// # Shape
/// The outline lies in XY, and may have any angles, reflex ones too. The prism rises from z = 0.
/// Its surface is within 2e-4 of the radius from that which a rolled ball leaves.
///
/// # Continuity
/// G1.
///
/// ```
/// use arcrail::geometry::RoundedPrism;
///
/// let case = RoundedPrism::new([[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]], 2.0, 0.5).build()?;
/// assert!((case.bounds().max.z - 2.0).abs() < 1e-12);
/// # Ok::<(), arcrail::geometry::SurfaceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct RoundedPrism {
    /// The corners, in the XY plane.
    #[serde(deserialize_with = "outline", serialize_with = "written::write_flat")]
    pub outline: Vec<DVec2>,
    /// Along +Z, from 0.
    pub height: f64,
    /// Of every edge.
    pub radius: f64,
    /// Whether it is the inside of a pocket.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cavity: bool,
    /// How fine the mesh is.
    #[serde(skip)]
    pub resolution: Resolution,
}

impl RoundedPrism {
    /// A solid on `outline`, which may run either way round.
    pub fn new(outline: impl IntoIterator<Item = impl Into<DVec2>>, height: f64, radius: f64) -> Self {
        let outline = outline.into_iter().map(Into::into).collect();
        Self { outline, height, radius, cavity: false, resolution: Resolution::default() }
    }

    /// Makes the inside of a pocket instead: it is open at the top, and faces inward.
    pub fn cavity(self, cavity: bool) -> Self {
        Self { cavity, ..self }
    }

    /// Chooses how fine the mesh is.
    pub fn resolution(self, resolution: Resolution) -> Self {
        Self { resolution, ..self }
    }

    /// Builds the surface.
    pub fn build(&self) -> Result<Surface, SurfaceError> {
        let (radius, height) =
            (self.radius, check_positive("height", self.height).map_err(SurfaceError::in_field("height"))?);
        let levels =
            if self.cavity { vec![[radius, 0.0]] } else { vec![[radius, 0.0], [height - radius, height]] };
        let side_rail = self.side_rail(&self.outline, 0.0).map_err(|source| {
            let field = if source.field() == Some("radius") { "radius" } else { "outline" };
            SurfaceError::Field { field, source }
        })?;
        let largest = height / levels.len() as f64;
        if radius > largest * (1.0 + NO_WALL) {
            return Err(SurfaceError::RadiusExceedsHeight { radius, largest });
        }
        let mut outline = self.outline.clone();
        if signed_area(side_rail.control_points().iter().copied(), Plane::XY) < 0.0 {
            outline.reverse();
        }

        let side_rail = self.side_rail(&outline, radius).map_err(SurfaceError::in_field("outline"))?;
        let generator = Contour::new(
            self.generator().map_err(SurfaceError::in_field("radius"))?,
            DMat3::IDENTITY,
            self.cavity,
        );
        let guidance = Guidance { world_up: DVec3::Z, ..Guidance::default() };
        let steady = [1.0, 0.0].map(|value| Ramp::new(&[], value, true));
        let mut sheet =
            Sheet::swept(&side_rail, vec![generator], guidance, steady).map_err(|error| match error {
                SurfaceError::Reversal { .. } => SurfaceError::OutlineCrosses,
                other => other,
            })?;
        sheet.faces = Faces::Ends { is_open: self.cavity, is_rounded: radius > 0.0 };
        sheet.rails.extend(levels[1..].iter().filter_map(|&[side, _]| self.side_rail(&outline, side).ok()));
        sheet.rails.extend(levels.iter().filter_map(|&[_, face]| self.face_rail(&side_rail, face)));
        Surface::assemble(sheet, self.resolution).map_err(|error| match error {
            SurfaceError::ProfileTooSmall => SurfaceError::Degenerate,
            other => other,
        })
    }

    fn side_rail(&self, outline: &[DVec2], z: f64) -> Result<Curve, CurveError> {
        let rounded = Rounded::new(outline.iter().map(|point| point.extend(z))).closed(true);
        rounded.radius(Corner::Radius(self.radius)).transition(Transition::Exact).build()
    }

    /// The side rail moved in by the radius, at the height `z`, unless only a point is left of it.
    fn face_rail(&self, side_rail: &Curve, z: f64) -> Option<Curve> {
        let inset = |at: Location| {
            let point = side_rail.point_at(at);
            ((point.position + DVec3::Z.cross(point.tangent) * self.radius).with_z(z), point.tangent)
        };
        let piece = |segment: usize| {
            let ((start, tangent), (end, _)) =
                (inset(Location::start_of(segment)), inset(Location::end_of(segment)));
            (start.distance(end) > NO_WALL * side_rail.length()).then(|| Segment::arc_to(start, tangent, end))
        };
        let segments = (0..side_rail.segments().len()).filter_map(piece).collect();
        Curve::assemble(CurveParts { segments, closed: true, ..CurveParts::default() }).ok()
    }

    /// The lower band, the wall and the upper band, from the lower side rail outward and up.
    fn generator(&self) -> Result<Curve, CurveError> {
        let (radius, handle) = (self.radius, HANDLE * self.radius);
        let wall = self.height - if self.cavity { radius } else { 2.0 * radius };
        let wall = if wall > NO_WALL * self.height { wall } else { 0.0 };
        let at = |x: f64, y: f64| DVec3::new(x, y, 0.0);
        let lower = [at(-radius, -radius), at(handle - radius, -radius), at(0.0, -handle), at(0.0, 0.0)];
        let upper = [3, 2, 1, 0].map(|control| at(lower[control].x, wall - lower[control].y));
        let segments = [
            (radius > 0.0).then_some(Segment::Cubic(Cubic(lower))),
            (wall > 0.0).then_some(Segment::Line { start: lower[3], end: upper[0] }),
            (radius > 0.0 && !self.cavity).then_some(Segment::Cubic(Cubic(upper))),
        ];
        Curve::assemble(CurveParts {
            segments: segments.into_iter().flatten().collect(),
            ..CurveParts::default()
        })
    }
}

fn outline<'de, D: Deserializer<'de>>(list: D) -> Result<Vec<DVec2>, D::Error> {
    written::flat_points("outline", list)
}
