//! Wavefront OBJ: polylines to fly along, and faces to look at.

mod faces;
mod lines;
mod records;

pub(super) use records::{matches, read};
