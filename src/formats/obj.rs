//! Wavefront OBJ: meshes with normals and UVs, and polylines.
//!
//! Equal positions are written once, so that a solid arrives in one piece.

use std::io::{self, Write};

use glam::DVec3;

use crate::geometry::SurfaceMesh;

/// Digits of a mesh's extent that single precision holds.
const DIGITS: i32 = 7;

/// Writes objects one after another, and counts their vertices, since indices run through the file.
pub(crate) struct Writer<'a> {
    out: &'a mut dyn Write,
    positions: usize,
    normals: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, positions: 0, normals: 0 }
    }

    pub(crate) fn mesh(&mut self, name: &str, mesh: &SurfaceMesh) -> io::Result<()> {
        self.begin(name)?;
        let joined = mesh.joined();
        let extent = 2.0 * mesh.positions.as_flattened().iter().fold(0.0_f32, |most, x| most.max(x.abs()));
        let decimals = if extent > 0.0 { DIGITS - f64::from(extent).log10().floor() as i32 } else { DIGITS };
        for position in joined.positions(mesh) {
            let [x, y, z] = position.to_array().map(|x| rounded(x, decimals));
            writeln!(self.out, "v {x} {y} {z}")?;
        }
        for [u, v] in &mesh.uvs {
            writeln!(self.out, "vt {u} {v}")?;
        }
        for normal in &mesh.normals {
            let [x, y, z] = normal.map(|x| rounded(x.into(), DIGITS));
            writeln!(self.out, "vn {x} {y} {z}")?;
        }
        for triangle in mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] =
                triangle.map(|vertex| self.positions + 1 + joined.index_of[vertex as usize] as usize);
            let [i, j, k] = triangle.map(|vertex| self.normals + 1 + vertex as usize);
            writeln!(self.out, "f {a}/{i}/{i} {b}/{j}/{j} {c}/{k}/{k}")?;
        }
        self.positions += joined.len();
        self.normals += mesh.normals.len();
        Ok(())
    }

    /// A closed polyline repeats its first point at its end.
    pub(crate) fn polyline(
        &mut self,
        name: &str,
        points: impl ExactSizeIterator<Item = DVec3>,
        closed: bool,
    ) -> io::Result<()> {
        self.begin(name)?;
        let (count, distinct) = (points.len(), points.len() - usize::from(closed));
        for point in points.take(distinct) {
            let [x, y, z] = point.to_array().map(|x| x + 0.0);
            writeln!(self.out, "v {x} {y} {z}")?;
        }
        // Some readers, such as Blender 3, take only the first two indices of a record.
        for end in 1..count {
            let [from, to] = [end - 1, end].map(|point| self.positions + 1 + point % distinct);
            writeln!(self.out, "l {from} {to}")?;
        }
        self.positions += distinct;
        Ok(())
    }

    /// A name is one word, in which `#` would start a comment and `\` join the next line.
    fn begin(&mut self, name: &str) -> io::Result<()> {
        let word =
            name.replace(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '#' | '\\'), "_");
        writeln!(self.out, "o {}", if word.is_empty() { "_" } else { &word })
    }
}

/// `x` to this many decimals, and never -0.
fn rounded(x: f64, decimals: i32) -> f64 {
    let scale = 10.0_f64.powi(decimals.max(0));
    (x * scale).round() / scale + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_mesh_is_only_its_name() {
        let mut text = Vec::new();
        Writer::new(&mut text).mesh("flat", &SurfaceMesh::default()).unwrap();
        assert_eq!(text, b"o flat\n");
    }
}
