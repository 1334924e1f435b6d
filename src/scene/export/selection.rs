//! Which items an export writes.

use super::Export;
use crate::geometry::{Curve, Flight, Surface};
use crate::scene::Diagnostic;
use crate::scene::diagnostic::suggest;

/// An item of any kind.
pub(super) enum Exported<'a> {
    Surface(&'a Surface),
    Curve(&'a Curve),
    Camera(&'a Flight),
}

impl<'a> Export<'a> {
    /// Like [`Self::chosen`], for a format that holds every kind of item.
    pub(super) fn chosen_of_all(&self) -> Result<Vec<(&'a str, Exported<'a>)>, Diagnostic> {
        let surfaces = self.scene.surfaces().map(|(name, surface)| (name, Exported::Surface(surface)));
        let curves = self.scene.curves().map(|(name, curve)| (name, Exported::Curve(curve)));
        let cameras = self.scene.cameras().map(|(name, flight)| (name, Exported::Camera(flight)));
        self.chosen("curve, surface or camera", surfaces.chain(cameras).chain(curves))
    }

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
