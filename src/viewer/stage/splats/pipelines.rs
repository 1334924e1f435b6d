//! The shaders and buffers that all views share. They are made when the first splat is drawn.

use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::prelude::{Msaa, default};
use wgpu::util::{BufferInitDescriptor, DeviceExt};
use wgpu::{
    BindGroup, BindGroupDescriptor, BindGroupEntry, BindGroupLayout, BindingResource, BlendState, Buffer,
    BufferDescriptor, BufferUsages, ColorTargetState, ColorWrites, CompareFunction, ComputePipeline,
    ComputePipelineDescriptor, DepthStencilState, Device, FragmentState, MultisampleState, RenderPipeline,
    RenderPipelineDescriptor, ShaderModule, ShaderModuleDescriptor, ShaderSource, TextureFormat, VertexState,
};

/// Splats are projected and blended this many at a time, so that any number fit the same buffers.
pub(super) const BATCH: u32 = 1 << 18;

/// As in `project.wgsl` and `footprint.wgsl`.
pub(super) const WORKGROUP: u32 = 64;
const FOOTPRINT_BYTES: u64 = 48;

/// The two triangles of a footprint.
pub(super) const QUAD: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// The targets of `survey.wgsl`.
pub(super) const SURVEY_FORMATS: [TextureFormat; 2] = [TextureFormat::Rg32Float, TextureFormat::R8Uint];

/// The floats in which splats are blended.
#[derive(Clone, Copy)]
pub(super) enum BlendPrecision {
    /// Faster on a graphics card, but hundreds of faint layers add up to a few levels of error.
    Half,
    Full,
}

impl BlendPrecision {
    /// The targets of `blend.wgsl`.
    pub(super) fn formats(self) -> [TextureFormat; 2] {
        match self {
            Self::Half => [TextureFormat::Rgba16Float, TextureFormat::Rg16Float],
            Self::Full => [TextureFormat::Rgba32Float, TextureFormat::Rg32Float],
        }
    }
}

pub(super) struct SplatPipelines {
    pub survey: RenderPipeline,
    pub project: ComputePipeline,
    pub blend: RenderPipeline,
    pub compose_color: RenderPipeline,
    pub compose_depth: RenderPipeline,
    /// For one batch.
    pub footprints: Buffer,
    pub quads: Buffer,
}

macro_rules! shader {
    ($device:expr, $shared:literal, $own:literal) => {
        $device.create_shader_module(ShaderModuleDescriptor {
            label: Some($own),
            source: ShaderSource::Wgsl(
                concat!(
                    include_str!(concat!("../../../../assets/shaders/splats/", $shared)),
                    include_str!(concat!("../../../../assets/shaders/splats/", $own))
                )
                .into(),
            ),
        })
    };
}

impl SplatPipelines {
    pub(super) fn new(device: &Device, view_format: TextureFormat, precision: BlendPrecision) -> Self {
        let replacing = |format: TextureFormat| Some(ColorTargetState::from(format));
        let over = |format| {
            let blend = Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            Some(ColorTargetState { format, blend, write_mask: ColorWrites::ALL })
        };
        let pipeline = |module: &ShaderModule, entry, targets: &[_], samples: Msaa, depth_stencil| {
            device.create_render_pipeline(&RenderPipelineDescriptor {
                label: Some("splats"),
                layout: None,
                vertex: VertexState {
                    module,
                    entry_point: None,
                    compilation_options: default(),
                    buffers: &[],
                },
                fragment: Some(FragmentState {
                    module,
                    entry_point: entry,
                    compilation_options: default(),
                    targets,
                }),
                primitive: default(),
                depth_stencil,
                multisample: MultisampleState { count: samples.samples(), ..default() },
                multiview_mask: None,
                cache: None,
            })
        };
        let nearer = DepthStencilState {
            format: CORE_3D_DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(CompareFunction::Greater),
            stencil: default(),
            bias: default(),
        };
        let survey = shader!(device, "whole_view.wgsl", "survey.wgsl");
        let blend = shader!(device, "footprint.wgsl", "blend.wgsl");
        let compose = shader!(device, "whole_view.wgsl", "compose.wgsl");
        let corners: Vec<_> = (0..BATCH).map(|quad| QUAD.map(|corner| 4 * quad + corner)).collect();
        Self {
            survey: pipeline(&survey, None, &SURVEY_FORMATS.map(replacing), Msaa::Off, None),
            project: device.create_compute_pipeline(&ComputePipelineDescriptor {
                label: Some("splats"),
                layout: None,
                module: &shader!(device, "footprint.wgsl", "project.wgsl"),
                entry_point: None,
                compilation_options: default(),
                cache: None,
            }),
            blend: pipeline(&blend, None, &precision.formats().map(over), Msaa::Off, None),
            compose_color: pipeline(&compose, Some("color"), &[over(view_format)], Msaa::Sample4, None),
            compose_depth: pipeline(&compose, Some("depth"), &[], Msaa::Sample4, Some(nearer)),
            footprints: device.create_buffer(&BufferDescriptor {
                label: Some("footprints"),
                size: u64::from(BATCH) * FOOTPRINT_BYTES,
                usage: BufferUsages::STORAGE,
                mapped_at_creation: false,
            }),
            quads: filled(device, BufferUsages::INDEX, bytemuck::cast_slice(&corners)),
        }
    }
}

pub(super) fn filled(device: &Device, usage: BufferUsages, contents: &[u8]) -> Buffer {
    device.create_buffer_init(&BufferInitDescriptor { label: Some("splats"), contents, usage })
}

/// Binds each resource to the number that the shader gives it.
pub(super) fn bound<const N: usize>(
    device: &Device,
    layout: BindGroupLayout,
    resources: [(u32, BindingResource); N],
) -> BindGroup {
    let entries = resources.map(|(binding, resource)| BindGroupEntry { binding, resource });
    device.create_bind_group(&BindGroupDescriptor {
        label: Some("splats"),
        layout: &layout,
        entries: &entries,
    })
}
