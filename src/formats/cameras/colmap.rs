//! COLMAP's text model: poses in `images.txt`, lenses in `cameras.txt`, and no points.

use std::io::{self, Write};

use super::{Footage, write_numbers};
use crate::formats::picture::{PictureSize, frame_file_name};
use crate::formats::pose::{focal_length_from_fov, swap_vision_axes};
use crate::geometry::CameraPose;

/// The files of a model, in its folder.
pub(crate) const FILES: [&str; 3] = ["cameras.txt", "points3D.txt", "images.txt"];

/// The second line of each file, by which a model of ours is told from a reconstruction.
pub(crate) const SIGNATURE: &str = "# Written by arcrail";

/// Each pose with the id of its lens. A new lens starts wherever the field of view changes.
fn with_lens_ids(footage: Footage) -> impl Iterator<Item = (usize, CameraPose)> {
    let (mut id, mut fov) = (0, None);
    footage.poses().map(move |pose| {
        id += usize::from(fov.replace(pose.fov) != Some(pose.fov));
        (id, pose)
    })
}

/// World to camera, looking along +Z. The empty line after each image lists its 2D points.
pub(crate) fn write_images(out: &mut dyn Write, footage: Footage) -> io::Result<()> {
    writeln!(out, "# Image list: IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME\n{SIGNATURE}")?;
    for (frame, (lens, pose)) in with_lens_ids(footage).enumerate() {
        let turn = swap_vision_axes(pose.rotation).conjugate();
        let shift = turn * -pose.position;
        write!(out, "{} ", frame + 1)?;
        write_numbers(out, [turn.w, turn.x, turn.y, turn.z, shift.x, shift.y, shift.z])?;
        writeln!(out, " {lens} {}\n", frame_file_name(frame))?;
    }
    Ok(())
}

pub(crate) fn write_cameras(out: &mut dyn Write, footage: Footage, size: PictureSize) -> io::Result<()> {
    writeln!(out, "# Camera list: CAMERA_ID, MODEL, WIDTH, HEIGHT, FX, FY, CX, CY\n{SIGNATURE}")?;
    let [width, height] = [size.width, size.height].map(f64::from);
    let mut written = 0;
    for (lens, pose) in with_lens_ids(footage) {
        if lens > written {
            let focal_length = focal_length_from_fov(pose.fov, height);
            write!(out, "{lens} PINHOLE {} {} ", size.width, size.height)?;
            write_numbers(out, [focal_length, focal_length, 0.5 * width, 0.5 * height])?;
            writeln!(out)?;
            written = lens;
        }
    }
    Ok(())
}

pub(crate) fn write_points(out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "# 3D point list: empty\n{SIGNATURE}")
}
