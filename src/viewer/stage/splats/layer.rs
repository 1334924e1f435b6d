//! One view's splats, blended into targets of their own.

use bevy::math::DMat4;
use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};
use wgpu::BindingResource::{self, TextureView as Texture};
use wgpu::{
    Buffer, BufferBinding, BufferSize, BufferUsages, CommandEncoder, Device, Extent3d, IndexFormat, LoadOp,
    Operations, RenderPass, RenderPassColorAttachment, RenderPassDescriptor, StoreOp, TextureDescriptor,
    TextureDimension, TextureUsages, TextureView,
};

use super::pipelines::{
    BATCH, BlendPrecision, QUAD, SURVEY_FORMATS, SplatPipelines, WORKGROUP, bound, filled,
};
use super::sorting::SplatFrame;
use super::upload::SplatPage;

const CLEAR: LoadOp<wgpu::Color> = LoadOp::Clear(wgpu::Color::TRANSPARENT);

/// `survey.wgsl` and `blend.wgsl` describe the targets.
pub(super) struct SplatLayer {
    pub size: UVec2,
    mesh_depths: TextureView,
    pub near_samples: TextureView,
    pub colors: TextureView,
    pub fronts: TextureView,
}

/// `Page` of `project.wgsl`, which describes the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PageUniform {
    view_from_splats: [f32; 16],
    eye: [f32; 3],
    near_cut: f32,
    tangents: [f32; 2],
    size: [f32; 2],
    first: u32,
    stride: u32,
    is_antialiased: u32,
    variance_scale: f32,
}

impl SplatLayer {
    pub(super) fn new(device: &Device, size: UVec2, precision: BlendPrecision) -> Self {
        let target = |format| {
            let descriptor = TextureDescriptor {
                label: Some("splats"),
                size: Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            };
            device.create_texture(&descriptor).create_view(&default())
        };
        let ([mesh_depths, near_samples], [colors, fronts]) =
            (SURVEY_FORMATS.map(target), precision.formats().map(target));
        Self { size, mesh_depths, near_samples, colors, fronts }
    }

    /// Notes where the meshes are, from the view's depth buffer.
    pub(super) fn survey(
        &self,
        (device, encoder): (&Device, &mut CommandEncoder),
        pipelines: &SplatPipelines,
        near_plane: &Buffer,
        depths: &TextureView,
    ) {
        let inputs = [(0, near_plane.as_entire_binding()), (1, Texture(depths))];
        let mut pass = begin(encoder, [&self.mesh_depths, &self.near_samples], CLEAR);
        pass.set_pipeline(&pipelines.survey);
        pass.set_bind_group(0, &bound(device, pipelines.survey.get_bind_group_layout(0), inputs), &[]);
        pass.draw(0..3, 0..1);
    }

    pub(super) fn blend(
        &self,
        (device, encoder): (&Device, &mut CommandEncoder),
        pipelines: &SplatPipelines,
        frame: &SplatFrame,
    ) {
        let SplatPipelines { project, blend, footprints, quads, .. } = pipelines;
        let (order, pages) = (&frame.order, self.pages(device, frame));
        let inputs = [(0, footprints.as_entire_binding()), (1, Texture(&self.mesh_depths))];
        let blend_inputs = bound(device, blend.get_bind_group_layout(0), inputs);
        for start in (0..order.count).step_by(BATCH as usize) {
            let count = BATCH.min(order.count - start);
            let bytes = |numbers: u32| u64::from(numbers) * size_of::<u32>() as u64;
            let batch = BufferBinding {
                buffer: &order.numbers,
                offset: bytes(start),
                size: BufferSize::new(bytes(count)),
            };
            let mut pass = encoder.begin_compute_pass(&default());
            pass.set_pipeline(project);
            for (page, uniform) in &pages {
                let inputs = [
                    (0, uniform.as_entire_binding()),
                    (1, page.splats.as_entire_binding()),
                    (2, page.harmonics.as_entire_binding()),
                    (3, BindingResource::Buffer(batch.clone())),
                    (4, footprints.as_entire_binding()),
                ];
                pass.set_bind_group(0, &bound(device, project.get_bind_group_layout(0), inputs), &[]);
                pass.dispatch_workgroups(count.div_ceil(WORKGROUP), 1, 1);
            }
            drop(pass);

            let mut pass =
                begin(encoder, [&self.colors, &self.fronts], if start == 0 { CLEAR } else { LoadOp::Load });
            pass.set_pipeline(blend);
            pass.set_bind_group(0, &blend_inputs, &[]);
            pass.set_index_buffer(quads.slice(..), IndexFormat::Uint32);
            pass.draw_indexed(0..count * QUAD.len() as u32, 0, 0..1);
        }
    }

    /// Each page, with how this view sees it.
    fn pages<'a>(&self, device: &Device, frame: &'a SplatFrame) -> Vec<(&'a SplatPage, Buffer)> {
        let (field, mut pages, mut first) = (&frame.order.field, Vec::new(), 0);
        for (placed, own_pages) in field.backdrops.iter().zip(&field.pages) {
            let view_from_splats = frame.sight.view_from(placed);
            let uniform = PageUniform {
                view_from_splats: DMat4::from(view_from_splats).as_mat4().to_cols_array(),
                eye: view_from_splats.inverse().translation.as_vec3().into(),
                near_cut: placed.near_cut(),
                tangents: frame.sight.tangents.into(),
                size: self.size.as_vec2().into(),
                first,
                stride: placed.splats.stride() as u32 / 2,
                is_antialiased: placed.splats.is_antialiased.into(),
                // Enough to close most holes, while there is still less to fill.
                variance_scale: (frame.order.thinning as f32).sqrt(),
            };
            for page in own_pages.iter() {
                let uniform = PageUniform { first, ..uniform };
                pages.push((page, filled(device, BufferUsages::UNIFORM, bytemuck::bytes_of(&uniform))));
                first += page.count;
            }
        }
        pages
    }
}

fn begin<'a>(
    encoder: &'a mut CommandEncoder,
    targets: [&TextureView; 2],
    load: LoadOp<wgpu::Color>,
) -> RenderPass<'a> {
    let ops = Operations { load, store: StoreOp::Store };
    let color_attachments = &targets
        .map(|view| Some(RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }));
    encoder.begin_render_pass(&RenderPassDescriptor { label: Some("splats"), color_attachments, ..default() })
}
