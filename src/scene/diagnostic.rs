//! Errors, warnings and notes, each with the file, item and place that it is about.

use std::ops::Range;
use std::path::Path;
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::description::ItemId;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was decided for the user, such as which columns to read.
    Note,
    /// The result is probably not what was meant.
    Warning,
    /// There is no result.
    Error,
}

/// One message about a scene. It displays on one line, as `file:line:column: item: message`.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    severity: Severity,
    message: String,
    file: Option<String>,
    subject: Subject,
    place: Option<TextPlace>,
}

/// The part of a description that a message is about, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Subject {
    pub item: Option<ItemId>,
    pub field: Option<&'static str>,
    /// An element of the field's list.
    pub index: Option<usize>,
}

/// A stretch of one line of text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TextPlace {
    /// Counted from 1, like `column`.
    line: usize,
    column: usize,
    /// The line, or of a very long one the part round `marked`.
    excerpt: String,
    marked: Range<usize>,
}

impl TextPlace {
    /// Characters shown on each side of a place.
    const CONTEXT: usize = 100;

    /// The first line of the bytes `span` of `text`.
    pub(crate) fn of(text: &str, span: Range<usize>) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(span.start));
        let head = before.rsplit('\n').next().unwrap_or_default();
        let tail = after.split(['\r', '\n']).next().unwrap_or_default();
        let shown_head = &head[head.floor_char_boundary(head.len().saturating_sub(Self::CONTEXT))..];
        let shown_tail = &tail[..tail.floor_char_boundary(Self::CONTEXT)];
        Self {
            line: before.matches('\n').count() + 1,
            column: head.chars().count() + 1,
            excerpt: format!("{shown_head}{shown_tail}"),
            marked: shown_head.len()..shown_head.len() + shown_tail.ceil_char_boundary(span.len()),
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, message: impl fmt::Display) -> Self {
        /// Of a message that quotes something huge, so many bytes at each end are kept.
        const END: usize = 600;
        let mut message = message.to_string();
        if message.len() > 3 * END {
            message.replace_range(
                message.floor_char_boundary(END)..message.ceil_char_boundary(message.len() - END),
                "…",
            );
        }
        Self(Box::new(Details { severity, message, file: None, subject: Subject::default(), place: None }))
    }

    pub(crate) fn error(message: impl fmt::Display) -> Self {
        Self::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl fmt::Display) -> Self {
        Self::new(Severity::Warning, message)
    }

    pub(crate) fn note(message: impl fmt::Display) -> Self {
        Self::new(Severity::Note, message)
    }

    pub(crate) fn write_failed(path: &Path, error: &io::Error) -> Self {
        let advice = match error.kind() {
            io::ErrorKind::NotFound => "create its folder first",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                "free some space; any old file is unchanged"
            }
            io::ErrorKind::IsADirectory => "name a file, not a folder",
            _ => "choose another place; any old file is unchanged",
        };
        Self::error(format!("cannot write the file: {error}; {advice}")).in_file(&path.display().to_string())
    }

    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn about(mut self, item: ItemId) -> Self {
        self.0.subject.item = Some(item);
        self
    }

    pub(crate) fn at_field(mut self, field: impl Into<Option<&'static str>>) -> Self {
        self.0.subject.field = field.into();
        self
    }

    /// Points at one element of the list in `field`, if there is an `index`.
    pub(crate) fn at_element(mut self, field: &'static str, index: impl Into<Option<usize>>) -> Self {
        if let Some(index) = index.into() {
            (self.0.subject.field, self.0.subject.index) = (Some(field), Some(index));
        }
        self
    }

    pub(crate) fn at_place(mut self, place: TextPlace) -> Self {
        self.0.place = Some(place);
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The cause and the way out, without the file or the item.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn subject(&self) -> &Subject {
        &self.0.subject
    }

    /// The message after the name of its item.
    pub(crate) fn headline(&self) -> String {
        let text = match &self.0.subject.item {
            Some(item) => format!("{item}: {}", self.0.message),
            None => self.0.message.clone(),
        };
        printable(&text)
    }

    /// The severity and the one-line form, and under an error the marked line of the file.
    pub(crate) fn render(&self, coloured: bool) -> String {
        let level = match self.0.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let place = self.0.place.iter().filter(|_| self.0.severity == Severity::Error);
        let snippet = place.map(|place| {
            let mark = AnnotationKind::Primary.span(place.marked.clone());
            Snippet::source(&place.excerpt).line_start(place.line).annotation(mark)
        });
        let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[level.primary_title(self.to_string()).elements(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{}:", printable(file))?;
            if let Some(TextPlace { line, column, .. }) = &self.0.place {
                write!(f, "{line}:{column}:")?;
            }
            f.write_str(" ")?;
        }
        f.write_str(&self.headline())
    }
}

/// `text` with its control characters spelled out, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let spelled = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(spelled).collect()
}

/// Why a scene cannot be read or built: one or more errors.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneError(Vec<Diagnostic>);

impl SceneError {
    pub(crate) fn of(errors: Vec<Diagnostic>) -> Option<Self> {
        (!errors.is_empty()).then_some(Self(errors))
    }

    /// The errors.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for SceneError {
    fn from(error: Diagnostic) -> Self {
        Self(vec![error])
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for SceneError {}

/// Ends a message about an unknown name: the nearest known one, or else the choice.
pub(crate) fn suggest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// Jaro-Winkler similarity above which a name is probably a slip for another.
    const SIMILAR: f64 = 0.75;
    const LISTED: usize = 16;
    /// Only so many characters are compared, since the cost grows with their square.
    const COMPARED: usize = 64;
    /// And only so many names, since every item of a large scene may ask.
    const CANDIDATES: usize = 100;
    let folded = |name: &str| name.chars().take(COMPARED).collect::<String>().to_lowercase();
    let (unknown, known): (_, Vec<_>) = (folded(unknown), known.into_iter().take(CANDIDATES).collect());
    let scored = known.iter().map(|name| (strsim::jaro_winkler(&unknown, &folded(name)), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score > SIMILAR => format!("did you mean `{nearest}`?"),
        Some(_) => {
            let more = if known.len() > LISTED { ", …" } else { "" };
            format!("choose from `{}`{more}", known[..known.len().min(LISTED)].join("`, `"))
        }
        None => "there are none to choose from".to_owned(),
    }
}
