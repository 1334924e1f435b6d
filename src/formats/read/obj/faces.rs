//! The faces of an OBJ file as a model, in the colours of its vertices or its materials.

use std::collections::HashMap;

use glam::DVec3;

use super::records::ObjFile;
use crate::formats::read::error::{Notice, Result};
use crate::formats::read::mesh::{MeshBuilder, Model};
use crate::formats::read::options::Request;
use crate::formats::read::source::data_lines;
use crate::limits::MAX_RECODED_BYTES;

pub(super) fn model(file: ObjFile, request: Request) -> Result<Model> {
    let mut notices = Vec::new();
    let palette = file.library.map(|name| palette(name, request, &mut notices)).unwrap_or_default();
    // Some scanners write colours from 0 to 255.
    let white = if file.colors.as_flattened().iter().any(|&channel| channel > 2.0) { 255.0 } else { 1.0 };
    let colors = file.colors.iter().map(|color| color.map(|channel| byte(channel / white)));
    let colors = (colors.len() == file.vertices.len()).then(|| colors.collect());
    let mut mesh = MeshBuilder::new(file.vertices, colors);
    let mut corners = &file.corners[..];
    for face in &file.faces {
        let color = face.material.and_then(|name| palette.get(name)).copied();
        mesh.add_polygon(corners.split_off(..face.corners).unwrap_or_default(), color)?;
    }
    mesh.notices = notices;
    mesh.finish(DVec3::Y)
}

fn byte(channel: f32) -> u8 {
    (channel * 255.0).round() as u8
}

/// The colour of each material. Models are often passed on without them, and are of use all the same.
fn palette(library: &str, request: Request, notices: &mut Vec<Notice>) -> HashMap<String, [u8; 3]> {
    let path = request.beside(library.replace('\\', "/"));
    let text = request.files.text(&path, MAX_RECODED_BYTES).unwrap_or_else(|error| {
        let text = format!("the model is shown without its materials ({}: {})", path.display(), error.cause);
        notices.push(Notice::note(text));
        String::new()
    });
    let (mut palette, mut textured, mut material) = (HashMap::new(), Vec::new(), "");
    for (number, line) in data_lines(&text) {
        match line.split_once([' ', '\t']) {
            Some(("newmtl", name)) => material = name.trim(),
            Some(("map_Kd", _)) => textured.push(material),
            Some(("Kd", values)) => {
                let channels: Vec<f32> =
                    values.split_whitespace().take(3).map_while(|word| word.parse().ok()).collect();
                let color = match channels[..] {
                    [red, green, blue] => [red, green, blue],
                    [grey] => [grey; 3],
                    _ => {
                        let text = format!(
                            "the model is shown without its materials ({}, line {number}: `Kd` is no colour)",
                            path.display()
                        );
                        notices.push(Notice::note(text));
                        return HashMap::new();
                    }
                };
                palette.insert(material.to_owned(), color.map(byte));
            }
            _ => {}
        }
    }
    if !textured.is_empty() {
        notices.push(Notice::note("the textures of an OBJ model are not shown; those of a glTF model are"));
    }
    // Beside a texture, the colour is only a factor, and often black.
    for material in textured {
        palette.remove(material);
    }
    palette
}
