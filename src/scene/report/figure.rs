//! One measurement as people read it, in the terminal and in the window.

use std::fmt;

use crate::number::Brief;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Figure {
    pub label: &'static str,
    pub value: String,
}

impl Figure {
    pub(super) fn text(label: &'static str, value: impl fmt::Display) -> Self {
        Self { label, value: value.to_string() }
    }

    pub(super) fn number(label: &'static str, value: f64) -> Self {
        Self::text(label, Brief(value))
    }

    pub(super) fn flag(label: &'static str, value: bool) -> Self {
        Self::text(label, if value { "yes" } else { "no" })
    }
}
