//! The one surface type, and the constructions that end in it.
//!
//! Every surface is a fixed generator curve p(v) under an affine map that moves along the rails:
//! S(t, v) = O(t) + M(t)·p(v). For a sweep, p is the profile and M its frame. Between two rails, p
//! holds the Bernstein weights and M the legs of the moving control polygon. So one tessellation
//! serves them all: *rings* sample the motion, *columns* sample the generator, and a vertex is one
//! ring applied to one column.
//!
//! A profile that changes into another, and a band with a thickness, are no different, but their p has
//! four extra coordinates.

mod alignment;
mod curvature_jump;
mod divide;
mod error;
mod face;
mod figures;
mod flaws;
mod fold;
mod generator;
mod inspect;
mod lattice;
mod matching;
mod mesh;
mod morph;
mod motion;
mod normals;
mod prism;
mod profile;
mod rail;
mod ramp;
mod section;
mod self_hit;
mod sheet;
mod shell;
mod sweep;
#[cfg(test)]
mod tests;
mod track;
mod triangles;
mod two_rail;
mod wall;

pub use error::{SurfaceError, SurfaceNotice};
pub(crate) use figures::area_vector;
pub(crate) use flaws::SurfaceFlaw;
pub(crate) use inspect::{Curvatures, SurfacePoint};
pub use mesh::SurfaceMesh;
pub use prism::RoundedPrism;
pub use profile::Profile;
pub use rail::Carry;
pub(crate) use section::SectionPlane;
pub(crate) use sheet::DEFAULT_TOLERANCE;
use sheet::Sheet;
pub use sheet::{Resolution, Surface};
pub use sweep::Sweep;
pub use two_rail::TwoRail;
