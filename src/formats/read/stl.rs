//! STL models, as text or binary. Equal corners become one vertex, so that they can be shaded smoothly.

use glam::{DVec3, Vec3};
use indexmap::IndexSet;

use super::error::{ReadError, Result, quoted};
use super::mesh::{MeshBuilder, Model};
use super::source::data_lines;

/// A title of 80 bytes, and the number of facets.
const HEADER_BYTES: usize = 84;

/// A normal, three corners and two spare bytes.
const FACET_BYTES: usize = 50;

fn claimed_facets(head: &[u8]) -> Option<u32> {
    Some(u32::from_le_bytes(*head.get(..HEADER_BYTES)?.last_chunk()?))
}

/// Only its size marks a binary file: its title may start with `solid`, as text does.
pub(super) fn is_binary(head: &[u8], size: u64) -> bool {
    claimed_facets(head)
        .is_some_and(|count| HEADER_BYTES as u64 + FACET_BYTES as u64 * u64::from(count) == size)
}

pub(super) fn is_text(head: &str) -> bool {
    let mut keywords = data_lines(head).map(|(_, line)| keyword(line).0.to_lowercase());
    keywords.next().is_some_and(|first| first == "solid")
        && keywords.next().is_none_or(|second| second == "facet" || second == "endsolid")
}

fn keyword(line: &str) -> (&str, &str) {
    line.split_once([' ', '\t']).unwrap_or((line, ""))
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Model> {
    let count = claimed_facets(bytes).map_or(usize::MAX, |count| count as usize);
    let facets = bytes.get(HEADER_BYTES..).and_then(|rest| rest.as_chunks::<FACET_BYTES>().0.get(..count));
    let facets = facets.ok_or_else(|| ReadError::cut_off("it has fewer facets than its header claims"))?;
    MeshBuilder::check_count(count)?;
    model(facets.iter().flat_map(|facet| {
        let number = |index: usize| f32::from_le_bytes(facet.as_chunks().0[index]);
        [3, 6, 9].map(|x| Vec3::new(number(x), number(x + 1), number(x + 2)).as_dvec3())
    }))
}

pub(super) fn read_text(text: &str) -> Result<Model> {
    let (mut corners, mut in_facet, mut is_ended) = (Vec::new(), 0, false);
    for (number, line) in data_lines(text) {
        let (word, rest) = keyword(line);
        let fault = |cause: String| Err(ReadError::damaged(cause).at_line(number));
        match word.to_lowercase().as_str() {
            "vertex" => {
                let values: Option<Vec<f64>> =
                    rest.split_whitespace().take(4).map(|x| x.parse().ok()).collect();
                let Some(&[x, y, z]) = values.as_deref() else {
                    return fault(format!("the vertex {} is not three numbers", quoted(rest)));
                };
                corners.push(DVec3::new(x, y, z));
                in_facet += 1;
                MeshBuilder::check_count(corners.len() / 3)?;
            }
            "endfacet" if in_facet != 3 => return fault(format!("a facet has {in_facet} vertices, not 3")),
            "endfacet" => in_facet = 0,
            "solid" => is_ended = false,
            "endsolid" => is_ended = true,
            _ => {}
        }
    }
    if !is_ended || in_facet > 0 {
        return Err(ReadError::cut_off("it ends before `endsolid`"));
    }
    model(corners)
}

fn model(corners: impl IntoIterator<Item = DVec3>) -> Result<Model> {
    let mut vertices = IndexSet::new();
    // Adding zero turns -0 into 0.
    let index = |corner: DVec3| vertices.insert_full((corner + 0.0).to_array().map(f64::to_bits)).0 as u32;
    let indices: Vec<u32> = corners.into_iter().map(index).collect();
    let positions = vertices.into_iter().map(|bits| bits.map(f64::from_bits).into()).collect();
    let mut mesh = MeshBuilder::new(positions, None);
    indices.chunks(3).try_for_each(|facet| mesh.add_polygon(facet, None))?;
    mesh.finish(DVec3::Z)
}
