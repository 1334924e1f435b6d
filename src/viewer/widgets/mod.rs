//! Pieces of interface that know no scene.

pub(crate) mod form;
pub(crate) mod layout;
pub(crate) mod ruler;
pub(crate) mod theme;
