// Sums up the meshes' depth for each pixel. Splats are blended once a pixel, and not once a
// sample; with this the edge of a mesh in front of them still stays smooth.

@group(0) @binding(1) var depths: texture_depth_multisampled_2d;

struct Survey {
    // Of the nearest and the farthest sample.
    @location(0) mesh_depths: vec2<f32>,
    // A bit for each sample that goes with the nearest.
    @location(1) near_samples: u32,
}

@fragment
fn fragment(in: Corner) -> Survey {
    let at = vec2<u32>(in.clip.xy);
    let samples = vec4(textureLoad(depths, at, 0), textureLoad(depths, at, 1), textureLoad(depths, at, 2), textureLoad(depths, at, 3));
    let nearest = max(max(samples.x, samples.y), max(samples.z, samples.w));
    let farthest = min(min(samples.x, samples.y), min(samples.z, samples.w));
    let bits = select(vec4(0u), vec4(1u, 2u, 4u, 8u), samples > vec4(0.5 * (nearest + farthest)));
    // The sky's is zero.
    let stored = vec2(nearest, farthest);
    var mesh_depths = near_plane.x / max(stored, vec2(1e-30));
    if near_plane.z > 0.0 {
        mesh_depths = (near_plane.x - stored) / near_plane.y + near_plane.z;
    }
    return Survey(mesh_depths, bits.x | bits.y | bits.z | bits.w);
}
