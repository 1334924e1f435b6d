//! The order in which curves are built, since one can be made from another.

use crate::limits::MAX_REFERENCE_DEPTH;
use crate::scene::Diagnostic;
use crate::scene::description::{CurveItem, Items};

/// Each curve after those it is made from, with the length of that chain or why it has none.
pub(super) fn curves_by_depth(curves: &Items<CurveItem>) -> Vec<(&str, Result<usize, Diagnostic>)> {
    let mut order: Vec<_> = curves.keys().map(|name| (name.as_str(), depth(name, curves))).collect();
    order.sort_by_key(|(_, depth)| depth.as_ref().ok().copied());
    order
}

fn depth<'a>(name: &'a str, curves: &'a Items<CurveItem>) -> Result<usize, Diagnostic> {
    let mut chain = vec![name];
    while let Some(next) = curves.get(chain[chain.len() - 1]).and_then(CurveItem::made_from) {
        let is_cycle = chain.contains(&next);
        chain.push(next);
        let fault = if is_cycle {
            format!("curves are made from each other in a cycle (\"{}\"); break it", chain.join("\" → \""))
        } else if chain.len() > MAX_REFERENCE_DEPTH + 1 {
            format!(
                "it is made from a chain of more than the limit of {MAX_REFERENCE_DEPTH} curves; shorten that"
            )
        } else {
            continue;
        };
        return Err(Diagnostic::error(fault).at_field("curve"));
    }
    Ok(chain.len())
}
