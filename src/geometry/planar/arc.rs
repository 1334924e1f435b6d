//! Arcs and lines in the plane, held by their ends so that a chain of them has no gaps.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

/// A circular arc, or a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlatArc {
    pub start: DVec2,
    pub end: DVec2,
    /// Radians that it turns to the left, less than a whole turn; zero on a line.
    pub turn: f64,
}

impl FlatArc {
    pub(crate) fn line(start: DVec2, end: DVec2) -> Self {
        Self { start, end, turn: 0.0 }
    }

    /// Two tangent arcs. `angles` are the turns from the first tangent to the chord, and on to the
    /// last tangent. All such pairs meet on one arc between the ends; `joint` is the parameter on it.
    pub(crate) fn pair(start: DVec2, end: DVec2, [a, b]: [f64; 2], joint: f64) -> [Self; 2] {
        let middle = Self { start, end, turn: a + b }.position(joint);
        let first = 2.0 * a - (1.0 - joint) * (a + b);
        [Self { start, end: middle, turn: first }, Self { start: middle, end, turn: a + b - first }]
    }

    /// For `angles` of one sign, the pair with the least ratio of radii (Kramer's chapter IV). Its
    /// arcs meet parallel to the chord, at the centre of the circle inscribed in the tangents' triangle.
    pub(crate) fn fairest_pair(start: DVec2, end: DVec2, angles @ [a, b]: [f64; 2]) -> [Self; 2] {
        Self::pair(start, end, angles, b / (a + b))
    }

    pub(crate) fn chord(&self) -> DVec2 {
        self.end - self.start
    }

    pub(crate) fn length(&self) -> f64 {
        self.chord().length() / sinc(0.5 * self.turn)
    }

    /// Positive where it turns left.
    pub(crate) fn curvature(&self) -> f64 {
        self.turn / self.length()
    }

    /// Not finite for a line.
    pub(crate) fn center(&self) -> DVec2 {
        self.start.midpoint(self.end) + self.chord().perp() * (0.5 / (0.5 * self.turn).tan())
    }

    /// The greatest distance from the chord.
    pub(crate) fn sagitta(&self) -> f64 {
        0.5 * self.chord().length() * (0.25 * self.turn).tan().abs()
    }

    pub(crate) fn position(&self, u: f64) -> DVec2 {
        if u == 1.0 {
            return self.end;
        } else if self.turn == 0.0 {
            return self.start + self.chord() * u;
        }
        let half = 0.5 * self.turn;
        self.start
            + DVec2::from_angle((u - 1.0) * half).rotate(self.chord()) * (u * sinc(u * half) / sinc(half))
    }

    pub(crate) fn velocity(&self, u: f64) -> DVec2 {
        DVec2::from_angle((u - 0.5) * self.turn).rotate(self.chord()) / sinc(0.5 * self.turn)
    }

    pub(crate) fn between(&self, from: f64, to: f64) -> Self {
        Self { start: self.position(from), end: self.position(to), turn: self.turn * (to - from) }
    }

    /// The area that a ray from the origin sweeps, anticlockwise, as it follows the arc.
    pub(crate) fn swept_area(&self) -> f64 {
        // For a flat arc the closed form cancels, and the series needs one term.
        let share =
            if self.turn.abs() < 1e-4 { self.turn / 6.0 } else { (1.0 - sinc(self.turn)) / self.turn };
        0.5 * (self.start.perp_dot(self.end) + self.length().powi(2) * share)
    }

    /// The radians that a ray from `point` turns to the left as it follows the arc.
    pub(crate) fn angle_from(&self, point: DVec2) -> f64 {
        let angle = angle_between(self.start - point, self.end - point);
        // Between the arc and its chord, the chord is seen the other way round, and wider than from the arc.
        let is_under_arc = angle * self.turn < 0.0 && angle.abs() > PI - 0.5 * self.turn.abs();
        if is_under_arc { angle + TAU.copysign(self.turn) } else { angle }
    }

    /// Equal parts that each turn by `widest` radians at the most.
    pub(crate) fn parts(self, widest: f64) -> impl Iterator<Item = Self> {
        let count = part_count(self.turn, widest);
        let at = move |part: u32| f64::from(part) / f64::from(count);
        (0..count).map(move |part| self.between(at(part), at(part + 1)))
    }

    /// The parameter of the point nearest to `point`.
    pub(crate) fn nearest(&self, point: DVec2) -> f64 {
        let (chord, offset) = (self.chord(), point - self.position(0.5));
        // In units of the arc's length, along and across its middle.
        let local = DVec2::new(chord.dot(offset), chord.perp_dot(offset)) / (chord.length() * self.length());
        let from_middle = if self.turn == 0.0 {
            local.x
        } else {
            (self.turn * local.x).atan2(1.0 - self.turn * local.y) / self.turn
        };
        if from_middle.is_nan() { 0.0 } else { (0.5 + from_middle).clamp(0.0, 1.0) }
    }
}

/// Radians from one direction to another, to the left. Unlike glam's, it is exact near zero.
pub(crate) fn angle_between(from: DVec2, to: DVec2) -> f64 {
    from.perp_dot(to).atan2(from.dot(to))
}

/// How many parts of at most `widest` a turn needs. Rounding does not add one.
pub(super) fn part_count(turn: f64, widest: f64) -> u32 {
    ((turn.abs() / widest - 1e-9).ceil() as u32).max(1)
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}
