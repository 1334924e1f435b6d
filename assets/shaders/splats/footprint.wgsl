// What `project.wgsl` hands to `blend.wgsl`.

// A splat as an ellipse in the picture. One that is not seen has no axes.
struct Footprint {
    // Display values and opacity.
    color: vec4<f32>,
    // The two half axes out to `reach`, in clip space.
    axes: vec4<f32>,
    center: vec2<f32>,
    // Along the line of sight, on the stage.
    depth: f32,
    // In standard deviations.
    reach: f32,
}

// A splat adds nothing to a pixel that it covers less than this.
const LEAST_ALPHA: f32 = 1.0 / 255.0;

// Nor to one further out than this many standard deviations.
const MOST_REACH: f32 = 3.0;
