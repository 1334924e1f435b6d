// What the passes over the whole view share.

// `x` is the depth of the camera's near plane. The depth buffer holds that over a point's own.
// In an orthographic view it holds `x - y * depth`, and splats are seen from `z` further back.
@group(0) @binding(0) var<uniform> near_plane: vec4<f32>;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(flat) instance: u32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Corner {
    return Corner(vec4(vec2(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 0.0, 1.0), instance);
}
