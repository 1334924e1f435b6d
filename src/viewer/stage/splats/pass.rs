//! Draws a view's splats after its opaque meshes, and before its lines.

use std::sync::Arc;

use bevy::core_pipeline::core_3d::{main_opaque_pass_3d, main_transparent_pass_3d};
use bevy::core_pipeline::{Core3d, Core3dSystems};
use bevy::prelude::*;
use bevy::render::renderer::{RenderContext, RenderDevice, ViewQuery};
use bevy::render::view::{ExtractedView, ViewDepthTexture, ViewTarget};
use bevy::render::{Render, RenderApp, RenderSystems};
use wgpu::BindingResource::TextureView as Texture;
use wgpu::{
    Buffer, BufferUsages, CommandEncoder, Device, RenderPassColorAttachment, RenderPassDescriptor, StoreOp,
};

use super::layer::SplatLayer;
use super::pipelines::{SplatPipelines, bound, filled};
use super::sorting::{SplatFrame, ViewSplats};
use crate::viewer::stage::View;

pub(super) fn plugin(app: &mut App) {
    let Some(render_app) = app.get_sub_app_mut(RenderApp) else { return };
    let between = draw_splats.after(main_opaque_pass_3d).before(main_transparent_pass_3d);
    render_app
        .add_systems(Render, prepare_layers.in_set(RenderSystems::PrepareResources))
        .add_systems(Core3d, between.in_set(Core3dSystems::MainPass));
}

/// A view's layer is blended again only when it would differ, so a still view costs little.
#[derive(Component)]
struct KeptLayer {
    layer: SplatLayer,
    frame: SplatFrame,
    is_outdated: bool,
}

fn prepare_layers(
    mut commands: Commands,
    device: Res<RenderDevice>,
    mut views: Query<(Entity, &ViewSplats, Option<&ExtractedView>, Option<&mut KeptLayer>)>,
) {
    for (entity, ViewSplats(frame), view, kept) in &mut views {
        let Some((frame, view)) = frame.clone().filter(|frame| frame.order.count > 0).zip(view) else {
            commands.entity(entity).remove::<KeptLayer>();
            continue;
        };
        let size = view.viewport.zw();
        match kept.filter(|kept| kept.layer.size == size) {
            Some(mut kept) => {
                let is_same = Arc::ptr_eq(&kept.frame.order, &frame.order) && kept.frame.sight == frame.sight;
                kept.is_outdated = !is_same || frame.meshes_changed;
                kept.frame = frame;
            }
            None => {
                let layer = SplatLayer::new(device.wgpu_device(), size, frame.precision);
                commands.entity(entity).insert(KeptLayer { layer, frame, is_outdated: true });
            }
        }
    }
}

fn draw_splats(
    view: ViewQuery<(&KeptLayer, &ExtractedView, &ViewTarget, &ViewDepthTexture)>,
    device: Res<RenderDevice>,
    mut pipelines: Local<Option<SplatPipelines>>,
    mut context: RenderContext,
) {
    let (KeptLayer { layer, frame, is_outdated }, view, target, depths) = view.into_inner();
    let (device, encoder) = (device.wgpu_device(), context.command_encoder());
    let pipelines = pipelines
        .get_or_insert_with(|| SplatPipelines::new(device, target.main_texture_format(), frame.precision));
    let (lens, back) = (view.clip_from_view, super::sorting::setback(view.clip_from_view));
    let depth_scale = [lens.w_axis.z, lens.z_axis.z, back.unwrap_or(0.0), 0.0];
    let near_plane = filled(device, BufferUsages::UNIFORM, bytemuck::bytes_of(&depth_scale));
    if *is_outdated {
        layer.survey((device, encoder), pipelines, &near_plane, depths.view());
        layer.blend((device, encoder), pipelines, frame);
    }
    compose_color((device, encoder), pipelines, layer, target);
    // A plan shows every line, also under a roof.
    if back.is_none() {
        compose_depth((device, encoder), pipelines, layer, &near_plane, depths, frame.view);
    }
}

fn compose_color(
    (device, encoder): (&Device, &mut CommandEncoder),
    SplatPipelines { compose_color: pipeline, .. }: &SplatPipelines,
    layer: &SplatLayer,
    target: &ViewTarget,
) {
    let inputs = [
        (1, Texture(&layer.colors)),
        (2, Texture(&layer.fronts)),
        (3, Texture(&layer.near_samples)),
        (4, Texture(target.main_texture_view())),
    ];
    // The pass reads the resolved picture, so it takes a second one to resolve the samples again.
    let samples = RenderPassColorAttachment { resolve_target: None, ..target.get_color_attachment() };
    let mut pass =
        encoder.begin_render_pass(&RenderPassDescriptor { color_attachments: &[Some(samples)], ..default() });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &bound(device, pipeline.get_bind_group_layout(0), inputs), &[]);
    pass.draw(0..3, 0..2);
    drop(pass);
    let color_attachments = &[Some(target.get_color_attachment())];
    encoder.begin_render_pass(&RenderPassDescriptor { color_attachments, ..default() });
}

fn compose_depth(
    (device, encoder): (&Device, &mut CommandEncoder),
    SplatPipelines { compose_depth: pipeline, .. }: &SplatPipelines,
    layer: &SplatLayer,
    near_plane: &Buffer,
    depths: &ViewDepthTexture,
    view: View,
) {
    let inputs = [(0, near_plane.as_entire_binding()), (2, Texture(&layer.fronts))];
    let depth_stencil_attachment = Some(depths.get_attachment(StoreOp::Store));
    let mut pass = encoder.begin_render_pass(&RenderPassDescriptor { depth_stencil_attachment, ..default() });
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &bound(device, pipeline.get_bind_group_layout(0), inputs), &[]);
    let shows_hidden_lines = u32::from(view == View::Orbit);
    pass.draw(0..3, shows_hidden_lines..shows_hidden_lines + 1);
}
