//! Which items an export writes.

use super::Export;
use crate::scene::Diagnostic;
use crate::scene::diagnostic::suggest;

impl<'a> Export<'a> {
    /// Those of `items` that the options ask for: at least one. `what` names them in the singular.
    pub(super) fn chosen<T>(
        &self,
        what: &str,
        items: impl Iterator<Item = (&'a str, T)>,
    ) -> Result<Vec<(&'a str, T)>, Diagnostic> {
        let mut items: Vec<_> = items.collect();
        if items.is_empty() {
            return Err(Diagnostic::error(format!(
                "this format needs a {what}, and the scene has none; add one or choose another format"
            )));
        }
        if let Some(only) = &self.options.only {
            let Some(index) = items.iter().position(|(name, _)| name == only) else {
                let advice = suggest(only, items.iter().map(|(name, _)| *name));
                return Err(Diagnostic::error(format!("there is no {what} \"{only}\"; {advice}")));
            };
            items = vec![items.swap_remove(index)];
        }
        Ok(items)
    }

    /// Like [`Self::chosen`], for a format that holds a single item.
    pub(super) fn chosen_one<T>(
        &self,
        what: &str,
        items: impl Iterator<Item = (&'a str, T)>,
    ) -> Result<(&'a str, T), Diagnostic> {
        let mut items = self.chosen(what, items)?;
        if items.len() > 1 {
            let choice = suggest("", items.iter().map(|(name, _)| *name));
            return Err(Diagnostic::error(format!(
                "this format holds one {what}; with `--only NAME`, {choice}"
            )));
        }
        Ok(items.swap_remove(0))
    }
}
