//! Truncated Taylor series: write a formula once and get its exact derivatives with it.
//!
//! Everything is inlined, since only then do the short loops unroll and the terms stay in registers.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use super::real::Real;

const FACTORIALS: [f64; 4] = [1.0, 1.0, 2.0, 6.0];

/// The first `N` Taylor coefficients of a function of one variable: `f, f', f''/2, f'''/6`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taylor<const N: usize, T = f64>([T; N]);

impl<const N: usize, T: Real> Taylor<N, T> {
    #[inline(always)]
    pub(crate) fn constant(value: f64) -> Self {
        let mut terms = [T::from(0.0); N];
        terms[0] = value.into();
        Self(terms)
    }

    /// The independent variable, at `value`.
    #[inline(always)]
    pub(crate) fn variable(value: T) -> Self {
        Self(from_fn(|k| match k {
            0 => value,
            1 => 1.0.into(),
            _ => 0.0.into(),
        }))
    }

    #[inline(always)]
    pub(crate) fn with_derivatives(derivatives: [T; N]) -> Self {
        Self(from_fn(|order| derivatives[order] * FACTORIALS[order].recip()))
    }

    #[inline(always)]
    pub(crate) fn value(self) -> T {
        self.0[0]
    }

    #[inline(always)]
    pub(crate) fn derivative(self, order: usize) -> T {
        self.0[order] * FACTORIALS[order]
    }

    #[inline(always)]
    pub(crate) fn sin_cos(self) -> (Self, Self) {
        let (mut sin, mut cos) = (self.0, self.0);
        (sin[0], cos[0]) = self.0[0].sin_cos();
        for k in 1..N {
            (sin[k], cos[k]) = (self.0[k] * cos[0], self.0[k] * sin[0] * -1.0);
            for j in 1..k {
                let rate = self.0[j] * (j as f64 / k as f64);
                sin[k] = sin[k] + rate * cos[k - j];
                cos[k] = cos[k] - rate * sin[k - j];
            }
        }
        (Self(sin), Self(cos))
    }

    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        let mut root = [self.0[0].sqrt(); N];
        let half_reciprocal = T::from(0.5) / root[0];
        for k in 1..N {
            root[k] = (1..k).fold(self.0[k], |rest, j| rest - root[j] * root[k - j]) * half_reciprocal;
        }
        Self(root)
    }

    /// The angle with this sine and cosine, whose squares must sum to one.
    #[inline(always)]
    pub(crate) fn angle(sin: Self, cos: Self) -> Self {
        let mut angle = sin.0;
        angle[0] = sin.0[0].atan2(cos.0[0]);
        let rate = cos * sin.differentiated() - sin * cos.differentiated();
        for (k, term) in angle.iter_mut().enumerate().skip(1) {
            *term = rate.0[k - 1] * (k as f64).recip();
        }
        Self(angle)
    }

    /// The polynomial with `coefficients`, lowest power first, of this series.
    #[inline(always)]
    pub(crate) fn polynomial<const M: usize>(self, coefficients: &[f64; M]) -> Self {
        // Horner's scheme gives the polynomial's own expansion about our value. Its first step
        // is to take the highest coefficient, and each further one starts one more derivative.
        let mut outer = [T::from(coefficients[M - 1]); N];
        for step in 1..M {
            for k in (1..N.min(step)).rev() {
                outer[k] = outer[k] * self.0[0] + outer[k - 1];
            }
            outer[0] = outer[0] * self.0[0] + coefficients[M - 1 - step];
        }
        // The chain rule, with the powers of our own change.
        let mut sum = self.0;
        sum[0] = outer[0];
        let mut power = self.0;
        for k in 1..N {
            sum[k] = outer[1] * power[k];
        }
        for (order, &slope) in (2..).zip(outer.get(2..N.min(M)).unwrap_or_default()) {
            for k in (order..N).rev() {
                let first = power[k - 1] * self.0[1];
                power[k] = (2..=k + 1 - order).fold(first, |term, j| term + power[k - j] * self.0[j]);
                sum[k] = sum[k] + slope * power[k];
            }
        }
        Self(sum)
    }

    #[inline(always)]
    fn differentiated(self) -> Self {
        Self(from_fn(|k| if k + 1 < N { self.0[k + 1] * (k + 1) as f64 } else { 0.0.into() }))
    }
}

impl<const N: usize, T: Real> Add for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] + other.0[k]))
    }
}

impl<const N: usize, T: Real> Add<f64> for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: f64) -> Self {
        self.0[0] = self.0[0] + other;
        self
    }
}

impl<const N: usize, T: Real> Sub for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|k| self.0[k] - other.0[k]))
    }
}

impl<const N: usize, T: Real> Mul for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product: [T; N] = from_fn(|k| self.0[0] * other.0[k]);
        for i in 1..N {
            for j in 0..N - i {
                product[i + j] = product[i + j] + self.0[i] * other.0[j];
            }
        }
        Self(product)
    }
}

impl<const N: usize, T: Real> Mul<f64> for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self(from_fn(|k| self.0[k] * factor))
    }
}

impl<const N: usize, T: Real> Div for Taylor<N, T> {
    type Output = Self;
    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        let reciprocal = T::from(1.0) / divisor.0[0];
        let mut quotient = self.0;
        for k in 0..N {
            for j in 0..k {
                quotient[k] = quotient[k] - quotient[j] * divisor.0[k - j];
            }
            quotient[k] = quotient[k] * reciprocal;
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
