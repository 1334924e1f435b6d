//! Finding the text that a message about an item refers to.

use std::cell::OnceCell;
use std::ops::Range;

use ron2::ast::{Expr, StructBody, StructField, parse_document};

use super::Diagnostic;
use super::diagnostic::{Place, Subject};

/// A syntax tree takes a hundred times the room of its text. In a larger text than this, a
/// message points at its item's name only.
const LARGEST_PARSED: usize = 2 << 20;

pub(super) struct Locator<'a> {
    text: &'a str,
    tree: OnceCell<Option<Expr<'a>>>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, tree: OnceCell::new() }
    }

    pub(super) fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        let subject = diagnostic.subject();
        match self.span_in_tree(subject).or_else(|| self.span_of_name(subject)) {
            Some(span) => diagnostic.at_place(Place::of(self.text, span)),
            None => diagnostic,
        }
    }

    fn span_in_tree(&self, subject: &Subject) -> Option<Range<usize>> {
        let parse = || (self.text.len() <= LARGEST_PARSED).then(|| parse_document(self.text).ok()?.value)?;
        let scene = self.tree.get_or_init(parse).as_ref()?;
        let (holder, name) = match &subject.item {
            Some(item) => {
                let Expr::Map(items) = field(scene, item.kind.section())? else { return None };
                let is_named = |key: &Expr| matches!(key, Expr::String(key) if key.value == item.name);
                let entry = items.entries.iter().find(|entry| is_named(&entry.key))?;
                (&entry.value, Some(&entry.key))
            }
            None => (scene, None),
        };
        let value = subject.field.and_then(|name| field(holder, name));
        let element = match (value, subject.index) {
            (Some(Expr::Seq(list)), Some(index)) => list.items.get(index).map(|item| &item.expr),
            _ => None,
        };
        let span = element.or(value).or(name)?.span();
        Some(span.start_offset..span.end_offset)
    }

    fn span_of_name(&self, subject: &Subject) -> Option<Range<usize>> {
        let item = subject.item.as_ref()?;
        // An item of another kind may have the same name.
        let section = self.text.find(&format!("{}:", item.kind.section())).unwrap_or(0);
        let key = format!("{:?}:", item.name);
        let start = section + self.text[section..].find(&key)?;
        Some(start..start + key.len() - 1)
    }
}

fn field<'t, 'a>(holder: &'t Expr<'a>, name: &str) -> Option<&'t Expr<'a>> {
    let fields: &[StructField] = match holder {
        Expr::AnonStruct(anonymous) => &anonymous.fields,
        Expr::Struct(named) => match &named.body {
            Some(StructBody::Fields(body)) => &body.fields,
            _ => return None,
        },
        _ => return None,
    };
    fields.iter().find(|field| field.name.name == name).map(|field| &field.value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::description::ItemKind;

    #[test]
    fn a_name_is_looked_for_among_its_own_kind() {
        let text = r#"Scene(curves: {"a": Spline()}, cameras: {"a": Camera()})"#;
        let subject = Subject { item: Some(ItemKind::Camera.named("a")), ..Subject::default() };
        assert_eq!(Locator::new(text).span_of_name(&subject).map(|span| span.start), text.rfind(r#""a""#));
    }
}
