//! The derivatives at the knots that give a row of legs the least energy.
//!
//! A leg is an arc that turns at the rate ω, plus a polynomial p. At unit speed x‴ + ω²x′ is the
//! change of the curvature vector across the tangent, and the arc adds nothing to it. So a leg's
//! energy is ∫ |p‴ + ω²p′|² + λ²|p′|², where the tension λ holds it to its arc.

use std::array::from_fn;
use std::sync::LazyLock;

use glam::{DMat3, DVec3};
use rayon::prelude::*;

use super::banded::{BlockRow, solve};
use crate::geometry::curve::SEGMENTS_PER_TASK;
use crate::geometry::segment::Segment;
use crate::geometry::segment::arc::CircularArc;
use crate::geometry::segment::flexed::{FlexedArc, HERMITE};

/// A leg whose derivatives change by less than this share of its length is its arc.
const NO_FLEX: f64 = 1e-12;

/// An unknown whose stiffness is multiplied by this stays at zero, to the last digit.
const HELD: f64 = 1e30;

/// Blocks that tie a leg's start to itself, its start to its end, and its end to itself.
type Ties = [DMat3; 3];

/// The terms of ∫ |p‴ + ω²p′|² by 1, ω² and ω⁴, over a leg of unit span.
static TERMS: LazyLock<[Ties; 3]> = LazyLock::new(|| {
    let ties = |entry: &dyn Fn(usize, usize) -> f64| {
        [[0, 0], [0, 3], [3, 3]].map(|[top, left]| {
            DMat3::from_cols_array_2d(&from_fn(|column| from_fn(|row| entry(top + row, left + column))))
        })
    };
    [
        ties(&|i, j| product([i, j], [3, 3])),
        ties(&|i, j| product([i, j], [3, 1]) + product([i, j], [1, 3])),
        ties(&|i, j| product([i, j], [1, 1])),
    ]
});

/// The integral of the product of two of [`HERMITE`], each differentiated so many times.
fn product(polynomials: [usize; 2], orders: [usize; 2]) -> f64 {
    let terms = |side: usize| {
        let (order, coefficients) = (orders[side], HERMITE[polynomials[side]]);
        (order..coefficients.len()).map(move |power| {
            let falling: usize = (power + 1 - order..=power).product();
            (power - order, coefficients[power] * falling as f64)
        })
    };
    terms(0).flat_map(|(m, a)| terms(1).map(move |(n, b)| a * b / (m + n + 1) as f64)).sum()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ElasticLeg {
    pub arc: CircularArc,
    pub end: DVec3,
    /// How much of the curve's parameter it takes: about its length.
    pub span: f64,
    /// λ, for a unit span.
    pub tension: f64,
    /// What its energy is multiplied by.
    pub stiffness: f64,
}

impl ElasticLeg {
    /// The span, its square and its cube, which turn the curve's derivatives into the leg's.
    fn scales(&self) -> DVec3 {
        DVec3::new(1.0, self.span, self.span * self.span) * self.span
    }

    /// The arc's three derivatives by the curve's parameter, as rows.
    fn derivatives(&self, u: f64) -> DMat3 {
        let ([_, first, second, third], scales) = (self.arc.offset_jet(u), self.scales());
        DMat3::from_cols(first / scales.x, second / scales.y, third / scales.z).transpose()
    }

    fn ties(&self) -> Ties {
        let [plain, mixed, slope] = &*TERMS;
        let turn_squared = (self.arc.curvature * self.arc.length).powi(2);
        let pull = turn_squared.powi(2) + self.tension.powi(2);
        let scales = DMat3::from_diagonal(self.scales());
        let weight = self.stiffness / self.span.powi(5);
        from_fn(|k| scales * (plain[k] + mixed[k] * turn_squared + slope[k] * pull) * scales * weight)
    }

    /// The segment whose derivatives at its ends are the arc's plus `changes`.
    fn segment(&self, changes: [DMat3; 2], center: Option<DVec3>) -> Segment {
        let scales = self.scales();
        let changes: [DVec3; 6] = from_fn(|k| changes[k / 3].row(k % 3) * scales[k % 3]);
        if changes.iter().all(|change| change.length() <= NO_FLEX * self.span) {
            return Segment::arc_to(self.arc.start, self.arc.tangent, self.end);
        }
        Segment::Flexed(Box::new(FlexedArc::new(self.arc, changes, center)))
    }
}

/// What holds at the two ends of a row of legs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Boundary {
    /// They are one knot.
    Joined,
    Free,
    /// They have no curvature, other than a sphere's.
    Straight,
}

/// The segments of least energy for at least two legs, on the sphere round `center` if there is one.
pub(super) fn relax(legs: &[ElasticLeg], boundary: Boundary, center: Option<DVec3>) -> Vec<Segment> {
    let count = legs.len() + usize::from(boundary != Boundary::Joined);
    let own: Vec<_> = legs.iter().map(|leg| [leg.derivatives(0.0), leg.derivatives(1.0)]).collect();
    // The unknowns are changes to the shorter leg's derivatives, so on a circle they are all zero.
    let guess = |knot: usize| {
        let before = (knot + count - 1) % count;
        let is_shorter = |leg: &ElasticLeg| legs.get(before).is_none_or(|other| leg.span <= other.span);
        if legs.get(knot).is_some_and(is_shorter) { own[knot][0] } else { own[before][1] }
    };
    let mut guesses: Vec<_> = (0..count).map(guess).collect();
    let held: &[_] = if boundary == Boundary::Straight {
        &[(0, legs[0].arc.start), (count - 1, legs[count - 2].end)]
    } else {
        &[]
    };
    for &(knot, position) in held {
        let inward =
            center.map_or(DVec3::ZERO, |center| (center - position) / center.distance_squared(position));
        guesses[knot] = DMat3::from_cols(guesses[knot].row(0), inward, guesses[knot].row(2)).transpose();
    }
    let gaps = |leg: usize| [0, 1].map(|side| guesses[(leg + side) % count] - own[leg][side]);

    let mut rows = vec![BlockRow::ZERO; count];
    for (index, leg) in legs.iter().enumerate() {
        let ([start, across, end], [early, late]) = (leg.ties(), gaps(index));
        rows[index].diagonal += start;
        rows[index].next = across;
        rows[index].right_side -= start * early + across * late;
        let following = &mut rows[(index + 1) % count];
        following.diagonal += end;
        following.right_side -= across.transpose() * early + end * late;
    }
    for &(knot, _) in held {
        rows[knot].diagonal.y_axis.y *= HELD;
    }
    let changes = solve(rows);
    let segment = |(index, leg): (usize, &ElasticLeg)| {
        let [early, late] = gaps(index);
        leg.segment([early + changes[index], late + changes[(index + 1) % count]], center)
    };
    legs.par_iter().enumerate().with_min_len(SEGMENTS_PER_TASK).map(segment).collect()
}
