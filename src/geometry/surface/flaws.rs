//! What only the finished mesh shows to be wrong with a surface.

use std::fmt;

use glam::DVec3;

use super::face::Faces;
use super::self_hit::{HitSearch, SelfHit};
use super::{Surface, SurfaceMesh, SurfaceNotice};
use crate::number::{Brief, BriefPoint};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum SurfaceFlaw {
    RunsIntoItself(SelfHit),
    /// It should be a solid, but the edge `near` this point is not one between two triangles.
    Leaks {
        near: DVec3,
    },
    /// The search for places where it runs into itself was given up.
    Unsearched,
}

impl SurfaceFlaw {
    pub(crate) fn is_warning(&self) -> bool {
        *self != Self::Unsearched
    }
}

impl Surface {
    /// The flaws of its `mesh`, whose [`SurfaceMesh::leak`] is given. It is one of so many
    /// `surfaces`, which share the effort.
    pub(crate) fn flaws(&self, mesh: &SurfaceMesh, leak: Option<DVec3>, surfaces: usize) -> Vec<SurfaceFlaw> {
        // These cross themselves too, and have a warning that says why.
        let is_explained = |notice: &SurfaceNotice| {
            matches!(notice, SurfaceNotice::Folds { .. } | SurfaceNotice::RailsOppose)
        };
        if self.notices().iter().any(is_explained) {
            return Vec::new();
        }
        let hit = HitSearch::new(self, mesh, surfaces).run();
        let hit = hit.map_or(Some(SurfaceFlaw::Unsearched), |hit| hit.map(SurfaceFlaw::RunsIntoItself));
        let leak = leak.filter(|_| self.is_meant_solid()).map(|near| SurfaceFlaw::Leaks { near });
        hit.into_iter().chain(leak).collect()
    }

    /// Whether the construction leaves no border.
    pub(crate) fn is_meant_solid(&self) -> bool {
        let sheet = &self.0.sheet;
        match sheet.faces {
            Faces::None => {
                sheet.track.is_closed() && sheet.contours.iter().all(|contour| contour.track.is_closed())
            }
            Faces::Caps | Faces::Lids => true,
            Faces::Ends { is_open, .. } => !is_open,
        }
    }
}

impl fmt::Display for SurfaceFlaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::RunsIntoItself(SelfHit { near, distances, has_others }) => {
                write!(f, "it runs into itself near {}", BriefPoint(near))?;
                if let Some([first, second]) = distances.map(|distances| distances.map(Brief)) {
                    write!(f, ", at {first} and again at {second} along the rail")?;
                }
                let others = if has_others { ", and elsewhere" } else { "" };
                write!(f, "{others}; move those parts apart, or make it narrower")
            }
            Self::Leaks { near } => write!(
                f,
                "it is not watertight near {}, where it touches itself or is too fine for its extent; part or widen it there",
                BriefPoint(near)
            ),
            Self::Unsearched => {
                f.write_str("it is too intricate to be searched for places where it runs into itself")
            }
        }
    }
}
