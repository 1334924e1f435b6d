//! Finding the text that a message about an item refers to.

use std::ops::Range;

use super::outline::{self, Outline};
use crate::scene::Diagnostic;
use crate::scene::diagnostic::{Subject, TextPlace};

/// Each search is a pass over the text. In a larger one than this, a message points at its item's
/// name only.
const LARGEST_SEARCHED: usize = 2 << 20;

pub(crate) struct Locator<'a> {
    text: &'a str,
}

impl<'a> Locator<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text }
    }

    pub(crate) fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        let subject = diagnostic.subject();
        match self.span_in_outline(subject).or_else(|| self.span_of_name(subject)) {
            Some(span) => diagnostic.at_place(TextPlace::of(self.text, span)),
            None => diagnostic,
        }
    }

    fn span_in_outline(&self, subject: &Subject) -> Option<Range<usize>> {
        let scene = (self.text.len() <= LARGEST_SEARCHED).then(|| &self.text[outline::root(self.text)])?;
        let (holder, name) = match &subject.item {
            Some(item) => {
                let is_named = |key| ron::from_str::<String>(key).is_ok_and(|key| key == item.name);
                let items = Outline::of(field(scene, item.kind.section())?)?;
                let entry = items.slots.into_iter().find(|entry| is_named(entry.key))?;
                (entry.value, Some(entry.key))
            }
            None => (scene, None),
        };
        let value = subject.field.and_then(|name| field(holder, name));
        let list = value.filter(|value| value.starts_with('[')).and_then(Outline::of);
        let element = list.zip(subject.index).and_then(|(list, index)| Some(list.slots.get(index)?.value));
        let found = element.or(value).or(name)?;
        let start = found.as_ptr().addr() - self.text.as_ptr().addr();
        Some(start..start + found.len())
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

fn field<'a>(holder: &'a str, name: &str) -> Option<&'a str> {
    Outline::of(holder)?.slots.into_iter().find(|field| field.key == name).map(|field| field.value)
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
