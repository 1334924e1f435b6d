//! What lies under the pointer. A surface there is followed off the main thread; anything can be picked.

use std::sync::{Arc, OnceLock};

use bevy::math::DVec3;
use bevy::prelude::*;
use rayon::prelude::*;

use super::lens::SightLine;
use super::main_view::MainView;
use crate::geometry::surface::{SectionPlane, SurfacePoint};
use crate::geometry::{Surface, SurfaceMesh};
use crate::scene::description::{ItemId, ItemKind};
use crate::viewer::platform::FrameStep;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::{Look, Shown};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Probe>()
        .add_systems(Update, (list_targets, cast_sight).chain().in_set(FrameStep::Play));
}

#[derive(Resource, Default)]
pub(crate) struct Probe {
    /// It lags the pointer by a frame or so.
    pub hit: Option<Hit>,
    targets: Vec<ProbedSurface>,
    sight: Option<SightLine>,
    worker: Worker<Option<Hit>>,
    /// Indexes the backdrop before the first pick needs it.
    indexer: Worker<()>,
}

impl Probe {
    /// The first point of a visible surface or of the backdrop on a line of sight.
    pub(crate) fn pick(
        &self,
        shown: &Shown,
        sight @ SightLine { eye, direction }: SightLine,
    ) -> Option<DVec3> {
        /// Radians within which the points of a cloud count: a few pixels.
        const SPREAD: f64 = 0.004;
        let on_surfaces = self.targets.iter().filter_map(|target| target.first_seen(sight));
        let on_backdrop =
            shown.scene.obstacles().and_then(|obstacles| obstacles.pick(eye, direction, SPREAD));
        let points = on_surfaces.map(|distance| eye + direction * distance).chain(on_backdrop);
        points.min_by(|a, b| a.distance(eye).total_cmp(&b.distance(eye)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub item: ItemId,
    pub point: SurfacePoint,
}

#[derive(Clone)]
struct ProbedSurface {
    item: ItemId,
    surface: Surface,
    cut: Option<SectionPlane>,
    /// Made when the pointer first comes by.
    mesh: Arc<OnceLock<SurfaceMesh>>,
}

impl SightLine {
    /// The distance to a triangle, and the weights of its corners there (Möller and Trumbore).
    fn meets(&self, [a, b, c]: [DVec3; 3]) -> Option<(f64, [f64; 3])> {
        let (to_b, to_c, to_eye) = (b - a, c - a, self.eye - a);
        let (across_c, across_b) = (self.direction.cross(to_c), to_eye.cross(to_b));
        let scale = to_b.dot(across_c).recip();
        let (u, v, distance) =
            (to_eye.dot(across_c) * scale, self.direction.dot(across_b) * scale, to_c.dot(across_b) * scale);
        (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && distance > 0.0).then_some((distance, [1.0 - u - v, u, v]))
    }
}

impl ProbedSurface {
    /// The distance to the surface, or to the face of its cut where a solid is seen through that.
    fn first_seen(&self, sight: SightLine) -> Option<f64> {
        let (distance, Hit { point, .. }) = self.nearest_hit(sight)?;
        let is_inside = self.surface.is_meant_solid() && point.normal.dot(sight.direction) > 0.0;
        let to_cut = self.cut.map(|cut| -cut.height(sight.eye) / cut.normal.dot(sight.direction));
        Some(to_cut.filter(|to_cut| is_inside && (0.0..distance).contains(to_cut)).unwrap_or(distance))
    }

    fn nearest_hit(&self, sight: SightLine) -> Option<(f64, Hit)> {
        let mesh = self.mesh.get_or_init(|| self.surface.mesh());
        let is_left = |distance: f64| {
            self.cut.is_none_or(|cut| cut.height(sight.eye + sight.direction * distance) <= 0.0)
        };
        let local = SightLine { eye: sight.eye - mesh.origin, ..sight };
        let meet = |&triangle: &[u32; 3]| {
            let corners = triangle.map(|vertex| Vec3::from(mesh.positions[vertex as usize]).as_dvec3());
            local
                .meets(corners)
                .filter(|&(distance, _)| is_left(distance))
                .map(|(distance, weights)| (distance, triangle, weights))
        };
        let met = mesh.indices.as_chunks().0.par_iter().with_min_len(1 << 16).filter_map(meet);
        let (distance, triangle, weights) = met.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((distance, Hit { item: self.item.clone(), point: self.surface.point_in(triangle, weights)? }))
    }
}

fn list_targets(mut probe: ResMut<Probe>, shown: Res<Shown>, look: Res<Look>) {
    probe.indexer.poll();
    if !(shown.is_changed() || look.is_changed()) {
        return;
    }
    let target = |(name, surface): (&str, &Surface)| {
        let known = probe.targets.iter().find(|target| target.surface.is_same(surface));
        let mesh = known.map(|target| target.mesh.clone()).unwrap_or_default();
        let cut = look.section.map(|section| section.plane);
        ProbedSurface { item: ItemKind::Surface.named(name), surface: surface.clone(), cut, mesh }
    };
    probe.targets =
        shown.scene.surfaces().map(target).filter(|target| !look.hidden.contains(&target.item)).collect();
    probe.sight = None;
    if shown.scene.backdrop().next().is_some() && probe.indexer.is_available() {
        let scene = shown.scene.clone();
        probe.indexer.start(move || _ = scene.obstacles());
    }
}

fn cast_sight(mut probe: ResMut<Probe>, main: Res<MainView>, mut redraws: ResMut<Redraws>) {
    let sight = main
        .0
        .as_ref()
        .filter(|main| !main.response.dragged() && !probe.targets.is_empty())
        .and_then(|main| Some(main.lens.sight(main.response.hover_pos()?)));
    if let Some(sight) = sight.filter(|&sight| probe.sight != Some(sight) && probe.worker.is_available()) {
        probe.sight = Some(sight);
        let targets = probe.targets.clone();
        probe.worker.start(move || {
            let hits = targets.iter().filter_map(|target| target.nearest_hit(sight));
            hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hit)| hit)
        });
    }
    if probe.worker.busy_for().is_some() {
        redraws.stay_awake();
    }
    if let Some(hit) = probe.worker.poll() {
        probe.hit = hit;
    }
    if sight.is_none() {
        (probe.hit, probe.sight) = (None, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Profile, Spline, Sweep};

    #[test]
    fn a_sight_finds_the_near_side_of_a_torus_and_its_exact_curvatures() {
        let ring = Spline::new([DVec3::X, DVec3::Z, DVec3::NEG_X].map(|point| point * 4.0)).closed(true);
        let surface = Sweep::new(Profile::Circle(1.0)).build(&ring.build().unwrap()).unwrap();
        let target = ProbedSurface {
            item: ItemKind::Surface.named("torus"),
            surface,
            cut: None,
            mesh: Arc::default(),
        };
        let outward = DVec3::new(0.6, 1e-9, 0.8);
        let (_, Hit { point, .. }) =
            target.nearest_hit(SightLine { eye: outward * 20.0, direction: -outward }).unwrap();
        assert!(point.position.distance(outward * 5.0) < 1e-4 && point.normal.distance(outward) < 1e-4);
        assert!((point.curvatures.gaussian - 0.2).abs() < 1e-5 && (point.curvatures.mean - 0.6).abs() < 1e-5);
        assert!(target.nearest_hit(SightLine { eye: DVec3::Y * 9.0, direction: DVec3::NEG_Y }).is_none());
    }
}
