//! What a piece of the stage is made of. It is prepared off the main thread, in stage coordinates.

use bevy::asset::RenderAssetUsages;
use bevy::gizmos::GizmoAsset;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

pub(super) enum Drawable {
    Lines(Lines),
    Dots { mesh: Mesh, style: DotStyle },
    Solid { mesh: Mesh, placement: Transform, paint: Paint },
}

#[derive(Clone)]
pub(super) struct Lines {
    pub strokes: GizmoAsset,
    pub style: LineStyle,
}

#[derive(Component, Clone, Copy, Debug)]
pub(super) struct LineStyle {
    pub width: f32,
    /// Whether surfaces hide the lines. Those that they hide still win where they lie on one.
    pub is_occluded: bool,
}

impl Lines {
    pub(super) fn new(width: f32) -> Self {
        Self { strokes: GizmoAsset::new(), style: LineStyle { width, is_occluded: true } }
    }

    /// Draws the lines over whatever is in front of them.
    pub(super) fn on_top(mut self) -> Self {
        self.style.is_occluded = false;
        self
    }

    pub(super) fn with_strip(mut self, points: impl IntoIterator<Item = Vec3>, color: Srgba) -> Self {
        self.strokes.linestrip(points, color);
        self
    }
}

impl From<Lines> for Drawable {
    fn from(lines: Lines) -> Self {
        Self::Lines(lines)
    }
}

#[derive(Component, Clone, Copy, Debug)]
pub(super) enum DotStyle {
    /// A control point, on top of its curve.
    Marker { radius: f32 },
    /// One point of a cloud.
    Speck { radius: f32 },
}

impl Drawable {
    pub(super) fn dots(dots: impl Iterator<Item = (Vec3, LinearRgba)>, style: DotStyle) -> Self {
        let corners = dots.flat_map(|(position, color)| [(position.to_array(), color.to_f32_array()); 3]);
        let (positions, colors): (Vec<_>, Vec<_>) = corners.unzip();
        let mesh = Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::RENDER_WORLD)
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors);
        Self::Dots { mesh, style }
    }
}

/// How a solid is coloured.
#[derive(Component, Clone, Copy, Debug)]
pub(super) enum Paint {
    /// By the chosen shading. `typical` is the size of curvature that its colours should resolve.
    Surface { tint: Srgba, typical: CurvatureRange, is_solid: bool },
    Globe {
        /// Where longitude 0 faces.
        meridian: Vec3,
    },
}

/// The curvatures at the ends of the colour ramp.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CurvatureRange {
    pub gaussian: f32,
    pub mean: f32,
}

/// Every so many of `count` things, so that at most `most` remain.
pub(super) fn thinned(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(most).max(1))
}
