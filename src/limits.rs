//! Limits on input, far above real use. Each is checked before anything large is allocated.

/// Largest coordinate or length. Beyond it an f64 no longer resolves one unit in eight.
pub(crate) const MAX_COORDINATE: f64 = 1e15;

/// Most points of one curve.
pub(crate) const MAX_POINTS: usize = 4_000_000;

/// Largest file that is read whole. Binary PLY and COLMAP files are streamed, and may have any size.
pub(crate) const MAX_FILE_BYTES: usize = 512 << 20;

/// Largest binary model or file of splats, and most data in the buffers of one glTF file.
pub(crate) const MAX_MODEL_BYTES: usize = 2 * MAX_FILE_BYTES;

/// Largest scene file. A million points, each with a key, take about 200 MiB.
pub(crate) const MAX_SCENE_BYTES: usize = 256 << 20;

/// Most tuples (points, keys and items), values and quoted texts in a scene's text.
pub(crate) const MAX_SCENE_TUPLES: usize = MAX_POINTS + 10 * MAX_ITEMS;
pub(crate) const MAX_SCENE_VALUES: usize = 16_000_000;
pub(crate) const MAX_SCENE_TEXTS: usize = 20 * MAX_ITEMS;

/// Most segments of all the curves of a scene, and of all the paths of its cameras.
pub(crate) const MAX_SCENE_SEGMENTS: usize = MAX_POINTS;

/// Longest name of an item.
pub(crate) const MAX_NAME_BYTES: usize = 256;

/// Most entries of a scene's `backdrop`.
pub(crate) const MAX_BACKDROPS: usize = 64;

/// Largest text that is not UTF-8, since decoding can triple its size.
pub(crate) const MAX_RECODED_BYTES: usize = 128 << 20;

/// Longest row of a table, and longest header of a PLY file.
pub(crate) const MAX_ROW_BYTES: usize = 64 << 10;

/// Most separate paths in one file.
pub(crate) const MAX_PARTS: usize = MAX_ITEMS;

/// Most images of a COLMAP model.
pub(crate) const MAX_IMAGES: usize = 1_200_000;

/// Most points of one cloud.
pub(crate) const MAX_CLOUD_POINTS: usize = 25_000_000;

/// Most splats of one file. With harmonics of degree 3 each takes 144 bytes.
pub(crate) const MAX_SPLATS: usize = MAX_CLOUD_POINTS;

/// Most triangles of one model, and most meshes in a glTF scene, counting each copy.
pub(crate) const MAX_MODEL_TRIANGLES: usize = 2 * MAX_TRIANGLES;
pub(crate) const MAX_MODEL_INSTANCES: usize = 4_000_000;

/// Most objects, and most values, in one JSON document.
pub(crate) const MAX_JSON_OBJECTS: usize = 1_200_000;
pub(crate) const MAX_JSON_VALUES: usize = 24_000_000;

/// Largest SVG drawing, and its most elements, both with every `use` expanded.
pub(crate) const MAX_SVG_BYTES: usize = 128 << 20;
pub(crate) const MAX_SVG_ELEMENTS: usize = 500_000;

/// Most entities of a DXF drawing, counting a polyline's vertices and each insert of a block, and most layers.
pub(crate) const MAX_DXF_ENTITIES: usize = 500_000;
pub(crate) const MAX_DXF_LAYERS: usize = 4096;

/// Deepest hierarchy of glTF nodes.
pub(crate) const MAX_NODE_DEPTH: usize = 256;

/// Most places at which an offset crosses itself before it is trimmed.
pub(crate) const MAX_CROSSINGS: usize = 2_000_000;

/// Most stretches of one loop that are looked at in rounding a prism's corners.
pub(crate) const MAX_ROLLING_STEPS: usize = 200_000_000;

/// Most comparisons of two pieces in each step of making one region.
pub(crate) const MAX_REGION_STEPS: usize = 50_000_000;

/// Most stations that carry the frames of one curve, unless it has more joints. At 128 bytes each,
/// they bound its memory.
pub(crate) const MAX_STATIONS: usize = 1 << 20;

/// Most samples in one exported curve, and most arcs in one exported drawing.
pub(crate) const MAX_SAMPLES: usize = 20_000_000;

/// Most triangles of one surface, and of all the surfaces of a scene.
pub(crate) const MAX_TRIANGLES: usize = 10_000_000;
pub(crate) const MAX_SCENE_TRIANGLES: usize = 2 * MAX_TRIANGLES;

/// Most cross-sections of one surface's mesh. Each takes the room of ten triangles.
pub(crate) const MAX_RINGS: usize = MAX_TRIANGLES / 10;

/// Most degrees of twist along a sweep.
pub(crate) const MAX_TWIST: f64 = 1e6;

/// Most frames of one shot: over four days at 30 frames a second.
pub(crate) const MAX_FRAMES: usize = 12_000_000;

/// Longest side of a picture in pixels, which every desktop graphics driver can render.
pub(crate) const MAX_PICTURE_SIDE: u32 = 8192;

/// Most pixels of a rendered picture: 8K.
pub(crate) const MAX_RENDER_PIXELS: u32 = 7680 * 4320;

/// Most binary data in one written GLB file, which is put together in memory.
pub(crate) const MAX_GLB_BYTES: usize = 1 << 30;

/// Most items of each kind in one scene.
pub(crate) const MAX_ITEMS: usize = 10_000;

/// Most steps that can be undone, and about the most memory that they may hold. The last step
/// is always kept.
pub(crate) const MAX_UNDO_STEPS: usize = 1000;
pub(crate) const MAX_UNDO_BYTES: usize = 256 << 20;

/// Deepest nesting of elements in GPX and SVG, of blocks in DXF, and of brackets in a scene, whose own grammar needs
/// about a dozen levels.
pub(crate) const MAX_NESTING: usize = 64;

/// Longest chain of curves or regions that are each made from the next.
pub(crate) const MAX_REFERENCE_DEPTH: usize = 32;
