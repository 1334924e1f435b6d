// A model that brings no material. Both sides are lit, and walls that meet differ in shade.

#import bevy_pbr::forward_io::VertexOutput
#import bevy_pbr::mesh_view_bindings::view

struct Clay {
    // The colour of a model whose vertices have none.
    tint: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> clay: Clay;

// The distance on the stage at which the lamp at the eye has half its strength.
const LAMP_REACH: f32 = 1.5;

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
    let normal = normalize(select(-in.world_normal, in.world_normal, is_front));
    let to_eye = view.world_position - in.world_position.xyz;
    let facing = abs(dot(normal, normalize(to_eye)));

    // Daylight wraps all the way round, so that no two directions look alike and none is dark.
    let day = 0.5 + 0.5 * dot(normal, normalize(vec3(0.22, 0.86, 0.46)));
    let daylight = mix(vec3(0.11, 0.12, 0.16), vec3(0.92, 0.87, 0.78), day * day * (0.5 + 0.5 * day));
    // The lamp tells a near wall from a far one behind it.
    let lamp = 0.12 * facing + (0.16 + 0.30 * facing) * LAMP_REACH / (LAMP_REACH + length(to_eye));
    let light = daylight + lamp;

#ifdef VERTEX_COLORS
    // A scan's colours have their light in them already.
    return vec4(in.color.rgb * mix(vec3(1.0), light, 0.5), 1.0);
#else
    return vec4(clay.tint.rgb * light, 1.0);
#endif
}
