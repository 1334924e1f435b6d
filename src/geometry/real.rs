//! One number or four, so that a formula is written once and can run on vector instructions.

use std::ops::{Add, Div, Mul, Sub};

use wide::f64x4;

pub(crate) trait Real:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    fn sqrt(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    fn atan2(self, cos: Self) -> Self;
    /// Whether `test` holds for each of the numbers.
    fn all(self, test: impl Fn(f64) -> bool) -> bool;
}

/// Both types have these functions under the same names.
macro_rules! own_functions {
    () => {
        #[inline]
        fn sqrt(self) -> Self {
            self.sqrt()
        }

        #[inline]
        fn sin_cos(self) -> (Self, Self) {
            self.sin_cos()
        }

        #[inline]
        fn atan2(self, cos: Self) -> Self {
            self.atan2(cos)
        }
    };
}

impl Real for f64 {
    own_functions!();

    #[inline]
    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        test(self)
    }
}

impl Real for f64x4 {
    own_functions!();

    #[inline]
    fn all(self, test: impl Fn(f64) -> bool) -> bool {
        self.to_array().into_iter().all(test)
    }
}
