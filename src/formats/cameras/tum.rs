//! TUM trajectories: `time tx ty tz qx qy qz qw`, camera to world, looking along +Z.

use std::io::{self, Write};

use super::{Footage, write_numbers};
use crate::formats::pose::swap_vision_axes;

pub(crate) fn write(out: &mut dyn Write, footage: Footage) -> io::Result<()> {
    for (time, pose) in footage.samples() {
        let (at, turn) = (pose.position, swap_vision_axes(pose.rotation));
        write_numbers(out, [time, at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w])?;
        writeln!(out)?;
    }
    Ok(())
}
