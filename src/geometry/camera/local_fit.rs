//! Smoothing samples by fitting a polynomial to the neighbours of each.
//!
//! Unlike a plain average, a fit does not pull the ends inward. A line is an average everywhere
//! else, and so never overshoots; a parabola also keeps the size of bends.

use rayon::prelude::*;

use super::keyed::Linear;

/// Samples are first pooled into this many groups for each reach, which bounds the work.
const POOLS: f64 = 32.0;

/// A power of time is not fitted if less than this share of it is left to tell from the lower ones.
const DISTINCT: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LocalShape {
    Line,
    Parabola,
}

/// The mean of some neighbouring samples.
struct Pool<V> {
    time: f64,
    value: V,
    count: f64,
}

/// The fitted value at each of the increasing `times`, from the samples within `reach` of it.
pub(super) fn local_fit<V: Linear>(times: &[f64], values: &[V], reach: f64, shape: LocalShape) -> Vec<V> {
    let pools = pooled(times, values, reach / POOLS);
    let fit = |(&time, &value): (&f64, &V)| {
        let first = pools.partition_point(|pool| pool.time <= time - reach);
        // The weighted sums of the powers of x, and of the values times them.
        let (mut powers, mut sums) = ([0.0; 5], [V::default(); 3]);
        for pool in pools[first..].iter().take_while(|pool| pool.time < time + reach) {
            let x = (pool.time - time) / reach;
            let (mut term, offset) = (pool.count * (1.0 - x * x).powi(3), pool.value.minus(value));
            for (power, total) in powers.iter_mut().enumerate() {
                *total += term;
                if let Some(sum) = sums.get_mut(power) {
                    *sum = *sum + offset * term;
                }
                term *= x;
            }
        }
        if powers[0] > 0.0 { value + fitted_at_zero(powers, sums, shape) } else { value }
    };
    times.par_iter().zip(values).map(fit).collect()
}

fn pooled<V: Linear>(times: &[f64], values: &[V], width: f64) -> Vec<Pool<V>> {
    let mut pools: Vec<Pool<V>> = Vec::new();
    let mut opened = f64::NEG_INFINITY;
    for (&time, &value) in times.iter().zip(values) {
        if let Some(pool) = pools.last_mut().filter(|_| time - opened < width) {
            pool.count += 1.0;
            pool.time += (time - pool.time) / pool.count;
            pool.value = pool.value + value.minus(pool.value) * pool.count.recip();
        } else {
            pools.push(Pool { time, value, count: 1.0 });
            opened = time;
        }
    }
    pools
}

/// Least squares by the polynomials that are orthogonal under the weights: 1, x - a and x² - bx - c.
fn fitted_at_zero<V: Linear>(powers: [f64; 5], sums: [V; 3], shape: LocalShape) -> V {
    let [_, m1, m2, m3, m4] = powers.map(|power| power / powers[0]);
    let [mean, by_x, by_square] = sums.map(|sum| sum * powers[0].recip());
    let spread = m2 - m1 * m1;
    if spread <= DISTINCT * m2 {
        return mean;
    }
    let line = mean.minus(by_x.minus(mean * m1) * (m1 / spread));
    let b = (m3 - m1 * m2) / spread;
    let c = m2 - b * m1;
    let norm = m4 - b * m3 - c * m2;
    if shape == LocalShape::Line || norm <= DISTINCT * m4 {
        return line;
    }
    line.minus(by_square.minus(by_x * b + mean * c) * (c / norm))
}
