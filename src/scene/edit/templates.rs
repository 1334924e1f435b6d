//! New items, each valid as it stands and sized to what the user is looking at.

use glam::DVec3;

use super::Edited;
use super::items::missing;
use crate::geometry::{Bounds, Curve, FrameMode, Offset, RoundedPrism, Shot, Sphere, Spline, TwoRail};
use crate::number::{round_to_digits, round_to_step};
use crate::scene::Diagnostic;
use crate::scene::description::curve::{OffsetItem, OnSphereItem};
use crate::scene::description::region::{LoopsItem, RegionOffsetItem};
use crate::scene::description::surface::{PrismItem, ProfileItem, SweepItem, TwoRailItem};
use crate::scene::description::{
    CameraItem, CurveItem, CurveKind, Description, ItemId, ItemKind, RegionItem, SurfaceItem,
};

/// A gentle wave, in units of a site's size: across and ahead.
const WAVE: [[f64; 2]; 4] = [[-1.0, -0.2], [-0.4, 0.2], [0.4, -0.2], [1.0, 0.2]];

/// A loop whose points are far from any great circle.
const TOUR: [[f64; 2]; 4] = [[40.0, 0.0], [-20.0, 90.0], [40.0, 180.0], [-20.0, -90.0]];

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

    fn point(&self, offset: DVec3) -> DVec3 {
        (self.center + offset * self.size).map(|value| round_to_step(value, self.size / 20.0))
    }

    fn wave(&self, up: DVec3, height: f64) -> Vec<DVec3> {
        WAVE.map(|[x, y]| self.point(DVec3::X * x + up.cross(DVec3::X) * y + up * height)).to_vec()
    }
}

impl Description {
    pub(crate) fn add_curve(&mut self, kind: CurveKind, site: &Site) -> Edited<ItemId> {
        let curve = match (kind, kind.with_points(site.wave(self.up.vector(), 0.0))) {
            (CurveKind::OnSphere, _) => {
                let mut tour = OnSphereItem::new(Spline::default().closed(true));
                tour.set_sphere(Sphere { center: site.point(DVec3::ZERO), radius: site.length(0.6) });
                tour.lat_lon = Some(TOUR.map(Into::into).to_vec());
                CurveItem::OnSphere(tour)
            }
            (_, Some(curve)) => curve,
            (_, None) => {
                let settings = Offset::new(site.length(0.05)).tolerance(site.length(1e-4));
                CurveItem::Offset(OffsetItem { curve: self.base(site)?, settings })
            }
        };
        let item = self.vacancy(ItemKind::Curve, kind.text().name)?;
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
                let lifted = |&point: &DVec3| point + up * site.length(0.4);
                let handles = self
                    .handles(&ItemKind::Curve.named(&first))
                    .filter(|handles| handles.positions.len() > 2);
                let rail = Spline {
                    closed: handles.as_ref().is_some_and(|handles| handles.closed),
                    points: handles.map_or_else(
                        || site.wave(up, 0.4),
                        |handles| handles.positions.iter().map(lifted).collect(),
                    ),
                    ..Default::default()
                };
                self.curves.insert(second.clone(), CurveItem::Spline(rail));
                (
                    "band",
                    SurfaceItem::TwoRail(TwoRailItem { rails: [first, second], settings: TwoRail::new() }),
                )
            }
            SurfaceKind::RoundedPrism => {
                let corner = |[x, y]: [f64; 2]| site.point(DVec3::new(0.6 * x, 0.4 * y, 0.0)).truncate();
                let outline = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner);
                let (height, radius) = (site.length(0.4), site.length(0.1));
                let settings = RoundedPrism::new(outline, height, radius);
                ("case", SurfaceItem::RoundedPrism(PrismItem { region: None, settings }))
            }
        };
        let item = self.vacancy(ItemKind::Surface, name)?;
        self.surfaces.insert(item.name.clone(), surface);
        Ok(item)
    }

    /// An offset of the region `source`, or else the area inside the site's closed curve or a new one.
    pub(crate) fn add_region(&mut self, source: Option<String>, site: &Site) -> Edited<ItemId> {
        let region = match (source, &site.curve) {
            (Some(region), _) => RegionItem::Offset(RegionOffsetItem {
                region,
                settings: Offset::new(site.length(0.05)).tolerance(site.length(1e-4)),
            }),
            (None, Some(curve)) => RegionItem::Loops(LoopsItem { curves: vec![curve.clone()] }),
            (None, None) => {
                let ahead = self.up.vector().cross(DVec3::X);
                let corner = |[x, y]: [f64; 2]| site.point(DVec3::X * (0.6 * x) + ahead * (0.4 * y));
                let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner);
                let name = self.vacancy(ItemKind::Curve, "outline")?.name;
                self.curves.insert(name.clone(), CurveItem::Spline(Spline::new(corners).closed(true)));
                RegionItem::Loops(LoopsItem { curves: vec![name] })
            }
        };
        let item = self.vacancy(ItemKind::Region, "region")?;
        self.regions.insert(item.name.clone(), region);
        Ok(item)
    }

    pub(crate) fn add_camera(&mut self, site: &Site) -> Edited<ItemId> {
        let camera = CameraItem::new(self.base(site)?, Shot::default().frame(FrameMode::Level));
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
        let bounds = Bounds::around(positions.iter().copied()).unwrap_or(Bounds::at(DVec3::ZERO));
        let mut new = kind.with_points(positions).filter(|_| kind.follows_points()).ok_or_else(|| {
            Diagnostic::error("that kind does not pass through given points; add a new curve")
        })?;
        new.closed_mut().into_iter().for_each(|own| *own = closed);
        new.sharp_mut().into_iter().zip(curve.sharp_mut()).for_each(|(own, old)| *own = std::mem::take(old));
        if let CurveItem::OnSphere(tour) = &mut new {
            let site = Site { center: bounds.center(), size: bounds.size(), curve: None };
            tour.set_sphere(Sphere { center: site.point(DVec3::ZERO), radius: site.length(0.4) });
        }
        *curve = new;
        Ok(())
    }

    fn base(&mut self, site: &Site) -> Edited<String> {
        match &site.curve {
            Some(name) => Ok(name.clone()),
            None => Ok(self.add_curve(CurveKind::Spline, site)?.name),
        }
    }
}
