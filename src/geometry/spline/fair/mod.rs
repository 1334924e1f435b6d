//! Fair splines: G3 curves whose curvature varies as little as their points allow.
//!
//! Each leg is a circular arc plus a polynomial. Neighbours share three derivatives at their knot,
//! so the curve is G3 whatever those are, and one banded solve finds the fairest.

mod banded;
mod confine;
mod energy;
mod helical_ends;
mod legs;
mod quintic;
mod rebuild;
#[cfg(test)]
mod tests;

pub use quintic::quintic_spline;
