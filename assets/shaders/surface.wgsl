// Every way of shading a surface. The light is a studio that turns with the eye, so no side is dark.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::view

// The order of `Shading`, then the globe.
const LIT: u32 = 0u;
const ZEBRA: u32 = 1u;
const GAUSSIAN: u32 = 2u;
const MEAN: u32 = 3u;
const NORMALS: u32 = 4u;
const WIREFRAME: u32 = 5u;
const ISOLINES: u32 = 6u;
const GLOBE: u32 = 7u;

const PI: f32 = 3.14159265;

struct Finish {
    tint: vec3<f32>,
    mode: u32,
    // From the stage's axes back to the scene's.
    scene_from_stage: mat3x3<f32>,
    // Negative, zero and positive curvature, as in the legend.
    ramp: array<vec4<f32>, 3>,
    zebra_angle: f32,
    zebra_stripes: f32,
    // The curvature at the ends of the ramp.
    curvature_range: f32,
    // What has a positive dot product with this plane is cut away.
    cut: vec4<f32>,
    // Where a globe's longitude 0 faces.
    meridian: vec3<f32>,
    is_solid: u32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> finish: Finish;

// `normal` and `eye` are in view space.
fn studio(albedo: vec3<f32>, normal: vec3<f32>, eye: vec3<f32>, gloss: f32) -> vec3<f32> {
    let key = normalize(vec3(-0.50, 0.72, 0.48));
    let fill = normalize(vec3(0.80, -0.05, 0.45));
    let sky = 0.5 + 0.5 * (view.world_from_view * vec4(normal, 0.0)).y;
    let ambient = mix(vec3(0.035, 0.035, 0.05), vec3(0.17, 0.20, 0.26), sky);
    let wrapped = saturate((dot(normal, key) + 0.15) / 1.15);
    let diffuse = ambient + vec3(1.0, 0.95, 0.88) * wrapped * wrapped + vec3(0.13, 0.16, 0.22) * saturate(dot(normal, fill));

    let mirrored = reflect(-eye, normal);
    let glint = saturate(dot(mirrored, key));
    let softboxes = 0.42 * pow(glint, 60.0) + 0.08 * pow(glint, 6.0) + 0.10 * pow(saturate(dot(mirrored, fill)), 24.0);
    let rim = pow(1.0 - saturate(dot(normal, eye)), 4.0) * (0.25 + 0.75 * sky);
    let color = albedo * diffuse + gloss * (vec3(softboxes) + vec3(0.16, 0.21, 0.30) * rim);
    // Roll off highlights instead of clipping them.
    return color / (1.0 + 0.18 * color);
}

// Coverage by lines at whole numbers, fading where they crowd.
fn lines(at: vec2<f32>) -> f32 {
    let pixel = max(fwidth(at), vec2(1e-6));
    let near = saturate(1.15 - abs(fract(at - 0.5) - 0.5) / pixel) * (1.0 - smoothstep(vec2(0.2), vec2(0.5), pixel));
    return max(near.x, near.y);
}

// The reflection of a room of parallel light tubes. A stripe breaks where the normal jumps, has a
// kink where curvature jumps, and flows where the surface is G2.
fn zebra(normal: vec3<f32>, eye: vec3<f32>) -> vec3<f32> {
    let axis = vec3(sin(finish.zebra_angle), cos(finish.zebra_angle), 0.0);
    let phase = acos(clamp(dot(reflect(-eye, normal), axis), -1.0, 1.0)) / PI * finish.zebra_stripes;
    let blur = max(fwidth(phase), 1e-5);
    let stripe = saturate((abs(fract(phase) - 0.5) - 0.25) / blur + 0.5);
    let light = mix(stripe, 0.5, smoothstep(0.3, 0.8, blur));
    return mix(vec3(0.012), vec3(0.85), light) * (0.6 + 0.4 * abs(dot(normal, eye)));
}

fn ramp(curvature: f32) -> vec3<f32> {
    let share = clamp(curvature / finish.curvature_range, -1.0, 1.0);
    let end = select(finish.ramp[2].rgb, finish.ramp[0].rgb, share < 0.0);
    // The legend mixes in sRGB.
    return pow(mix(finish.ramp[1].rgb, end, abs(share)), vec3(2.2));
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let outward = normalize(in.world_normal);
    let normal = (view.view_from_world * vec4(select(-outward, outward, is_front), 0.0)).xyz;
    let is_orthographic = view.clip_from_view[3].w == 1.0;
    let seen = (view.view_from_world * vec4(in.world_position.xyz, 1.0)).xyz;
    let eye = select(normalize(-seen), vec3(0.0, 0.0, 1.0), is_orthographic);
    let soft_light = 0.62 + 0.38 * abs(dot(normal, eye));
    let scene_normal = finish.scene_from_stage * outward;

    // Inspection data: Gaussian and mean curvature, and whether the surface folds here.
    var measures = vec3(0.0);
#ifdef VERTEX_COLORS
    measures = in.color.rgb;
#endif

    var color: vec3<f32>;
    switch finish.mode {
        case ZEBRA: { color = zebra(normal, eye); }
        case GAUSSIAN: { color = ramp(measures.x) * soft_light; }
        case MEAN: { color = ramp(measures.y) * soft_light; }
        case NORMALS: { color = pow(0.5 + 0.5 * scene_normal, vec3(2.2)); }
        case WIREFRAME: { color = studio(finish.tint * 0.16, normal, eye, 0.1); }
        case ISOLINES: { color = studio(finish.tint, normal, eye, 0.6) * (1.0 - 0.88 * lines(in.uv)); }
        case GLOBE: {
            // A line every 15°, strongest at the equator and at longitude 0. Longitude is folded so that it has no seam.
            let longitude = abs(atan2(cross(finish.meridian, outward).y, dot(finish.meridian, outward)));
            let place = vec2(longitude, asin(clamp(outward.y, -1.0, 1.0))) * 12.0 / PI;
            let graticule = 0.8 * lines(place) + 0.9 * lines(place / 2.0) + 2.0 * lines(place / 24.0);
            color = studio(finish.tint * (1.0 + graticule), normal, eye, 0.25);
        }
        case LIT, default: { color = studio(finish.tint * select(0.72, 1.0, is_front), normal, eye, 1.0); }
    }
    if dot(finish.cut, vec4(in.world_position.xyz, 1.0)) > 0.0 {
        discard;
    }
    // Through the cut a solid shows its inside, which is drawn flat, as the face of the cut would be.
    if finish.is_solid != 0u && !is_front && any(finish.cut != vec4(0.0)) {
        let stroke = step(0.84, fract((in.position.x - in.position.y) / 9.0));
        return vec4(finish.tint * (0.10 + 0.09 * stroke), 1.0);
    }
    let hatch = step(0.5, fract((in.position.x + in.position.y) / 14.0));
    let warning = mix(vec3(0.85, 0.02, 0.05), vec3(0.35, 0.0, 0.02), hatch);
    return vec4(select(color, warning, measures.z > 0.5), 1.0);
}
