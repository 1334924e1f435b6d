//! Splines that keep clear of obstacles.
//!
//! For each leg that does not, a search finds a short way, which is bent into a smooth guide. The
//! spline is then given points of the guides until it follows them and is itself clear all along.

mod band;
mod build;
mod cells;
mod contacts;
mod follow;
mod free_space;
mod guide;
mod search;
mod springs;
#[cfg(test)]
mod tests;
mod way;
