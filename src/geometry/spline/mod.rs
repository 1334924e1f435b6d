//! Circle splines: through every three neighbouring points a circle, and between every two
//! points a blend of the two circles that pass there. Fair splines start from the same circles.

mod builder;
mod corridor;
mod fair;
mod knots;
mod rebuild;
#[cfg(test)]
mod tests;

pub use builder::{Blend, Ends, Spline};
pub use fair::quintic_spline;
