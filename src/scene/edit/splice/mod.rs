//! Writing an edited description into the text that it came from.
//!
//! The old and the new description are compared as trees. Whatever is equal is copied from the
//! text byte for byte, with its comments, layout and spelling; only what differs is printed.

mod align;
mod layout;
mod plan;
mod splicer;
#[cfg(test)]
mod tests;

use splicer::Splicer;
pub(crate) use splicer::splice;
