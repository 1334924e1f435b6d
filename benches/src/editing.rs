//! Moving one point of a long spline.

use std::hint::black_box;

use arcrail::geometry::{Curve, Spline};
use arcrail::glam::DVec3;

use crate::inputs::path;
use crate::timing::{heading, race, row, verdict};

pub const POINTS: usize = 100_000;

/// A spline and its curve, of which each drag moves another point.
#[derive(Clone)]
pub struct Dragged {
    spline: Spline,
    curve: Curve,
    point: usize,
}

impl Dragged {
    pub fn new(spline: &Spline) -> Self {
        Self { spline: spline.clone(), curve: spline.build().unwrap(), point: 0 }
    }

    pub fn drag(&mut self) {
        // The first points are the worst, since every distance after them changes.
        self.point = (self.point + 7) % 1000;
        self.spline.points_mut()[self.point] += DVec3::new(0.02, -0.01, 0.03);
        self.spline.rebuild(&mut self.curve).unwrap();
    }

    /// As the window does, which draws the old curve meanwhile.
    pub fn drag_keeping_old(&mut self) {
        let before = self.curve.clone();
        self.drag();
        black_box(before);
    }

    pub fn error(&self) -> String {
        let whole = self.spline.build().unwrap();
        let distances = (0..=POINTS).map(|k| whole.length() * k as f64 / POINTS as f64);
        let miss =
            distances.map(|at| whole.position(at).distance(self.curve.position(at))).fold(0.0, f64::max);
        format!("{miss:.1e} from a new build")
    }
}

pub fn run() {
    let spline = Spline::new(path(POINTS));
    let [mut alone, mut shared] = [(); 2].map(|()| Dragged::new(&spline));
    let [in_place, kept, anew] = race([&mut || alone.drag(), &mut || shared.drag_keeping_old(), &mut || {
        drop(black_box(spline.build().unwrap()))
    }]);
    heading("Moving one point of a spline through 100,000");
    row("arcrail, in place", in_place, in_place, &alone.error());
    row("arcrail, keeping the old curve", kept, in_place, &shared.error());
    row("building it anew", anew, in_place, "");
    verdict("100× as fast as building anew", anew >= 100.0 * in_place);
}
