//! The one surface type, and the constructions that end in it.
//!
//! Every surface is a fixed generator curve p(v) under an affine map that moves along the rails:
//! S(t, v) = O(t) + M(t)·p(v). For a sweep, p is the profile and M its frame. Between two rails, p
//! holds the Bernstein weights and M the legs of the moving control polygon. So one tessellation
//! serves them all: *rings* sample the motion, *columns* sample the generator, and a vertex is one
//! ring applied to one column.

mod divide;
mod error;
mod face;
mod fold;
mod generator;
mod inspect;
mod lattice;
mod matching;
mod measure;
mod mesh;
mod motion;
mod normals;
mod prism;
mod profile;
mod rail;
mod ramp;
mod sweep;
#[cfg(test)]
mod tests;
mod track;
mod two_rail;
mod wall;

use std::sync::Arc;

use glam::DMat3;

use super::{Bounds, Curve};
pub use error::{SurfaceError, SurfaceNotice};
use face::{Face, Faces};
use fold::Fold;
use generator::Contour;
pub(crate) use inspect::{Curvatures, SurfacePoint};
use lattice::Lattice;
pub(crate) use measure::area_vector;
pub use mesh::SurfaceMesh;
use motion::Motion;
pub use prism::RoundedPrism;
pub use profile::Profile;
pub use rail::Carry;
pub use sweep::Sweep;
use track::{Place, Track};
pub use two_rail::TwoRail;

/// The tolerance of an item that is given none, as a share of its size.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-4;

/// How finely a surface is meshed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
pub struct Surface(Arc<Planned>);

#[derive(Debug)]
struct Planned {
    sheet: Sheet,
    lattice: Lattice,
    faces: Vec<Face>,
    folds: Vec<Fold>,
    notices: Vec<SurfaceNotice>,
}

/// What a construction hands over to become a [`Surface`].
#[derive(Debug)]
struct Sheet {
    motion: Box<dyn Motion>,
    /// The pieces of the motion.
    track: Track,
    /// The generator: one contour, or those of a wall.
    contours: Vec<Contour>,
    rails: Vec<Curve>,
    /// Where the generator is largest, if that is known.
    widest: Option<Place>,
    /// How the generator is turned after a lap, if it does not come back as it left.
    lap_turn: Option<DMat3>,
    faces: Faces,
    /// Of the wall that the contours bound, if they do.
    thickness: Option<f64>,
    notice: Option<SurfaceNotice>,
}

impl Surface {
    fn assemble(sheet: Sheet, resolution: Resolution) -> Result<Self, SurfaceError> {
        let lattice = Lattice::plan(&sheet, resolution)?;
        let faces = face::close(&sheet, &lattice)?;
        let folds = fold::find(&sheet, &lattice);
        let spans: Vec<_> = folds.iter().map(|fold| fold.span.clone()).collect();
        let folded = folds.first().map(|first| SurfaceNotice::Folds { spans, near: first.near });
        let notices = [sheet.notice.clone(), folded, lattice.is_faceted.then_some(SurfaceNotice::Faceted)]
            .into_iter()
            .flatten()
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
