//! A surface, and what a construction hands over to become one.

use std::sync::Arc;

use glam::DMat3;

use super::face::{Face, Faces};
use super::fold::Fold;
use super::generator::Contour;
use super::lattice::Lattice;
use super::motion::Motion;
use super::track::{PieceChain, TrackPlace};
use super::{SurfaceError, SurfaceMesh, SurfaceNotice, face, fold};
use crate::geometry::{Bounds, Curve};

/// The tolerance of an item that is given none, as a share of its size.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-4;

/// A seam that is moved by less than this share of the generator's reach has not been moved.
const SEAM_NOISE: f64 = 1e-6;

/// How finely a surface is meshed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Resolution {
    /// Within 1e-4 of the surface's size, with normals fine enough for reflections.
    #[default]
    Automatic,
    /// Within this distance of the surface.
    Tolerance(f64),
    /// Equal steps of arc length, whatever the error. Corners and creases are kept, so a count
    /// is exceeded if it leaves no step between two of them.
    Grid {
        /// The number of steps along the rail.
        steps: usize,
        /// The number of steps across it.
        sides: usize,
    },
}

/// An exact surface, and the plan of its mesh. Cloning it is cheap.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect), reflect(opaque, Clone))]
pub struct Surface(pub(super) Arc<Planned>);

#[derive(Debug)]
pub(super) struct Planned {
    pub sheet: Sheet,
    pub lattice: Lattice,
    pub faces: Vec<Face>,
    pub folds: Vec<Fold>,
    notices: Vec<SurfaceNotice>,
}

/// What a construction hands over to become a [`Surface`].
#[derive(Debug)]
pub(super) struct Sheet {
    pub motion: Box<dyn Motion>,
    /// The pieces of the motion.
    pub track: PieceChain,
    /// The generator: one contour, or those of a wall.
    pub contours: Vec<Contour>,
    pub rails: Vec<Curve>,
    /// Where the generator is largest, if that is known.
    pub widest: Option<TrackPlace>,
    /// How the generator is turned after a lap, if it does not come back as it left.
    pub lap_turn: Option<DMat3>,
    pub faces: Faces,
    /// The greatest of the wall that the contours bound, if they do.
    pub thickness: Option<f64>,
    pub notice: Option<SurfaceNotice>,
}

impl Surface {
    pub(super) fn assemble(sheet: Sheet, resolution: Resolution) -> Result<Self, SurfaceError> {
        Self::assemble_noting(sheet, resolution, Vec::new())
    }

    /// For a construction that has more to say than the sheet's one notice.
    pub(super) fn assemble_noting(
        sheet: Sheet,
        resolution: Resolution,
        notes: Vec<SurfaceNotice>,
    ) -> Result<Self, SurfaceError> {
        let lattice = Lattice::plan(&sheet, resolution)?;
        let faces = face::close(&sheet, &lattice)?;
        let folds = fold::find(&sheet, &lattice);
        let spans: Vec<_> = folds.iter().map(|fold| fold.span.clone()).collect();
        let folded = folds.first().map(|first| SurfaceNotice::Folds { spans, near: first.near });
        let reach = || sheet.contours.iter().map(Contour::reach).fold(0.0, f64::max);
        let miss =
            sheet.lap_turn.map(|turn| lattice.seam_miss(turn)).filter(|&miss| miss > SEAM_NOISE * reach());
        let notices = [
            sheet.notice.clone(),
            folded,
            miss.map(|distance| SurfaceNotice::SeamStretched { distance }),
            lattice.is_faceted.then_some(SurfaceNotice::Faceted),
        ]
        .into_iter()
        .flatten()
        .chain(notes)
        .collect();
        Ok(Self(Arc::new(Planned { sheet, lattice, faces, folds, notices })))
    }

    /// Makes the mesh. Each call fills new buffers, which the caller may keep or hand on.
    pub fn mesh(&self) -> SurfaceMesh {
        SurfaceMesh::of(&self.0.lattice, &self.0.faces)
    }

    /// A box round the surface, which can pass outside it by 2% of the generator's size.
    pub fn bounds(&self) -> Bounds {
        self.0.lattice.bounds
    }

    /// What the construction did, or saw, that its user should know.
    pub fn notices(&self) -> &[SurfaceNotice] {
        &self.0.notices
    }

    /// The curves that guide the surface: at least one.
    pub(crate) fn rails(&self) -> &[Curve] {
        &self.0.sheet.rails
    }

    /// About how many triangles the mesh has; or as many as would take the room of its plan.
    pub(crate) fn weight(&self) -> usize {
        self.0.lattice.weight()
    }

    /// Whether both are clones of one build.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
