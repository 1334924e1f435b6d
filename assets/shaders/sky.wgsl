// The sky and the ground grid: one triangle over the whole view, behind everything else.

#import bevy_pbr::mesh_view_bindings::view

struct Sky {
    // A point at which grid lines cross.
    anchor: vec3<f32>,
    // The distance between major lines; 0 for no grid.
    spacing: f32,
    // How far from the middle of the stage the grid reaches.
    reach: f32,
    ground: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> sky: Sky;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) ray: vec3<f32>,
    // On the near plane.
    @location(1) start: vec3<f32>,
}

@vertex
fn vertex(@location(0) position: vec3<f32>) -> Corner {
    let in_view = view.view_from_clip * vec4(position.xy, 1.0, 1.0);
    let ray = view.world_from_view * vec4(in_view.xyz / max(-in_view.z, 1e-9), 0.0);
    return Corner(vec4(position.xy, 0.0, 1.0), ray.xyz, (view.world_from_view * in_view).xyz);
}

// Coverage by lines at whole numbers. They fade out before they are dense enough to shimmer.
fn grid(at: vec2<f32>) -> f32 {
    let pixel = fwidth(at);
    let lines = saturate(1.0 - abs(fract(at - 0.5) - 0.5) / (1.1 * pixel));
    return max(lines.x, lines.y) * (1.0 - smoothstep(0.04, 0.25, max(pixel.x, pixel.y)));
}

// An orthographic view has squared paper behind it.
fn paper(start: vec3<f32>) -> vec3<f32> {
    let offset = (start - sky.anchor) / max(sky.spacing, 1e-9);
    let cell = vec2(dot(offset, view.world_from_view[0].xyz), dot(offset, view.world_from_view[1].xyz));
    let lines = max(grid(cell), 0.38 * grid(cell * 10.0)) * step(1e-9, sky.spacing);
    return vec3(0.015, 0.019, 0.028) + vec3(0.034, 0.042, 0.057) * lines;
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4<f32> {
    if view.clip_from_view[3].w == 1.0 {
        return vec4(paper(in.start), 1.0);
    }
    let ray = normalize(in.ray);
    let horizon = vec3(0.046, 0.060, 0.088);
    let above = mix(horizon, vec3(0.012, 0.019, 0.038), sqrt(saturate(ray.y)));
    let below = mix(horizon * 0.62, vec3(0.0085, 0.010, 0.015), sqrt(saturate(-ray.y * 1.2)));
    var color = mix(below, above, smoothstep(-0.004, 0.004, ray.y));

    let distance = (sky.ground - view.world_position.y) / (ray.y + 1e-9);
    let hit = view.world_position.xz + ray.xz * distance;
    let cell = (hit - sky.anchor.xz) / max(sky.spacing, 1e-9);
    let lines = max(grid(cell), 0.38 * grid(cell * 10.0));
    let fade = 1.0 - smoothstep(0.25 * sky.reach, sky.reach, length(hit));
    if distance > 0.0 && sky.spacing > 0.0 && fade > 0.0 {
        color += (vec3(0.006, 0.008, 0.012) + vec3(0.045, 0.056, 0.076) * lines) * fade;
    }

    // A little noise hides the steps of so dark a gradient.
    let noise = fract(dot(in.clip.xy, vec2(0.7548777, 0.5698403))) - 0.5;
    return vec4(color * (1.0 + 0.04 * noise), 1.0);
}
