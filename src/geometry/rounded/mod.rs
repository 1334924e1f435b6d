//! Polylines with rounded corners.
//!
//! [`corner`] finds the corners and the arms between them, [`radii`] shares the arms out by
//! Kramer's rules, and [`outline`] lays the lines, arcs and transitions.

mod builder;
mod corner;
mod outline;
mod radii;
#[cfg(test)]
mod tests;

pub use builder::{Corner, Rounded, Transition};
