// Blends footprints from far to near, in display values, as far as no mesh hides them.

@group(0) @binding(0) var<storage> footprints: array<Footprint>;
// From `survey.wgsl`.
@group(0) @binding(1) var mesh_depths: texture_2d<f32>;

// Trainers let a little of what is behind through every splat.
const MOST_ALPHA: f32 = 0.99;

// A target of halves holds no greater depth.
const DEEPEST: f32 = 6e4;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    // In standard deviations.
    @location(0) @interpolate(linear) offset: vec2<f32>,
    @location(1) @interpolate(flat) color: vec4<f32>,
    @location(2) @interpolate(flat) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let footprint = footprints[index / 4u];
    let side = vec2(f32(index & 1u), f32((index >> 1u) & 1u)) * 2.0 - 1.0;
    let place = footprint.center + side.x * footprint.axes.xy + side.y * footprint.axes.zw;
    return Corner(vec4(place, 0.5, 1.0), side * footprint.reach, footprint.color, footprint.depth);
}

// Both are premultiplied.
struct Layers {
    // Of the splats before the pixel's farthest sample.
    @location(0) color: vec4<f32>,
    // The opacity and the depth of those before its nearest.
    @location(1) front: vec4<f32>,
}

@fragment
fn fragment(in: Corner) -> Layers {
    let meshes = textureLoad(mesh_depths, vec2<u32>(in.clip.xy), 0).xy;
    let square = dot(in.offset, in.offset);
    let alpha = min(MOST_ALPHA, in.color.a * exp(-0.5 * square));
    if square > MOST_REACH * MOST_REACH || alpha < LEAST_ALPHA || in.depth > meshes.y {
        discard;
    }
    let front = select(0.0, alpha, in.depth <= meshes.x);
    return Layers(alpha * vec4(in.color.rgb, 1.0), front * vec4(1.0, min(in.depth, DEEPEST), 0.0, 1.0));
}
