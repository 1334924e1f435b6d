//! The polylines of a Wavefront OBJ file.
//!
//! Blender writes a curve as one `l` record an edge, in no order. So records are joined wherever
//! exactly two of them end and no other passes, and a network falls into its branches.

use glam::DVec3;

use super::contents::{Part, Recording, Track, check_part_count};
use super::error::{Notice, ReadError, Result, quoted};
use super::source::{count_byte, data_lines};
use crate::limits::MAX_POINTS;

pub(super) fn matches(text: &str) -> bool {
    /// Groups, materials and the like that may come before the first vertex.
    const PREAMBLE_LINES: usize = 20;
    data_lines(text).take(PREAMBLE_LINES).any(|(_, line)| {
        let mut words = line.split_whitespace();
        words.next() == Some("v") && words.next().is_some_and(|x| x.parse::<f64>().is_ok())
    })
}

/// One `l` record: at least two vertices.
struct Line<'a> {
    vertices: Vec<usize>,
    object: Option<&'a str>,
}

#[derive(Default)]
struct File<'a> {
    vertices: Vec<DVec3>,
    lines: Vec<Line<'a>>,
    line_vertices: usize,
    object: Option<&'a str>,
    has_surfaces: bool,
}

impl<'a> File<'a> {
    fn take(&mut self, keyword: &str, rest: &'a str) -> Result<()> {
        let mut words =
            rest.split_whitespace().take_while(|word| !word.starts_with('#')).filter(|&word| word != "\\");
        match keyword {
            "v" => {
                let mut coordinate =
                    || words.next().and_then(|word| word.parse().ok()).filter(|x: &f64| x.is_finite());
                let (Some(x), Some(y), Some(z)) = (coordinate(), coordinate(), coordinate()) else {
                    return Err(ReadError::damaged(format!(
                        "the vertex {} is not three finite numbers",
                        quoted(rest)
                    )));
                };
                self.vertices.push(DVec3::new(x, y, z));
            }
            "l" => {
                let vertices: Vec<usize> =
                    words.take(2 * MAX_POINTS).map(|word| self.vertex(word)).collect::<Result<_>>()?;
                if vertices.len() < 2 {
                    return Err(ReadError::damaged("a line needs at least two vertices"));
                }
                self.line_vertices += vertices.len() - 1;
                self.lines.push(Line { vertices, object: self.object });
            }
            "o" | "g" => self.object = Some(rest),
            "f" | "curv" | "surf" => self.has_surfaces = true,
            _ => {}
        }
        if self.vertices.len().max(self.line_vertices) > MAX_POINTS {
            Err(ReadError::too_many_points())
        } else {
            Ok(())
        }
    }

    /// Indices count from 1, or back from the latest vertex, and may be followed by `/texture`.
    fn vertex(&self, word: &str) -> Result<usize> {
        let count = self.vertices.len();
        let index = word.split('/').next().and_then(|index| index.parse::<isize>().ok());
        let index = index.and_then(|index| {
            if index < 0 { count.checked_add_signed(index) } else { index.unsigned_abs().checked_sub(1) }
        });
        index.filter(|&index| index < count).ok_or_else(|| {
            ReadError::damaged(format!("{} is not one of the {count} vertices so far", quoted(word)))
        })
    }
}

/// The records as a network. End `2k` is the start of record `k`, and end `2k + 1` its finish.
struct Network<'a> {
    lines: &'a [Line<'a>],
    /// The end at which the path goes on from each end.
    partners: Vec<Option<usize>>,
    has_junctions: bool,
}

impl<'a> Network<'a> {
    fn new(lines: &'a [Line<'a>], vertex_count: usize) -> Self {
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

pub(super) fn read(text: &str) -> Result<Recording> {
    // A point takes a line for itself and one for its edge.
    if count_byte(text.as_bytes(), b'\n') > 2 * MAX_POINTS {
        return Err(ReadError::too_many_points());
    }
    let mut file = File::default();
    let mut rest = text;
    let mut number = 1;
    while !rest.is_empty() {
        // A backslash at the end of a line continues the record on the next.
        let continued = rest
            .split_inclusive('\n')
            .take_while(|line| line.trim_end().ends_with('\\') && !line.starts_with('#'));
        let lines = 1 + continued.count();
        let (record, after) = rest.split_at(rest.split_inclusive('\n').take(lines).map(str::len).sum());
        let (keyword, values) = record.trim().split_once([' ', '\t']).unwrap_or((record.trim(), ""));
        file.take(keyword, values).map_err(|error| error.at_line(number))?;
        (rest, number) = (after, number + lines);
    }
    if !file.lines.is_empty() {
        return join_lines(&file);
    }
    if file.has_surfaces {
        return Err(ReadError::new(
            "it has faces or free-form curves but no polylines (`l` records), so it is no path",
            "export curves as polylines, or a model as glTF to use it as a backdrop",
        ));
    }
    let notice = Notice::note("read as OBJ; it has no lines, so its vertices are joined in order");
    Ok(Recording::with_guessed_up([Track { points: file.vertices, ..Track::default() }]).noting([notice]))
}

fn join_lines(file: &File) -> Result<Recording> {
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
