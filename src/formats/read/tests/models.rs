//! Models in every format.

use std::sync::Arc;

use super::*;
use crate::geometry::Bounds;

fn model(contents: Result<Contents>) -> Arc<Model> {
    match contents {
        Ok(Contents::Model(model)) => model,
        other => panic!("expected a model, not {other:?}"),
    }
}

fn as_backdrop() -> ReadOptions {
    ReadOptions { purpose: Purpose::Backdrop, ..ReadOptions::default() }
}

/// The model in the repaired file, which must need no repair itself.
fn repaired(original: &Model) -> Arc<Model> {
    let Appearance::Gltf { repaired: Some(glb), .. } = &original.appearance else {
        panic!("it is not repaired")
    };
    ::gltf::Gltf::from_slice(glb).unwrap();
    let again = model(read_as("alone.glb", glb.clone(), &as_backdrop()));
    assert!(matches!(again.appearance, Appearance::Gltf { repaired: None, .. }));
    again
}

#[test]
fn every_format_gives_the_same_box_facing_outward() {
    for name in [
        "box.obj",
        "box.stl",
        "box-text.stl",
        "box.ply",
        "box-text.ply",
        "box-draco.glb",
        "box-quantized.glb",
    ] {
        let found = model(Ok(opened(&format!("models/{name}"))));
        let Model { bounds: Bounds { min, max }, triangles, .. } = &*found;
        assert!(
            min.abs_diff_eq(DVec3::ONE, 1e-5) && max.abs_diff_eq(DVec3::new(2.0, 3.0, 4.0), 1e-5),
            "{name}"
        );
        assert_eq!((triangles.positions.len(), triangles.indices.len()), (8, 12), "{name}");
        let corners = triangles.indices.iter().map(|&indices| triangles.corners(indices));
        let volume: f64 = corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert!((volume - 6.0).abs() < 1e-4, "{name}: {volume}");
        assert!(!found.is_gltf() || repaired(&found).triangles == *triangles, "{name}");
    }
}

#[test]
fn a_box_is_shaded_flat_in_its_materials() {
    let mesh = model(Ok(opened("models/box.obj"))).shaded();
    assert_eq!((mesh.positions.len(), mesh.indices.len(), mesh.origin), (24, 36, DVec3::new(1.5, 2.0, 2.5)));
    for ((position, normal), color) in mesh.positions.iter().zip(&mesh.normals).zip(mesh.colors.unwrap()) {
        let axis = normal.iter().position(|component| component.abs() == 1.0).unwrap();
        assert!(position[axis] * normal[axis] > 0.0);
        assert_eq!(color, if normal[2] == 1.0 { [0, 0, 255] } else { [255, 0, 0] });
    }
}

#[test]
fn a_gentle_fold_is_shaded_smoothly_in_the_colours_of_its_vertices() {
    let text = "v 0 0 0 1 0 0\nv 0 1 0 0 1 0\nv -1 0 0.1 0 0 1\nv 1 0 0.1 1 1 1\nf 1 2 3\nf -4 -1 -3\n";
    let mesh = model(read_as("a.obj", text, &as_scene())).shaded();
    assert_eq!((mesh.positions.len(), mesh.normals[0]), (4, [0.0, 0.0, 1.0]));
    assert_eq!(mesh.colors.unwrap(), [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]]);
}

#[test]
fn a_zoom_does_not_cost_the_model() {
    let found = model(read(&fixture("cases/zoom.gltf"), &as_backdrop()));
    assert_eq!((repaired(&found).triangles.indices.len(), found.notices.len()), (1, 0));
}

#[test]
fn an_extension_that_the_renderer_lacks_is_named() {
    for (name, loss) in [("ACME_fur", "may not look"), ("KHR_texture_basisu", "without textures")] {
        let textures = r#""textures": [{"extensions": {"KHR_texture_basisu": {"source": 0}}}],
            "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],"#;
        let textures = if loss.ends_with("textures") { textures } else { "" };
        let needing = format!(r#"{textures} "extensionsRequired": ["{name}"], "scene": 0"#);
        let found = model(read_after("cases/takes.gltf", &as_backdrop(), r#""scene": 0"#, &needing));
        assert!(matches!(&found.notices[..], [said] if said.text.contains(name) && said.text.contains(loss)));
        assert_eq!(repaired(&found).bounds, found.bounds);
    }
    let refusal = read(&fixture("cases/meshopt.gltf"), &as_scene()).unwrap_err();
    assert!(refusal.cause.contains("EXT_meshopt_compression"), "{refusal}");
}

#[test]
fn a_bad_face_is_named_with_its_line() {
    for (name, old, new, expected) in [
        ("box.obj", "f 1//1", "f 9//1", "line 12: `9//1` is not one of the 8 vertices"),
        ("box-text.ply", "9 4 0 1", "9 4 8 1", "line 20: a face has vertex 8"),
        ("box-text.ply", "9 4 0 1", "9 9 0 1", "line 20: a list is too short"),
        ("box-text.stl", "  vertex 1 1 4\n", "", "line 7: a facet has 2 vertices"),
        ("box-text.stl", "endsolid", "", "ends before `endsolid`"),
        ("box.stl", "\x0C\0\0\0", "\x0D\0\0\0", "fewer facets"),
        ("box-draco.glb", "DRACO", "DRACA", "Draco mesh cannot be unpacked"),
    ] {
        let message = read_after(&format!("models/{name}"), &as_scene(), old, new).unwrap_err().to_string();
        assert!(message.contains(expected), "{name}: {message}");
    }
}
