//! Building a fair spline, and moving one of its points.

use std::hint::black_box;

use arcrail::geometry::Spline;

use crate::editing::{Dragged, POINTS};
use crate::inputs::path;
use crate::timing::{heading, race, row, verdict};

/// Seconds of one frame at 60 a second.
const FRAME: f64 = 1.0 / 60.0;

pub fn run() {
    let splines = [1000, 10_000, POINTS].map(|count| Spline::new(path(count)).fair(true));
    let [mut small, mut medium, mut large] =
        splines.each_ref().map(|spline| move || drop(black_box(spline.build().unwrap())));
    let times = race([&mut small, &mut medium, &mut large]);
    heading("Building a fair spline");
    for (spline, time) in splines.iter().zip(times) {
        row(&format!("{} points", spline.points.len()), time, times[0], "");
    }
    verdict("1,000 points in 20 ms", times[0] <= 0.02);
    verdict("100 times the points in under 200 times the time", times[2] < 200.0 * times[0]);

    let [mut alone, mut shared] = [(); 2].map(|()| Dragged::new(&splines[2]));
    let [in_place, kept] = race([&mut || alone.drag(), &mut || shared.drag_keeping_old()]);
    heading("Moving one point of a fair spline through 100,000");
    row("in place", in_place, in_place, &alone.error());
    row("keeping the old curve", kept, in_place, &shared.error());
    verdict("within a frame", kept <= FRAME);
}
