//! The order in which curves or regions are built, since one can be made from another.

use crate::limits::MAX_REFERENCE_DEPTH;
use crate::scene::Diagnostic;
use crate::scene::description::{ItemKind, Items};

/// Each item after those it is made from, with the length of that chain or why it has none.
pub(super) fn by_depth<T>(
    kind: ItemKind,
    items: &Items<T>,
    made_from: fn(&T) -> Option<&str>,
) -> Vec<(&str, Result<usize, Diagnostic>)> {
    let depth = |name| {
        let (mut chain, kinds): (Vec<&str>, _) = (vec![name], kind.section());
        while let Some(next) = items.get(chain[chain.len() - 1]).and_then(made_from) {
            let is_cycle = chain.contains(&next);
            chain.push(next);
            let fault = if is_cycle {
                format!(
                    "{kinds} are made from each other in a cycle (\"{}\"); break it",
                    chain.join("\" → \"")
                )
            } else if chain.len() > MAX_REFERENCE_DEPTH + 1 {
                format!(
                    "it is made from a chain of more than the limit of {MAX_REFERENCE_DEPTH} {kinds}; shorten that"
                )
            } else {
                continue;
            };
            return Err(Diagnostic::error(fault).at_field(kind.word()));
        }
        Ok(chain.len())
    };
    let mut order: Vec<_> = items.keys().map(|name| (name.as_str(), depth(name))).collect();
    order.sort_by_key(|(_, depth)| depth.as_ref().ok().copied());
    order
}
