//! Truncated Taylor series: write a formula once and get its exact derivatives with it.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

/// The first `N` Taylor coefficients of a function of one variable: `f, f', f''/2, f'''/6`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taylor<const N: usize>([f64; N]);

impl<const N: usize> Taylor<N> {
    pub(crate) fn constant(value: f64) -> Self {
        Self(from_fn(|k| if k == 0 { value } else { 0.0 }))
    }

    /// The independent variable, at `value`.
    pub(crate) fn variable(value: f64) -> Self {
        Self(from_fn(|k| match k {
            0 => value,
            1 => 1.0,
            _ => 0.0,
        }))
    }

    pub(crate) fn value(self) -> f64 {
        self.0[0]
    }

    pub(crate) fn derivative(self, order: usize) -> f64 {
        self.0[order] * (1..=order).product::<usize>() as f64
    }

    pub(crate) fn sin_cos(self) -> (Self, Self) {
        let (mut sin, mut cos) = ([0.0; N], [0.0; N]);
        (sin[0], cos[0]) = self.0[0].sin_cos();
        for k in 1..N {
            for j in 1..=k {
                let rate = self.0[j] * (j as f64 / k as f64);
                sin[k] += rate * cos[k - j];
                cos[k] -= rate * sin[k - j];
            }
        }
        (Self(sin), Self(cos))
    }

    pub(crate) fn sqrt(self) -> Self {
        let mut root = [self.0[0].sqrt(); N];
        for k in 1..N {
            let known: f64 = (1..k).map(|j| root[j] * root[k - j]).sum();
            root[k] = (self.0[k] - known) / (2.0 * root[0]);
        }
        Self(root)
    }

    /// The angle with this sine and cosine, whose squares must sum to one.
    pub(crate) fn angle(sin: Self, cos: Self) -> Self {
        let rate = cos * sin.differentiated() - sin * cos.differentiated();
        Self(from_fn(|k| match k {
            0 => sin.0[0].atan2(cos.0[0]),
            _ => rate.0[k - 1] / k as f64,
        }))
    }

    /// The polynomial with `coefficients`, lowest power first, of this series.
    pub(crate) fn polynomial(self, coefficients: &[f64]) -> Self {
        // Horner's scheme gives the polynomial's own expansion about our value.
        let mut outer = [0.0; N];
        for &coefficient in coefficients.iter().rev() {
            for k in (1..N).rev() {
                outer[k] = outer[k] * self.0[0] + outer[k - 1];
            }
            outer[0] = outer[0] * self.0[0] + coefficient;
        }
        let step = self + -self.0[0];
        let highest = Self::constant(outer[N - 1]);
        outer[..N - 1].iter().rfold(highest, |sum, &term| sum * step + term)
    }

    fn differentiated(self) -> Self {
        Self(from_fn(|k| self.0.get(k + 1).map_or(0.0, |c| c * (k + 1) as f64)))
    }
}

impl<const N: usize> Add for Taylor<N> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl<const N: usize> Add<f64> for Taylor<N> {
    type Output = Self;
    fn add(mut self, other: f64) -> Self {
        self.0[0] += other;
        self
    }
}

impl<const N: usize> Sub for Taylor<N> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl<const N: usize> Mul for Taylor<N> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let mut product = [0.0; N];
        for i in 0..N {
            for j in 0..N - i {
                product[i + j] += self.0[i] * other.0[j];
            }
        }
        Self(product)
    }
}

impl<const N: usize> Mul<f64> for Taylor<N> {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|c| c * factor))
    }
}

impl<const N: usize> Div for Taylor<N> {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        let reciprocal = divisor.0[0].recip();
        let mut quotient = self.0;
        for k in 0..N {
            for j in 0..k {
                quotient[k] -= quotient[j] * divisor.0[k - j];
            }
            quotient[k] *= reciprocal;
        }
        Self(quotient)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_derivatives(series: Taylor<4>, expected: [f64; 4]) {
        for (order, expected) in expected.into_iter().enumerate() {
            let found = series.derivative(order);
            assert!((found - expected).abs() < 1e-12, "order {order}: {found} is not {expected}");
        }
    }

    #[test]
    fn elementary_functions_have_their_known_derivatives() {
        let x = Taylor::<4>::variable(0.25);
        let (sin, cos) = x.sin_cos();
        let (s, c) = 0.25_f64.sin_cos();
        assert_derivatives(sin, [s, c, -s, -c]);
        assert_derivatives(x.sqrt(), [0.5, 1.0, -2.0, 12.0]);
        assert_derivatives(Taylor::constant(1.0) / x, [4.0, -16.0, 128.0, -1536.0]);
        assert_derivatives(Taylor::angle(sin, cos), [0.25, 1.0, 0.0, 0.0]);
        let fourth_power = (x * x).polynomial(&[0.0, 0.0, 1.0]);
        assert_derivatives(fourth_power, [1.0 / 256.0, 0.0625, 0.75, 6.0]);
    }
}
