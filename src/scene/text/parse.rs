//! From scene text to a description.

use ron::error::{Error, Position, SpannedError};
use ron::extensions::Extensions;
use serde::Deserialize;

use crate::formats::read::source::count_byte;
use crate::limits::{MAX_NESTING, MAX_SCENE_TEXTS, MAX_SCENE_TUPLES, MAX_SCENE_VALUES};
use crate::scene::Diagnostic;
use crate::scene::description::{Description, Version};
use crate::scene::diagnostic::{TextPlace, suggest};

/// The dialect of RON that scenes are in: no `Some(..)`, and no second pair of brackets in a variant.
pub(crate) fn dialect() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
        .with_recursion_limit(MAX_NESTING)
}

pub(crate) fn parse(text: &str) -> Result<Description, Diagnostic> {
    /// Reads only the version, which may stand after a field that this release does not know.
    #[derive(Deserialize)]
    #[serde(rename = "Scene")]
    struct Versioned {
        #[serde(default, rename = "version")]
        _version: Version,
    }
    /// Skipping unknown values is slow in a huge text.
    const RESCANNED: usize = 1 << 16;

    check_size(text)?;
    // RON wants a line comment to end in a newline; editors do not always write one.
    let text = &format!("{text}\n");
    dialect().from_str(text).map_err(|error: SpannedError| {
        let newer = (text.len() < RESCANNED)
            .then(|| dialect().from_str::<Versioned>(text).err())
            .flatten()
            .filter(|error| matches!(error.code, Error::Message(_)));
        let SpannedError { code, span } = newer.unwrap_or(error);
        let content = text.trim_end();
        let [start, end] = [span.start, span.end].map(|position| offset(text, position).min(content.len()));
        let marked = text.get(start..end).unwrap_or_default();
        let place = TextPlace::of(text, end - marked.trim_start().len()..end);
        Diagnostic::error(explain(&code, start == content.len())).at_place(place)
    })
}

/// Refuses a text that would be huge once parsed. Counting is far quicker than parsing.
fn check_size(text: &str) -> Result<(), Diagnostic> {
    let count = |byte| count_byte(text.as_bytes(), byte);
    let sizes = [
        (count(b'('), MAX_SCENE_TUPLES, "points, keys and items"),
        (count(b','), MAX_SCENE_VALUES, "values"),
        (count(b'"') / 2, MAX_SCENE_TEXTS, "names and paths"),
    ];
    match sizes.into_iter().find(|(size, limit, _)| size > limit) {
        Some((_, limit, what)) => Err(Diagnostic::error(format!(
            "the scene has more than the limit of {limit} {what}; thin them out or split the scene"
        ))),
        None => Ok(()),
    }
}

fn offset(text: &str, Position { line, col }: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    start + text[start..].chars().take(col.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}

fn explain(error: &Error, at_end: bool) -> String {
    match error {
        Error::NoSuchStructField { expected, found, .. } => {
            format!("unknown field `{found}`; {}", suggest(found, expected.iter().copied()))
        }
        Error::NoSuchEnumVariant { expected, found, .. } => {
            format!("unknown name `{found}`; {}", suggest(found, expected.iter().copied()))
        }
        Error::MissingStructField { field, .. } => format!("the field `{field}` is missing; add it"),
        Error::DuplicateStructField { field, .. } => {
            format!("the field `{field}` is given twice; remove one")
        }
        Error::ExpectedNamedStructLike("Scene")
        | Error::ExpectedDifferentStructName { expected: "Scene", .. } => {
            "a scene starts with `Scene(`".to_owned()
        }
        Error::Message(message) => message.clone(),
        _ if at_end => {
            "the scene ends too early; close its brackets, or check that the file is whole".to_owned()
        }
        Error::SuggestRawIdentifier(found) if found.parse::<f64>().is_ok() => {
            format!("expected a name before this number, as in `Radius({found})` or `Circle({found})`")
        }
        Error::ExpectedFloat => "expected a number".to_owned(),
        Error::ExpectedInteger => "expected a whole number, 0 or more".to_owned(),
        Error::ExpectedString => "expected text in double quotes".to_owned(),
        Error::ExpectedBoolean => "expected `true` or `false`".to_owned(),
        Error::ExpectedComma => "expected a comma or a closing bracket before this".to_owned(),
        Error::InvalidEscape(_) => "a backslash in text starts an escape; write paths with `/`".to_owned(),
        Error::ExceededRecursionLimit => {
            format!("brackets are nested deeper than the limit of {MAX_NESTING}")
        }
        other => {
            let text = other.to_string();
            let (first, rest) = text.split_at(text.ceil_char_boundary(1));
            first.to_lowercase() + rest
        }
    }
}
