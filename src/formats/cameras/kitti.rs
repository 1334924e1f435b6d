//! KITTI odometry: a row-major 3×4 matrix a line, camera to world, looking along +Z.

use std::io::{self, Write};

use super::{Footage, write_numbers};
use crate::formats::pose::{row_major, swap_vision_axes};

pub(crate) fn write(out: &mut dyn Write, footage: Footage) -> io::Result<()> {
    for pose in footage.poses() {
        write_numbers(out, row_major(swap_vision_axes(pose.rotation), pose.position).into_iter().take(12))?;
        writeln!(out)?;
    }
    Ok(())
}
