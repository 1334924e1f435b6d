//! Prisms with all their edges rounded: the suitcase corner of Szilvási-Nagy and Vendel.
//!
//! Each horizontal edge is a two-rail band. Its *side rail* runs round the walls, one radius from
//! the end face. Its *face rail* lies in the face, one radius in. Both bands and the wall between
//! them are one [`section`], carried round each loop, so their seams cannot open.
//!
//! The side rail is a [`rim`]: the outline, with the fillets that a rolled [`ball`] leaves at its
//! corners. A spiral transition adds a [`bulge`] to each fillet, and keeps the fillet's ends, so
//! whatever fits with one transition fits with the other. [`band`] carries the section round.

mod ball;
mod band;
mod builder;
mod bulge;
mod rim;
mod section;
mod solid;

pub use builder::RoundedPrism;
