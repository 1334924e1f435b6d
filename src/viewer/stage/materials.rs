//! The stage's materials. Their shaders are built into the binary.

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

const SURFACE_SHADER: Handle<Shader> = uuid_handle!("6f0d3c52-8b1e-4c57-9a41-0c7a5e1d2b01");
const DOTS_SHADER: Handle<Shader> = uuid_handle!("6f0d3c52-8b1e-4c57-9a41-0c7a5e1d2b02");
const SKY_SHADER: Handle<Shader> = uuid_handle!("6f0d3c52-8b1e-4c57-9a41-0c7a5e1d2b03");
const CLAY_SHADER: Handle<Shader> = uuid_handle!("6f0d3c52-8b1e-4c57-9a41-0c7a5e1d2b04");

pub(super) fn plugin(app: &mut App) {
    let mut shaders = app.world_mut().resource_mut::<Assets<Shader>>();
    for (handle, name, source) in [
        (SURFACE_SHADER, "surface.wgsl", include_str!("../../../assets/shaders/surface.wgsl")),
        (DOTS_SHADER, "dots.wgsl", include_str!("../../../assets/shaders/dots.wgsl")),
        (SKY_SHADER, "sky.wgsl", include_str!("../../../assets/shaders/sky.wgsl")),
        (CLAY_SHADER, "clay.wgsl", include_str!("../../../assets/shaders/clay.wgsl")),
    ] {
        shaders
            .insert(&handle, Shader::from_wgsl(source, name))
            .expect("an id that is a UUID is always free");
    }
    app.add_plugins((
        MaterialPlugin::<Finish>::default(),
        MaterialPlugin::<Dots>::default(),
        MaterialPlugin::<Sky>::default(),
        MaterialPlugin::<Clay>::default(),
    ));
}

/// A material that lights itself, casts no shadow and shows both sides.
macro_rules! stage_material {
    ($type:ty, vertex: $vertex:expr, fragment: $fragment:expr, alpha: $alpha:expr) => {
        impl Material for $type {
            fn vertex_shader() -> ShaderRef {
                $vertex.into()
            }

            fn fragment_shader() -> ShaderRef {
                $fragment.into()
            }

            fn alpha_mode(&self) -> AlphaMode {
                $alpha
            }

            fn enable_prepass() -> bool {
                false
            }

            fn enable_shadows() -> bool {
                false
            }

            fn specialize(
                _: &MaterialPipeline,
                descriptor: &mut RenderPipelineDescriptor,
                _: &MeshVertexBufferLayoutRef,
                _: MaterialPipelineKey<Self>,
            ) -> Result<(), SpecializedMeshPipelineError> {
                descriptor.primitive.cull_mode = None;
                Ok(())
            }
        }
    };
}

stage_material!(Finish, vertex: ShaderRef::Default, fragment: SURFACE_SHADER, alpha: AlphaMode::Opaque);
stage_material!(Dots, vertex: DOTS_SHADER, fragment: DOTS_SHADER, alpha: AlphaMode::AlphaToCoverage);
stage_material!(Sky, vertex: SKY_SHADER, fragment: SKY_SHADER, alpha: AlphaMode::Opaque);
stage_material!(Clay, vertex: ShaderRef::Default, fragment: CLAY_SHADER, alpha: AlphaMode::Opaque);

/// `surface.wgsl` describes the fields.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug, Default, PartialEq)]
pub(super) struct Finish {
    #[uniform(0)]
    pub tint: Vec3,
    #[uniform(0)]
    pub mode: u32,
    #[uniform(0)]
    pub scene_from_stage: Mat3,
    #[uniform(0)]
    pub ramp: [Vec4; 3],
    #[uniform(0)]
    pub zebra_angle: f32,
    #[uniform(0)]
    pub zebra_stripes: f32,
    #[uniform(0)]
    pub curvature_range: f32,
    #[uniform(0)]
    pub cut: Vec4,
    #[uniform(0)]
    pub meridian: Vec3,
    #[uniform(0)]
    pub is_solid: u32,
}

impl Finish {
    /// The mode after the last [`Shading`](super::Shading).
    pub(super) const GLOBE: u32 = super::Shading::ALL.len() as u32;
}

/// `dots.wgsl` describes the fields.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub(super) struct Dots {
    #[uniform(0)]
    pub radius: f32,
    #[uniform(0)]
    pub lift: f32,
    #[uniform(0)]
    pub rim: f32,
}

/// `sky.wgsl` describes the fields.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug, Default)]
pub(super) struct Sky {
    #[uniform(0)]
    pub anchor: Vec3,
    #[uniform(0)]
    pub spacing: f32,
    #[uniform(0)]
    pub reach: f32,
    #[uniform(0)]
    pub ground: f32,
}

/// `clay.wgsl` describes the field.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub(super) struct Clay {
    #[uniform(0)]
    pub tint: Vec4,
}
