//! The two kinds of piece that can be cut and crossed exactly.

use glam::DVec2;

use super::FlatArc;
use crate::geometry::search::bisect;
use crate::geometry::segment::cubic::Cubic;

/// A piece of a curve in the plane, over a parameter from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Piece {
    /// It turns by half a circle at the most.
    Arc(FlatArc),
    Cubic([DVec2; 4]),
}

impl Piece {
    pub(crate) fn start(&self) -> DVec2 {
        let (Self::Arc(FlatArc { start, .. }) | Self::Cubic([start, ..])) = *self;
        start
    }

    pub(crate) fn end(&self) -> DVec2 {
        let (Self::Arc(FlatArc { end, .. }) | Self::Cubic([.., end])) = *self;
        end
    }

    /// The same piece with its start moved a little, to close a gap.
    pub(crate) fn starting_at(self, start: DVec2) -> Self {
        match self {
            Self::Arc(arc) => Self::Arc(FlatArc { start, ..arc }),
            Self::Cubic([p0, p1, p2, p3]) => Self::Cubic([start, p1 + (start - p0), p2, p3]),
        }
    }

    pub(crate) fn position(&self, u: f64) -> DVec2 {
        match self {
            Self::Arc(arc) => arc.position(u),
            Self::Cubic(controls) => in_space(controls).jet::<1>(u)[0].truncate(),
        }
    }

    pub(crate) fn velocity(&self, u: f64) -> DVec2 {
        match self {
            Self::Arc(arc) => arc.velocity(u),
            Self::Cubic(controls) => in_space(controls).jet::<2>(u)[1].truncate(),
        }
    }

    pub(crate) fn between(&self, from: f64, to: f64) -> Self {
        match self {
            _ if (from, to) == (0.0, 1.0) => *self,
            Self::Arc(arc) => Self::Arc(arc.between(from, to)),
            Self::Cubic(_) => {
                let (start, end, third) = (self.position(from), self.position(to), (to - from) / 3.0);
                Self::Cubic([
                    start,
                    start + self.velocity(from) * third,
                    end - self.velocity(to) * third,
                    end,
                ])
            }
        }
    }

    pub(crate) fn reversed(&self) -> Self {
        match *self {
            Self::Arc(FlatArc { start, end, turn }) => {
                Self::Arc(FlatArc { start: end, end: start, turn: -turn })
            }
            Self::Cubic([p0, p1, p2, p3]) => Self::Cubic([p3, p2, p1, p0]),
        }
    }

    /// A bound on the distance from the chord's point with the same parameter.
    pub(crate) fn thickness(&self) -> f64 {
        match *self {
            Self::Arc(arc) => arc.sagitta(),
            Self::Cubic([p0, p1, p2, p3]) => {
                let third = (p3 - p0) / 3.0;
                0.75 * (p1 - p0).distance(third).max((p3 - p2).distance(third))
            }
        }
    }

    /// The length to a few percent.
    pub(crate) fn rough_length(&self) -> f64 {
        match *self {
            Self::Arc(arc) => arc.length(),
            Self::Cubic([p0, p1, p2, p3]) => {
                0.5 * (p0.distance(p3) + p0.distance(p1) + p1.distance(p2) + p2.distance(p3))
            }
        }
    }

    /// The parameter of the point nearest to `point`.
    pub(crate) fn nearest(&self, point: DVec2) -> f64 {
        const SAMPLES: u32 = 16;
        const BISECTIONS: usize = 40;
        if let Self::Arc(arc) = self {
            return arc.nearest(point);
        }
        let spacing = f64::from(SAMPLES).recip();
        let samples = (0..=SAMPLES).map(|k| f64::from(k) * spacing);
        let measured = samples.map(|u| (u, self.position(u).distance_squared(point)));
        let best = measured.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(u, _)| u);
        let is_approaching = |u: f64| (self.position(u) - point).dot(self.velocity(u)) < 0.0;
        bisect([(best - spacing).max(0.0), (best + spacing).min(1.0)], BISECTIONS, is_approaching)
    }

    pub(crate) fn distance(&self, point: DVec2) -> f64 {
        self.position(self.nearest(point)).distance(point)
    }
}

fn in_space(controls: &[DVec2; 4]) -> Cubic {
    Cubic(controls.map(|control| control.extend(0.0)))
}
