//! Samples of a curve or a camera as CSV, with numbers that read back to the same f64.

use std::io::{self, Write};

use crate::geometry::{CameraPose, CurvePoint};

/// Writes `(distance, point)` samples.
pub(crate) fn write_curve(
    out: &mut dyn Write,
    samples: impl Iterator<Item = (f64, CurvePoint)>,
) -> io::Result<()> {
    let rows = samples.map(|(distance, point)| {
        let (at, to) = (point.position, point.tangent);
        [distance, at.x, at.y, at.z, to.x, to.y, to.z, point.curvature(), point.torsion]
    });
    write_table(out, ["s", "x", "y", "z", "tx", "ty", "tz", "curvature", "torsion"], rows)
}

/// Writes `(time, pose)` samples.
pub(crate) fn write_camera(
    out: &mut dyn Write,
    samples: impl Iterator<Item = (f64, CameraPose)>,
) -> io::Result<()> {
    let rows = samples.map(|(time, CameraPose { position: at, rotation: turn, fov })| {
        [time, at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w, fov]
    });
    write_table(out, ["t", "x", "y", "z", "qx", "qy", "qz", "qw", "fov"], rows)
}

fn write_table<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: impl Iterator<Item = [f64; N]>,
) -> io::Result<()> {
    // The csv crate's own conversion hides the kind, by which a closed pipe is recognised.
    let to_io = |error: csv::Error| match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error.to_string()),
        _ => io::Error::other(error),
    };
    let mut table = csv::Writer::from_writer(out);
    table.write_record(header).map_err(to_io)?;
    for row in rows {
        // Adding zero turns -0 into 0.
        table.serialize(row.map(|number| number + 0.0).as_slice()).map_err(to_io)?;
    }
    table.flush()
}
