//! The points of an item that can be dragged, and where they are free to go.

use glam::{DVec2, DVec3};

use crate::geometry::planar::Plane;
use crate::geometry::{Bounds, Sphere};
use crate::scene::description::surface::ProfileItem;
use crate::scene::description::{CurveItem, Description, ItemId, ItemKind, SurfaceItem};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Handles {
    pub positions: Vec<DVec3>,
    pub layout: Layout,
    pub closed: bool,
    pub constraint: Constraint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Any number of points in a row.
    Row,
    /// The 3n+1 control points of a chain of cubics.
    Chain,
    /// A chain in a sweep's cross-section, not in the scene.
    Profile,
    /// So many and no more: a camera's target, or the handles of a generator.
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constraint {
    Free,
    Plane(Plane),
    Sphere(Sphere),
}

impl Constraint {
    /// The nearest allowed place, unless `point` is a sphere's centre.
    pub(crate) fn nearest(self, point: DVec3) -> Option<DVec3> {
        match self {
            Self::Free => Some(point),
            Self::Plane(plane) => Some(plane.lift(plane.point(point))),
            Self::Sphere(sphere) => sphere.project(point),
        }
    }
}

impl Handles {
    fn new(points: &[DVec3], layout: Layout, closed: bool) -> Self {
        Self { positions: points.to_vec(), layout, closed, constraint: Constraint::Free }
    }

    fn chain(points: &[DVec3], layout: Layout) -> Self {
        Self::new(points, layout, points.len() > 1 && points.first() == points.last())
    }

    fn in_xy(self) -> Self {
        Self { constraint: Constraint::Plane(Plane::XY), ..self }
    }

    fn in_own_plane(self) -> Self {
        Self { constraint: self.plane().map_or(Constraint::Free, Constraint::Plane), ..self }
    }

    /// The plane that holds all the points, if one does.
    pub(crate) fn plane(&self) -> Option<Plane> {
        let points = self.positions.iter().copied();
        Plane::through(points.clone(), Bounds::around(points)?).ok()
    }

    /// Whether the points form whole cubics.
    pub(crate) fn is_chain(&self) -> bool {
        matches!(self.layout, Layout::Chain | Layout::Profile)
            && self.positions.len() % 3 == 1
            && self.positions.len() > 1
    }

    /// Whether the point steers a cubic without lying on it.
    pub(crate) fn is_tangent(&self, index: usize) -> bool {
        self.is_chain() && !index.is_multiple_of(3)
    }
}

impl Description {
    /// `None` for an item that has no points of its own.
    pub(crate) fn handles(&self, item: &ItemId) -> Option<Handles> {
        match item.kind {
            ItemKind::Curve => self.curve_handles(&item.name),
            ItemKind::Region => None,
            ItemKind::Surface => match self.surfaces.get(&item.name)? {
                SurfaceItem::Sweep(sweep) => match &sweep.profile {
                    ProfileItem::Bezier(points) => {
                        Some(Handles::chain(&in_space(points), Layout::Profile).in_xy())
                    }
                    _ => None,
                },
                SurfaceItem::TwoRail(band) => {
                    Some(Handles::new(band.handles.as_ref()?, Layout::Fixed, false))
                }
                SurfaceItem::RoundedPrism(prism) => prism
                    .region
                    .is_none()
                    .then(|| Handles::new(&in_space(&prism.outline), Layout::Row, true).in_xy()),
            },
            ItemKind::Camera => {
                let targets = self.targets(&item.name);
                (!targets.is_empty()).then(|| Handles::new(&targets, Layout::Fixed, false))
            }
        }
    }

    fn curve_handles(&self, name: &str) -> Option<Handles> {
        let curve = self.curves.get(name)?;
        let mut handles = match curve.listed()? {
            (points, Some(closed)) => Handles::new(points, Layout::Row, closed),
            (points, None) => Handles::chain(points, Layout::Chain),
        };
        if let CurveItem::OnSphere(item) = curve {
            let sphere = item.sphere();
            handles.positions = item.positions(self.up.vector());
            for point in handles.positions.iter_mut().filter(|_| !item.points.is_empty()) {
                *point = sphere.project(*point).unwrap_or(*point);
            }
            return Some(Handles { constraint: Constraint::Sphere(sphere), ..handles });
        }
        let must_be_planar = matches!(curve, CurveItem::ArcSpline(_)) || self.is_needed_planar(name);
        Some(if must_be_planar { handles.in_own_plane() } else { handles })
    }

    /// Whether the curve is a profile, bounds a region, or has an offset.
    fn is_needed_planar(&self, name: &str) -> bool {
        let names_it = |profile: &ProfileItem| matches!(profile, ProfileItem::Curve(curve) if curve == name);
        let is_profile = |surface: &SurfaceItem| matches!(surface, SurfaceItem::Sweep(sweep) if sweep.profiles().any(names_it));
        self.curves.values().any(|curve| curve.made_from() == Some(name))
            || self.regions.values().flat_map(|region| region.curves()).any(|curve| curve == name)
            || self.surfaces.values().any(is_profile)
    }
}

fn in_space(points: &[DVec2]) -> Vec<DVec3> {
    points.iter().map(|point| point.extend(0.0)).collect()
}
