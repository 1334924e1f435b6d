//! One segment of a fair spline: a circular arc, plus a polynomial that is zero at both its ends.
//!
//! The polynomial has degree 7, which is what it takes to give each end any three derivatives.

use std::array::from_fn;

use glam::DVec3;

use super::Jet;
use super::arc::CircularArc;
use crate::geometry::taylor::Taylor;

/// The coefficients, lowest power first, of six polynomials that are zero at both ends. Of their
/// first three derivatives at 0 and then at 1, each has one at 1 and the others at 0.
pub(crate) const HERMITE: [[f64; 8]; 6] = [
    [0.0, 1.0, 0.0, 0.0, -20.0, 45.0, -36.0, 10.0],
    [0.0, 0.0, 0.5, 0.0, -5.0, 10.0, -7.5, 2.0],
    [0.0, 0.0, 0.0, 1.0 / 6.0, -2.0 / 3.0, 1.0, -2.0 / 3.0, 1.0 / 6.0],
    [0.0, 0.0, 0.0, 0.0, -15.0, 39.0, -34.0, 10.0],
    [0.0, 0.0, 0.0, 0.0, 2.5, -7.0, 6.5, -2.0],
    [0.0, 0.0, 0.0, 0.0, -1.0 / 6.0, 0.5, -0.5, 1.0 / 6.0],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlexedArc {
    arc: CircularArc,
    /// The polynomial of each coordinate.
    flex: [[f64; 8]; 3],
    /// The centre of a sphere through the arc, onto which the sum is projected.
    center: Option<DVec3>,
}

impl FlexedArc {
    /// `changes` are added to the arc's derivatives, in the order of [`HERMITE`].
    pub(crate) fn new(arc: CircularArc, changes: [DVec3; 6], center: Option<DVec3>) -> Self {
        let coefficient = |axis: usize, power: usize| {
            changes.iter().zip(&HERMITE).map(|(change, basis)| change[axis] * basis[power]).sum()
        };
        Self { arc, flex: from_fn(|axis| from_fn(|power| coefficient(axis, power))), center }
    }

    pub(crate) fn jet<const N: usize>(&self, u: f64) -> Jet<N> {
        let mut jet = self.arc.offset_jet::<N>(u);
        for (axis, coefficients) in self.flex.iter().enumerate() {
            let flex = Taylor::<N>::variable(u).polynomial(coefficients);
            for (order, term) in jet.iter_mut().enumerate() {
                term[axis] += flex.derivative(order);
            }
        }
        if let Some(center) = self.center {
            jet = onto_sphere(jet, self.arc.start - center);
        }
        jet[0] += self.arc.start;
        jet
    }
}

/// Projects a jet whose position is counted from a point of the sphere, `outward` of its centre.
fn onto_sphere<const N: usize>(jet: Jet<N>, outward: DVec3) -> Jet<N> {
    let offset: [Taylor<N>; 3] = from_fn(|axis| Taylor::with_derivatives(jet.map(|term| term[axis])));
    // Written as a change, which keeps the digits of a short leg on a large sphere.
    let rise = |axis: usize| offset[axis] * (offset[axis] + 2.0 * outward[axis]);
    let excess = rise(0) + rise(1) + rise(2);
    let distance = (excess + outward.length_squared()).sqrt();
    let shrink = excess / (distance * (distance + outward.length()));
    let moved: [Taylor<N>; 3] = from_fn(|axis| offset[axis] - (offset[axis] + outward[axis]) * shrink);
    from_fn(|order| moved.map(|axis| axis.derivative(order)).into())
}
