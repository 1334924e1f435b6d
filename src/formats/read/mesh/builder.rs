//! From the vertices and polygons of an OBJ, STL or PLY file to a model.

use glam::DVec3;

use super::model::{Appearance, Model, Triangles};
use super::polygon::triangulate;
use crate::formats::read::error::{Notice, ReadError, Result, counted};
use crate::geometry::Bounds;
use crate::geometry::curve::points::is_in_range;
use crate::limits::MAX_MODEL_TRIANGLES;

/// For the faces without a colour, in a model where others have one.
const GREY: [u8; 3] = [200; 3];

pub(in crate::formats::read) struct MeshBuilder {
    triangles: Triangles,
    vertex_colors: Option<Vec<[u8; 3]>>,
    /// Empty until a face has a colour.
    corner_colors: Vec<[[u8; 3]; 3]>,
    /// The faces that were left out.
    unusable: usize,
    pub notices: Vec<Notice>,
}

impl MeshBuilder {
    /// There is a colour for each position, or none.
    pub(in crate::formats::read) fn new(positions: Vec<DVec3>, vertex_colors: Option<Vec<[u8; 3]>>) -> Self {
        let triangles = Triangles { positions, ..Triangles::default() };
        Self { triangles, vertex_colors, corner_colors: Vec::new(), unusable: 0, notices: Vec::new() }
    }

    pub(in crate::formats::read) fn check_count(triangles: usize) -> Result<()> {
        if triangles > MAX_MODEL_TRIANGLES {
            let cause = format!("it has more than the limit of {MAX_MODEL_TRIANGLES} triangles");
            return Err(ReadError::new(cause, "export a lighter model"));
        }
        Ok(())
    }

    /// Adds a face, whose corners are indices of positions. Colours of vertices win over its own.
    pub(in crate::formats::read) fn add_polygon(
        &mut self,
        corners: &[u32],
        color: Option<[u8; 3]>,
    ) -> Result<()> {
        let Triangles { positions, indices, .. } = &mut self.triangles;
        if corners.len() < 3 || !corners.iter().all(|&corner| is_in_range(positions[corner as usize])) {
            self.unusable += 1;
            return Ok(());
        }
        let start = indices.len();
        Self::check_count(start + corners.len() - 2)?;
        triangulate(corners, positions, indices);
        if self.vertex_colors.is_some() || color.is_some() {
            let at =
                |corner: u32| self.vertex_colors.as_ref().map(|colors| colors[corner as usize]).or(color);
            self.corner_colors.resize(start, [GREY; 3]);
            let colors = indices[start..].iter().map(|corners| corners.map(|k| at(k).unwrap_or(GREY)));
            self.corner_colors.extend(colors);
        }
        Ok(())
    }

    pub(in crate::formats::read) fn finish(self, up: DVec3) -> Result<Model> {
        let Self { mut triangles, mut corner_colors, unusable, mut notices, .. } = self;
        let corners = triangles.indices.iter().flat_map(|&indices| triangles.corners(indices));
        let bounds = Bounds::around(corners)
            .ok_or_else(|| ReadError::new("it has no face with three finite corners", "export it again"))?;
        // No triangle uses these, but whoever measures the positions should find them all sound.
        for position in triangles.positions.iter_mut().filter(|position| !is_in_range(**position)) {
            *position = bounds.center();
        }
        if unusable > 0 {
            let faces = counted(unusable, "face");
            notices.push(Notice::note(format!("left out {faces} without three finite corners")));
        }
        let colors = (!corner_colors.is_empty()).then(|| {
            corner_colors.resize(triangles.indices.len(), [GREY; 3]);
            corner_colors
        });
        Ok(Model { bounds, triangles, appearance: Appearance::Plain { colors }, up, notices })
    }
}
