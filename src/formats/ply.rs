//! Binary PLY: one indexed mesh, in which equal positions are one vertex.

use std::io::{self, Write};

use glam::DVec3;
use ply_rs_bw::ply::{ElementDef, Encoding, Header, PropertyAccess, PropertyDef, PropertyType, ScalarType};
use ply_rs_bw::writer::Writer;

use crate::geometry::SurfaceMesh;

/// Writes coordinates in single precision, which every reader takes, unless `needs_doubles`.
pub(crate) fn write(mut out: &mut dyn Write, meshes: &[SurfaceMesh], needs_doubles: bool) -> io::Result<()> {
    let joined: Vec<_> = meshes.iter().map(SurfaceMesh::joined).collect();
    let coordinate = PropertyType::Scalar(if needs_doubles { ScalarType::Double } else { ScalarType::Float });
    let vertex =
        element("vertex", joined.iter().map(|joined| joined.len()).sum(), &["x", "y", "z"], &coordinate);
    let corners = PropertyType::List(ScalarType::UChar, ScalarType::Int);
    let face = element(
        "face",
        meshes.iter().map(|mesh| mesh.triangles().len()).sum(),
        &["vertex_indices"],
        &corners,
    );
    let mut header = Header { encoding: Encoding::BinaryLittleEndian, ..Header::new() };
    header.elements.extend([&vertex, &face].map(|element| (element.name.clone(), element.clone())));

    let writer = Writer::new();
    writer.write_header(&mut out, &header)?;
    for position in joined.iter().zip(meshes).flat_map(|(joined, mesh)| joined.positions(mesh)) {
        writer.write_little_endian_element(&mut out, &Record::Vertex(position), &vertex)?;
    }
    let mut first = 0;
    for (joined, mesh) in joined.iter().zip(meshes) {
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let corners = triangle.map(|vertex| (first + joined.index_of[vertex as usize] as usize) as i32);
            writer.write_little_endian_element(&mut out, &Record::Face(corners), &face)?;
        }
        first += joined.len();
    }
    Ok(())
}

fn element(name: &str, count: usize, properties: &[&str], kind: &PropertyType) -> ElementDef {
    let property = |&name: &&str| (name.to_owned(), PropertyDef::new(name.to_owned(), kind.clone()));
    ElementDef { name: name.to_owned(), count, properties: properties.iter().map(property).collect() }
}

enum Record {
    Vertex(DVec3),
    Face([i32; 3]),
}

impl PropertyAccess for Record {
    fn new() -> Self {
        Self::Vertex(DVec3::ZERO)
    }

    fn get_double(&self, name: &str) -> Option<f64> {
        match self {
            Self::Vertex(position) => Some(position["xyz".find(name)?]),
            Self::Face(_) => None,
        }
    }

    fn get_float(&self, name: &str) -> Option<f32> {
        self.get_double(name).map(|coordinate| coordinate as f32)
    }

    fn get_list_int(&self, _: &str) -> Option<&[i32]> {
        match self {
            Self::Face(corners) => Some(corners),
            Self::Vertex(_) => None,
        }
    }
}
