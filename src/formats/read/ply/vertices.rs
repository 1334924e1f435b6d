//! What the vertices of a PLY file are: splats, the corners of faces, or a cloud.

use std::io::BufRead;

use glam::DVec3;
use ply_rs_bw::ply::ScalarType;

use super::body::Body;
use super::header::{PlyElement, PlyHeader};
use super::{compressed, splats};
use crate::formats::read::cloud::Cloud;
use crate::formats::read::contents::Contents;
use crate::formats::read::error::{ReadError, Result};
use crate::formats::read::mesh::{MeshBuilder, Model};
use crate::formats::read::splats::harmonics::base_color;

const COLOR_NAMES: [&str; 3] = ["red green blue", "diffuse_red diffuse_green diffuse_blue", "r g b"];

/// Reads a file of `size` bytes.
pub(in crate::formats::read) fn read(mut source: impl BufRead, size: u64) -> Result<Contents> {
    let header = PlyHeader::read(&mut source)?;
    let mut body = Body::new(&mut source, &header, size);
    let vertices =
        header.element("vertex").ok_or_else(|| ReadError::damaged("it has no `vertex` element"))?;
    body.check_count(vertices)?;
    if vertices.property("packed_position").is_some() {
        return compressed::read(&mut body, vertices).map(Contents::from);
    }
    if vertices.all("f_dc_0 scale_0 rot_0").is_some() {
        return splats::read(&mut body, vertices).map(Contents::from);
    }
    let cloud = read_cloud(&mut body, vertices)?;
    match header.element("face").filter(|faces| faces.count > 0) {
        Some(faces) => read_mesh(&mut body, faces, cloud).map(Contents::from),
        None => cloud.checked().map(Contents::from),
    }
}

fn read_cloud(body: &mut Body, vertices: &PlyElement) -> Result<Cloud> {
    Cloud::check_size(vertices.count)?;
    let position =
        vertices.all("x y z").ok_or_else(|| ReadError::damaged("its vertices have no x, y and z"))?;
    let plain = COLOR_NAMES.into_iter().find_map(|names| vertices.all(names));
    let harmonic = vertices.all("f_dc_0 f_dc_1 f_dc_2");
    let white = plain.as_ref().map(|channels| match channels[0].kind {
        ScalarType::Float | ScalarType::Double => 1.0,
        ScalarType::UShort => f64::from(u16::MAX),
        _ => f64::from(u8::MAX),
    });
    let is_trained = harmonic.is_some();
    let color = plain.or(harmonic).unwrap_or_default();
    // A splat trainer writes its starting cloud in binary, with room for normals that it leaves zero.
    let normal = vertices.all("nx ny nz").filter(|_| !body.is_text()).unwrap_or_default();
    let mut has_blank_normals = !normal.is_empty() && !color.is_empty();
    let wanted = [&position[..], &color, &normal].concat();
    let (mut positions, mut colors) = (Vec::with_capacity(vertices.count), Vec::new());
    body.read_blocks(vertices, &wanted, |values| {
        for row in values.chunks(wanted.len()) {
            positions.push(DVec3::from_slice(row));
            has_blank_normals &= row[3 + color.len()..].iter().all(|&value| value == 0.0);
            if !color.is_empty() {
                let stored = DVec3::from_slice(&row[3..]);
                let color = white.map_or_else(|| base_color(stored.as_vec3()).into(), |white| stored / white);
                colors.push(color.to_array().map(|channel| (channel * 255.0).round() as u8));
            }
        }
    })?;
    Ok(Cloud {
        positions,
        colors: (!colors.is_empty()).then_some(colors),
        is_reconstruction: is_trained || has_blank_normals,
        stated_up: body.header.stated_up(),
        notices: Vec::new(),
    })
}

fn read_mesh(body: &mut Body, faces: &PlyElement, cloud: Cloud) -> Result<Model> {
    let corners = faces.property("vertex_indices").or_else(|| faces.property("vertex_index"));
    let corners = corners.ok_or_else(|| ReadError::damaged("its faces have no `vertex_indices`"))?;
    let (up, count) = (cloud.guessed_up(), cloud.positions.len());
    let mut mesh = MeshBuilder::new(cloud.positions, cloud.colors);
    let mut polygon = Vec::new();
    body.read_lists(faces, corners, |indices| {
        if let Some(index) = indices.iter().find(|&index| !(0.0..count as f64).contains(index)) {
            return Err(ReadError::damaged(format!("a face has vertex {index}, but there are only {count}")));
        }
        polygon.clear();
        polygon.extend(indices.iter().map(|&index| index as u32));
        mesh.add_polygon(&polygon, None)
    })?;
    mesh.finish(up)
}
