//! A prism of one radius, and the search for a radius that fits.

use glam::{DMat3, DVec2, DVec3};
use rayon::prelude::*;

use super::ball::{self, Stuck};
use super::band::EdgeBand;
use super::rim::{Rim, RimPiece};
use super::section::section;
use crate::geometry::planar::Plane;
use crate::geometry::segment::Segment;
use crate::geometry::surface::face::Faces;
use crate::geometry::surface::generator::Contour;
use crate::geometry::surface::{Resolution, Sheet, Surface, SurfaceError, SurfaceNotice};
use crate::geometry::{Bounds, Corner, Curve, CurveError, Rounded, Transition};
use crate::number::{round_to_digits, round_to_step};

/// A wall lower than this share of the height is none, and so is such a radius beside the outline.
pub(super) const NO_WALL: f64 = 1e-9;

/// A radius that fits is looked for down to this many tenths of the one that does not.
const DECADES: i32 = 6;

/// A corner that turns by fewer radians than this is not worth a word if its radius is smaller.
const SLIGHT_TURN: f64 = 0.3;

/// All of a prism but its radius.
pub(super) struct Blank {
    /// Each with the material on its left.
    pub loops: Vec<Curve>,
    pub bounds: Bounds,
    pub plane: Plane,
    pub height: f64,
    pub is_open: bool,
    pub is_spiral: bool,
    pub resolution: Resolution,
}

/// Why a blank cannot be rounded by one radius.
pub(super) enum Misfit {
    /// The ball is stuck near this point.
    Wall(DVec3),
    /// The rim of a face crosses itself there.
    Face(DVec3),
    Other(SurfaceError),
}

impl Blank {
    pub(super) fn rounded(&self, radius: f64) -> Result<Surface, Misfit> {
        let is_sharp = radius <= (NO_WALL * self.bounds.size()).max(self.bounds.resolution());
        let radius = if is_sharp { 0.0 } else { radius };
        let rims: Vec<_> = self.loops.par_iter().map(|outline| self.rim(outline, radius)).collect();
        let rims: Vec<_> = rims.into_iter().collect::<Result<_, _>>()?;
        let band = EdgeBand::round(&rims, self.plane, radius, self.is_spiral)
            .ok_or(Misfit::Other(SurfaceError::Degenerate))?;

        let wall = self.height - if self.is_open { radius } else { 2.0 * radius };
        let wall = if wall > NO_WALL * self.height { wall } else { 0.0 };
        let section = section(radius, wall, self.is_open, self.is_spiral)
            .map_err(|error| Misfit::Other(SurfaceError::in_field("radius")(error)))?;
        let (sides, faces) = ([0.0, wall], [-radius, wall + radius]);
        let levels = if self.is_open { 1 } else { 2 };
        let on_rails = (sides[..levels].iter().map(|&y| DVec2::new(0.0, y)))
            .chain(faces[..levels].iter().map(|&y| DVec2::new(-radius, y)));
        let rails: Vec<_> = on_rails.flat_map(|point| band.rails(point)).collect();
        if rails.is_empty() {
            return Err(Misfit::Other(SurfaceError::Degenerate));
        }
        let sheet = Sheet {
            track: band.track.clone(),
            motion: Box::new(band),
            contours: vec![Contour::new(section, DMat3::IDENTITY, self.is_open)],
            rails,
            widest: None,
            lap_turn: None,
            faces: Faces::Ends { plane: self.plane, is_open: self.is_open, is_rounded: radius > 0.0 },
            thickness: None,
            notice: None,
        };
        Surface::assemble_noting(sheet, self.resolution, self.notices(&rims, radius)).map_err(|error| {
            match error {
                SurfaceError::OutlineTouches { near } => Misfit::Face(near),
                SurfaceError::ProfileTooSmall => Misfit::Other(SurfaceError::Degenerate),
                other => Misfit::Other(other),
            }
        })
    }

    fn rim(&self, outline: &Curve, radius: f64) -> Result<Rim, Misfit> {
        if radius == 0.0 {
            return Ok(Rim::sharp(outline, self.plane));
        }
        // Where each corner of a polygon has room on its own arms, nothing else need be asked.
        if outline.segments().iter().all(|segment| matches!(segment, Segment::Line { .. }))
            && let Ok(rounded) = polygon(outline.segments().iter().map(|side| side.position(0.0)), radius)
            && rounded.bends().iter().all(|bend| bend.radius > 0.0)
        {
            return Ok(Rim::rounded(&rounded, self.plane, radius));
        }
        ball::round(&Rim::sharp(outline, self.plane), radius).map_err(|stuck| match stuck {
            Stuck::At(point) => Misfit::Wall(self.plane.lift(point)),
            Stuck::TooIntricate => Misfit::Other(SurfaceError::OutlineTooIntricate),
        })
    }

    /// Where the fillets differ from what the outline and the radius suggest.
    fn notices(&self, rims: &[Rim], radius: f64) -> Vec<SurfaceNotice> {
        let fillets = rims.iter().flat_map(|rim| &rim.pieces).filter_map(|piece| match piece {
            RimPiece::Fillet(fillet) if fillet.radius > 0.0 => Some(fillet),
            _ => None,
        });
        let tight =
            fillets.clone().filter(|fillet| fillet.radius < radius && fillet.turn.abs() > SLIGHT_TURN);
        let tightest = tight.min_by(|a, b| a.radius.total_cmp(&b.radius)).map(|fillet| {
            SurfaceNotice::TightCorners { radius: fillet.radius, near: self.plane.lift(fillet.center) }
        });
        let mut hiding = fillets.filter(|fillet| fillet.hides_detail);
        let lost = hiding.next().map(|first| SurfaceNotice::DetailsSwallowed {
            count: 1 + hiding.count(),
            near: self.plane.lift(first.point(0.5).position),
        });
        lost.into_iter().chain(tightest).collect()
    }

    /// A radius of three digits below `radius`, with which it builds though it does not with the
    /// next; and where that fails. `near` is where `radius` does.
    pub(super) fn largest_radius(&self, radius: f64, mut near: DVec3) -> Option<(f64, DVec3)> {
        let mut fits = |radius: f64| match self.rounded(radius) {
            Ok(_) => true,
            Err(Misfit::Wall(place) | Misfit::Face(place)) => {
                near = place;
                false
            }
            Err(Misfit::Other(_)) => false,
        };
        let tenth = |decade: i32| round_to_digits(radius * 0.1_f64.powi(decade), 3);
        let decade = (1..=DECADES).find(|&decade| fits(tenth(decade)))?;
        let (mut low, mut high) = (tenth(decade), if decade == 1 { radius } else { tenth(decade - 1) });
        loop {
            let middle = round_to_digits(low.midpoint(high), 3);
            if middle <= low || middle >= high {
                // Digits far below the radius say nothing of the place.
                return Some((low, near.map(|value| round_to_step(value, low))));
            }
            *(if fits(middle) { &mut low } else { &mut high }) = middle;
        }
    }
}

/// The closed polygon through `corners`, each rounded by an arc of `radius`.
pub(super) fn polygon(corners: impl Iterator<Item = DVec3>, radius: f64) -> Result<Curve, CurveError> {
    Rounded::new(corners).closed(true).radius(Corner::Radius(radius)).transition(Transition::Exact).build()
}
