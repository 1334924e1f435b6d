// Finds the footprints of those splats of one batch that are on one page.

struct Splat {
    center: vec3<f32>,
    opacity: f32,
    // xx, xy, xz and yy; then yz and zz.
    covariance: vec4<f32>,
    covariance_rest: vec2<f32>,
    // Four halves.
    color: vec2<u32>,
}

struct Page {
    // To right, up and depth.
    view_from_splats: mat4x4<f32>,
    // In the splats' coordinates.
    eye: vec3<f32>,
    near_cut: f32,
    // Of half the field of view.
    tangents: vec2<f32>,
    // Of the picture, in pixels.
    size: vec2<f32>,
    // The number of the page's first splat.
    first: u32,
    // The words of harmonics for each splat.
    stride: u32,
    is_antialiased: u32,
    // Makes up for splats that are left out.
    variance_scale: f32,
}

@group(0) @binding(0) var<uniform> page: Page;
@group(0) @binding(1) var<storage> splats: array<Splat>;
@group(0) @binding(2) var<storage> harmonics: array<u32>;
@group(0) @binding(3) var<storage> batch: array<u32>;
@group(0) @binding(4) var<storage, read_write> footprints: array<Footprint>;

// The variance in px² that trainers add to every footprint, without and with antialiasing.
const BLUR: f32 = 0.3;
const ANTIALIASED_BLUR: f32 = 0.1;

// Perspective is linearised no further out than this many half pictures from the middle.
const WIDEST_SLANT: f32 = 1.3;

// A colour has no upper limit but what a target of halves can hold.
const BRIGHTEST: f32 = 6e4;

// Three words hold two coefficients of red, green and blue.
fn two_terms(word: u32, first: f32, second: f32) -> vec3<f32> {
    let a = unpack2x16float(harmonics[word]);
    let b = unpack2x16float(harmonics[word + 1u]);
    let c = unpack2x16float(harmonics[word + 2u]);
    return first * vec3(a, b.x) + second * vec3(b.y, c);
}

// What the harmonics add along `sight`. Their basis is that of `harmonics.rs`.
fn sheen(index: u32, sight: vec3<f32>) -> vec3<f32> {
    let at = index * page.stride;
    let x = sight.x;
    let y = sight.y;
    let z = sight.z;
    let xx = x * x;
    let yy = y * y;
    let zz = z * z;
    var sum = vec3(0.0);
    if page.stride >= 6u {
        sum += two_terms(at, -0.48860251 * y, 0.48860251 * z);
        sum += two_terms(at + 3u, -0.48860251 * x, 1.09254843 * x * y);
    }
    if page.stride >= 12u {
        sum += two_terms(at + 6u, -1.09254843 * y * z, 0.31539157 * (2.0 * zz - xx - yy));
        sum += two_terms(at + 9u, -1.09254843 * x * z, 0.54627422 * (xx - yy));
    }
    if page.stride >= 24u {
        let belt = 4.0 * zz - xx - yy;
        sum += two_terms(at + 12u, -0.59004359 * y * (3.0 * xx - yy), 2.89061144 * x * y * z);
        sum += two_terms(at + 15u, -0.45704580 * y * belt, 0.37317633 * z * (2.0 * zz - 3.0 * xx - 3.0 * yy));
        sum += two_terms(at + 18u, -0.45704580 * x * belt, 1.44530572 * z * (xx - yy));
        sum += two_terms(at + 21u, -0.59004359 * x * (xx - 3.0 * yy), 0.0);
    }
    return sum;
}

// xx, xy and yy of a splat whose centre is at `seen`, in px².
fn picture_covariance(splat: Splat, seen: vec3<f32>) -> vec3<f32> {
    let c = splat.covariance;
    let rest = splat.covariance_rest;
    let covariance = mat3x3(c.xyz, vec3(c.y, c.w, rest.x), vec3(c.z, rest));
    let rows = transpose(page.view_from_splats);
    let slant = clamp(seen.xy / seen.z, -WIDEST_SLANT * page.tangents, WIDEST_SLANT * page.tangents);
    let magnification = 0.5 * page.size / (page.tangents * seen.z);
    let right = magnification.x * (rows[0].xyz - slant.x * rows[2].xyz);
    let up = magnification.y * (rows[1].xyz - slant.y * rows[2].xyz);
    let along_up = covariance * up;
    return page.variance_scale * vec3(dot(right, covariance * right), dot(right, along_up), dot(up, along_up));
}

fn footprint_of(index: u32) -> Footprint {
    let splat = splats[index];
    let seen = (page.view_from_splats * vec4(splat.center, 1.0)).xyz;
    let spread = picture_covariance(splat, seen);

    // The variances along the ellipse's axes, and the direction of the longer.
    let mean = 0.5 * (spread.x + spread.z);
    let lean = vec2(0.5 * (spread.x - spread.z), spread.y);
    let gap = length(lean);
    let sharp = max(vec2(mean + gap, mean - gap), vec2(0.0));
    let toward = select(vec2(lean.y, gap - lean.x), vec2(gap + lean.x, lean.y), lean.x >= 0.0);
    let major = select(vec2(1.0, 0.0), normalize(toward), gap > 1e-6);

    let is_antialiased = page.is_antialiased != 0u;
    let variances = sharp + select(BLUR, ANTIALIASED_BLUR, is_antialiased);
    let kept = sharp / variances;
    let opacity = splat.opacity * select(1.0, sqrt(kept.x * kept.y), is_antialiased);

    let reach = min(MOST_REACH, sqrt(2.0 * log(max(opacity / LEAST_ALPHA, 1.0))));
    let radii = reach * sqrt(variances);
    let axes = vec4(radii.x * major, radii.y * vec2(-major.y, major.x)) * 2.0 / page.size.xyxy;
    let center = seen.xy / (seen.z * page.tangents);
    let is_in_picture = all(abs(center) < 1.0 + abs(axes.xy) + abs(axes.zw));
    // The last test fails for a size that has overflowed.
    if !(seen.z > page.near_cut && is_in_picture && reach > 0.0 && mean + gap < 1e30) {
        return Footprint();
    }
    let base = vec3(unpack2x16float(splat.color.x), unpack2x16float(splat.color.y).x);
    let color = clamp(base + sheen(index, normalize(splat.center - page.eye)), vec3(0.0), vec3(BRIGHTEST));
    return Footprint(vec4(color, opacity), axes, center, seen.z, reach);
}

@compute @workgroup_size(64)
fn project(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= arrayLength(&batch) {
        return;
    }
    // A number before the page wraps round to one after it.
    let index = batch[id.x] - page.first;
    if index < arrayLength(&splats) {
        footprints[id.x] = footprint_of(index);
    }
}
