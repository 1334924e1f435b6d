//! Limits on input, far above real use. Each is checked before anything large is allocated.

/// Largest coordinate or length. Beyond it an f64 no longer resolves one unit in eight.
pub(crate) const MAX_COORDINATE: f64 = 1e15;

/// Most points of one curve.
pub(crate) const MAX_POINTS: usize = 4_000_000;

/// Most samples in one exported curve.
pub(crate) const MAX_SAMPLES: usize = 20_000_000;

/// Most frames of one shot: over four days at 30 frames a second.
pub(crate) const MAX_FRAMES: usize = 12_000_000;

/// Most items in one scene.
pub(crate) const MAX_ITEMS: usize = 10_000;

/// Deepest nesting of brackets in a scene, whose own grammar needs about a dozen levels.
pub(crate) const MAX_NESTING: usize = 64;

/// Longest chain of curves that are each made from the next.
pub(crate) const MAX_REFERENCE_DEPTH: usize = 32;
