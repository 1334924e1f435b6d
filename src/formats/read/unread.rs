//! Well-known formats that are not read. Each is refused by its name, with a way out.

use std::path::Path;

use super::error::{ReadError, Result, quoted};
use super::format::has_extension;
use super::source::data_lines;

const AS_GLTF: &str = "export it as glTF, as Blender can";
const AS_PLY: &str = "convert it to PLY, as CloudCompare can";
const AS_GPX: &str = "convert it to GPX, as GPSBabel can";
const AS_DXF: &str = "save it as ASCII DXF";
const AS_TUM: &str = "export its poses with `evo_traj bag FILE TOPIC --save_as_tum`, or as CSV";
const RECONSTRUCT: &str = "reconstruct the scene with COLMAP or a splat trainer, and open its folder";

/// How a file starts, what it then is, and the way out.
const SIGNATURES: [(&[u8], &str, &str); 22] = [
    (b"AutoCAD Binary DXF", "a binary DXF file", AS_DXF),
    (b"AC10", "a DWG file", AS_DXF),
    (b"Kaydara FBX Binary", "an FBX file", AS_GLTF),
    (b"; FBX", "an FBX file", AS_GLTF),
    (b"#usda", "a USD file", AS_GLTF),
    (b"PXR-USDC", "a USD file", AS_GLTF),
    (b"Ogawa", "an Alembic file", AS_GLTF),
    (b"BLENDER", "a Blender file", "export it as glTF"),
    (b"3D Geometry File Format", "a Rhino file", "export curves as OBJ, or the model as glTF"),
    (b"ISO-10303-21", "a STEP file", "export it as glTF, OBJ or STL"),
    (b"DRACO", "a bare Draco file", "convert it to PLY with `draco_decoder`, or use it inside glTF"),
    (b"LASF", "a LAS or LAZ point cloud", AS_PLY),
    (b"ASTM-E57", "an E57 point cloud", AS_PLY),
    (b"# .PCD", "a PCD point cloud", AS_PLY),
    (b"VERSION .7", "a PCD point cloud", AS_PLY),
    (b"VERSION 0.7", "a PCD point cloud", AS_PLY),
    (
        b"\x93NUMPY",
        "a NumPy array, as LLFF's poses are",
        "open the COLMAP model that it was made from, or save it as CSV",
    ),
    (b"#ROSBAG", "a ROS bag", AS_TUM),
    (b"\x89MCAP", "an MCAP recording", AS_TUM),
    (
        b"SQLite format 3",
        "a database",
        "for COLMAP, open the project's folder; for a ROS bag, export its poses as CSV",
    ),
    (b"\x89PNG", "a picture", RECONSTRUCT),
    (b"\xFF\xD8\xFF", "a picture", RECONSTRUCT),
];

/// Formats that only their name marks.
const EXTENSIONS: [(&[&str], &str, &str); 5] = [
    (&["kmz"], "a KMZ file, which is zipped KML", AS_GPX),
    (&["fit"], "a FIT recording", AS_GPX),
    (&["usdz"], "a USD file", AS_GLTF),
    (&["ksplat"], "a KSplat file", "open the PLY that it was made from"),
    (&["mp4", "mov"], "a video", RECONSTRUCT),
];

fn refusal(what: &str, remedy: &str) -> ReadError {
    ReadError::new(format!("it is {what}, which cannot be read"), remedy)
}

fn refuse_signature(head: &[u8]) -> Result<()> {
    let known = SIGNATURES.iter().find(|(signature, ..)| head.starts_with(signature));
    known.map_or(Ok(()), |(_, what, remedy)| Err(refusal(what, remedy)))
}

/// Judges a file that is not known to be text. Only one with a NUL is taken by its name.
pub(super) fn refuse_binary(head: &[u8], path: &Path) -> Result<()> {
    let is_binary = head.contains(&0);
    if is_binary {
        refuse_signature(head)?;
    }
    let known = EXTENSIONS.iter().find(|(extensions, ..)| is_binary && has_extension(path, extensions));
    known.map_or(Ok(()), |(_, what, remedy)| Err(refusal(what, remedy)))
}

pub(super) fn refuse_text(head: &str) -> Result<()> {
    refuse_signature(head.as_bytes())?;
    let is_cue =
        |line: &str| line.split_once(" --> ").is_some_and(|(start, _)| start.matches(':').count() == 2);
    if data_lines(head).take(2).any(|(_, line)| is_cue(line)) {
        let remedy = "convert a drone's subtitles to GPX, or to CSV with latitude, longitude and altitude";
        return Err(refusal("an SRT subtitle file", remedy));
    }
    Ok(())
}

/// For an XML document with this root element.
pub(super) fn xml_refusal(root: &str) -> ReadError {
    let kind = format!("an XML document of the kind {}", quoted(root));
    match root {
        "html" => ReadError::new("it is a web page", "download the raw file instead"),
        "kml" => refusal(&format!("KML, {kind}"), AS_GPX),
        "TrainingCenterDatabase" => refusal("a TCX recording", AS_GPX),
        "COLLADA" => refusal("a COLLADA file", AS_GLTF),
        "document" => refusal(&kind, "if it holds Metashape's cameras, export them for COLMAP"),
        _ => refusal(&kind, "convert it to SVG, GPX, GeoJSON or CSV"),
    }
}

pub(super) fn instant_ngp_refusal() -> ReadError {
    refusal("an instant-ngp camera path", "open the scene's transforms.json, and key the shot there")
}
