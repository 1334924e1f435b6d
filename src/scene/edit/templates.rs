//! New items, each valid as it stands and sized to what the user is looking at.

use glam::DVec3;

use super::Edited;
use super::items::missing;
use crate::geometry::{Bounds, Curve, FrameMode};
use crate::number::{round_to_digits, round_to_step};
use crate::scene::Diagnostic;
use crate::scene::description::curve::{BezierItem, OnSphereItem, SplineItem};
use crate::scene::description::planar::{ArcSplineItem, OffsetItem};
use crate::scene::description::rounded::RoundedItem;
use crate::scene::description::surface::{ProfileItem, RoundedPrismItem, SweepItem, TwoRailItem};
use crate::scene::description::{CameraItem, CurveItem, Description, ItemId, ItemKind, Point, SurfaceItem};

/// A gentle wave, in units of a site's size: across and ahead.
const WAVE: [[f64; 2]; 4] = [[-1.0, -0.2], [-0.4, 0.2], [0.4, -0.2], [1.0, 0.2]];

/// A loop whose points are far from any great circle.
const TOUR: [[f64; 2]; 4] = [[40.0, 0.0], [-20.0, 90.0], [40.0, 180.0], [-20.0, -90.0]];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CurveKind {
    Spline,
    Rounded,
    ArcSpline,
    Bezier,
    OnSphere,
    Offset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SurfaceKind {
    Sweep,
    TwoRail,
    RoundedPrism,
}

/// Where a new item goes.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub center: DVec3,
    /// Half the width that the item may take.
    pub size: f64,
    /// What a surface, an offset or a camera is built on. Without it, a new curve is.
    pub curve: Option<String>,
}

impl Site {
    fn length(&self, share: f64) -> f64 {
        round_to_digits(share * self.size, 1)
    }

    fn point(&self, offset: DVec3) -> Point {
        Point((self.center + offset * self.size).map(|value| round_to_step(value, self.size / 20.0)))
    }

    fn wave(&self, up: DVec3, height: f64) -> Vec<Point> {
        WAVE.map(|[x, y]| self.point(DVec3::X * x + up.cross(DVec3::X) * y + up * height)).to_vec()
    }
}

impl Description {
    pub(crate) fn add_curve(&mut self, kind: CurveKind, site: &Site) -> Edited<ItemId> {
        let points = site.wave(self.up.vector(), 0.0);
        let (name, curve) = match kind {
            CurveKind::Spline => ("curve", CurveItem::Spline(SplineItem { points, ..Default::default() })),
            CurveKind::Rounded => ("pipe", CurveItem::Rounded(RoundedItem { points, ..Default::default() })),
            CurveKind::ArcSpline => {
                ("arcs", CurveItem::ArcSpline(ArcSplineItem { points, ..Default::default() }))
            }
            CurveKind::Bezier => ("bezier", CurveItem::Bezier(BezierItem { points })),
            CurveKind::OnSphere => {
                let (center, radius, lat_lon) =
                    (site.point(DVec3::ZERO), site.length(0.6), TOUR.map(Into::into).to_vec());
                (
                    "tour",
                    CurveItem::OnSphere(OnSphereItem {
                        center,
                        radius,
                        lat_lon,
                        closed: true,
                        ..Default::default()
                    }),
                )
            }
            CurveKind::Offset => {
                let offset = OffsetItem {
                    curve: self.base(site)?,
                    distance: site.length(0.05),
                    tolerance: Some(site.length(1e-4)),
                };
                ("offset", CurveItem::Offset(offset))
            }
        };
        let item = self.vacancy(ItemKind::Curve, name)?;
        self.curves.insert(item.name.clone(), curve);
        Ok(item)
    }

