//! Keeps the scene's splats in the graphics card's memory.

use std::sync::Arc;

use bevy::math::{DAffine3, DVec3};
use bevy::prelude::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::tasks::block_on;
use wgpu::{Buffer, BufferDescriptor, BufferUsages, Device, ErrorFilter, Queue};

use crate::formats::read::{Splat, Splats};
use crate::limits::MAX_SPLATS;
use crate::scene::Diagnostic;
use crate::scene::splat_order::PlacedSplats;
use crate::viewer::platform::worker::Worker;
use crate::viewer::stage::backdrop::Arrival;
use crate::viewer::stage::{Backdrops, Shown, StageSystems};

/// Every driver binds a buffer of 128 MiB, and this many splats of degree 3 take 96.
const LEAST_PAGE: usize = 1 << 20;

/// Larger pages would save little, and be harder to find room for.
const MOST_PAGE: usize = 4 << 20;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Uploads>().add_systems(Update, upload_splats.in_set(StageSystems));
}

/// All the splats on the stage.
pub(super) struct SplatField {
    /// In the stage's coordinates.
    pub backdrops: Vec<PlacedSplats>,
    /// For each of those.
    pub pages: Vec<Arc<[SplatPage]>>,
}

/// As many of a file's splats as a shader can be given at once.
pub(super) struct SplatPage {
    pub count: u32,
    pub splats: Buffer,
    pub harmonics: Buffer,
}

struct Upload {
    splats: Arc<Splats>,
    /// None if there was no room.
    pages: Option<Arc<[SplatPage]>>,
}

#[derive(Resource, Default)]
pub(super) struct Uploads {
    pub field: Option<Arc<SplatField>>,
    done: Vec<Upload>,
    worker: Worker<Upload>,
    /// What the worker has.
    underway: Option<Arc<Splats>>,
}

fn upload_splats(
    shown: Res<Shown>,
    (mut uploads, mut backdrops): (ResMut<Uploads>, ResMut<Backdrops>),
    (device, queue): (Res<RenderDevice>, Res<RenderQueue>),
) {
    let uploads = &mut *uploads;
    let arrived = uploads.worker.poll();
    let ended = uploads.underway.take_if(|_| uploads.worker.busy_for().is_none());
    if ended.is_none() && !shown.is_changed() {
        return;
    }
    // A worker that has crashed brings nothing, and is not asked again.
    uploads.done.extend(arrived.or(ended.map(|splats| Upload { splats, pages: None })));
    let wanted: Vec<_> = shown.scene.splats().collect();
    uploads.done.retain(|upload| wanted.iter().any(|placed| Arc::ptr_eq(&placed.splats, &upload.splats)));

    let space = shown.space;
    let stage_from_scene =
        DAffine3::from_scale_rotation_translation(DVec3::splat(space.scale), space.rotation, DVec3::ZERO)
            * DAffine3::from_translation(-space.scene_point(Vec3::ZERO));
    let mut field = SplatField { backdrops: Vec::new(), pages: Vec::new() };
    let (mut arrival, mut total) = (Arrival::default(), 0);
    for PlacedSplats { splats, transform } in wanted {
        let count = splats.splats.len();
        let mut refuse = |cause: &str| {
            let message =
                format!("a backdrop of {count} splats cannot be shown, {cause}; crop it, or thin it out");
            arrival.errors.push(Diagnostic::error(message).at_field("backdrop"));
        };
        if total + count > MAX_SPLATS {
            refuse(&format!("since the scene would have more than the limit of {MAX_SPLATS}"));
            continue;
        }
        total += count;
        match uploads.done.iter().find(|upload| Arc::ptr_eq(&upload.splats, &splats)) {
            Some(Upload { pages: Some(pages), .. }) => {
                field.pages.push(pages.clone());
                field.backdrops.push(PlacedSplats { splats, transform: stage_from_scene * transform });
            }
            Some(_) => refuse("since the graphics card has no room for it"),
            None if uploads.underway.is_some() => arrival.is_awaited = true,
            None => {
                arrival.is_awaited = true;
                uploads.underway = Some(splats.clone());
                let (device, queue) = (device.clone(), queue.clone());
                uploads
                    .worker
                    .start(move || Upload { pages: pages(&splats, device.wgpu_device(), &queue), splats });
            }
        }
    }
    backdrops.splats = arrival;
    // An edit elsewhere in the scene must not cost a sort.
    if uploads.field.as_ref().is_none_or(|old| old.backdrops != field.backdrops) {
        uploads.field = (!field.backdrops.is_empty()).then(|| Arc::new(field));
    }
}

fn pages(set: &Splats, device: &Device, queue: &Queue) -> Option<Arc<[SplatPage]>> {
    let limits = device.limits();
    let most_bytes = limits.max_buffer_size.min(limits.max_storage_buffer_binding_size);
    let widest = size_of::<Splat>().max(set.stride() * size_of::<half::f16>());
    let length = (most_bytes as usize / widest).clamp(LEAST_PAGE, MOST_PAGE);
    let page = |(index, splats): (usize, &[Splat])| {
        let harmonics = &set.harmonics[index * length * set.stride()..][..splats.len() * set.stride()];
        Some(SplatPage {
            count: splats.len() as u32,
            splats: storage(bytemuck::cast_slice(splats), device, queue)?,
            harmonics: storage(bytemuck::cast_slice(harmonics), device, queue)?,
        })
    };
    set.splats.chunks(length).enumerate().map(page).collect()
}

/// A buffer for shaders to read, if there is room for it.
pub(super) fn storage(bytes: &[u8], device: &Device, queue: &Queue) -> Option<Buffer> {
    let scopes =
        [ErrorFilter::Validation, ErrorFilter::OutOfMemory].map(|kind| device.push_error_scope(kind));
    let buffer = device.create_buffer(&BufferDescriptor {
        label: Some("splats"),
        // An empty buffer cannot be bound.
        size: bytes.len().max(size_of::<u32>()) as u64,
        usage: BufferUsages::STORAGE | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    queue.write_buffer(&buffer, 0, bytes);
    let faults = scopes.into_iter().rev().filter_map(|scope| block_on(scope.pop())).count();
    (faults == 0).then_some(buffer)
}
