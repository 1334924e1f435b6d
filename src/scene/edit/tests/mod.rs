mod files;
mod first_shots;
mod operations;
mod properties;

use std::path::Path;

use super::Document;
use super::splice::splice;
use crate::scene::description::{ItemId, ItemKind};
use crate::scene::source::Source;

pub(super) fn open(text: &str) -> Document {
    Document::new(Source::from_text("scene", Path::new(""), text).unwrap())
}

pub(super) fn curve(name: &str) -> ItemId {
    ItemKind::Curve.named(name)
}

/// What Save would write.
pub(super) fn text_of(document: &Document) -> String {
    let text = document.opened.text.as_deref().unwrap();
    splice(text, document.description(), &document.history.present.origins).unwrap()
}
