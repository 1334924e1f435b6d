//! A scene as text. Serde reads and writes its values; [`outline`] finds where they stand.

pub(crate) mod locate;
pub(crate) mod outline;
pub(crate) mod parse;
pub(crate) mod print;
pub(crate) mod tree;
