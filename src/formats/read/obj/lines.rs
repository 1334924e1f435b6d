//! The polylines of a Wavefront OBJ file.
//!
//! Blender writes a curve as one `l` record an edge, in no order. So records are joined wherever
//! exactly two of them end and no other passes, and a network falls into its branches.

use glam::DVec3;

use super::records::{ObjFile, Polyline};
use crate::formats::read::contents::{Part, Recording, check_part_count};
use crate::formats::read::error::{Notice, Result};
use crate::formats::read::track::Track;

/// The records as a network. End `2k` is the start of record `k`, and end `2k + 1` its finish.
struct Network<'a> {
    lines: &'a [Polyline<'a>],
    /// The end at which the path goes on from each end.
    partners: Vec<Option<usize>>,
    has_junctions: bool,
}

impl<'a> Network<'a> {
    fn new(lines: &'a [Polyline<'a>], vertex_count: usize) -> Self {
        let mut degrees = vec![0_u32; vertex_count];
        for &vertex in lines.iter().flat_map(|line| line.vertices.windows(2).flatten()) {
            degrees[vertex] += 1;
        }
        let mut waiting = vec![None; vertex_count];
        let mut partners = vec![None; 2 * lines.len()];
        for end in 0..partners.len() {
            let vertices = &lines[end / 2].vertices;
            let vertex = vertices[(end % 2) * (vertices.len() - 1)];
            if let Some(other) = waiting[vertex].replace(end).filter(|_| degrees[vertex] == 2) {
                (partners[end], partners[other]) = (Some(other), Some(end));
            }
        }
        Self { lines, partners, has_junctions: degrees.iter().any(|&degree| degree > 2) }
    }

    /// The vertices of the whole path through `record`, which it passes forward. Marks its records.
    fn path_through(&self, record: usize, used: &mut [bool]) -> Vec<usize> {
        let mut first = 2 * record;
        while let Some(before) = self.partners[first] {
            first = before ^ 1;
            if first == 2 * record {
                break;
            }
        }
        let (mut path, mut entry) = (Vec::new(), Some(first));
        while let Some(end) = entry.filter(|end| !used[end / 2]) {
            used[end / 2] = true;
            path.pop();
            let vertices = self.lines[end / 2].vertices.iter();
            if end % 2 == 0 {
                path.extend(vertices)
            } else {
                path.extend(vertices.rev())
            }
            entry = self.partners[end ^ 1];
        }
        path
    }
}

pub(super) fn join(file: &ObjFile) -> Result<Recording> {
    let network = Network::new(&file.lines, file.vertices.len());
    let (mut parts, mut used) = (Vec::new(), vec![false; file.lines.len()]);
    for (record, line) in file.lines.iter().enumerate() {
        if !used[record] {
            let path = network.path_through(record, &mut used);
            let closed = Some(path.len() > 3 && path.first() == path.last());
            let points = path.iter().map(|&vertex| file.vertices[vertex]).collect();
            parts.push(Part::named(line.object, Track { points, closed, ..Track::default() }));
            check_part_count(parts.len())?;
        }
    }
    let branching = if network.has_junctions { "; they branch, so each branch is a part" } else { "" };
    let mut recording = Recording::new(parts, DVec3::Y);
    if recording.bounds().is_some_and(|bounds| bounds.min.z == bounds.max.z) {
        recording.up = DVec3::Z;
    }
    Ok(recording.noting([Notice::note(format!("read as OBJ polylines{branching}"))]))
}
