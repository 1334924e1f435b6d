//! Binary STL: loose triangles in single precision.

use std::io::{self, Write};

use glam::Vec3;
use stl_io::{Normal, Triangle, Vertex};

use crate::geometry::SurfaceMesh;
use crate::geometry::surface::area_vector;

pub(crate) fn write(mut out: &mut dyn Write, meshes: &[SurfaceMesh]) -> io::Result<()> {
    let facet = |corners: [Vec3; 3]| Triangle {
        normal: Normal::new(area_vector(corners).normalize_or_zero().as_vec3().to_array()),
        vertices: corners.map(|corner| Vertex::new(corner.to_array())),
    };
    let (count, mut triangles) = (placed(meshes).count(), placed(meshes));
    // The header holds the count, so the crate asks for an iterator that knows its length.
    stl_io::write_stl(&mut out, (0..count).map(|_| facet(triangles.next().unwrap_or_default())))
}

/// The triangles in the scene's coordinates, without those whose corners then round together.
fn placed(meshes: &[SurfaceMesh]) -> impl Iterator<Item = [Vec3; 3]> {
    // Adding zero turns -0 into 0, for readers that compare bytes.
    let of = |mesh| {
        SurfaceMesh::triangles(mesh)
            .map(move |corners| corners.map(|corner| (mesh.origin + corner.as_dvec3()).as_vec3() + 0.0))
    };
    meshes.iter().flat_map(of).filter(|[a, b, c]| a != b && b != c && c != a)
}
