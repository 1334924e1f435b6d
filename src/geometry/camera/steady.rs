//! Taking the shake out of a recording.
//!
//! Each pose is replaced by a parabola's, fitted to its neighbours in time. That keeps the ends
//! where they are and the bends at their size, where an average would draw both in.

use glam::{DQuat, DVec3};

use super::keyed::{Keyed, Linear};
use super::local_fit::{LocalShape, local_fit};
use super::steady_aim::{on_one_side, rotation_of};

/// A fit that reaches this many periods each way leaves about a tenth of a shake of that period.
const REACH: f64 = 1.25;

/// Removes shake quicker than `seconds` from what was recorded at the increasing `times`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steadying<'a> {
    pub times: &'a [f64],
    pub seconds: f64,
    /// Whether the last sample is the return to the first.
    pub is_loop: bool,
}

/// How far steadying moved the samples.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Shift {
    pub most: f64,
    /// The root mean square.
    pub usual: f64,
}

impl Shift {
    fn of(sizes: impl ExactSizeIterator<Item = f64>) -> Self {
        let count = sizes.len().max(1) as f64;
        let (most, squares) = sizes.fold((0.0, 0.0), |(most, sum), size| (size.max(most), sum + size * size));
        Self { most, usual: f64::sqrt(squares / count) }
    }
}

impl Steadying<'_> {
    pub(crate) fn positions(self, positions: &mut [DVec3]) -> Shift {
        let steadied = self.fitted(positions, 1.0);
        let replace = |(old, new): (&mut DVec3, DVec3)| std::mem::replace(old, new).distance(new);
        Shift::of(positions.iter_mut().zip(steadied).map(replace))
    }

    /// The shift is in degrees.
    pub(crate) fn rotations(self, rotations: &mut [DQuat]) -> Shift {
        let parts = on_one_side(rotations);
        // A whole turn brings a quaternion back with the other sign.
        let lap_sign = parts[0].dot(parts[parts.len() - 1]).signum();
        let steadied = self.fitted(&parts, lap_sign).into_iter().map(rotation_of);
        let replace = |(old, new): (&mut DQuat, DQuat)| {
            std::mem::replace(old, new).change_to(new).length().to_degrees()
        };
        Shift::of(rotations.iter_mut().zip(steadied).map(replace))
    }

    /// Round a loop, the values of each lap are those of the last times `lap_sign`.
    fn fitted<V: Linear>(self, values: &[V], lap_sign: f64) -> Vec<V> {
        let (reach, last) = (REACH * self.seconds, values.len() - 1);
        if !self.is_loop {
            return local_fit(self.times, values, reach, LocalShape::Parabola);
        }
        let lap = self.times[last] - self.times[0];
        let sample = |laps: f64, index: usize| {
            (self.times[index] + laps * lap, values[index] * if laps == 0.0 { 1.0 } else { lap_sign })
        };
        let three_laps =
            [-1.0, 0.0, 1.0].into_iter().flat_map(|laps| (0..last).map(move |index| sample(laps, index)));
        let (times, values): (Vec<_>, Vec<_>) = three_laps.unzip();
        // Reaching further round would shrink the loop itself.
        let mut fitted =
            local_fit(&times, &values, reach.min(0.25 * lap), LocalShape::Parabola)[last..2 * last].to_vec();
        fitted.push(fitted[0] * lap_sign);
        fitted
    }
}
