//! The formats that can be written, and their names.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Csv,
}

/// How a format is presented and recognised.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatInfo {
    pub format: Format,
    /// What `--format` calls it.
    pub name: &'static str,
    /// The extensions that stand for it, the usual one first.
    pub extensions: &'static [&'static str],
    /// What it holds, for a menu.
    pub summary: &'static str,
}

impl Format {
    pub(crate) const ALL: &[FormatInfo] = &[FormatInfo {
        format: Self::Csv,
        name: "csv",
        extensions: &["csv"],
        summary: "CSV: samples of a curve or a camera",
    }];

    /// The format with this name or extension, in any case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.trim_start_matches('.').to_lowercase();
        let is_named = |info: &&FormatInfo| info.name == name || info.extensions.contains(&name.as_str());
        Self::ALL.iter().find(is_named).map(|info| info.format)
    }

    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|info| info.name)
    }
}
