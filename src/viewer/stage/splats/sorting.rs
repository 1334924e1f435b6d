//! Keeps an order of the splats for each view.

use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::camera::CameraUpdateSystems;
use bevy::math::{DAffine3, DMat3};
use bevy::prelude::*;
use bevy::render::extract_component::{ExtractComponent, ExtractComponentPlugin};
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice, RenderQueue};
use wgpu::{Buffer, DeviceType, Features};

use super::pipelines::BlendPrecision;
use super::upload::{SplatField, Uploads, storage};
use crate::scene::Diagnostic;
use crate::scene::splat_order::Sight;
use crate::viewer::platform::pacing::Redraws;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::{Backdrops, Look, View};

/// With more than this, a software driver no longer draws a few frames a second.
const MOST_WHILE_MOVING: usize = 100_000;

/// A shorter pause is part of a movement.
const REST: Duration = Duration::from_millis(300);

/// A mesh that has changed is in the picture within this many frames.
const FRAMES_TO_ARRIVE: u32 = 3;

pub(super) fn plugin(app: &mut App) {
    let systems = (watch_meshes, sort_splats).chain();
    app.add_plugins(ExtractComponentPlugin::<ViewSplats>::default())
        .init_resource::<MeshChanges>()
        .register_required_components::<View, Sorter>()
        .add_systems(PostUpdate, systems.after(TransformSystems::Propagate).after(CameraUpdateSystems));
}

/// With this resource each frame waits for its own order, and has every splat.
#[derive(Resource)]
pub(crate) struct Unhurried;

/// What a view draws in this frame.
#[derive(Component, ExtractComponent, Clone, Default)]
pub(super) struct ViewSplats(pub Option<SplatFrame>);

#[derive(Clone)]
pub(super) struct SplatFrame {
    pub view: View,
    pub order: Arc<SplatOrder>,
    /// The order may be that of an earlier one.
    pub sight: Sight,
    /// Whether the meshes may hide other splats than in the frame before.
    pub meshes_changed: bool,
    /// The same in every frame.
    pub precision: BlendPrecision,
}

pub(super) struct SplatOrder {
    pub field: Arc<SplatField>,
    /// Of the splats to draw, from far to near.
    pub numbers: Buffer,
    pub count: u32,
    /// One splat in this many is drawn.
    pub thinning: u32,
}

/// What an order depends on.
#[derive(Clone)]
struct SortRequest {
    field: Arc<SplatField>,
    sight: Sight,
}

impl PartialEq for SortRequest {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.field, &other.field) && self.sight == other.sight
    }
}

struct Sorted {
    whole: Arc<SplatOrder>,
    /// For a view that moves, if the driver is too slow for the whole.
    thinned: Option<Arc<SplatOrder>>,
}

#[derive(Component, Default)]
#[require(ViewSplats)]
struct Sorter {
    worker: Worker<Option<Sorted>>,
    started: Option<SortRequest>,
    sorted: Option<Sorted>,
    /// The latest request, and since when it has stood.
    wanted: Option<(SortRequest, Instant)>,
}

impl SortRequest {
    fn sort(&self, most_while_moving: usize, device: &RenderDevice, queue: &RenderQueue) -> Option<Sorted> {
        let order = |numbers: &[u32], thinning| {
            let count = numbers.len() as u32;
            let numbers = storage(bytemuck::cast_slice(numbers), device.wgpu_device(), queue)?;
            Some(Arc::new(SplatOrder { field: self.field.clone(), numbers, count, thinning }))
        };
        let mut numbers = self.sight.far_to_near(&self.field.backdrops);
        let whole = order(&numbers, 1)?;
        // By powers of two, the same splats stay from one frame to the next.
        let thinning = numbers.len().div_ceil(most_while_moving).next_power_of_two() as u32;
        if thinning == 1 {
            return Some(Sorted { whole, thinned: None });
        }
        numbers.retain(|number| scrambled(*number) <= u32::MAX / thinning);
        Some(Sorted { whole, thinned: order(&numbers, thinning) })
    }
}

/// As good as random, so that no pattern in a file's order shows in what is left of it.
fn scrambled(number: u32) -> u32 {
    /// Any odd number with well-mixed bits would do.
    const FACTOR: u32 = 0x9E37_79B9;
    (0..3).fold(number, |bits, _| (bits ^ (bits >> 15)).wrapping_mul(FACTOR))
}

/// For how many more frames the meshes may look new.
#[derive(Resource, Default)]
struct MeshChanges(u32);

