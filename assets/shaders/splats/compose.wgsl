// Lays the blended splats over the meshes and the sky.

// From `blend.wgsl` and `survey.wgsl`.
@group(0) @binding(1) var colors: texture_2d<f32>;
@group(0) @binding(2) var fronts: texture_2d<f32>;
@group(0) @binding(3) var near_samples: texture_2d<u32>;
// The picture so far, in linear light.
@group(0) @binding(4) var picture: texture_2d<f32>;

// Splats this opaque hide the lines behind them, as a surface would.
const SOLID: f32 = 0.9;

// Their depth is a mean, so it is put back by this factor to spare a line that lies on them.
const DEPTH_SLACK: f32 = 1.03;

// Splats fainter than this between a pixel's samples make no edge.
const FAINT: f32 = 0.02;

fn displayed(light: vec3<f32>) -> vec3<f32> {
    return select(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3(0.0031308));
}

fn light_of(display: vec3<f32>) -> vec3<f32> {
    return select(pow((display + 0.055) / 1.055, vec3(2.4)), display / 12.92, display <= vec3(0.04045));
}

// On a mesh's edge the picture mixes both sides, so look for a neighbour that is wholly on one: the
// near side has the fewest splats before it, and the far side the most.
fn unmixed(at: vec2<i32>, is_near: bool) -> vec2<i32> {
    let last = vec2<i32>(textureDimensions(fronts)) - 1;
    var best = at;
    var best_score = -2.0;
    for (var k = 0; k < 9; k++) {
        let other = clamp(at + vec2(k % 3, k / 3) - 1, vec2(0), last);
        let score = select(textureLoad(fronts, other, 0).x, -textureLoad(colors, other, 0).a, is_near);
        if score > best_score {
            best = other;
            best_score = score;
        }
    }
    return best;
}

struct Samples {
    @location(0) color: vec4<f32>,
    @builtin(sample_mask) mask: u32,
}

// Instance 0 covers each pixel's far samples, and instance 1 its near ones.
@fragment
fn color(in: Corner) -> Samples {
    var at = vec2<i32>(in.clip.xy);
    let is_near = in.instance == 1u;
    let mask = textureLoad(near_samples, at, 0).x ^ select(15u, 0u, is_near);
    var splats = textureLoad(colors, at, 0);
    let front = textureLoad(fronts, at, 0).x;
    let is_edge = splats.a - front > FAINT;
    if is_near {
        splats *= saturate(front / max(splats.a, 1e-6));
    }
    if mask == 0u || splats.a <= 0.0 {
        discard;
    }
    if is_edge {
        at = unmixed(at, is_near);
    }
    let behind = textureLoad(picture, at, 0).rgb;
    let through = saturate(1.0 - splats.a);
    let wanted = light_of(saturate(splats.rgb + through * displayed(behind)));
    // The target blends in linear light. Keep as much of each sample as that allows, and add the rest.
    let room = (wanted + 1e-6) / (behind + 1e-6);
    let kept = min(through, min(room.r, min(room.g, room.b)));
    return Samples(vec4(wanted - kept * behind, 1.0 - kept), mask);
}

struct Depths {
    @builtin(frag_depth) depth: f32,
    @builtin(sample_mask) mask: u32,
}

// Instance 1 leaves one sample out, through which what is hidden shows faintly.
@fragment
fn depth(in: Corner) -> Depths {
    let front = textureLoad(fronts, vec2<u32>(in.clip.xy), 0).xy;
    if front.x < SOLID {
        discard;
    }
    return Depths(saturate(near_plane.x * front.x / (DEPTH_SLACK * front.y)), 15u >> in.instance);
}
