//! The records of an OBJ file, and whether they are read as paths or as a model.

use glam::DVec3;

use super::{faces, lines};
use crate::formats::read::cloud::Cloud;
use crate::formats::read::contents::{Contents, Recording, SceneryFile};
use crate::formats::read::error::{Notice, ReadError, Result, quoted};
use crate::formats::read::mesh::MeshBuilder;
use crate::formats::read::options::{Purpose, Request};
use crate::formats::read::source::{count_byte, data_lines};
use crate::formats::read::track::Track;
use crate::limits::MAX_POINTS;

pub(in crate::formats::read) fn matches(text: &str) -> bool {
    /// Groups, materials and the like that may come before the first vertex.
    const PREAMBLE_LINES: usize = 20;
    data_lines(text).take(PREAMBLE_LINES).any(|(_, line)| {
        let mut words = line.split_whitespace();
        words.next() == Some("v") && words.next().is_some_and(|x| x.parse::<f64>().is_ok())
    })
}

/// One `l` record: at least two vertices.
pub(super) struct Polyline<'a> {
    pub vertices: Vec<usize>,
    pub object: Option<&'a str>,
}

/// One `f` record.
pub(super) struct ObjFace<'a> {
    /// How many of the file's `corners` are its own.
    pub corners: usize,
    pub material: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct ObjFile<'a> {
    pub vertices: Vec<DVec3>,
    /// Of the vertices that have one.
    pub colors: Vec<[f32; 3]>,
    pub lines: Vec<Polyline<'a>>,
    pub faces: Vec<ObjFace<'a>>,
    /// The vertices of one face after another.
    pub corners: Vec<u32>,
    /// The file of materials.
    pub library: Option<&'a str>,
    line_vertices: usize,
    object: Option<&'a str>,
    material: Option<&'a str>,
    has_free_forms: bool,
}

impl<'a> ObjFile<'a> {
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
                if let (Some(red), Some(green), Some(blue)) = (coordinate(), coordinate(), coordinate()) {
                    self.colors.push([red, green, blue].map(|channel| channel as f32));
                }
                Cloud::check_size(self.vertices.len())?;
            }
            "l" => {
                let vertices: Vec<usize> =
                    words.take(2 * MAX_POINTS).map(|word| self.vertex(word)).collect::<Result<_>>()?;
                if vertices.len() < 2 {
                    return Err(ReadError::damaged("a line needs at least two vertices"));
                }
                self.line_vertices += vertices.len() - 1;
                self.lines.push(Polyline { vertices, object: self.object });
            }
            "o" | "g" => self.object = Some(rest),
            "f" => {
                let start = self.corners.len();
                for word in words {
                    self.corners.push(self.vertex(word)? as u32);
                    MeshBuilder::check_count(self.faces.len().max(self.corners.len() / 3))?;
                }
                if self.corners.len() == start {
                    return Err(ReadError::damaged("a face has no vertices"));
                }
                self.faces.push(ObjFace { corners: self.corners.len() - start, material: self.material });
            }
            "usemtl" => self.material = Some(rest.trim()),
            "mtllib" => self.library = Some(rest.trim()),
            "curv" | "surf" => self.has_free_forms = true,
            _ => {}
        }
        if self.line_vertices > MAX_POINTS { Err(ReadError::too_many_points()) } else { Ok(()) }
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

pub(in crate::formats::read) fn read(text: &str, request: Request) -> Result<Contents> {
    // A point takes a line for itself and one for its edge.
    if count_byte(text.as_bytes(), b'\n') > 2 * MAX_POINTS && !text.contains("\nf") {
        return Err(ReadError::too_many_points());
    }
    let mut file = ObjFile::default();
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
    let (purpose, has_faces) = (request.options.purpose, !file.faces.is_empty());
    if has_faces && (purpose == Purpose::Backdrop || (purpose == Purpose::Scene && file.lines.is_empty())) {
        return faces::model(file, request).map(Contents::from);
    }
    if !file.lines.is_empty() {
        let scenery = Vec::from_iter(has_faces.then(|| SceneryFile::at(request.path)));
        return Ok(Recording { scenery, ..lines::join(&file)? }.into());
    }
    if has_faces || file.has_free_forms {
        return Err(ReadError::new(
            "it has faces or free-form curves but no polylines (`l` records), so it is no path",
            "export curves as polylines, or list a model in `backdrop`",
        ));
    }
    let notice = Notice::note("read as OBJ; it has no lines, so its vertices are joined in order");
    Ok(Recording::with_guessed_up([Track { points: file.vertices, ..Track::default() }])
        .noting([notice])
        .into())
}
