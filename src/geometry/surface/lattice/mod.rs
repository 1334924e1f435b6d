//! The rings and columns of a mesh: all that must be known before its buffers are allocated.

mod columns;
mod plan;
mod rings;

pub(super) use columns::Column;
pub(crate) use plan::Lattice;
pub(super) use rings::Ring;
