//! Swept surfaces.

use serde::{Deserialize, Serialize};

/// How a profile or a handle is carried along a rail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Carry {
    /// It is set in the exact frame everywhere, and keeps its shape.
    #[default]
    Rigid,
    /// It is set in the frame at each joint, and mixed with cos² and sin² in between, as by
    /// Szilvási-Nagy and Vendel. Halfway round an arc of angle α it has shrunk to cos(α/2).
    Blended,
}