    pub(crate) fn add_surface(&mut self, kind: SurfaceKind, site: &Site) -> Edited<ItemId> {
        let (name, surface) = match kind {
            SurfaceKind::Sweep => (
                "tube",
                SurfaceItem::Sweep(SweepItem::new(self.base(site)?, ProfileItem::Circle(site.length(0.04)))),
            ),
            SurfaceKind::TwoRail => {
                let first = self.base(site)?;
                let second = self.vacancy(ItemKind::Curve, "rail")?.name;
                let up = self.up.vector();
                let lifted = |&point: &DVec3| Point(point + up * site.length(0.4));
                let handles = self
                    .handles(&ItemKind::Curve.named(&first))
                    .filter(|handles| handles.positions.len() > 2);
                let rail = SplineItem {
                    closed: handles.as_ref().is_some_and(|handles| handles.closed),
                    points: handles.map_or_else(
                        || site.wave(up, 0.4),
                        |handles| handles.positions.iter().map(lifted).collect(),
                    ),
                    ..Default::default()
                };
                self.curves.insert(second.clone(), CurveItem::Spline(rail));
                ("band", SurfaceItem::TwoRail(TwoRailItem::new([first, second])))
            }
            SurfaceKind::RoundedPrism => {
                let corner =
                    |[x, y]: [f64; 2]| Point(site.point(DVec3::new(0.6 * x, 0.4 * y, 0.0)).0.with_z(0.0));
                let outline = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner).to_vec();
                let (height, radius) = (site.length(0.4), site.length(0.1));
                (
                    "case",
                    SurfaceItem::RoundedPrism(RoundedPrismItem { outline, height, radius, cavity: false }),
                )
            }
        };
        let item = self.vacancy(ItemKind::Surface, name)?;
        self.surfaces.insert(item.name.clone(), surface);
        Ok(item)
    }

    pub(crate) fn add_camera(&mut self, site: &Site) -> Edited<ItemId> {
        let camera = CameraItem { path: self.base(site)?, frame: FrameMode::Level, ..Default::default() };
        let item = self.vacancy(ItemKind::Camera, "camera")?;
        self.cameras.insert(item.name.clone(), camera);
        Ok(item)
    }

    /// Makes a curve another kind through the same points. One that lists none takes them from
    /// `built`, which is how the points of a file come to be editable.
    pub(crate) fn convert(&mut self, item: &ItemId, kind: CurveKind, built: Option<&Curve>) -> Edited {
        let listed = self.handles(item).map(|handles| (handles.positions, handles.closed));
        let of_built = || built.map(|curve| (curve.control_points().to_vec(), curve.is_closed()));
        let found = listed.or_else(of_built).filter(|(positions, _)| positions.len() > 1);
        let (positions, closed) = found
            .ok_or_else(|| Diagnostic::error(format!("{item} has no points to keep; add a new curve")))?;
        let curve = self.curves.get_mut(&item.name).ok_or_else(|| missing(item))?;
        let (points, sharp) =
            (positions.iter().copied().map(Point).collect(), curve.sharp_mut().cloned().unwrap_or_default());
        *curve = match kind {
            CurveKind::Spline => {
                CurveItem::Spline(SplineItem { points, closed, sharp, ..Default::default() })
            }
            CurveKind::Rounded => CurveItem::Rounded(RoundedItem { points, closed, ..Default::default() }),
            CurveKind::ArcSpline => {
                CurveItem::ArcSpline(ArcSplineItem { points, closed, sharp, ..Default::default() })
            }
            CurveKind::OnSphere => {
                let bounds = Bounds::around(positions.iter().copied()).unwrap_or(Bounds::at(DVec3::ZERO));
                let site = Site { center: bounds.center(), size: bounds.size(), curve: None };
                let (center, radius) = (site.point(DVec3::ZERO), site.length(0.4));
                CurveItem::OnSphere(OnSphereItem {
                    points,
                    closed,
                    sharp,
                    center,
                    radius,
                    ..Default::default()
                })
            }
            CurveKind::Bezier | CurveKind::Offset => {
                return Err(Diagnostic::error(
                    "that kind does not pass through given points; add a new curve",
                ));
            }
        };
        Ok(())
    }

    fn base(&mut self, site: &Site) -> Edited<String> {
        match &site.curve {
            Some(name) => Ok(name.clone()),
            None => Ok(self.add_curve(CurveKind::Spline, site)?.name),
        }
    }
}
