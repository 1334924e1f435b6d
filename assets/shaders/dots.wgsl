// Round dots of a fixed size on screen. Each is one triangle whose corners all lie at the dot.

#import bevy_pbr::mesh_view_bindings::view

struct Dots {
    // The radius in pixels.
    radius: f32,
    // The share of the way to the eye by which a dot comes forward, to sit on top of a line.
    lift: f32,
    // The share of the radius that is a dark rim.
    rim: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> dots: Dots;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) offset: vec2<f32>,
    @location(1) color: vec3<f32>,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @location(0) position: vec3<f32>, @location(5) color: vec4<f32>) -> Corner {
    // The triangle round a unit circle.
    let angle = f32(index % 3u) * 2.0943951;
    let offset = 2.0 * vec2(cos(angle), sin(angle));
    var to_eye = view.world_position - position;
    if view.clip_from_view[3].w == 1.0 {
        to_eye = view.world_from_view[2].xyz * 10.0;
    }
    let center = view.clip_from_world * vec4(position + to_eye * dots.lift, 1.0);
    let shift = offset * dots.radius * 2.0 / view.viewport.zw * center.w;
    return Corner(center + vec4(shift, 0.0, 0.0), offset, color.rgb);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    let out = length(in.offset);
    let pixel = 1.0 / dots.radius;
    let coverage = saturate((1.0 - out) / pixel + 0.5);
    if coverage <= 0.0 {
        discard;
    }
    let core = select(1.0, saturate((1.0 - dots.rim - out) / pixel + 0.5), dots.rim > 0.0);
    return vec4(mix(vec3(0.006), in.color, core), coverage);
}