type MovedMesh = (With<Mesh3d>, Or<(Changed<Mesh3d>, Changed<GlobalTransform>, Changed<Visibility>)>);

fn watch_meshes(
    mut changes: ResMut<MeshChanges>,
    look: Res<Look>,
    moved: Query<(), MovedMesh>,
    mut removed: RemovedComponents<Mesh3d>,
    mut events: MessageReader<AssetEvent<Mesh>>,
) {
    let others = removed.read().count() + events.read().count();
    let has_changed = look.is_changed() || !moved.is_empty() || others > 0;
    changes.0 = if has_changed { FRAMES_TO_ARRIVE } else { changes.0.saturating_sub(1) };
}

fn sort_splats(
    (uploads, changes, unhurried): (Res<Uploads>, Res<MeshChanges>, Option<Res<Unhurried>>),
    (device, queue, adapter): (Res<RenderDevice>, Res<RenderQueue>, Res<RenderAdapterInfo>),
    (mut backdrops, mut redraws): (ResMut<Backdrops>, Option<ResMut<Redraws>>),
    mut views: Query<(&View, &Camera, &GlobalTransform, &mut Sorter, &mut ViewSplats)>,
) {
    let is_software = adapter.device_type == DeviceType::Cpu;
    let most = if is_software { MOST_WHILE_MOVING } else { usize::MAX };
    let is_precise =
        (is_software || unhurried.is_some()) && device.features().contains(Features::FLOAT32_BLENDABLE);
    for (&view, camera, transform, mut sorter, mut frame) in &mut views {
        let Some(field) = uploads.field.clone().filter(|_| camera.is_active) else {
            (*sorter, *frame) = default();
            continue;
        };
        let (sorter, sight) = (&mut *sorter, sight_of(camera, transform));
        let request = SortRequest { field, sight };
        sorter.wanted.take_if(|(wanted, _)| *wanted != request);
        let since = sorter.wanted.get_or_insert_with(|| (request.clone(), Instant::now())).1;

        let mut arrived = sorter.worker.poll();
        if sorter.started.as_ref() != Some(&request) && sorter.worker.busy_for().is_none() {
            sorter.started = Some(request.clone());
            if unhurried.is_some() {
                arrived = Some(request.sort(usize::MAX, &device, &queue));
            } else {
                let (device, queue) = (device.clone(), queue.clone());
                sorter.worker.start(move || request.sort(most, &device, &queue));
                arrived = sorter.worker.poll().or(arrived);
            }
        }
        match arrived {
            Some(None) if backdrops.splats.errors.is_empty() => {
                let message = "the graphics card has no room to sort the splats; crop them, or thin them out";
                backdrops.splats.errors.push(Diagnostic::error(message).at_field("backdrop"));
            }
            Some(sorted) => sorter.sorted = sorted,
            None => {}
        }

        let is_moving = sorter.worker.busy_for().is_some() || since.elapsed() < REST;
        frame.0 = sorter.sorted.as_ref().map(|Sorted { whole, thinned }| SplatFrame {
            view,
            order: thinned.as_ref().filter(|_| is_moving).unwrap_or(whole).clone(),
            sight,
            meshes_changed: changes.0 > 0 || unhurried.is_some(),
            precision: if is_precise { BlendPrecision::Full } else { BlendPrecision::Half },
        });
        if let Some(redraws) = redraws.as_mut().filter(|_| is_moving) {
            redraws.stay_awake();
        }
    }
}

fn sight_of(camera: &Camera, transform: &GlobalTransform) -> Sight {
    let (lens, affine) = (camera.clip_from_view(), transform.affine());
    let turn: DMat3 = Mat3::from(affine.matrix3).as_dmat3();
    let (eye, extent) = (affine.translation.as_dvec3(), Vec2::new(lens.x_axis.x, lens.y_axis.y).recip());
    let (back, tangents) = match setback(lens) {
        // The pivot lies half way through the depth that is shown.
        Some(back) => (back, extent / (back + 0.5 / lens.z_axis.z)),
        None => (0.0, extent),
    };
    Sight {
        world_from_camera: DAffine3::from_mat3_translation(turn, eye + turn.z_axis * f64::from(back)),
        tangents,
    }
}

/// Splats are always drawn in perspective. For an orthographic lens the eye steps back this far.
pub(super) fn setback(clip_from_view: Mat4) -> Option<f32> {
    const HALF_HEIGHTS: f32 = 300.0;
    (clip_from_view.w_axis.w == 1.0).then(|| HALF_HEIGHTS / clip_from_view.y_axis.y)
}
